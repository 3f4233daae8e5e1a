# A choice that no header vouches for draws a question or a warning.

# A workbook with a sheet for each data frame, and any `extra` rows of XML below the first.
saved_workbook <- function(sheets, extra = "", frame = parent.frame()) {
  skip_if_not_installed("readxl")
  skip_if(Sys.which("zip") == "")
  folder <- withr::local_tempdir(.local_envir = frame)
  withr::local_dir(folder)
  dir.create("xl/_rels", recursive = TRUE)
  dir.create("_rels")
  links <- function(id, type, target) {
    c("<Relationships>", sprintf("<Relationship Id=\"r%d\" Type=\"x/%s\" Target=\"%s\"/>",
                                 id, type, target), "</Relationships>")
  }
  i <- seq_along(sheets)
  writeLines(links(1, "officeDocument", "xl/workbook.xml"), "_rels/.rels")
  writeLines(links(c(i, 0), c(rep("worksheet", length(i)), "styles"), sprintf("s%d.xml", c(i, 0))),
             "xl/_rels/workbook.xml.rels")
  # Style 1 is a date.
  writeLines("<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>",
             "xl/s0.xml")
  writeLines(c("<workbook xmlns:r=\"r\"><sheets>",
               sprintf("<sheet name=\"%s\" r:id=\"r%d\"/>", names(sheets), i),
               "</sheets></workbook>"), "xl/workbook.xml")
  for (k in i) {
    text <- rbind(names(sheets[[k]]), sapply(sheets[[k]], as.character))
    text[] <- sprintf("<c r=\"%s%d\" t=\"inlineStr\"><is><t>%s</t></is></c>",
                      c(LETTERS, t(outer(LETTERS, LETTERS, paste0)))[col(text)], row(text), text)
    rows <- sprintf("<row r=\"%d\">%s</row>", seq_len(nrow(text)),
                    apply(text, 1, paste, collapse = ""))
    writeLines(c("<worksheet><sheetData>", rows, extra[k == 1], "</sheetData></worksheet>"),
               sprintf("xl/s%d.xml", k))
  }
  utils::zip("book.xlsx", ".", "-qr")
  file.path(folder, "book.xlsx")
}

# Twenty plots, in which each species is missing from half.
patchy <- function(species) {
  counts <- outer(1:20, seq_along(species), function(i, j) (i + j) %% 2 * (1 + (i * j) %% 7))
  renamed(counts, paste("Plot", 1:20), species)
}

test_that("a first sheet of notes or of names gives way to the one survey, and one of sites asks", {
  sites <- data.frame(site = rownames(beetles), Veg = rep(c("Bosque alto", "Bosque bajo"), 2))
  key <- data.frame(species = colnames(beetles), family = "Carabidae")
  path <- saved_workbook(list(first = sites, catch = as_records(beetles)))
  question <- expect_error(read_survey(path), class = "unseen_question")
  expect_equal(question$choices[[1]], list(sheet = "catch"))
  for (first in list(data.frame(notes = "Traps were emptied every week"), key)) {
    path <- saved_workbook(list(first = first, catch = as_records(beetles)))
    expect_warning(read <- read_survey(path, quiet = TRUE), "so \"catch\" was read")
    expect_counts(read, beetles)
    expect_counts(expect_silent(read_survey(path, sheet = "catch", quiet = TRUE)), beetles)
  }
  expect_equal(dim(suppressWarnings(read_survey(path, sheet = 1, quiet = TRUE))), c(1, 5))
  path <- saved_workbook(list(catch = as_records(beetles), sites = sites, key = key))
  expect_counts(expect_silent(read_survey(path, quiet = TRUE)), beetles)
})

test_that("only filled cells count towards a sheet's extent", {
  counts <- patchy(paste0("sp", 1:60))
  sheets <- list(counts = data.frame(plot = rownames(counts), counts))
  far <- function(cell) {
    saved_workbook(sheets, sprintf("<row r=\"1048576\">%s</row>", cell), parent.frame())
  }
  for (cell in c("", "<c r=\"A1048576\" s=\"0\"/>")) {
    expect_counts(read_survey(far(cell), quiet = TRUE), counts)
  }
  expect_input_error(read_survey(far("<c r=\"A1048576\"><v>1</v></c>")), "limit of")
})

test_that("a guessed column of counts is not preferred to another that could be", {
  records <- as_records(beetles, c("trap", "species", "isendeid"))
  records$sky_cover <- c(10, 80, 30, 50, 20, 70, 40, 60, 90)
  expect_counts(answers(as_lines(records))$isendeid, beetles)
})

test_that("a column of ones raises no question", {
  records <- cbind(as_records(beetles)[1:2], alien = 1)
  expect_counts(read_lines(as_lines(records)), sign(beetles))
})

test_that("epithets are not merged across genera under an unknown header", {
  lines <- c("site,Suku,species,count", "A,Parus,major,3", "A,Dendrocopos,major,1",
             "B,Parus,major,2", "B,Turdus,merula,4")
  expect_equal(unname(vapply(answers(lines), ncol, 0L)), c(3, 2))
})

test_that("a unit for each record, or a table of two unnamed species, draws a warning", {
  records <- data.frame(location = sprintf("photo%d.jpg", 1:15), species = colnames(beetles))
  expect_warning(read_lines(as_lines(records)), "just one record")
  numbers <- data.frame(site = rep(c("A", "B"), each = 6), trans = 1:2, code = c("CB", "CM", "SC"),
                        pts = c(0, 3, 1, 0))
  expect_match(capture_warnings(read_lines(as_lines(numbers[-3]))), "only species read",
               all = FALSE)
  question <- expect_error(read_lines(as_lines(numbers)), class = "unseen_question")
  expect_true(list(list(layout = "long")) %in% question$choices)
})

test_that("an oddly named column at the end of the counts draws a warning", {
  counts <- patchy(c("AMRO", "BCCH", "DEJU", "SOSP", "WIWA", "HETH", "VATH", "GCKI"))
  lines <- wide_lines(cbind(counts, fire_idx = rep(0:4, 4)), "plot")
  expect_warning(read_lines(lines), "Left out: \"fire_idx\".*`species = 2:10`")
  expect_counts(expect_silent(read_lines(lines, species_in = "columns", species = 2:9)), counts)
})

test_that("a taxon in every sample is kept at the head of an alphabetical list", {
  counts <- patchy(c("Abies", "Alnus", "Apiaceae", "Corylus", "Cyperaceae", "Pinus", "Poaceae"))
  counts[, 1] <- 5 * (1:20 %% 7) + 3
  expect_counts(expect_silent(read_lines(wide_lines(counts, "sample"))), counts)
})

test_that("a word beside Latin names draws a warning, and a genus does not", {
  counts <- patchy(paste("Carex", c("nigra", "flava", "hirta", "elata", "acuta", "digitata")))
  beside <- function(name) wide_lines(cbind(counts, `colnames<-`(cbind(rep(0:3, 5)), name)), "plot")
  expect_warning(read_lines(beside("Trampling")), "Trampling.*`species = 2:7`")
  expect_equal(ncol(expect_silent(read_lines(beside("Sphagnum")))), 7)
})

test_that("a survey that goes on in another sheet draws a warning", {
  years <- list(`2023` = as_records(beetles[1:2, ]), `2024` = as_records(beetles[3:4, ]))
  path <- saved_workbook(years)
  expect_warning(read_survey(path, quiet = TRUE), "\"2024\" is laid out alike")
  expect_counts(expect_silent(read_survey(path, sheet = 1, quiet = TRUE)), beetles[1:2, c(1, 2, 4)])
  years$`2024`$count[2] <- "NA"
  notes <- rep(list(data.frame(notes = "Traps were emptied every week")), 3)
  path <- saved_workbook(c(years[1], stats::setNames(notes, letters[1:3]), years[2]))
  expect_warning(read_survey(path, quiet = TRUE), "\"2024\" is laid out alike")
  plants <- renamed(beetles, species = sub("^\\w+", "Carex", colnames(beetles)))
  path <- saved_workbook(list(beetles = as_records(beetles), plants = as_records(plants)))
  expect_counts(expect_silent(read_survey(path, quiet = TRUE)), beetles)
})

test_that("several later sheets that could be the survey draw one question", {
  key <- data.frame(species = colnames(beetles), family = "Carabidae")
  path <- saved_workbook(list(key = key, May = as_records(beetles), June = as_records(beetles)))
  question <- expect_error(read_survey(path), class = "unseen_question")
  expect_named(question$choices, c("May", "June", "the first"))
  expect_length(gregexpr("may not be the survey", conditionMessage(question))[[1]], 1)
})

# A row for each individual of `patchy()`.
individuals <- function(species) {
  records <- as_records(patchy(species), c("plot", "species", "count"))
  records[rep(seq_len(nrow(records)), records$count), 1:2]
}

test_that("the stems of measured trees are not units", {
  trees <- individuals(colnames(beetles))
  girth <- function(every) (seq_len(nrow(trees)) %% every == 0) * (seq_len(nrow(trees)) / 8 + 5)
  trees <- cbind(trees, gbh1 = girth(1), gbh2 = girth(3), gbh3 = girth(7), gbh4 = girth(11))
  expect_counts(read_lines(as_lines(trees)), patchy(colnames(beetles)))
})

test_that("a species' traits are not its counts", {
  records <- individuals(colnames(beetles))
  kind <- match(records$species, colnames(beetles))
  records <- cbind(records, winged = c(0, 1, 1, 0, 1)[kind], hosts = c(1, 1, 4, 2, 1)[kind])
  expect_counts(expect_silent(read_lines(as_lines(records))), patchy(colnames(beetles)))
})

test_that("a scaled column is not preferred to the counts beside it", {
  records <- as_records(beetles, c("trap", "species", "conteo"))
  records$abundance <- 10 * records$conteo
  expect_counts(read_lines(as_lines(records)), beetles)
})

test_that("counts that arithmetic has left just short of whole are whole", {
  records <- as_records(beetles)
  records$count <- sprintf("%.9f", records$count + c(-1e-9, 0, 1e-9))
  expect_counts(expect_silent(read_lines(as_lines(records))), beetles)
  expect_warning(read_lines(c("species,count", "Parus major,3", "Pica pica,1e-12")), "presence")
})

test_that("a word for nothing is no species, even beside others", {
  records <- rbind(as_records(beetles), list("Trap 1", "empty", 3), list("Trap 2", "vide", 1))
  expect_counts(read_lines(as_lines(records)), beetles)
})

test_that("a warning names an unknown column whose rows were pooled", {
  records <- as_records(patchy(colnames(beetles)), c("plot", "species", "count"))
  lines <- as_lines(rbind(cbind(records, ruutu = "a"), cbind(records, ruutu = "b")))
  expect_warning(read_lines(lines), "`unit = c(\"plot\", \"ruutu\")` keeps", fixed = TRUE)
  expect_equal(nrow(read_lines(lines, unit = c("plot", "ruutu"))), 40)
})

test_that("a measurement of each individual is not its count", {
  fish <- individuals(colnames(beetles))
  for (header in c("Total length", "mean_dbh", "count_id", "frequency_khz", "CAP (cm)")) {
    measured <- `[[<-`(fish, header, value = 40 + (seq_len(nrow(fish)) * 37) %% 101)
    expect_counts(expect_silent(read_lines(as_lines(measured))), patchy(colnames(beetles)))
  }
})

test_that("doubtful counts of species that repeat within units draw a warning", {
  birds <- individuals(colnames(beetles))
  for (column in list(data.frame(pass = c(1, 1, 2, 1, 3)), data.frame(value = c(40, 71, 55, 9)))) {
    lines <- as_lines(cbind(birds, column[rep_len(seq_len(nrow(column)), nrow(birds)), , FALSE]))
    reading <- c(pass = "could be counts", value = "taken as counts")[names(column)]
    expect_warning(read_lines(lines), paste0(reading, ".*\n.*`count = FALSE`"))
    expect_counts(expect_silent(read_lines(lines, count = FALSE)), patchy(colnames(beetles)))
  }
})

test_that("\"No.\" holds counts unless it numbers the rows", {
  for (header in c("No.", "#", "Ind/trap", "n_beetles")) {
    records <- as_records(beetles, c("trap", "species", header))
    expect_counts(expect_silent(read_lines(as_lines(records))), beetles)
  }
  numbered <- cbind(No. = 1:9, as_records(beetles)[1:2])
  expect_counts(read_lines(as_lines(numbered)), sign(beetles))
})

test_that("columns in another style before the species are left out, with a warning", {
  counts <- patchy(paste0("sp", 1:8))
  logs <- cbind(cwd_sound = 0:3, cwd_soft = c(0, 2), cwd_rotten = 0:4, counts)
  expect_warning(read <- read_lines(wide_lines(logs, "plot")), "Left out: \"cwd_sound\"")
  expect_counts(read, counts)
})

test_that("a word that ends most headers describes their cells", {
  counts <- patchy(paste0(c("POAANN", "FESRUB", "AGRCAP", "HOLLAN", "TRIREP"), "_cover"))
  read <- read_lines(wide_lines(counts, "plot"))
  expect_counts(read, counts)
  expect_error(as_abundance(read), class = "unseen_error")
})

test_that("ground cover is known beside its abbreviation", {
  counts <- patchy(c(colnames(beetles), "bare space (Bare)"))
  expect_counts(read_lines(wide_lines(counts, "plot")), counts[, 1:5])
})

test_that("dates under an unknown header are the units", {
  records <- as_records(beetles, c("quando", "species", "count"))
  records$quando <- sub("Trap ", "2024-05-0", records$quando)
  records$inicio <- c("06:10", "07:30", "09:00")
  expect_counts(read_lines(as_lines(records)), renamed(beetles, paste0("2024-05-0", 1:4)))
})

test_that("a taxon above the genera is not joined to them", {
  records <- cbind(taxon = "Coleoptera", as_records(beetles, c("trap", "genus", "count")))
  records$genus <- sub(" .*", "", records$genus)
  expect_setequal(colnames(read_lines(as_lines(records))), sub(" .*", "", colnames(beetles)))
})

test_that("densities and counts that were scaled up are not taken for individuals in silence", {
  counts <- patchy(colnames(beetles)) * 1:20
  expect_warning(read_lines(wide_lines(25 * counts, "plot")), "multiple of 25")
  expect_silent(read_lines(wide_lines(25 * counts, "plot"), presence = TRUE))
  expect_silent(read_lines(wide_lines(replace(2 * counts, 2, 3), "plot")))
  for (header in c("Abundance (ind/m2)", "Individuals (per ha)")) {
    read <- read_lines(as_lines(as_records(beetles, c("trap", "species", header))))
    expect_input_error(as_abundance(read), "does not count individuals")
  }
})

test_that("the date on which a record was edited is not taken for its unit", {
  records <- as_records(beetles, c("Modified", "species", "count"))
  records$Modified <- sub("Trap ", "2024-05-0", records$Modified)
  expect_counts(read_lines(as_lines(records)), pooled(beetles))
})

test_that("a long file keeps the layout that its first rows showed", {
  bats <- individuals(colnames(beetles))
  bats <- bats[rep(seq_len(nrow(bats)), 30), ]
  row <- seq_len(nrow(bats))
  late <- function(every) ifelse(row %% every == 0 & row > 2500, 7, "")
  bats <- cbind(bats, AB = 38.5 + row %% 7, MC2 = late(50), MC3 = late(70), MC4 = late(90))
  expect_counts(read_lines(as_lines(bats)), 30 * patchy(colnames(beetles)))
})

test_that("a record whose rank is \"species\" is not the header", {
  records <- as_records(beetles, c("trap", "insect", "count"))
  records$finest <- "species"
  expect_counts(read_lines(as_lines(records)), beetles)
})

test_that("a dash between lists is no species", {
  lines <- c("Monday,Tuesday", "Parus major,Pica pica", "-,Parus major", "Turdus merula,-")
  read <- read_lines(lines, layout = "lists", header = TRUE)
  expect_setequal(colnames(read), c("Parus major", "Pica pica", "Turdus merula"))
})

test_that("scores after each site's total are not units", {
  site <- function(name) {
    counts <- t(renamed(patchy(colnames(beetles))[1:6, ], paste0(name, "C", 1:6)))
    cbind(counts, Sum = rowSums(counts), Wertung = c(8, 0, 5, 3, 0))
  }
  expect_warning(read <- read_lines(wide_lines(cbind(site("T1"), site("T2")))), "Left out: \"Wert")
  expect_equal(dim(read), c(12, 5))
})

test_that("counts are preferred to biomass, a code and the total of something else", {
  records <- as_records(beetles, c("trap", "species", "antal_stk"))
  for (other in list(data.frame(biomass_wet = 1:9 / 7), data.frame(quantity_code = "NUMB"))) {
    expect_counts(read_lines(as_lines(cbind(records, other))), beetles)
  }
  walked <- cbind(records, kilometri_total = c(3, 9, 4, 12, 7, 5, 8, 2, 6) * 1000 + 1)
  expect_counts(read_lines(as_lines(walked)), beetles)
})

test_that("classes under a header of cover are presences", {
  records <- as_records(beetles, c("trap", "species", "cover"))
  records$cover <- c("<1", "2a", "< 1", "5-25", 3, 1, "+", 40, "2m")
  read <- expect_silent(read_lines(as_lines(records)))
  expect_equal(sign(as.matrix(read))[rownames(beetles), colnames(beetles)], sign(beetles))
})

test_that("columns of number and weight for each species draw a warning", {
  codes <- c("aca_bah", "arc_lin", "tri_mac", "ang_ros", "ari_fel", "ops_tau")
  counts <- patchy(paste0(c("num_", "wt_"), rep(codes, each = 2)))
  expect_warning(read_lines(wide_lines(counts, "tow")), "several columns.*\"wt_aca_bah\"")
  numbers <- colnames(counts)[c(TRUE, FALSE)]
  expect_counts(expect_silent(read_lines(wide_lines(counts, "tow"), species = numbers)),
                counts[, numbers])
  expect_silent(read_lines(wide_lines(patchy(paste(rep(colnames(beetles), each = 2), 1:2)), "tow")))
})

test_that("a first sheet with one record is not taken for the survey", {
  cover <- data.frame(Taxon = "Carabidae", Observer = "ab")
  catch <- cbind(as_records(beetles)[1:2], males = beetles[beetles > 0], females = 1:9)
  question <- expect_error(read_survey(saved_workbook(list(cover = cover, catch = catch))))
  expect_equal(question$choices[[1]], list(sheet = "catch"))
})

test_that("a workbook with a date before 1900 is read", {
  records <- cbind(as_records(beetles), date = "1950-06-01")
  old <- paste0("<row r='11'><c r='A11' t='inlineStr'><is><t>Trap 1</t></is></c>",
                "<c r='B11' t='inlineStr'><is><t>Carabus nemoralis</t></is></c>",
                "<c r='C11'><v>2</v></c><c r='D11' s='1'><v>-4000</v></c></row>")
  path <- saved_workbook(list(catch = records), old)
  expect_warning(readxl::read_xlsx(path, col_types = "list"), "prior to 1900")
  expect_counts(expect_silent(read_survey(path, quiet = TRUE)), replace(beetles, 1, 8))
})

test_that("a cover of 0% is an absence, and a negative one is no class", {
  records <- as_records(beetles, c("trap", "species", "cover"), zeros = TRUE)
  records$cover <- paste0(records$cover, "%")
  expect_counts(read_lines(as_lines(records)), sign(beetles))
  expect_counts(read_lines(as_lines(records), presence = TRUE), sign(beetles))
  records$cover[1] <- "-5%"
  expect_error(read_lines(as_lines(records)), "not a count")
})

test_that("codes of abundance are not passed over where nothing else counts", {
  records <- as_records(beetles, c("trap", "species", "abundance_code"))
  records$abundance_code <- c("1-5", "6-20", ">20")
  expect_error(read_lines(as_lines(records)), "not a count", class = "unseen_question")
})

test_that("a total with singletons is the count, whatever it is a total of", {
  counts <- patchy(colnames(beetles))
  records <- as_records(counts, c("trap", "species", "Total caught"))
  records$males <- records[[3]] %/% 2
  records$females <- records[[3]] - records$males
  expect_counts(expect_silent(read_lines(as_lines(records))), counts)
})

test_that("a count that is 0 where a species has cover does not displace it", {
  records <- as_records(beetles, c("plot", "species", "pct_cover_live"))
  records$flower_count <- c(0, 1, 3, 0, 0, 2, 1, 0, 4)
  expect_equal(sign(as.matrix(answers(as_lines(records))$pct_cover_live))[, colnames(beetles)],
               sign(beetles))
})

test_that("a header that is repeated for each unit is found below a title", {
  records <- as_records(beetles)
  lines <- c("Beetle survey,2024,Oak wood", unlist(lapply(split(records, records$trap), as_lines)))
  expect_counts(read_lines(lines), beetles)
})

test_that("lettered morphospecies are not twins", {
  genera <- rep(c("Lasius", "Myrmica", "Formica", "Pheidole", "Camponotus"), each = 2)
  counts <- patchy(paste(genera, c("sp. A", "sp. B")))
  expect_counts(expect_silent(read_lines(wide_lines(counts, "trap"))), counts)
})

test_that("a rate is told from the count of a quadrat", {
  read <- function(header) read_lines(as_lines(as_records(beetles, c("trap", "species", header))))
  expect_input_error(as_abundance(read("Abundance (ind m-2)")), "does not count individuals")
  expect_null(read("Count per 1 m2 quadrat")$presence_only)
  rates <- renamed(beetles, species = paste(colnames(beetles), "(ind/m2)"))
  expect_input_error(as_abundance(read_lines(wide_lines(rates, "trap"))), "hold rates")
})

test_that("the sexes that make up the total of a few records are not units", {
  records <- as_records(beetles, c("trap", "species", "Total"))
  records$males <- records$Total %/% 2
  records$females <- records$Total - records$males
  expect_counts(read_lines(as_lines(records)), beetles)
})

test_that("an unknown column that keeps its records together may name the units", {
  seen <- as_records(patchy(colnames(beetles)), c("CLNR", "species", "count"))[1:2]
  seen$CLNR <- 100 + as.integer(sub("Plot ", "", seen$CLNR))
  lines <- as_lines(rbind(cbind(seen, visit = "A"), cbind(seen, visit = "K")))
  expect_counts(answers(lines)$CLNR, renamed(2 * sign(patchy(colnames(beetles))), 101:120))
  expect_equal(nrow(expect_silent(read_lines(lines, unit = c("visit", "CLNR")))), 40)
  records <- as_records(patchy(colnames(beetles)), c("quadrat", "species", "count"))
  shore <- rbind(cbind(records, vertical_transect = 1), cbind(records, vertical_transect = 2))
  expect_equal(nrow(expect_silent(read_lines(as_lines(shore)))), 40)
})

test_that("counts are not passed over where a species has a row for each year", {
  records <- as_records(patchy(colnames(beetles)), c("plot", "species", "isendeid"), zeros = TRUE)
  years <- rbind(cbind(records, obs_year = 2017), cbind(records, obs_year = 2018))
  expect_counts(read_lines(as_lines(years)), 2 * patchy(colnames(beetles)))
})

test_that("a flag on the biomass is not the biomass", {
  records <- as_records(beetles, c("trap", "species", "biomass_mg"))
  records$flag_biomass <- c(0, 1, 0, 0, 2, 1, 0, 0, 1)
  expect_counts(read_lines(as_lines(records)), beetles)
})

test_that("a first sheet with a spoilt cell or few species does not give way to the next", {
  years <- list(y2020 = as_records(beetles), y2021 = as_records(beetles))
  years$y2020$count[2] <- "see note"
  expect_error(read_survey(saved_workbook(years)), "see note", class = "unseen_question")
  years$y2020 <- data.frame(trap = rownames(beetles), beetles[, 1:4], check.names = FALSE)
  expect_counts(read_survey(saved_workbook(years), quiet = TRUE), beetles[, 1:4])
})

test_that("the warning of fractions is about the sheet that was read", {
  notes <- data.frame(notes = "Traps were emptied every week")
  path <- saved_workbook(list(notes = notes, catch = as_records(beetles / 4)))
  expect_match(capture_warnings(read_survey(path, quiet = TRUE)), "only presence", all = FALSE)
})
