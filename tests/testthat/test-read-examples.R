read_shared <- function(name, ...) read_survey(shared_path("files", name), ..., quiet = TRUE)
figures <- function(survey, ...) unname(unlist(summary(survey)[c(...)]))

test_that("every reference table gives the same survey", {
  files <- c("sites_in_rows.csv", "species_in_rows.csv", "title_and_totals.csv", "long.tsv",
             "with_metadata.csv", "darwin_core.csv", "ebird.csv", "inaturalist.csv", "biom.tsv",
             "mothur.shared", "estimates.txt")
  for (file in files) {
    x <- expect_silent(read_shared(file))
    expect_equal(dim(x), c(5, 7), label = file)
    expect_equal(figures(as_incidence(x), "units", "observed", "f1", "f2"), c(5, 7, 4, 1))
    if (file != "ebird.csv") {
      expect_equal(figures(as_abundance(x, by = 1), "individuals", "f1", "f2"), c(33, 3, 1))
    }
  }
})

test_that("the reference files' particulars are reported", {
  ebird <- read_shared("ebird.csv")
  expect_match(account(ebird), "Larinae sp.")
  expect_input_error(as_abundance(ebird), "row 8, column 5 .\"Count\". holds \"X\"")
  expect_match(account(read_shared("inaturalist.csv")), "Corvidae")
  expect_equal(nrow(read_shared("inaturalist.csv", unit = "quality_grade")), 2)
  plots <- read_shared("with_metadata.csv")
  expect_match(account(plots), "lost sample.*46.*never seen.*Corvus_corax")
  expect_equal(summary(as_incidence(plots, by = "Habitat"))$units, c(3, 2))
})

test_that("the reference lists and frequencies give surveys", {
  expect_equal(SuperDuplicates(read_shared("once_or_more.csv"), nboot = 0)$estimate,
               SuperDuplicates(7, 4, nboot = 0)$estimate)
  seasons <- as_incidence(read_shared("incidence_frequencies.csv"))
  expect_equal(seasons$assemblage, c("Spring", "Autumn"))
  expect_equal(figures(seasons, "units", "observed", "f1", "f2"), c(5, 8, 7, 5, 4, 2, 1, 1))
  skip_if_not_installed("readxl")
  expect_equal(figures(as_abundance(read_shared("species_list.xlsx")), "individuals", "f1", "f2"),
               c(33, 3, 1))
})

test_that("the censuses read as read.csv() reads them, words and numeric codes included", {
  for (name in c("bird_routes", "persuasion_words", "luquillo_25m2")) {
    census <- read_census(name)
    x <- read_survey(shared_path("censuses", paste0(name, ".csv.gz")), quiet = TRUE)
    expect_setequal(colnames(x), colnames(census))
    expect_equal(colSums(as.matrix(x))[colnames(census)], colSums(census))
    expect_equal(nrow(x), sum(rowSums(census) > 0))
  }
})

test_that("the example files read as the vignette says", {
  example <- function(name, ...) {
    read_survey(system.file("extdata", name, package = "unseen"), ..., quiet = TRUE)
  }
  expect_equal(summary(example("ponds.csv"))$individuals, c(30, 25, 14, 17, 14, 9, 7))
  expect_equal(example("moths.tsv")$reading$similar$name, "Agrotis exclamatonis")
  expect_equal(dim(example("mosses.csv")), c(5, 7))
  expect_equal(dim(example("checklists.csv")), c(3, 6))
  expect_equal(figures(example("garden.csv"), "observed", "f1"), c(11, 3))
  expect_equal(figures(example("frequencies.csv"), "observed", "f1", "f2"), c(80, 31, 14))
  expect_input_error(example("codes.csv"), "species_in")
})

test_that("the hard reference files read rightly", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("rhdf5")
  # Units, species, and individuals or presences.
  right <- list(
    airr.tsv = c(1, 4, 11), bracken.txt = c(1, 5, 100), camtrap_dp_two_levels.csv = c(3, 3, 4),
    capture_histories.inp = c(4, 7, 13), dwc_mixed_quantities.txt = c(2, 2, 12),
    dwc_not_detected.txt = c(2, 2, 3), ebird_shared_checklist.txt = c(2, 4, 5),
    gbif_stray_quotes.txt = c(2, 4, 5), ground_cover.csv = c(3, 3, 130),
    ground_cover_long.csv = c(3, 3, 105.5), kraken_report.txt = c(1, 3, 83),
    lineage_columns.csv = c(4, 5, 335), metaphlan_patient_headers.txt = c(3, 3, 6),
    metaphlan_ranks.txt = c(3, 3, 6), mothur_asv.shared = c(2, 3, 8),
    mothur_compressed.count_table = c(2, 3, 13), one_word_common_names.csv = c(2, 5, 11),
    patient_headers.csv = c(3, 4, 67), second_table_beside.xlsx = c(3, 4, 16),
    subtotals_and_footer.csv = c(4, 4, 17), table.qza = c(3, 4, 17), table_hdf5.biom = c(3, 4, 17),
    table_json.biom = c(3, 4, 17), total_under_other_name.csv = c(6, 4, 37),
    typo_splits_unit.csv = c(3, 3, 13), unit_is_date_not_area.csv = c(2, 4, 13)
  )
  for (name in names(right)) {
    x <- expect_silent(read_shared(file.path("hard", name)))
    expect_equal(c(dim(x), sum(x$count)), right[[name]], label = name)
  }
  expect_input_error(read_shared("hard/estimates_old_triplets.txt"), "EstimateS")
})
