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
  writeLines(links(i, "worksheet", sprintf("s%d.xml", i)), "xl/_rels/workbook.xml.rels")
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

test_that("a first sheet of sites or of names draws a question that offers the survey", {
  sites <- data.frame(site = rownames(beetles), Veg = rep(c("Bosque alto", "Bosque bajo"), 2))
  key <- data.frame(species = colnames(beetles), family = "Carabidae")
  for (first in list(sites, key)) {
    path <- saved_workbook(list(first = first, catch = as_records(beetles)))
    question <- expect_error(read_survey(path), class = "unseen_question")
    expect_equal(question$choices[[1]], list(sheet = "catch"))
    expect_counts(read_survey(path, sheet = "catch", quiet = TRUE), beetles)
    expect_s3_class(suppressWarnings(read_survey(path, sheet = 1, quiet = TRUE)), "unseen_table")
  }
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
  records <- as_records(beetles, c("trap", "species", "kpl"))
  records$sky_cover <- c(10, 80, 30, 50, 20, 70, 40, 60, 90)
  expect_counts(answers(as_lines(records))$kpl, beetles)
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
  expect_warning(read_lines(as_lines(numbers)), "only species read")
})

test_that("an oddly named column at the end of the counts draws a warning", {
  counts <- patchy(c("AMRO", "BCCH", "DEJU", "SOSP", "WIWA", "HETH", "VATH", "GCKI"))
  lines <- wide_lines(cbind(counts, fire_idx = rep(0:4, 4)), "plot")
  expect_warning(read_lines(lines), "fire_idx.*`species = 2:9`")
  expect_counts(expect_silent(read_lines(lines, species_in = "columns", species = 2:9)), counts)
})

test_that("a taxon in every sample is kept at the head of an alphabetical list", {
  counts <- patchy(c("Abies", "Alnus", "Apiaceae", "Corylus", "Cyperaceae", "Pinus", "Poaceae"))
  counts[, 1] <- 5 * (1:20 %% 7) + 3
  expect_counts(expect_silent(read_lines(wide_lines(counts, "sample"))), counts)
})
