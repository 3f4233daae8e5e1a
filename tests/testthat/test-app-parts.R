# The parts of the web page. tests/browser drives the whole of it.

page <- load_page()

test_that("run_app() checks its arguments", {
  expect_input_error(run_app(port = 70000), "`port`")
  expect_input_error(run_app(launch.browser = "yes"), "`launch.browser`")
  expect_input_error(run_app(host = NA), "`host`")
  expect_input_error(run_app(limits = list(replicate = 5)), "Did you mean \"replicates\"")
  expect_input_error(run_app(limits = list(seconds = -1)), "`limits\\$seconds`")
})

test_that("run_app() listens on loopback, and undoes its settings when it stops", {
  withr::local_options(shiny.host = "localhost", shiny.maxRequestSize = 1)
  seen <- NULL
  look <- function(address) {
    seen <<- list(address, getOption("shiny.maxRequestSize"), getOption("unseen.max_file_bytes"))
    stop("seen enough")
  }
  expect_error(run_app(launch.browser = look, quiet = TRUE, limits = list(upload_mb = 3)),
               "seen enough")
  expect_match(seen[[1]], "^http://127\\.0\\.0\\.1:[0-9]+$")
  expect_identical(seen[-1], list(3 * 2^20, 100 * 2^20))
  expect_identical(getOption("shiny.maxRequestSize"), 1)
  expect_null(getOption("unseen.max_file_bytes"))
  expect_null(getOption("unseen.app_limits"))
})

test_that("the page uses only exported functions, and parses no text as code", {
  files <- dir(system.file("app", package = "unseen"), "[.]R$", full.names = TRUE, recursive = TRUE)
  tokens <- do.call(rbind, lapply(files, function(file) {
    found <- utils::getParseData(parse(file, keep.source = TRUE))
    found <- found[found$terminal, ]
    found[!c("", utils::head(found$text, -1)) %in% c("$", "::"), c("token", "text")]
  }))
  called <- unique(tokens$text[tokens$token == "SYMBOL_FUNCTION_CALL"])
  internal <- setdiff(ls(asNamespace("unseen")), getNamespaceExports("unseen"))
  expect_true(all(c("richness_methods", "summary") %in% called))
  expect_identical(setdiff(intersect(called, internal), ls(page)), character())
  expect_false(":::" %in% tokens$text)
  banned <- c("asNamespace", "getFromNamespace", "getNamespace", "str2lang", "str2expression",
              "parse", "source", "HTML")
  expect_identical(intersect(called, banned), character())
})

test_that("numbers are read as people type them, or refused", {
  typed <- function(text, ...) page$attempt(page$number_field("", 0, 1e7, ...)$parse(text, "id"))
  for (text in c("1234", " 1,234 ", "1 234", "1.234", "1234.0")) {
    expect_identical(typed(text), 1234)
  }
  expect_identical(typed("12,5 %", whole = FALSE), 12.5)
  expect_identical(typed("1.234", whole = FALSE), 1.234)
  expect_identical(typed(".5, 1;2 3", whole = FALSE, most = 4), c(0.5, 1, 2, 3))
  expect_null(typed("", optional = TRUE))
  for (text in c("1.5", "-1", "1e3", "0x10", "Inf", "NA", "1+1", "1,23", "10000001")) {
    expect_problem(typed(text), "id", "whole number from 0 to 10,000,000")
  }
  expect_problem(typed("1,5", whole = FALSE, most = 4), "id", "decimals with a point")
  expect_problem(typed("1 2 3", most = 2), "id", "at most 2")
})

test_that("columns are names or positions", {
  expect_identical(page$parse_columns("2, 3"), c(2, 3))
  expect_identical(page$parse_columns("plot, \"a, b\", NA"), c("plot", "a, b", "NA"))
  expect_identical(page$parse_columns("\"2024\""), "2024")
  expect_false(page$parse_columns_or_none("None"))
  expect_problem(page$attempt(page$parse_columns("\"plot", "id")), "id", "not closed")
})

test_that("a choice that the page never offered is refused", {
  value <- form_with(page, page$spade_screen()$fields, analysis = "stop", conf = list(1))
  expect_problem(page$attempt(value("analysis")), "analysis", "Choose one")
  expect_problem(page$attempt(value("conf")), "conf", "Choose one")
})

test_that("any text comes back from the shown code as the same text", {
  skip_if_not(l10n_info()[["UTF-8"]])
  withr::local_seed(1)
  pieces <- c("\"", "'", "`", "\\", "\n", "\r", "\t", "%s", "#", ")", "stop(1)", " ", "\u00e9",
              "\u202e", "\u2066", "\u9ce5", "\U0001f426", "\\u202e")
  for (i in 1:100) {
    text <- replicate(3, paste(sample(pieces, 12, TRUE), collapse = ""))
    script <- page$script_text(list(page$assignment("result", "identity", text)))
    expect_identical(script_result(script), text)
  }
})

test_that("a table cut short still says whose rows it shows", {
  frame <- data.frame(assemblage = rep(c("wood", "park"), each = 150), estimate = 1234.56,
                      method = "smoothed_good_toulmin", note = NA)
  shown <- page_text(page$result_table_ui(frame, ""))
  expect_match(shown, "wood 1,234.6 Smoothed Good-Toulmin .* first 120 of 300 rows")
})

test_that("downloaded tables hold no formulas, and keep their numbers", {
  skip_if_not(l10n_info()[["UTF-8"]])
  risky <- c("=1+1", "+1", "-1", "@A1", "\t1", " =1", "\uff1d1")
  safe <- c("a=b", "say \"no\", twice", "two\nlines", "M\u00e9sange", NA)
  frame <- data.frame(`=name` = c(risky, safe), value = c(-pi, NA, 1:10 / 7), check.names = FALSE)
  path <- withr::local_tempfile()
  page$write_table(frame, path)
  back <- utils::read.csv(path, fileEncoding = "UTF-8-BOM", check.names = FALSE, na.strings = "")
  expect_identical(back[["'=name"]], c(paste0("'", risky), safe))
  expect_equal(back$value, frame$value, tolerance = 1e-14)
})

test_that("steps leave the random stream and the working directory alone", {
  withr::local_seed(5)
  before <- list(.Random.seed, getwd())
  steps <- list(quote(set.seed(1)), quote(richness(-1)))
  expect_input_error(page$run_steps(steps, folder = tempdir()), "-1")
  expect_identical(list(.Random.seed, getwd()), before)
})

test_that("long work is stopped, in R and in the core", {
  withr::local_options(unseen.app_limits = list(seconds = 0.2))
  # The compiler swallows errors, and on a busy machine it can outlast so short a limit.
  level <- compiler::enableJIT(0)
  withr::defer(compiler::enableJIT(level))
  slow <- list(quote(for (i in seq_len(1e8)) sqrt(i)),
               quote(richness(butterflies, method = "npmle", nboot = 2e4)))
  for (step in slow) {
    utils::capture.output(outcome <- page$attempt(page$run_steps(list(step))), type = "message")
    expect_problem(outcome, NULL, "more than the 0.2 seconds")
  }
  expect_identical(page$run_steps(list(quote(x <- 1)))$x, 1)
})

test_that("an unexpected error goes to the log and not to the visitor", {
  expect_message(outcome <- page$attempt(stop("no file /srv/private")), "/srv/private")
  expect_problem(outcome, NULL, "^Something went wrong[^/]*$")
})

test_that("an upload stays in its own folder, whatever it is called", {
  path <- file.path(withr::local_tempdir(), "0.csv")
  for (name in c("../up.csv", "~", "..", "a\nb.csv", "stdin", strrep("n", 300), "")) {
    writeLines(c("species,count", "Robin,2", "Wren,1"), path)
    source <- page$uploaded_source(list(name = name, datapath = path))
    expect_identical(dir(source$folder), source$input)
    expect_identical(dim(page$read_source(source)$records), c(1L, 2L))
  }
})
