neutral <- renamed(beetles, c("Ek", "Tor", "Vik", "Holm"), c("Aa", "Bb", "Cc", "Dd", "Ee"))
sums <- function(results) vapply(results, function(x) sum(x$count), 0, USE.NAMES = FALSE)

test_that("each choice of a question gives the reading that its label promises", {
  way <- answers(wide_lines(neutral))
  expect_counts(way$`species in columns`, neutral)
  expect_counts(way$`species in rows`, t(neutral))
  sexes <- cbind(as_records(beetles, c("trap", "species", "males")), females = 2)
  expect_equal(sums(answers(as_lines(sexes))), c(22, 18, 40, 9))
  species <- answers(as_lines(as_records(neutral, c("aa", "bb", "cc"))))
  expect_counts(species$bb, neutral)
  expect_counts(species$aa, t(neutral))
  expect_equal(sums(answers(wide_lines(replace(beetles, 1, "1.234")))), c(17.234, 1250))
  expect_equal(sums(answers(wide_lines(replace(beetles, 1, NA)))), c(16, 17))
  expect_counts(answers(wide_lines(replace(beetles, 1, "10+")))[[1]], 1 * (beetles > 0))
  first <- answers(c(8, 6, 3, 1, 1))
  expect_equal(first$`the number of units first`$units, 8)
  expect_equal(sum(first$`species in rows`$count), 19)
})

test_that("a question about the unit offers each column, and one sample", {
  records <- as_records(beetles, c("ala", "species", "count"))
  records$ala <- rep(c("ek", "tor", "vik", "holm"), c(2, 2, 2, 3))
  records$koht <- paste0("k", letters[stats::ave(1:9, records$species, FUN = seq_along)])
  expect_equal(vapply(answers(as_lines(records)), nrow, 0),
               c(ala = 4, koht = 3, `ala and koht` = nrow(unique(records[c("ala", "koht")])),
                 `all one sample` = 1))
})

test_that("a word in a cell is not offered as a presence", {
  error <- expect_input_error(read_lines(wide_lines(replace(beetles, 1, "see notes"))), "row 2")
  expect_false(grepl("presence", conditionMessage(error)))
})

test_that("siblings are judged together, and contents outweigh their headers", {
  for (stem in c("Patient_", "Subject ", "Depth", "Group.", "Day ", "Sample")) {
    counts <- renamed(beetles, paste0(stem, 1:4))
    expect_counts(read_lines(wide_lines(t(counts), "species")), counts)
  }
  depths <- cbind(beetles, Depth_1 = c(3, 0, 2, 8), Depth_2 = c(5, 5, 0, 1))
  expect_counts(read_lines(wide_lines(depths, "trap")), beetles)
  codes <- renamed(beetles, species = c("CANE", "ABPA", "TEMP", "NEBR", "HARU"))
  expect_counts(read_lines(wide_lines(codes, "trap")), codes)
})

test_that("tables stacked by month are wide, and individuals with measurements are long", {
  stacked <- cbind(species = colnames(beetles), month = rep(c("May", "June"), each = 5),
                   rbind(t(beetles), t(beetles)))
  expect_counts(read_lines(as_lines(stacked)), 2 * beetles)
  set.seed(4)
  records <- as_records(beetles)
  caught <- cbind(records[rep(1:9, records$count), 1:2], elytra = round(stats::runif(22, 5, 9), 1),
                  mites = stats::rpois(22, 9), winged = sample(c("yes", "no"), 22, TRUE))
  expect_counts(read_lines(as_lines(caught)), beetles)
})

test_that("measurements beside real communities are not species, on either side", {
  skip_if_not_installed("vegan")
  sets <- new.env()
  utils::data("BCI", "BCI.env", "mite", "mite.env", "sipoo", "sipoo.map", package = "vegan",
              envir = sets)
  for (pair in list(c("BCI", "BCI.env"), c("mite", "mite.env"), c("sipoo", "sipoo.map"))) {
    counts <- sets[[pair[1]]]
    for (parts in list(pair, rev(pair))) {
      frame <- cbind(site = rownames(counts), sets[[parts[1]]], sets[[parts[2]]])
      expect_counts(read_lines(as_lines(frame)), as.matrix(counts, rownames.force = TRUE))
    }
  }
})

test_that("sums are set aside under any name and in any place", {
  set.seed(5)
  counts <- matrix(stats::rpois(80, 6), 10, dimnames = list(paste("Plot", 1:10), paste0("sp", 1:8)))
  with_sums <- cbind(counts[, 1:3], Kokku = rowSums(counts[, 1:3]), counts[, 4:8],
                     Yhdessa = rowSums(counts[, 4:8]), Kaikki = rowSums(counts))
  expect_counts(read_lines(wide_lines(t(with_sums))), counts)
  first <- cbind(Carabidae = rowSums(counts), counts)
  expect_counts(read_lines(wide_lines(first)), counts)
  expect_counts(read_lines(wide_lines(first), species = 2:10), first)
  stale <- replace(first, 1, first[1] + 1)
  expect_warning(read_lines(wide_lines(stale)), "sum of the others.*`ignore = \"Carabidae\"`")
})

test_that("footers and a table alongside are set aside", {
  lines <- wide_lines(t(beetles), "species")
  for (footer in list(c(",,Total:,7,", ",,,12,"), c("Total,9,3,3,7", "H,0.6,0.6,0.6,0.8"))) {
    expect_counts(read_lines(c(lines, footer)), beetles)
  }
  beside <- paste0(lines, c(",,,", ",,,", ",,trap,n", ",,Trap 1,9", ",,Trap 2,3", ",,,"))
  expect_counts(read_lines(beside), beetles)
  spaced <- sub("^([^,]*,[^,]*,[^,]*)", "\\1,", lines)
  expect_counts(read_lines(spaced), beetles)
})

test_that("ground cover is left out, and can be kept", {
  counts <- cbind(beetles, `Bare ground` = 1:4, ROCK = c(0, 3, 0, 2))
  for (lines in list(wide_lines(counts), as_lines(as_records(counts)))) {
    x <- suppressWarnings(read_lines(lines))
    expect_counts(x, beetles)
    expect_match(account(x), "Bare ground")
  }
  expect_counts(read_lines(lines, unidentified = "keep"), counts)
})

test_that("an implausible reading draws a warning whose advice mends it", {
  lines <- as_lines(cbind(species = colnames(beetles), count = 2:6, kx = c(0, 1, 2, 3, 1),
                          ky = c(4, 0, 1, 1, 2), kz = c(1, 1, 0, 7, 2)))
  expect_warning(read_lines(lines, species = 1, unit = FALSE), "\"kx\", \"ky\", \"kz\" look like")
  expect_equal(sum(expect_silent(read_lines(lines, count = 3:5))$count), 26)
  odd <- cbind(Hooghannad = c(0, 2, 0, 1), beetles)
  expect_warning(read_lines(wide_lines(odd)), "Left out: \"Hooghannad\".*`species = 2:7`")
  mended <- expect_silent(read_lines(wide_lines(odd), species_in = "columns", species = 2:7))
  expect_counts(mended, odd)
  records <- cbind(as_records(beetles), habitat = c("meadwo", rep("meadow", 8)))
  expect_warning(read_lines(as_lines(records)), "splits just one unit.*\n.*`unit = \"trap\"`")
  records$habitat[1] <- "Meadow."
  expect_counts(expect_silent(read_lines(as_lines(records))), beetles)
})

test_that("k and f_k are found in either order, with or without V1 and V2", {
  pairs <- cbind(c(1:5, 7, 12), c(4000, 900, 300, 90, 40, 5, 1))
  for (header in list(NULL, "V1,V2", "X1,X2", "kordi,liike")) {
    for (j in list(1:2, 2:1)) {
      x <- read_lines(c(header, paste(pairs[, j[1]], pairs[, j[2]], sep = ",")))
      expect_equal(summary(x), summary(as_frequencies(pairs)))
    }
  }
  expect_equal(summary(read_lines(c("f,k", "50,1", "20,2", "8,3")))$observed, 78)
  expect_s3_class(read_lines(c("plot,Pica pica", paste(1:7, 7:1, sep = ","))), "unseen_table")
})

test_that("dates, sites and coordinates are kept and mentioned, never assumed", {
  about <- data.frame(site = c("E", "E", "W", "W"), date = paste0("2024-05-0", 1:4), lat = 1:4 / 7,
                      lon = 4:1 / 7)
  records <- as_records(beetles)
  records <- cbind(records, about[match(records$trap, rownames(beetles)), ])
  records$date <- paste0(records$date, " 10:0", 1:9)
  for (lines in list(as_lines(records), wide_lines(beetles, "trap", ",", as.matrix(about)))) {
    x <- read_lines(lines)
    expect_equal(x$metadata[names(about)], about, tolerance = 1e-6)
    expect_match(account(x),
                 "`time = \"date\"`.*`coords = c\\(\"lon\", \"lat\"\\)`.*`cluster = \"site\"`")
    expect_equal(summary(as_incidence(x)), summary(as_incidence(beetles)))
  }
  expect_false(grepl("as_incidence", account(read_lines(wide_lines(beetles, "trap")))))
})

test_that("the design that the account offers can be declared as it is written", {
  offered <- function(x, argument) {
    code <- regmatches(account(x), gregexpr(sprintf("`%s = [^`]+`", argument), account(x)))[[1]]
    lapply(gsub("`", "", code), function(one) eval(str2lang(sprintf("as_incidence(x, %s)", one))))
  }
  with_column <- function(...) read_lines(wide_lines(beetles, "sample", ",", ...))
  days <- as.Date(c("2024-05-30", "2024-06-02", "2024-04-13", "2025-01-01"))
  for (style in c("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y-%m-%dT10:00:00+02:00")) {
    x <- with_column(date = format(days, style))
    expect_equal(offered(x, "time"), list(as_incidence(x, time = days)), label = style)
  }
  expect_length(offered(with_column(set_on = paste0(1:4, "/", 4:1, "/2024")), "time"), 2)
  expect_length(offered(with_column(season = c("wet", "dry", "wet", "dry")), "time"), 0)
  x <- with_column(plot = c(1, 2, 1, 2), site = c("E", "E", "W", "W"))
  expect_equal(offered(x, "cluster"), list(as_incidence(x, cluster = "site")))
})

test_that("soil chemistry beside cover values is not species", {
  set.seed(6)
  cover <- matrix(round(stats::rexp(72, 0.1) + 0.1, 1) * stats::rbinom(72, 1, 0.5), 12)
  cover <- renamed(cover, paste0("P", 1:12),
                   c("Yarrow", "Ribwort", "Sorrel", "Tormentil", "Heather", "Bilberry"))
  soil <- function(...) {
    matrix(round(stats::runif(48, 5, 90), 1), 12, dimnames = list(NULL, c(...)))
  }
  read <- function(...) read_lines(wide_lines(cbind(...), "plot"), presence = TRUE)
  known <- soil("Ca", "K", "NO3", "Peatdepth")
  expect_counts(expect_silent(read(cover, known)), 1 * (cover > 0))
  expect_counts(expect_silent(read(known, cover)), 1 * (cover > 0))
  expect_warning(x <- read(cover, soil("Kalk", "Lera", "Mull", "Fukt")), "Left out: \"Kalk\"")
  expect_counts(x, 1 * (cover > 0))
  lettered <- renamed(beetles, species = c("B", "C", "K", "P", "S"))
  expect_counts(read_lines(wide_lines(lettered, "trap")), lettered)
})

test_that("a column of richness is set aside under any name, and beside a total", {
  set.seed(7)
  counts <- renamed(matrix(stats::rpois(72, 1.2), 12), paste0("P", 1:12),
                    c("Yarrow", "Ribwort", "Sorrel", "Tormentil", "Heather", "Bilberry"))
  richness <- rowSums(counts > 0)
  read <- function(...) read_lines(wide_lines(cbind(counts, ...), "plot"), species_in = "columns")
  expect_counts(read(Rikdom = richness), counts)
  expect_counts(read(S = richness, N = rowSums(counts)), counts)
  expect_counts(read(Riqueza_de_cactos = stats::rpois(12, 1)), counts)
})

test_that("the spread of the totals is evidence of the way round, but not enough alone", {
  set.seed(8)
  counts <- t(stats::rmultinom(12, 3000, 1 / (1:30)^1.5))
  counts <- renamed(counts, paste0("Ek", letters[1:12], "-", 1:12), paste0("MB", 1:30))
  expect_counts(answers(wide_lines(counts))$`species in columns`, counts)
  colnames(counts) <- paste0("SH", 1276050 + 1:30, ".09FU")
  expect_counts(read_lines(wide_lines(counts)), counts)
})

test_that("samples may be numbered in several styles, and every doubtful column is offered", {
  set.seed(9)
  samples <- c(paste0(1:25, "P.dil"), paste0("HC", 1:40))
  counts <- matrix(stats::rpois(390, 0.8), 65, dimnames = list(samples, paste0("OTU", 1:6)))
  expect_counts(expect_silent(read_lines(wide_lines(t(counts)))), counts)
  cover <- renamed(matrix(stats::rbinom(360, 1, 0.4) * 2.5, 12), 1:12, paste0("sp", 1:30))
  dense <- renamed(matrix(1:300 + 0.5, 12), 1:12, paste("q", letters[1:25], "w", sep = "-"))
  colnames(cover) <- paste0(c("Ek", "Tork", "Holmer"), rep(letters[1:10], each = 3), "w")
  lines <- wide_lines(cbind(cover, dense * stats::runif(300, 0.1, 1)), "plot")
  expect_warning(read_lines(lines, presence = TRUE), "species = 2:56", fixed = TRUE)
})

test_that("a column that merely varies is not taken for the unit without asking", {
  records <- as_records(beetles, c("ala", "species", "count"))
  caught <- records[rep(1:9, records$count), 1:2]
  caught$ala <- sub("Trap ", "e", chartr("1234", "klmn", caught$ala))
  expect_warning(expect_equal(nrow(read_lines(as_lines(caught))), 4), "\"ala\", on little")
  caught$ala <- rep(c("punane", "sinine"), 11)
  expect_equal(vapply(answers(as_lines(caught)), nrow, 0), c(ala = 2, `all one sample` = 1))
  caught$ala <- rep(c(TRUE, FALSE), 11)
  expect_counts(read_lines(as_lines(caught)), pooled(beetles))
})

test_that("Latin names are preferred to their twins, but not to the species on a host", {
  records <- as_records(beetles, c("trap", "lat_nimi", "count"), zeros = TRUE)
  named <- cbind(records, common_name = c("ek", "tor", "vik", "holm", "dal"))
  expect_counts(read_lines(as_lines(named)), beetles)
  named$lat_nimi <- rep(colnames(beetles), each = 4)
  expect_setequal(colnames(read_lines(as_lines(named))), named$common_name)
})

test_that("formulas filled down past the data are set aside", {
  lines <- c(as_lines(cbind(as_records(beetles), family = "Carabidae", density = 1)),
             rep(",,,#N/A,0", 30))
  expect_counts(read_lines(lines), beetles)
})

test_that("ground cover that an argument names is kept", {
  counts <- cbind(beetles, Rock = 1:4)
  expect_counts(read_lines(wide_lines(counts), species = colnames(counts)), counts)
})

test_that("`unit = FALSE` pools a wide table, either way round", {
  for (lines in list(wide_lines(beetles, "trap"), wide_lines(t(beetles)),
                     wide_lines(t(beetles), "#OTU ID", "\t"))) {
    expect_counts(read_lines(lines, unit = FALSE), pooled(beetles))
  }
})

test_that("a nameless last row that is no exact sum draws a warning", {
  lines <- c(wide_lines(beetles, "trap"), ",3,1,1,2,1")
  expect_warning(read_lines(lines), "no name.*\n.*`ignore = \"5\"`")
  expect_counts(expect_silent(read_lines(lines, ignore = "5")), beetles)
})

test_that("a single line with a gap gives a reading or our own error", {
  outcome <- tryCatch(read_lines("Pica pica,Parus major,,,1"), unseen_error = function(error) TRUE)
  expect_true(isTRUE(outcome) || inherits(outcome, "unseen_table"))
})
