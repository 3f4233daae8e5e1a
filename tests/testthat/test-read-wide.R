test_that("the way round is found from many kinds of name", {
  species <- list(
    colnames(beetles), gsub(" ", "_", colnames(beetles)), toupper(colnames(beetles)),
    c("Carabus", "Abax", "Amara", "Nebria", "Harpalus"), paste0("OTU_", 1:5), paste0("sp", 1:5),
    c("Robin", "Wood Pigeon", "Water Rail", "Blue Tit", "Meadow Pipit"),
    c("CARNEM", "ABAPAR", "AMAAEN", "NEBBRE", "HARRUF"),
    c("Carabidae", "Formicidae", "Apidae", "Araneae", "Diptera")
  )
  units <- list(paste("Plot", 1:4), c("A1", "A2", "B1", "B2"), as.character(2019:2022),
                paste0("2024-05-0", 1:4), c("North ridge", "Oak wood", "Lower meadow", "Marsh"),
                paste0("Parcela", 1:4), c("7", "3", "12", "5"))
  for (s in species) {
    for (u in units) {
      counts <- renamed(beetles, u, s)
      expect_counts(read_lines(wide_lines(counts)), counts)
      expect_counts(read_lines(wide_lines(t(counts))), counts)
    }
  }
})

test_that("the corner settles neutral names, and clear names outweigh the corner", {
  counts <- renamed(beetles, c("Ek", "Tor", "Vik", "Holm"), c("Aa", "Bb", "Cc", "Dd", "Ee"))
  for (corner in c("Site", "plot ID", "Standort", "Estaci\u00f3n", "\u6837\u65b9")) {
    expect_counts(read_lines(wide_lines(counts, corner)), counts)
  }
  for (corner in c("SPECIES", "Taxon name", "Esp\u00e8ce", "Soort", "\u0412\u0438\u0434")) {
    expect_counts(read_lines(wide_lines(t(counts), corner)), counts)
  }
  expect_counts(read_lines(wide_lines(t(beetles), "Site")), beetles)
  expect_counts(read_lines(wide_lines(beetles, "Species")), beetles)
  expect_input_error(read_lines(wide_lines(counts)), "species_in = \"rows\"")
  expect_counts(read_lines(wide_lines(counts), species_in = "columns"), counts)
  expect_counts(read_lines(wide_lines(counts), species_in = "rows"), t(counts))
})

test_that("abbreviations of one length are species", {
  codes <- c("Poaannua", "Bellpere", "Trifprat", "Lolipere", "Ranurepe", "Planlanc", "Agrocapi",
             "Festrubr", "Rumeacet")
  counts <- matrix(c(3, 1, 2), 3, 9, dimnames = list(c("Ek", "Torp", "Vik"), codes))
  expect_counts(read_lines(wide_lines(counts)), counts)
  expect_counts(read_lines(wide_lines(t(counts))), counts)
})

test_that("a bare matrix needs its way round", {
  lines <- apply(beetles[c(2, 1, 3, 4), ], 1, paste, collapse = " ")
  expect_input_error(read_lines(lines), "species_in")
  expect_equal(dim(read_lines(lines, species_in = "rows")), c(5, 4))
})

test_that("columns that describe the units are not species, wherever they stand", {
  about <- cbind(Year = 2024, `Elevation (m)` = c(120, 340, 95, 410), soil_pH = c(5, 6, 7, 6),
                 Habitat = c("wood", "wood", "fen", "fen"), Grazed = c("yes", "no", "no", "yes"),
                 ndvi = c(0.31, 0.52, 0.77, 0.4), Totholz = c(3, 8, 1, 12),
                 Notes = c("", "wet", "", ""))
  for (cells in list(cbind(trap = rownames(beetles), about, beetles),
                     cbind(beetles, about, trap = rownames(beetles)))) {
    x <- read_lines(as_lines(cells))
    expect_counts(x, beetles)
    expect_equal(x$metadata$`Elevation (m)`, c(120, 340, 95, 410))
    expect_equal(summary(as_incidence(x, by = "Habitat"))$units, c(2, 2))
  }
  many <- matrix(1:1200, 4, dimnames = list(NULL, paste0("env_", 1:300)))
  codes <- renamed(beetles, species = c("CARNEM", "ABAPAR", "AMAAEN", "NEBBRE", "HARRUF"))
  expect_counts(read_lines(wide_lines(beetles, "trap", ",", many)), beetles)
  expect_counts(read_lines(wide_lines(codes, "trap", ",", many)), codes)
})

test_that("odd names among the species stay species", {
  odd <- renamed(beetles, species = c(colnames(beetles)[1:3], "Carabidae indet.", "Springtails"))
  expect_counts(read_lines(wide_lines(odd, "trap")), odd)
  alphabet <- matrix(1:52, 2, dimnames = list(c("Plot 1", "Plot 2"), LETTERS))
  expect_counts(read_lines(wide_lines(alphabet, "plot")), alphabet)
  plots <- matrix(1:78, 26, dimnames = list(paste("Plot", LETTERS), colnames(beetles)[1:3]))
  expect_counts(read_lines(wide_lines(t(plots), "species")), plots)
  places <- renamed(beetles, c("Day", "Night", "Lake", "Stream"))
  expect_counts(read_lines(wide_lines(t(places), "species")), places)
})

test_that("with species in rows, taxonomy columns and header rows are understood", {
  lines <- wide_lines(t(beetles), "Species", ",", Family = "Carabidae", `Body mass` = 1:5 * 11)
  x <- read_lines(c("Habitat,,,wood,wood,fen,fen", lines[1], "Date,,,1 May,2 May,3 May,4 May",
                    "Elevation,,,100,200,300,400", lines[-1]))
  expect_counts(x, beetles)
  expect_equal(x$metadata$Habitat, c("wood", "wood", "fen", "fen"))
  expect_equal(x$metadata$Elevation, 1:4 * 100)
  split <- cbind(Genus = sub(" .*", "", colnames(beetles)),
                 Species = sub(".* ", "", colnames(beetles)), t(beetles))
  expect_counts(read_lines(as_lines(split)), beetles)
  otus <- renamed(beetles, species = paste0("ASV", 1:5))
  taxonomy <- cbind(Genus = "Bacillus", Species = c("subtilis", "subtilis", "", "", "cereus"))
  expect_counts(read_lines(as_lines(cbind(colnames(otus), t(otus), taxonomy))), otus)
})

test_that("totals go, named or not", {
  for (name in c("Total", "SUMME", "Total individuals", "Grand Total", "Kokku", "")) {
    counts <- rbind(beetles, colSums(beetles))
    counts <- cbind(counts, rowSums(counts))
    dimnames(counts) <- list(c(rownames(beetles), name), c(colnames(beetles), name))
    expect_counts(read_lines(wide_lines(counts)), beetles)
    expect_counts(read_lines(wide_lines(t(counts))), beetles)
  }
  summaries <- cbind(beetles, Richness = rowSums(beetles > 0), Abundance = rowSums(beetles))
  expect_counts(read_lines(wide_lines(summaries)), beetles)
  expect_counts(read_lines(wide_lines(t(summaries))), beetles)
})

test_that("a bad cell is named by row and column", {
  for (bad in c("two", "-3", "1o", "4-5", "Inf", "50% %s", "1e999")) {
    counts <- replace(beetles, cbind(3, 2), bad)
    expect_input_error(read_lines(c("Title", "", wide_lines(counts))),
                       "row 6, column 3 .\"Abax parallelus\".")
  }
  sparse <- replace(beetles, beetles == 0, "")
  expect_input_error(read_lines(wide_lines(replace(sparse, cbind(4, 5), "l"))), "row 5.*Harpalus")
  lines <- wide_lines(beetles, "trap")
  expect_input_error(read_lines(replace(lines, 3, "Trap, 2,0,1,0,2,0")), "Row 3 has a cell")
})

test_that("NA is a lost sample, an error or what `missing` says", {
  lines <- wide_lines(replace(beetles, cbind(2, 1), NA))
  expect_input_error(read_lines(lines), "row 3, column 2 .\"Carabus nemoralis\".*missing = ")
  expect_counts(read_lines(lines, missing = "zero"), beetles)
  expect_input_error(as_abundance(read_lines(lines, missing = "present")), "unknown size")
  lost <- rbind(beetles, `Trap 5` = NA, `Trap 6` = 0)
  expect_counts(read_lines(wide_lines(lost)), lost[-5, ])
  expect_counts(read_lines(wide_lines(t(lost))), lost[-5, ])
  expect_warning(x <- read_lines(wide_lines(replace(beetles, beetles == 0, NA))), "NA was read")
  expect_counts(x, beetles)
})

test_that("marks and cover values are presences", {
  pairs <- list(c("x", ""), c("X", "-"), c("yes", "no"), c("TRUE", "FALSE"), c("P", "A"),
                c("+", "."), c("\u2713", ""), c("ja", "nein"), c("Y", "N"))
  for (marks in pairs) {
    ticks <- ifelse(beetles > 0, marks[1], marks[2])
    for (x in list(read_lines(wide_lines(ticks)), read_lines(wide_lines(t(ticks))))) {
      expect_counts(x, 1 * (beetles > 0))
      expect_input_error(as_abundance(x), "presence")
    }
  }
  expect_warning(cover <- read_lines(wide_lines(beetles / 4)), "row 2.*not a whole number")
  expect_equal(summary(as_incidence(cover)), summary(as_incidence(beetles)))
  classes <- ifelse(beetles > 0, "2b", "")
  expect_counts(read_lines(wide_lines(classes), presence = TRUE), 1 * (beetles > 0))
})

test_that("the arguments overrule the reading", {
  lines <- wide_lines(beetles, "trap", ",", side = c("n", "n", "s", "s"))
  expect_counts(read_lines(lines, ignore = c("amara AENEA", "Trap 2")), beetles[-2, -3])
  expect_counts(read_lines(lines, species = 3:5), beetles[, 1:3])
  expect_counts(read_lines(lines, unit = "side"), rowsum(beetles, c("n", "n", "s", "s")))
  expect_input_error(read_lines(lines, unit = "plot"), "`unit` names the column \"plot\"")
  expect_input_error(read_lines(lines, ignore = "plot"), "`ignore` names \"plot\"")
})

test_that("a mothur file is read at one label", {
  lines <- c("label\tGroup\tnumOtus\tOtu1\tOtu2\tOtu3", "unique\tF3\t3\t4\t1\t1",
             "unique\tF4\t3\t0\t2\t1", "0.03\tF3\t2\t4\t2", "0.03\tF4\t2\t0\t3")
  expect_equal(dim(read_lines(lines)), c(2, 3))
  expect_match(account(read_lines(lines)), "`sheet` chooses another \\(\"0.03\"")
  expect_equal(unname(as.matrix(read_lines(lines, sheet = "0.03"))), rbind(c(4, 2), c(0, 3)))
})
