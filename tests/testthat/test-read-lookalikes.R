# Columns whose header or style suggests one part, while their cells show another.

herbs <- paste(rep(c("Carex", "Poa", "Viola"), each = 4), c("alba", "nigra", "rubra", "minor"))

meadow <- function(species = herbs) {
  cells <- seq_len(8 * length(species))
  matrix(c(0, 1, 4, 0, 1, 2, 0, 7, 1, 0, 3)[cells^2 %% 23 %% 11 + 1], 8,
         dimnames = list(paste0("P", 1:8), species))
}

meadow_records <- function(count = "count") {
  as_records(meadow(), c("plot", "species", count))
}

expect_read <- function(lines, counts) {
  expect_counts(testthat::expect_silent(read_lines(lines)), counts)
}

test_that("counts are known by their cells, though their header has a word for something else", {
  for (header in c("Day total", "Individuals per day", "Group total", "Number in group",
                   "No. seen", "Bird count this week")) {
    expect_read(as_lines(meadow_records(header)), meadow())
  }
  weighed <- read_lines(as_lines(meadow_records("Total weight (kg)")))
  expect_counts(weighed, meadow())
  expect_input_error(as_abundance(weighed), "does not count individuals")
})

test_that("the weather is no species' cover", {
  seen <- meadow_records()[rep(seq_len(sum(meadow() > 0)), meadow_records()$count), 1:2]
  expect_read(as_lines(cbind(seen, `Cloud cover` = seq_len(nrow(seen))^2 %% 7)), meadow())
})

test_that("a lone column of 0 and 1 beside one row for each species draws a question", {
  records <- cbind(meadow_records("heard"), observer = "AB", lat = 51.5, lon = 0.5, method = "walk",
                   weather = "dry", country = "UK", year = 2020)
  records$heard <- as.numeric(records$heard > 1)
  expect_counts(answers(as_lines(records))$heard, (meadow() > 1) + 0)
})

test_that("rows numbered afresh in each unit are not counts", {
  records <- as_records(meadow(herbs[1:4]), c("plot", "species", "No."))
  records$No. <- stats::ave(records$No., records$plot, FUN = seq_along)
  expect_read(as_lines(records), sign(meadow(herbs[1:4])))
})

test_that("starting times name the units where nothing else does", {
  counts <- renamed(meadow(), units = paste0(5:12, ":30"))
  expect_read(as_lines(as_records(counts, c("start", "species", "count"))), counts)
})

test_that("a taxon that is a group gives way to the names within it", {
  records <- meadow_records()
  genus <- sub(" .*", "", records$species)
  base <- cbind(records[-2], taxon = "Herbs")
  expect_read(as_lines(cbind(base, genus, epithet = sub(".* ", "", records$species))), meadow())
  expect_read(as_lines(cbind(base, genus, name = records$species)), meadow())
  expect_read(as_lines(cbind(base, `common name` = records$species)), meadow())
})

test_that("site data that end like the species' headers are not species", {
  counts <- meadow(paste0(c("robin", "wren", "jay", "crow", "owl", "rook"), "_count"))
  expect_read(wide_lines(counts, "plot", visit_count = c(1, 2, 2, 3, 1, 4, 2, 1)), counts)
  cover <- meadow(paste0(c("forb", "moss", "grass", "fern", "sedge"), "_cover"))
  expect_read(wide_lines(meadow(herbs[1:3]), "plot", ",", cover), meadow(herbs[1:3]))
})

test_that("names of one word, and plant codes with digits, belong with the rest", {
  birds <- c("Chiffchaff", "Goldcrest", "Siskin",
             paste(c("Blue", "Great", "Coal", "Song", "Mistle", "Water"), "Thrush"))
  codes <- c("ACRU", "ACSA", "BEAL", "CAPE", "POAN", "FERU", "URDI", "GAAP", "RUID")
  for (species in list(birds, tolower(birds), paste0(codes, c("", "", "", 2:7)),
                       paste0(codes, c(2, 3, rep("", 7))))) {
    expect_read(wide_lines(meadow(species), "plot"), meadow(species))
  }
})

test_that("doubtful columns on both sides can all be counted, or all left out", {
  lines <- wide_lines(cbind(meadow(), Varjuk = c(0, 2, 5, 0, 1, 3, 3, 0)), "plot",
                      Trampling = c(0, 1, 3, 0, 2, 2, 0, 1))
  expect_warning(read_lines(lines), "count all, .*species = 2:15.*count none, .*species = 3:14")
  expect_counts(read_lines(lines, species_in = "columns", species = 3:14), meadow())
})

test_that("a taxon with several rows of counts is not turned into units", {
  rows <- t(meadow(paste0("OTU", 1:24)))
  colnames(rows) <- paste0("S", 1:8)
  genus <- rep(c("Bacillus", "Prevotella", "Vibrio"), 8)
  frame <- data.frame(Genus = genus, rows, row.names = NULL)
  expect_read(as_lines(frame), t(rowsum(rows, genus)))
  expect_equal(suppressMessages(as_abundance(frame)), as_abundance(t(rowsum(rows, genus))),
               ignore_attr = TRUE)
})

test_that("three unknown species stay in the columns beside a second column of words", {
  counts <- matrix(meadow()[1:48], 16,
                   dimnames = list(paste0("R", 1:16), c("Coho", "Chinook", "Steelhead")))
  lines <- wide_lines(counts, "Reach", Water = c("Tay", "Dee"))
  expect_warning(expect_counts(read_lines(lines), counts), "The only species read")
})

test_that("percentages and classes of cover are not individuals", {
  for (header in c("Abundance (%)", "Braun-Blanquet", "Abundance class")) {
    table <- read_lines(as_lines(meadow_records(header)))
    expect_error(as_abundance(table), "does not count individuals")
  }
})
