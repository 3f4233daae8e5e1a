test_that("records are read under many headers, in any order", {
  headers <- list(
    c("Site", "Species", "Count"), c("SAMPLE_ID", "taxon.name", "Abundance"),
    c("Placette", "Esp\u00e8ce", "Effectif"), c("Fl\u00e4che", "Art", "Anzahl"),
    c("parcela", "nombre cient\u00edfico", "N\u00famero de individuos"),
    c("Plot no.", "Latin name", "No. of individuals"), c("stationCode", "spp", "n"),
    c("sitecode", "taxoncode", "Individuals_observed"),
    c("\u6837\u65b9", "\u7269\u79cd", "\u6570\u91cf"), c("Ala", "Elukas", "Arv"), c("", "", "")
  )
  for (header in headers) {
    for (order in list(1:3, 3:1, c(2, 1, 3))) {
      lines <- as_lines(as_records(beetles, header)[order])
      expect_counts(read_lines(if (header[1] == "") lines[-1] else lines), beetles)
    }
  }
})

test_that("species may be codes, numbers or genera", {
  for (names in list(c("cn", "ap", "aa", "nb", "hr"), as.character(101:105),
                     sub(" .*", "", colnames(beetles)))) {
    counts <- renamed(beetles, as.character(1:4), names)
    for (header in c("species", "code", "Genus")[c(TRUE, TRUE, names[1] == "Carabus")]) {
      expect_counts(read_lines(as_lines(as_records(counts, c("plot", header, "count")))), counts)
    }
  }
})

test_that("unrelated columns change nothing, and those of a unit are kept", {
  records <- as_records(beetles)
  set.seed(1)
  noise <- replicate(300, sample(c(sample(50, 5), "a", "note"), nrow(records), TRUE))
  noise[, 1:100] <- sample(9, 100 * nrow(records), TRUE)
  colnames(noise) <- paste0("field_", 1:300)
  cells <- cbind(noise[, 1:150], records, soil = ifelse(records$trap < "Trap 3", "clay", "peat"),
                 noise[, 151:300])
  x <- read_lines(as_lines(cells))
  expect_counts(x, beetles)
  expect_equal(as_incidence(x, by = "soil")$assemblage, c("clay", "peat"))
  expect_input_error(as_incidence(x, by = "field_7"), "varies within a unit")
})

test_that("a row without a count is an individual", {
  records <- as_records(beetles)
  stems <- records[rep(seq_len(nrow(records)), records$count), 1:2]
  stems <- cbind(tag = seq_len(nrow(stems)), stems, dbh = 10 + seq_len(nrow(stems)))
  expect_counts(read_lines(as_lines(stems)), beetles)
  expect_counts(read_lines(stems$species), pooled(beetles))
  expect_counts(read_lines(c("Species", stems$species)), pooled(beetles))
  expect_warning(x <- read_lines(paste(colnames(beetles), "(Linnaeus, 1758)")), "exactly once")
  expect_equal(ncol(x), 5)
})

test_that("species lists are read with or without a header", {
  total <- colSums(beetles)
  for (form in c("%s,%d", "%s\t%d", "%s %d", "%s: %d", "- %s (%d)", "%2$d %1$s", "%2$d;%1$s")) {
    expect_counts(read_lines(sprintf(form, names(total), total)), pooled(beetles))
  }
  lines <- c("Name,Total", paste0(names(total), ",", total), "Total,22")
  expect_counts(read_lines(lines), pooled(beetles))
  expect_equal(sum(read_lines(c("count", 1, 5, 1, 2))$count), 9)
  lists <- c("Dune,Fen", "Amara aenea,Amara aenea", "Abax parallelus,")
  expect_equal(unname(as.matrix(read_lines(lists))), rbind(c(1, 1), c(1, 0)))
})

test_that("the unit is whatever tells places apart", {
  records <- as_records(beetles)
  number <- match(records$trap, rownames(beetles))
  nested <- cbind(site = c("E", "E", "W", "W")[number], plot = c(1, 2, 1, 2)[number], records[-1])
  expect_counts(read_lines(as_lines(nested)),
                renamed(beetles, c("E / 1", "E / 2", "W / 1", "W / 2")))
  names(nested)[2] <- "visit"
  expect_match(account(read_lines(as_lines(nested))), "unit = c\\(\"site\", \"visit\"\\)")
  expect_equal(nrow(read_lines(as_lines(nested), unit = c("site", "visit"))), 4)
  days <- cbind(site = "E", date = sprintf("2024-05-0%d 10:%02d", number, seq_along(number)),
                records[-1])
  expect_counts(read_lines(as_lines(days)), renamed(beetles, paste0("2024-05-0", 1:4)))
  expect_counts(read_lines(as_lines(records), unit = FALSE), pooled(beetles))
  merged <- replace(records, 1, ifelse(duplicated(records$trap), "", records$trap))
  expect_counts(read_lines(as_lines(merged)), beetles)
  records$trap[4] <- ""
  expect_input_error(read_lines(as_lines(records)), "row 5, column 1 .\"trap\". is missing")
})

test_that("measurements of individuals are not counts", {
  lines <- c("record_id,year,plotid,taxonID,sex,hindfoot_length", "1,1977,2,NL,M,32",
             "2,1977,3,NL,M,33", "3,1977,2,DM,F,37")
  expect_counts(read_lines(lines), rbind(`2` = c(NL = 1, DM = 1), `3` = c(1, 0)))
  expect_input_error(read_lines(sub("hindfoot_length", "hfl", lines)), "count = FALSE")
})

test_that("doubt about a column stops the reading", {
  records <- as_records(beetles, c("trap", "species", "males"))
  records$females <- 1
  expect_input_error(read_lines(as_lines(records)), "\"males\", \"females\".*`count = ")
  expect_counts(read_lines(as_lines(records), count = c("males", "females")), beetles +
                  (beetles > 0))
  neutral <- as_records(renamed(beetles, c("ek", "tor", "vik", "holm"), paste0("k", letters[1:5])),
                        c("aa", "bb", "cc"))
  expect_input_error(read_lines(as_lines(neutral)), "`species = ")
  expect_equal(dim(read_lines(as_lines(neutral), species = "bb")), c(4, 5))
})

test_that("zeros, absences and empty samples keep their unit", {
  with_empty <- rbind(beetles, `Trap 5` = 0)
  full <- as_records(with_empty, zeros = TRUE)
  expect_counts(read_lines(as_lines(full)), with_empty)
  expect_counts(read_lines(sub(",0$", ",", as_lines(full))), with_empty)
  lines <- as_lines(as_records(beetles))
  for (empty in c("Trap 5,none,0", "Trap 5,,", "Trap 5,NA,NA")) {
    expect_counts(read_lines(c(lines, empty)), with_empty)
  }
  expect_counts(read_lines(c(lines, "Trap 5,Amara aenea,NA", "Total,,22")), beetles)
  expect_input_error(read_lines(c(lines, "Trap 1,Amara aenea,")), "row 11, column 3 .\"count\".")
  ticks <- cbind(full[1:2], present = ifelse(full$count > 0, "yes", "no"))
  expect_counts(read_lines(as_lines(ticks)), 1 * (with_empty > 0))
})

test_that("Darwin Core needs only one sign of absence", {
  full <- as_records(beetles, c("eventID", "scientificName", "individualCount"), zeros = TRUE)
  expect_counts(read_lines(as_lines(full)), beetles)
  status <- cbind(full[1:2], occurrenceStatus = ifelse(full[[3]] > 0, "PRESENT", "ABSENT"))
  expect_counts(read_lines(as_lines(status)), 1 * (beetles > 0))
  genera <- renamed(beetles, species = sub(" .*", "", colnames(beetles)))
  expect_counts(read_lines(as_lines(as_records(genera, names(full)))), genera)
  cover <- cbind(as_records(beetles, c(names(full)[1:2], "organismQuantity")),
                 organismQuantityType = "% cover")
  expect_input_error(as_abundance(read_lines(as_lines(cover))), "% cover")
})

test_that("a GBIF download counts species, not names", {
  lines <- gsub("|", "\t", fixed = TRUE, c(
    "gbifID|genus|species|taxonRank|scientificName|locality|individualCount|eventDate|eventID",
    "1|Parus|Parus major|SPECIES|Parus major Linnaeus, 1758|\"Old mill|2|2020-01-01T08:00|",
    "2|Parus|Parus major|SUBSPECIES|Parus major newtoni Prazak, 1894|Wood||2020-01-01T09:30|",
    "3|Parus||GENUS|Parus Linnaeus, 1758|Wood|1|2020-01-02|",
    "4|Pica|Pica pica|SPECIES|Pica pica (Linnaeus, 1758)|Wood|1|2020-01-02|e1",
    "5|Pica|Pica pica|SPECIES|Pica pica (Linnaeus, 1758)|Wood|1||"
  ))
  expected <- matrix(c(2, 0, 0, 1), 2, dimnames = list(c("2020-01-01", "2020-01-02"),
                                                       c("Parus major", "Pica pica")))
  expect_input_error(as_abundance(read_lines(lines)), "row 3, column 7 .\"individualCount\".")
  expect_counts(read_lines(lines, count = FALSE), expected)
  expect_counts(read_lines(lines, count = FALSE, ignore = "species"), expected)
  expect_counts(read_lines(lines, count = FALSE, ignore = c("species", "taxonRank")), expected)
  expect_match(account(read_lines(lines)), "no \"eventDate\".*row 6")
})

test_that("eBird's other taxa are left out or joined to their species", {
  taxa <- c("Junco hyemalis", "Junco hyemalis hyemalis/carolinensis",
            "Columba livia (Feral Pigeon)",
            "Aythya marila/affinis", "Anas platyrhynchos x rubripes", "Larus sp.",
            "Junco hyemalis [oreganus Group]", "Accipitridae sp. (hawk sp.)")
  lines <- c("Submission ID,Scientific Name,Count", paste0("S1,", taxa, ",1"))
  expect_counts(read_lines(lines), rbind(S1 = c(`Junco hyemalis` = 3, `Columba livia` = 1)))
  expect_equal(ncol(read_lines(lines, unidentified = "keep")), 8)
  shared <- c("SCIENTIFIC NAME\tOBSERVATION COUNT\tSAMPLING EVENT IDENTIFIER\tGROUP IDENTIFIER",
              "Pica pica\t2\tS1\tG1", "Pica pica\t2\tS2\tG1", "Pica pica\t1\tS3\t")
  expect_equal(rownames(read_lines(shared)), c("S1", "S3"))
})

test_that("morphospecies are kept unless asked", {
  counts <- renamed(beetles, species = c(colnames(beetles)[1:3], "Amara sp.", "Amara sp. 2"))
  for (lines in list(as_lines(as_records(counts)), wide_lines(counts))) {
    expect_match(account(read_lines(lines)), "Counted as species: \"Amara sp.\";")
    expect_counts(read_lines(lines, unidentified = "drop"), counts[, -4])
  }
})

test_that("misspellings are reported, and merged only on request", {
  lines <- c(as_lines(as_records(beetles)), "Trap 2,carabus nemoralis,1", "Trap 3,Abax paralelus,1")
  x <- read_lines(lines)
  expect_equal(ncol(x), 7)
  expect_equal(x$reading$similar$like, c("Carabus nemoralis", "Abax parallelus"))
  expect_match(account(x), "\"Abax paralelus\" for \"Abax parallelus\"")
  expect_equal(ncol(read_lines(lines, merge = "case")), 6)
  expect_counts(read_lines(lines, merge = "spelling"), replace(beetles, cbind(2:3, 1:2), 1))
  expect_false("Abax paralelus" %in% colnames(read_lines(lines, merge = c(`Abax paralelus` = "A"))))
})

test_that("the search for misspellings finds what adist() finds", {
  set.seed(2)
  names <- unique(replicate(400, paste(sample(c("b", "e", "r"), sample(7:8, 1), TRUE),
                                       collapse = "")))
  near <- utils::adist(names) == 1 & lower.tri(diag(length(names)))
  found <- similar_names(names, rev(seq_along(names)))
  expect_true(all(names[rowSums(near) > 0] %in% found$name))
  same_letters <- function(a, b) identical(sort(utf8ToInt(a)), sort(utf8ToInt(b)))
  is_swap <- mapply(same_letters, found$name, found$like)
  expect_true(all(mapply(utils::adist, found$name, found$like) == 1 + is_swap))
})

test_that("several columns of species with no header are not cut to one in silence", {
  for (lines in list(c("Robin, Wren, Rook", "Robin, Jay, Rook"), "Robin, Wren, Rook, Robin")) {
    expect_input_error(read_lines(lines), "Several columns could name the species")
  }
  both_names <- c("Parus major,Great tit", "Turdus merula,Blackbird", "Parus major,Great tit")
  expect_equal(colnames(read_lines(both_names, species = 1)), c("Parus major", "Turdus merula"))
})

test_that("records are not taken as single individuals in silence beside possible counts", {
  set.seed(2)
  species <- c("Carabus nemoralis", "Amara aenea", "Harpalus rufipes", "Bembidion lampros")
  counts <- rep(c(2, 3, 2, 1, 5), 8)
  file <- withr::local_tempfile(fileext = ".csv")
  writeLines(c("species,site,Isendeid",
               paste(sample(species, 40, TRUE), sample(c("wood", "field"), 40, TRUE), counts,
                     sep = ",")), file)
  expect_warning(read_survey(file, quiet = TRUE), "\"Isendeid\" could be counts")
  expect_equal(sum(expect_silent(read_survey(file, count = "Isendeid", quiet = TRUE))$count), 104)
  expect_equal(sum(as.matrix(expect_silent(read_survey(file, count = FALSE, quiet = TRUE)))), 40)
})
