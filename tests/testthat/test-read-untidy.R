# Twelve sites, at which the `common` species are never absent.
survey_of <- function(species, common = integer()) {
  counts <- outer(1:12, seq_along(species), function(i, j) (i * j + j^2) %% 7 * ((i + j) %% 3 == 0))
  counts[cbind(seq_along(species), seq_along(species))] <- 1
  counts[, common] <- outer(1:12, common, function(i, j) 1 + (i * j) %% 13)
  renamed(counts, paste0("S", 1:12), species)
}
genera <- c("Baetis", "Epeorus", "Simulium", "Antocha", "Isoperla", "Sweltsa", "Hexatoma",
            "Ameletus", "Diamesa", "Brillia", "Nemoura", "Leuctra")
stream <- survey_of(paste(genera, "alpinus"))

test_that("common species are not taken for chemistry or measurements", {
  birds <- survey_of(c("B", "TC", "TP", "BT", "CH", "GT", "WR", "ST", "NH", "GC", "CT", "GO"), 1:3)
  expect_counts(expect_silent(read_lines(wide_lines(birds, "site"))), birds)
  trees <- survey_of(toupper(substr(genera, 1, 4)), 4:6)
  x <- expect_silent(read_lines(wide_lines(trees / 2, "plot"), presence = TRUE))
  expect_counts(x, 1 * (trees > 0))
})

test_that("a first species is kept where the codes after it are of several styles", {
  codes <- c("Brachy", replace(toupper(substr(genera[-1], 1, 4)), c(3, 7), c("Protopl", "Galumn1")))
  mites <- renamed(stream, species = codes)
  expect_counts(expect_silent(read_lines(wide_lines(mites, "core"))), mites)
})

test_that("a species group is a taxon either way round, and a treatment group is not", {
  groups <- renamed(stream, species = c(genera[1:10], "Baetis rhodani group", "Tvetenia group"))
  lines <- wide_lines(groups, "site", `Treatment group` = rep(0:1, 6))
  expect_counts(read_lines(lines), groups)
  expect_counts(read_lines(wide_lines(t(groups), "taxon")), groups)
})

test_that("columns unlike the species beside them are left out or doubted", {
  expect_counts(read_lines(wide_lines(cbind(stream, fed = c("+", "-")), "site")), stream)
  ticked <- read_lines(wide_lines(cbind(stream, Bryozoa = c("+", "0")), "site"))
  expect_equal(colnames(as.matrix(ticked)), c(colnames(stream), "Bryozoa"))
  expect_warning(read_lines(wide_lines(cbind(stream, burnt = 0:1), "site")), "\"burnt\"")
  codes <- renamed(stream, species = toupper(substr(genera, 1, 4)))
  lines <- wide_lines(cbind(codes, b.total = rowSums(codes)), "site", tsta = 20 + (1:12 * 7) %% 19)
  expect_counts(read_lines(lines), codes)
  numbered <- renamed(stream, species = 126401:126412)
  lines <- wide_lines(numbered, "site", doty = 10 + (1:12 * 7) %% 19, ntd = c(-1, 0, 1))
  expect_counts(read_lines(lines, species_in = "columns"), numbered)
})

test_that("captioned rows under the header describe the units", {
  lines <- append(wide_lines(t(beetles), "Sample:"), "Date sorted:,3-Oct,3-Oct,5-Oct,6-Oct", 1)
  expect_counts(read_lines(lines), beetles)
  expect_counts(read_lines(lines, presence = TRUE), 1 * (beetles > 0))
})

test_that("a negative count is not offered as a presence", {
  error <- expect_input_error(read_lines(wide_lines(replace(beetles, 1, -1))), "row 2")
  expect_false(grepl("presence", conditionMessage(error)))
})

test_that("binomials under \"Taxonomy\" name records, but not rows that have ids", {
  records <- as_records(stream, c("Site", "Taxonomy", "Count"))
  expect_counts(read_lines(as_lines(cbind(records, Swell = 1:2)[, c(1, 4, 2, 3)])), stream)
  otus <- renamed(stream, species = paste0("c", 1:12))
  lines <- wide_lines(cbind(t(otus), taxonomy = colnames(stream)[1:6]), "id")
  expect_counts(read_lines(lines), otus)
})

test_that("the reader asks or warns where the file allows two sets of units", {
  units <- function(records) vapply(answers(as_lines(records)), nrow, 0, USE.NAMES = FALSE)
  trees <- data.frame(site = rep(c("Ashby", "Elmley", "Oakham"), each = 12),
                      habitat = rep(c("edge", "core"), each = 6), species = colnames(beetles)[1:3])
  expect_equal(units(trees), c(3, 6, 1))
  trees$site <- rep(1:3, each = 12)
  expect_equal(nrow(expect_silent(read_lines(as_lines(trees)))), 6)

  jars <- cbind(as_records(stream, c("jar", "species", "count"), zeros = TRUE),
                site = rep(c("Ashby", "Elmley"), each = 72))
  expect_warning(expect_equal(nrow(read_lines(as_lines(jars))), 12), "\"jar\", on little")
  expect_equal(nrow(expect_silent(read_survey(jars, unit = "site", quiet = TRUE))), 2)

  fish <- data.frame(op = rep(c("ek", "tor", "vik", "holm"), each = 12),
                     side = rep(c("East", "West"), each = 24), species = colnames(beetles)[1:3])
  expect_equal(units(fish), c(4, 2, 1))
})

test_that("whole dates outrank a column of days that was dragged down", {
  records <- as_records(beetles, c("date", "species", "count"))
  records$date <- sprintf("1%s-Apr-23", sub("Trap ", "", records$date))
  records$day <- c(11, 12, 12, 13, 14, 15, 16, 17, 18)
  expect_counts(read_lines(as_lines(records)), renamed(beetles, unique(records$date)))
})

test_that("a stray record without a unit is left out with a warning, and more are refused", {
  records <- as_records(stream + 1)
  records$trap[2] <- ""
  expect_warning(x <- read_lines(as_lines(records)), "row 3.*Left out 1 record")
  expect_counts(x, replace(stream + 1, 13, 0))
  expect_equal(sum(read_lines(as_lines(records), unit = FALSE)$count), sum(stream + 1))
  records$trap[20] <- ""
  expect_input_error(read_lines(as_lines(records)), "row 3")
})

test_that("a complex is not counted with the species whose name it bears", {
  x <- read_lines(c("observed_on,scientific_name,taxon_species_name",
                    "2021-05-01,Pulmonaria officinalis,Pulmonaria officinalis",
                    "2021-05-01,Pulmonaria officinalis,",
                    "2021-05-02,Bellis perennis,Bellis perennis"))
  expect_equal(colSums(as.matrix(x)), c(`Pulmonaria officinalis` = 1, `Bellis perennis` = 1))
})
