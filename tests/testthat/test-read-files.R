accented <- renamed(beetles, paste("Pi\u00e8ge", 1:4))
encoded <- function(lines, encoding, end = "\n") {
  iconv(paste0(lines, end, collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]]
}

test_that("encodings, marks and line ends change nothing", {
  lines <- wide_lines(accented, "trap")
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
    expect_counts(read_lines(encoded(lines, encoding, "\r\n")), accented)
    expect_counts(read_lines(c(encoded("\ufeff", encoding, ""), encoded(lines, encoding))),
                  accented)
  }
  expect_counts(read_lines(encoded(lines, "latin1")), accented)
  expect_counts(read_lines(encoded(lines, "macintosh", "\r")), accented)
  expect_counts(read_lines(encoded(lines, "CP850"), encoding = "CP850"), accented)
  expect_counts(read_lines(gsub("\u00e8", "e\u0300", lines)), accented)
  expect_counts(read_lines(c(encoded(lines[1:3], "UTF-8"), encoded(lines[4:5], "latin1"))),
                accented)
})

test_that("separators, spaces, titles and footers change nothing", {
  for (cells in list(cbind(trap = rownames(beetles), beetles), as_records(beetles))) {
    for (sep in c(";", "\t", "|", " ", ", ", " ;\u00a0")) {
      expect_counts(read_lines(as_lines(cells, sep)), beetles)
    }
    lines <- as_lines(cells)
    dressed <- list(
      c("Beetles, May 2024", lines), c("sep=,", lines), c("# a", "# b, c, d", lines),
      c("Site:,Oak wood", "Observer:,AB", ",,", lines), c(rbind(lines, ""), ",,"),
      paste0(",", lines, ",,"), c(lines, "", "Source: field notes"), c(lines[1:3], lines[-(2:3)]),
      gsub(" ", "\u00a0 ", lines), c("```", lines, "```"), c(lines[1], ",,(n)", lines[-1]),
      c(lines[1], "", lines[-1]), sub(",6", ",\uff16", lines)
    )
    for (variant in dressed) {
      expect_counts(read_lines(variant), beetles)
    }
  }
  path <- saved_as("")
  utils::write.table(beetles, path)
  expect_counts(read_survey(path, quiet = TRUE), beetles)
  for (write in list(utils::write.table, utils::write.csv, utils::write.csv2)) {
    write(as_records(beetles), path)
    expect_counts(read_survey(path, quiet = TRUE), beetles)
  }
})

test_that("decimal and thousands marks are told apart", {
  large <- replace(beetles, 1, 12345)
  for (written in c("12,345", "12.345", "12 345", "12\u202f345", "12'345", "12.345,00",
                    "1.2345E+4")) {
    expect_counts(read_lines(wide_lines(replace(beetles, 1, written), sep = ";")), large)
  }
  for (zeros in c(",0", ".00", ",000")) {
    written <- array(paste0(replace(beetles, 1, 1234), zeros), dim(beetles), dimnames(beetles))
    expect_counts(read_lines(wide_lines(written, sep = ";")), replace(beetles, 1, 1234))
  }
  lines <- wide_lines(replace(beetles, 1, "12.345"))
  expect_input_error(read_lines(lines), "row 2.*`decimal")
  expect_counts(read_lines(lines, decimal = ","), large)
})

compressed <- function(lines, open, frame = parent.frame()) {
  path <- saved_as("", frame = frame)
  connection <- open(path, "wb")
  writeLines(lines, connection)
  close(connection)
  path
}

test_that("compressed files are read, unless they are cut short or too large", {
  set.seed(1)
  long <- c("plot,species", paste0(sample(50, 2e4, TRUE), ",sp", sample(500, 2e4, TRUE)))
  for (open in list(gzfile, bzfile, xzfile)) {
    expect_counts(read_survey(compressed(wide_lines(beetles), open), quiet = TRUE), beetles)
    path <- compressed(long, open)
    expect_input_error(read_lines(readBin(path, "raw", file.size(path) - 900)), "cut short")
    withr::with_options(list(unseen.max_file_bytes = 1e5),
                        expect_input_error(read_survey(path), "too large"))
  }
})

test_that("a zip file gives its table", {
  skip_if(Sys.which("zip") == "")
  withr::local_dir(withr::local_tempdir())
  writeLines(wide_lines(beetles), "a.csv")
  writeLines(wide_lines(beetles[-1, ]), "b.csv")
  utils::zip("one.zip", "a.csv", "-q")
  utils::zip("two.zip", c("a.csv", "b.csv"), "-q")
  expect_counts(read_survey("one.zip", quiet = TRUE), beetles)
  expect_input_error(read_survey("two.zip"), "`sheet = \"b.csv\"`")
  expect_counts(read_survey("two.zip", sheet = "b.csv", quiet = TRUE), beetles[-1, ])
})

test_that("Excel sheets are chosen, and their dates stay dates", {
  skip_if_not_installed("readxl")
  path <- system.file("extdata", "hedgerows.xlsx", package = "unseen")
  x <- read_survey(path, sheet = "Counts", quiet = TRUE)
  expect_equal(rownames(x), paste0("2024-06-0", 1:3))
  expect_equal(summary(x)$individuals, c(9, 6, 8))
  expect_input_error(read_survey(path, sheet = 3), "\"Counts\", \"Notes\"")
  expect_input_error(read_survey(path, sheet = 2), "only lines of text")
  faulty <- test_path("saved", "faulty-sheets.xlsx")
  expect_input_error(read_survey(faulty, sheet = "error cell"), "row 3, column 2 .\"count\".")
  expect_input_error(read_survey(faulty, sheet = "far cell"), "limit of 50,000,000 cells")
})

test_that("what is no table is refused with the reason", {
  expect_input_error(read_survey("no such file.csv"), "no file")
  expect_input_error(read_survey(tempdir()), "no file")
  expect_input_error(read_survey(3), "`file` must be")
  expect_input_error(read_lines(raw()), "empty")
  expect_input_error(read_lines(c("", ",,")), "empty")
  expect_input_error(read_lines("plot,species,count"), "no data")
  expect_input_error(read_lines("{\"id\": 1}"), "JSON")
  expect_input_error(read_lines(as.raw(rep(c(0:9, 200), 20))), "binary")
  lines <- wide_lines(beetles)
  expect_input_error(read_lines(replace(lines, 2, paste0("\"", lines[2]))), "opens in row 2")
  for (argument in c("species_in", "species", "unit", "count", "ignore", "sheet", "layout",
                     "missing", "presence", "merge", "header", "sep", "decimal", "encoding",
                     "rank")) {
    expect_input_error(do.call(read_lines, stats::setNames(list(lines, NA), c("", argument))),
                       argument)
  }
})

test_that("a file longer than the preview is read like a short one", {
  set.seed(3)
  plot <- sample(40, 7000, TRUE)
  records <- data.frame(id = sample(7000), plot, soil = c("clay", "peat")[plot %% 2 + 1],
                        species = paste0("sp", sample(90, 7000, TRUE)),
                        remark = sample(letters, 7000, TRUE),
                        count = sample(5, 7000, TRUE))
  x <- read_lines(as_lines(records))
  expected <- tapply(records$count, unname(records[c("plot", "species")]), sum, default = 0)
  expect_counts(x, renamed(expected))
  expect_named(x$metadata, c("plot", "soil"))
})

test_that("reading says what it did, once", {
  path <- saved_as(wide_lines(t(beetles)))
  expect_message(x <- read_survey(path), "species in rows")
  expect_output(print(x), "4 units.*5 species.*22\\s+individuals")
  expect_silent(read_survey(path, quiet = TRUE))
})

test_that("an accented path is read in the C locale", {
  skip_on_os("windows")
  path <- paste0(withr::local_tempdir(), "/for", rawToChar(as.raw(c(0xc3, 0xaa))), "t.csv")
  withr::local_locale(c(LC_CTYPE = "C"))
  writeLines(wide_lines(beetles), path)
  expect_counts(read_survey(path, quiet = TRUE), beetles)
})

test_that("a workbook is read whatever its extension", {
  skip_if_not_installed("readxl")
  path <- system.file("extdata", "hedgerows.xlsx", package = "unseen")
  misnamed <- saved_as(readBin(path, "raw", file.size(path)), ".xls")
  expect_equal(sum(read_survey(misnamed, quiet = TRUE)$count), 23)
})

test_that("a workbook that opens with its notes gives the sheet of data", {
  skip_if_not_installed("readxl")
  skip_if(Sys.which("zip") == "")
  withr::local_dir(withr::local_tempdir())
  utils::unzip(system.file("extdata", "hedgerows.xlsx", package = "unseen"))
  book <- paste(readLines("xl/workbook.xml", warn = FALSE), collapse = "")
  writeLines(sub("(<sheet [^>]*>)\\s*(<sheet [^>]*>)", "\\2\\1", book), "xl/workbook.xml")
  utils::zip("book.xlsx", ".", "-qr")
  expect_warning(read <- read_survey("book.xlsx", quiet = TRUE), "\"Counts\" was read")
  expect_equal(c(dim(read), sum(read$count)), c(3, 5, 23))
})

test_that("a table of too many cells is refused before they are listed", {
  cells <- new_cells(c("", "1"), 0:3, rep(2L, 3), rep(1e7L, 3), line = seq_len(1e7), width = 3L)
  expect_input_error(find_cells(cells, c(FALSE, TRUE)), "limit of 20,000,000")
})
