# The lines, or the bytes, as a file that lasts as long as the calling test.
saved_as <- function(content, extension = ".csv", frame = parent.frame()) {
  path <- withr::local_tempfile(fileext = extension, .local_envir = frame)
  if (!is.raw(content)) {
    content <- charToRaw(enc2utf8(paste0(content, "\n", collapse = "")))
  }
  writeBin(content, path)
  path
}

read_lines <- function(lines, ...) {
  read_survey(saved_as(lines), ..., quiet = TRUE)
}

account <- function(x) {
  paste(format(x), collapse = "\n")
}

# One small survey, which the tests write in many ways.
beetles <- matrix(
  c(6, 0, 2, 1, 3, 1, 0, 0, 0, 0, 1, 0, 0, 2, 0, 5, 0, 0, 0, 1), 4,
  dimnames = list(paste("Trap", 1:4), c("Carabus nemoralis", "Abax parallelus", "Amara aenea",
                                       "Nebria brevicollis", "Harpalus rufipes"))
)

as_lines <- function(cells, sep = ",") {
  cells <- rbind(colnames(cells), sapply(as.data.frame(cells), as.character))
  cells[] <- ifelse(grepl(sep, cells, fixed = TRUE), paste0("\"", cells, "\""), cells)
  apply(cells, 1, paste, collapse = sep)
}

wide_lines <- function(counts, corner = "", sep = ",", ...) {
  cells <- cbind(rownames(counts), ..., counts)
  colnames(cells)[1] <- corner
  as_lines(cells, sep)
}

as_records <- function(counts, header = c("trap", "species", "count"), zeros = FALSE) {
  at <- which(t(counts) > 0 | zeros, arr.ind = TRUE)
  records <- data.frame(rownames(counts)[at[, 2]], colnames(counts)[at[, 1]], t(counts)[at])
  stats::setNames(records, header)
}

renamed <- function(counts, units = rownames(counts), species = colnames(counts)) {
  array(counts, dim(counts), list(units, species))
}

# The same counts under the same names, in any order.
expect_counts <- function(table, expected) {
  sorted <- function(x) x[order(rownames(x)), order(colnames(x)), drop = FALSE]
  testthat::expect_equal(sorted(as.matrix(table)), sorted(expected))
}

pooled <- function(counts) {
  rbind(all = colSums(counts))
}

# What each choice of a question gives, after checking that the message offers it as valid R.
answers <- function(lines) {
  question <- testthat::expect_error(read_lines(lines), class = "unseen_question")
  lapply(question$choices, function(choice) {
    testthat::expect_match(conditionMessage(question), as_code(choice), fixed = TRUE)
    code <- gsub("`", "", gsub("` and `", ", ", as_code(choice)))
    testthat::expect_equal(eval(str2lang(sprintf("list(%s)", code))), choice)
    suppressWarnings(do.call(read_lines, c(list(lines), choice)))
  })
}
