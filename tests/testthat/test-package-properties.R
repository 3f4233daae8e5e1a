# What must hold for every function that takes data, on seeded random tables.

random_table <- function(seed) {
  set.seed(seed)
  counts <- matrix(stats::rpois(18 * 60, rep(stats::rlnorm(60, -1.5, 1.5), each = 18)), 18)
  dimnames(counts) <- list(sprintf("plot%02d", 1:18), sprintf("sp%02d", 1:60))
  counts
}
groups <- stats::setNames(rep(c("east", "north", "west"), 6), sprintf("plot%02d", 1:18))

# Each gives a row or more for every assemblage of a survey, without random numbers.
by_assemblage <- list(
  summary = summary,
  richness = function(x) richness(x, fraction = c(west = 0.5, east = 0.1, north = 0.2)),
  predict_new = function(x) predict_new(x, c(1, 3)),
  SuperDuplicates = function(x) SuperDuplicates(x, variance = "asymptotic"),
  accumulation = function(x) accumulation(x, multiple = c(0.5, 2), q = 0:1),
  hill_numbers = function(x) hill_numbers(x, coverage = 0.9),
  effort_needed = function(x) effort_needed(x, nboot = 0),
  fit_abundance = function(x) fit_abundance(x, c("geometric", "binomial")),
  fit_curve = function(x) fit_curve(x, "michaelis_menten", nboot = 0),
  fit_capture = function(x) if (x$type == "incidence") fit_capture(x, c("M0", "Mt")) else summary(x)
)

# Each gives the point estimates of a whole survey.
point_estimates <- function(result) as.data.frame(result)$estimate
in_name_order <- function(x) x[sort(x$assemblage)]
whole_survey <- list(
  iNEXT = function(x) iNEXT(in_name_order(x), 1, knots = 6, se = FALSE)$iNextEst$size_based$qD,
  estimateD = function(x) estimateD(in_name_order(x), base = "coverage", nboot = 0)$qD,
  DataInfo = function(x) DataInfo(in_name_order(x)),
  ChaoRichness = function(x) ChaoRichness(in_name_order(x)),
  ChaoShannon = function(x) ChaoShannon(in_name_order(x), B = 0),
  ChaoSimpson = function(x) ChaoSimpson(in_name_order(x), B = 0),
  compare_groups = function(x) unlist(compare_groups(in_name_order(x), q = 0:1)[4:9]),
  ChaoSpecies = function(x) point_estimates(ChaoSpecies(x["east"])),
  Diversity = function(x) point_estimates(Diversity(x["east"], nboot = 2)),
  Prediction = function(x) point_estimates(Prediction(x["east"])),
  ChaoShared = function(x) point_estimates(ChaoShared(x[c("east", "west")], se = FALSE)),
  SimilarityPair = function(x) point_estimates(SimilarityPair(x[c("east", "west")], nboot = 2)),
  SimilarityMult = function(x) point_estimates(SimilarityMult(x[sort(x$assemblage)], nboot = 2)),
  Genetics = function(x) point_estimates(Genetics(as_abundance(x)[sort(x$assemblage)], nboot = 2))
)

in_order <- function(result) {
  columns <- as.list(as.data.frame(result))
  lapply(columns, `[`, order(columns$assemblage))
}

all_estimates <- function(survey) {
  c(lapply(by_assemblage, function(estimate) in_order(estimate(survey))),
    lapply(whole_survey, function(estimate) estimate(survey)))
}

test_that("these properties cover every export that estimates from a survey", {
  others <- c("as.incfreq", "as.abucount", "ggiNEXT",
              "as_abundance", "as_incidence", "as_frequencies", "as_histories", "as_community",
              "assemblage_data", "read_survey", "richness_methods", "run_app", "assess",
              "assessment_trials", "rank_methods", "plot_size_test", "simulate_survey")
  expect_setequal(c(names(by_assemblage), names(whole_survey), others),
                  c(getNamespaceExports("unseen"), "summary"))
})

test_that("the order of rows, columns and named arguments changes no estimate", {
  for (seed in 1:3) for (make in list(as_abundance, as_incidence)) {
    table <- random_table(seed)
    shuffled <- make(table[sample(18), sample(60)], by = sample(groups))
    expect_equal(all_estimates(shuffled), all_estimates(make(table, by = groups)), tolerance = 1e-6)
  }
})

test_that("every container of a table gives the same estimates", {
  for (package in c("Matrix", "tibble", "phyloseq")) skip_if_not_installed(package)
  table <- random_table(4)
  cells <- which(table > 0, arr.ind = TRUE)
  records <- data.frame(plot = rownames(table)[cells[, 1]], species = colnames(table)[cells[, 2]],
                        count = table[cells])
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(t(table), file)
  containers <- list(
    table + 0, as.data.frame(table), tibble::as_tibble(table, rownames = "plot"), as.table(table),
    Matrix::Matrix(table, sparse = TRUE), phyloseq::otu_table(t(table), taxa_are_rows = TRUE),
    apply(table, 1, function(row) row[row > 0], simplify = FALSE), records,
    apply(table, 1, function(row) rep(names(row), row), simplify = FALSE),
    read_survey(file, quiet = TRUE), as_abundance(table),
    list(as_abundance(table[1:5, ]), as_abundance(table[-(1:5), 60:1]))
  )
  for (make in list(as_abundance, as_incidence)) {
    expected <- all_estimates(make(table, by = groups))
    for (container in containers) {
      expect_no_warning(survey <- suppressMessages(make(container, by = groups)))
      expect_equal(all_estimates(survey), expected, tolerance = 1e-6)
    }
  }
})

test_that("subsetting and joining commute with estimating", {
  for (seed in 5:6) for (make in list(as_abundance, as_incidence)) {
    survey <- make(random_table(seed), by = groups)
    kept <- sample(survey$assemblage, 2)
    for (estimate in by_assemblage[-1]) {
      whole <- estimate(survey)
      expect_equal(in_order(estimate(survey[kept])), in_order(whole[whole$assemblage %in% kept, ]))
      expect_equal(rbind(estimate(survey[1]), estimate(survey[2:3])), whole)
    }
    expect_equal(richness(lapply(survey$assemblage, function(name) survey[name])), richness(survey))
  }
})

test_that("every argument changes the result, or draws an objection", {
  table <- random_table(7)
  counts <- colSums(table)
  pair <- t(rowsum(table, groups))[, 1:2]
  study <- assess(table, 6, c("chao2", "ice"), nsim = 5)
  calls <- alist(
    as_abundance(table), as_abundance(counts), as_abundance(butterflies), as_incidence(table),
    as_incidence(as_incidence(table)), as_frequencies(c(9, 4, 2)), as_frequencies(butterflies),
    as_histories(diag(3)), richness(counts, "chao1"), predict_new(counts, method = "chao"),
    SuperDuplicates(40, 12), SuperDuplicates(as_abundance(counts)), accumulation(counts),
    accumulation(as_incidence(table), method = "collector"), effort_needed(counts, method = "chao"),
    hill_numbers(counts), compare_groups(table, groups),
    fit_abundance(counts, "poisson"), fit_capture(table, "M0"), fit_curve(counts, "weibull"),
    assess(table, 6, "chao2", nsim = 3), simulate_survey("gamma"), as_community("gamma"),
    as_community(table), rank_methods(study), richness_methods(), ChaoSpecies(counts),
    Diversity(counts), Prediction(counts), ChaoShared(pair), SimilarityPair(pair),
    SimilarityMult(pair), Genetics(pair)
  )
  other_values <- list(
    by = 1:2, species_in = "rows", sampling = "poisson", units = 30, above = 3, freq = 3:1,
    method = "coleman", conf = 0.5, cutoff = 4, fraction = 0.5, nboot = 7, draws = TRUE, effort = 3,
    datatype = "incidence_freq", variance = "bootstrap", size = 5, coverage = 0.5, multiple = 0.5,
    estimator = "jackknife1", completeness = 0.5, new_species = 2, model = "geometric",
    tail = "censor", likelihood = "unconditional", components = 3, starts = 5, species = 77,
    nsim = 4, error_weight = 1, task = "prediction", k = 4, q = 1, m = 9, t = 3, se = FALSE,
    goal = "absolute", rates = 1:3, probabilities = c(0.1, 0.2), plot_size = 10, extent = c(5, 5),
    cluster = groups, time = seq_along(groups), coords = cbind(seq_along(groups), 0),
    singletons = "unreliable", design = "time", clusters = 4, misnamed = 0.1, declare = FALSE,
    measure = "evenness", level = "pooled"
  )
  outcome <- function(call) {
    set.seed(1)
    tryCatch(eval(call), unseen_error = identity, unseen_warning = identity)
  }
  # These say what holds already, or ask for a search that finds nothing better.
  true_already <- c("fit_abundance(counts, \"poisson\") starts", "accumulation(counts) nboot",
                    "as_abundance(butterflies) sampling", "SuperDuplicates(40, 12) variance")
  ignored <- lapply(calls, function(call) {
    usual <- outcome(call)
    expect_false(inherits(usual, "condition"), info = deparse1(call))
    call <- match.call(get(call[[1]]), called <- call)
    open <- setdiff(names(formals(get(call[[1]])))[-1], c(names(call), "uniques", "..."))
    expect_equal(setdiff(open, names(other_values)), character())
    same <- Filter(function(name) {
      identical(outcome(replace(call, name, other_values[name])), usual)
    }, open)
    sprintf("%s %s", deparse1(called), same)
  })
  expect_equal(setdiff(unlist(ignored), true_already), character())
})
