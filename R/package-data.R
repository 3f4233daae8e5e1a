#' Malayan butterflies
#'
#' Corbet's collection of 620 species, from which the study of unseen species began. The source
#' lists the species caught 1 to 24 times; 119 more were caught more often.
#'
#' @format An `unseen_survey` of one assemblage, under Poisson sampling.
#' @source Fisher, R. A., Corbet, A. S. and Williams, C. B. (1943) *Journal of Animal Ecology* 12,
#'   42-58, as given in Table 1 of Chao, A. and Shen, T.-J. (2004) *Journal of Agricultural,
#'   Biological, and Environmental Statistics* 9, 253-269.
#' @examples
#' predict_new(butterflies, effort = c(0.5, 1, 2))
"butterflies"

#' Organic pollutants in water
#'
#' How often each of 1,258 compounds was identified. The source lists the compounds found 1 to 24
#' times; 33 more were found more often.
#'
#' @format An `unseen_survey` of one assemblage, under Poisson sampling.
#' @source Janardan, K. G. and Schaeffer, D. J. (1981), as given in Table 3 of Chao, A. and Shen,
#'   T.-J. (2004) *Journal of Agricultural, Biological, and Environmental Statistics* 9, 253-269.
#' @examples
#' richness(pollutants, method = "ace")
"pollutants"

#' The species lists of the SuperDuplicates paper
#'
#' The fifteen surveys of its Table 1, in which the duplicates were counted too, and its two
#' citizen-science lists: reef fish of Borneo and birds of Colorado.
#'
#' @format A data frame of 17 surveys:
#' * `survey`: its name.
#' * `datatype`: `"incidence"` or `"abundance"`.
#' * `units`: the number of sampling units.
#' * `observed`, `uniques`, `duplicates`: the species seen in all, once and twice.
#' * `source`: who collected or first published the data.
#' @source Chao, A., Colwell, R. K., Chiu, C.-H. and Townsend, D. (2017) *Methods in Ecology and
#'   Evolution* 8, 1221-1232. \doi{10.1111/2041-210X.12768}
#' @examples
#' ants <- species_lists[1:5, ]
#' SuperDuplicates(ants$observed, ants$uniques, ants$units, variance = "asymptotic")
"species_lists"

#' A simulated woodland
#'
#' Made-up counts of trees in 60 plots, 20 in each of three habitats, for trying the functions
#' that take a table. They were drawn from 150 species with lognormal abundances, habitat
#' preferences and clumping, so the true richness of the whole wood is 150.
#'
#' @format `woodland` is an integer matrix with a row per plot and a column per species that was
#'   found. `woodland_habitat` is a factor with the habitat of each plot.
#'   `system.file("extdata", "woodland.csv", package = "unseen")` holds both as records.
#' @source Simulated for this package.
#' @examples
#' richness(as_incidence(woodland, by = woodland_habitat), method = "chao2")
"woodland"

#' @rdname woodland
#' @format NULL
"woodland_habitat"
