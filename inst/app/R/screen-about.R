# Words, limits and sources.

about_ui <- function() {
  terms <- c(
    Sample = "One visit, plot, trap, dive or checklist. The papers call it a sampling unit.",
    Group = paste("The samples that get one estimate, such as those of one habitat. The papers",
                  "call it an assemblage or a community."),
    Richness = "The number of species, whether seen or not.",
    `Seen once` = paste("Found as one individual (a singleton) or in one sample (a unique). These",
                        "species carry most of the evidence about the unseen ones."),
    Coverage = "The chance that the next find belongs to a species that you have already seen.",
    Interval = paste("The range in which the true number should lie. It cannot allow for species",
                     "that your way of searching never finds.")
  )
  paper <- function(authors, journal, place) tags$li(authors, em(journal), place)
  tagList(
    h2("About this page"),
    p(class = "lead", "Every number here is computed by the free R package unseen, version",
      paste0(utils::packageVersion("unseen"), ".")),
    div(
      class = "card prose",
      h3("Words"),
      terms_ui(terms),
      h3("Your data"),
      p("What you type or upload goes to the computer that serves this page, and is deleted when",
        "you leave. The page contacts no other site. In a downloaded table, a name that starts",
        "with =, +, - or @ gets an apostrophe, so that no spreadsheet runs it as a formula."),
      h3("Limits"),
      p(paste0("Files may be ", limit("upload_mb"), " MB (", limit("unpacked_mb"), " MB unpacked) ",
               "and pasted text ", limit("paste_mb"), " MB. An analysis may have ",
               limit("assemblages"), " groups, compare ", limit("communities"), " of them, use ",
               with_commas(limit("replicates")), " replicates and take ", limit("seconds"),
               " seconds. For more, copy the R code and run it yourself.")),
      h3("What to cite"),
      p("For the calibrated method, cite the package. For any other, please cite its paper. In R,",
        code("richness_methods()"), "lists them all."),
      tags$ul(
        paper("Quick estimate: Chao, Colwell, Chiu and Townsend (2017)",
              "Methods in Ecology and Evolution", "8, 1221-1232."),
        paper("Other methods of richness: Chao (2005)",
              "Encyclopedia of Statistical Sciences", "12, 7907-7916."),
        paper("Other methods of prediction: Chao and Shen (2004)",
              "Journal of Agricultural, Biological, and Environmental Statistics", "9, 253-269.")
      ),
      p("The reef fish and Colorado birds are from the first of these papers, and Corbet's",
        "butterflies from the last. The other examples are made up.")
    )
  )
}
