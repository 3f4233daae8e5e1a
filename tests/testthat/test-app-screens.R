# What each screen of the web page computes and says.

page <- load_page()

birds <- c("site,habitat,Robin,Wren,Jay,Rook,Coot,Teal", "a,wood,3,1,0,0,0,0", "b,wood,2,0,1,0,0,0",
           "c,park,0,4,0,2,0,0", "d,park,1,1,0,0,1,0", "e,lake,0,0,0,1,9,2", "f,lake,0,1,0,0,5,0")

quick <- function(...) {
  page$attempt(page$quick_outcome(form_with(page, page$quick_fields(), ...)))
}

test_that("the first screen waits for numbers, then answers or objects beside the field", {
  shiny::testServer(page$quick_server, {
    do.call(session$setInputs, lapply(page$quick_fields(), `[[`, "value"))
    expect_match(output$answer$html, "will appear here")
    expect_identical(output$observed_problem, "")
    session$setInputs(observed = "441", uniques = "101", units = "116")
    expect_match(page_text(output$answer$html), "at least 542 species in all")
    expect_near(utils::read.csv(output$csv, fileEncoding = "UTF-8-BOM")$estimate, 542.3, 0.05)
    session$setInputs(units = "1")
    expect_match(output$units_problem, "from 2 to")
    expect_error(output$table, class = "shiny.silent.error")
    session$setInputs(datatype = "abundance")
    expect_identical(output$units_problem, "")
  })
})

test_that("every kind of list gives the counts that a person would", {
  lists <- list(
    "Robin, more than once\nWren, once\nJay, once\nRook, more than once",
    "Robin 3\nWren 1\nJay 1\nRook 2",
    "Robin\nWren\nRook\n\nRobin\nJay\nRook",
    "Robin\nWren (once)\nJay once\nRook",
    "Robin, Wren, Rook, Robin, Jay, Rook",
    "Robin, Wren, Rook\nRook, Robin, Jay",
    paste0("species,site,observer\nRobin,wood,Al\nWren,wood,Al\nRook,wood,Al\n",
           "Robin,park,Al\nJay,park,Al\nRook,park,Al"),
    "visit,Robin,Wren,Jay,Rook\nv1,5,4,0,1\nv2,1,0,1,0\nv3,0,0,0,2"
  )
  for (text in lists) {
    found <- quick(mode = "list", list = text)
    expect_identical(c(found$result$observed, found$result$uniques), c(4, 2))
    expect_identical(script_result(page$script_text(found$steps)), found$result)
  }
  expect_identical(found$result$units, 3)
  expect_identical(quick(mode = "list", list = text, datatype = "abundance")$result$uniques, 1)
  expect_problem(quick(mode = "list", list = text, units = "2"), "units", "has 3 visits")
  expect_problem(quick(mode = "list", list = lists[[2]], units = "2"), "units", "seen 3 times")
  expect_problem(quick(mode = "list", list = "Robin,x\nWren,x\nJay,x"), "list", "does not say")
  expect_problem(quick(mode = "list", list = strrep("a", 2^20 + 1)), "list", "1 MB")
})

test_that("the extremes of the first screen are worded without NA", {
  for (numbers in list(c(1, 0), c(1, 1), c(30, 0), c(30, 1), c(30, 30), c(1e7, 5e6))) {
    typed <- format(numbers, scientific = FALSE)
    answer <- as.character(quick(observed = typed[1], uniques = typed[2])$answer)
    expect_match(answer, "does not mean")
    expect_false(grepl("\\b(NA|NaN|Inf)\\b|[0-9]e[+]", answer))
  }
})

test_that("settings outlive bad input and mended data, but not new data", {
  shiny::testServer(page$data_server, {
    data <- session$returned
    expect_null(data())
    session$setInputs(pasted = paste(birds, collapse = "\n"), read = 1)
    session$setInputs(ignore = "Teal", type = "incidence", by = "column:habitat")
    expect_identical(data()$counts$observed, c(3, 4, 3))
    session$setInputs(pasted = " ", read = 2)
    expect_match(output$pasted_problem, "Paste or type")
    session$setInputs(pasted = paste(birds[1:5], collapse = "\n"), read = 3)
    expect_identical(data()$counts$units, c(2, 2))
    session$setInputs(ignore = "Dodo")
    expect_match(output$ignore_problem, "Leave out.*Dodo")
    session$setInputs(example = "checklists")
    expect_identical(data()$type, "incidence")
    session$setInputs(type = "abundance")
    expect_match(output$type_problem, "Presence in each sample")
  })
})

test_that("the type of data follows the table", {
  expect_identical(pasted_data(page, birds)$type, "abundance")
  expect_identical(pasted_data(page, gsub("[2-9]", "1", birds))$type, "incidence")
  expect_problem(page$attempt(pasted_data(page, birds, type = "incidence", by = "each")), "by",
                 "several")
})

test_that("the screens give what the functions give for the same table", {
  table <- utils::read.csv(text = birds)
  survey <- as_incidence(as.matrix(table[-(1:2)]), by = table$habitat)
  data <- pasted_data(page, birds, type = "incidence", by = "column:habitat", fraction = "20")
  result <- function(...) screen_outcome(page, data = data, ...)$result
  expect_equal(c(result("richness", incidence_methods = "ice", conf = "0.9")),
               c(richness(survey, c("calibrated", "ice"), fraction = 0.2, conf = 0.9)))
  expect_equal(c(result("prediction", effort = "3 1")),
               c(predict_new(survey, c(1, 3), "calibrated")))
  expect_equal(result("effort", goal = "new_species", new_species = "1", nboot = "2")$effort,
               effort_needed(survey, new_species = 1, method = "calibrated", nboot = 0)$effort)
  expect_equal(result("curves", forecast = "chao")$estimate, accumulation(survey, 1:4)$estimate)
  expect_equal(c(result("diversity")), c(hill_numbers(survey, c(1, 2))))
  expect_equal(c(result("diversity", measure = "common")),
               c(hill_numbers(survey, coverage = "common")))
})

test_that("curves keep to their number of points, and reach their extent", {
  for (sizes in list(3, 50, 1e9, c(10, 500), NA)) {
    for (points in c(3, 4, 200)) {
      along <- page$curve_points(sizes, 3, points)
      at <- eval(along[[1]])
      expect_lte(length(at), points)
      expect_equal(max(at), if (names(along) == "size") 3 * sizes else 3)
    }
  }
})

test_that("choosing groups keeps their counts, with or without a table", {
  frequencies <- c("species,Spring,Autumn", "units,10,8", "Robin,9,1", "Wren,1,1", "Jay,2,4")
  for (data in list(pasted_data(page, birds, by = "column:habitat"),
                    pasted_data(page, birds, by = "each"), pasted_data(page, frequencies))) {
    expect_identical(as.list(page$with_groups(data, 2)$counts[-1]), as.list(data$counts[2, -1]))
  }
})

test_that("a file in SpadeR's layout of incidence frequencies can be compared", {
  table <- data.frame(Spring = c(10, 9, 1, 2, 0, 1), Summer = c(6, 1, 1, 1, 1, 1),
                      Autumn = c(8, 1, 0, 4, 1, 2))
  names <- c("units", "Robin", "Wren", "Jay", "Rook", "Coot")
  data <- pasted_data(page, c("species,Spring,Summer,Autumn",
                              do.call(paste, c(list(names), table, sep = ","))))
  found <- screen_outcome(page, "spade", data, analysis = "SimilarityPair", second = "3")
  expected <- withr::with_seed(1, SimilarityPair(table[-2], "incidence_freq"))
  expect_equal(as.data.frame(found$result), as.data.frame(expected))
  expect_identical(script_result(page$script_text(found$steps)), found$result)
  expect_problem(screen_outcome(page, "spade", data, analysis = "Genetics"), "analysis", "counts")

  counts <- pasted_data(page, c("k,Spring,Autumn", "1,5,3", "2,2,2", "3,1,4"))
  expect_problem(screen_outcome(page, "spade", counts, analysis = "ChaoShared"), "analysis",
                 "which species is which")
})

test_that("every example and layout gets an answer or a reason on every screen", {
  files <- dir(system.file("extdata", package = "unseen"), "[ct]sv$", full.names = TRUE)
  sources <- c(page$example_sources()[c("woodland", "butterflies")],
               lapply(files[!grepl("codes", files)], function(file) {
                 list(input = file, folder = ".")
               }))
  asked <- c(lapply(c("richness", "prediction", "curves", "diversity", "compare"), list),
             list(list("effort", nboot = "5"), list("diversity", measure = "evenness")),
             lapply(names(page$spade_analyses()), function(name) list("spade", analysis = name)))
  for (source in sources) {
    data <- source_data(page, source, by = "column:habitat")
    for (arguments in asked) {
      # An unexpected error would be logged as a message.
      outcome <- expect_silent(do.call(screen_outcome, c(list(page, data = data), arguments)))
      if (!page$is_problem(outcome)) {
        expect_false(grepl("\\b(NA|NaN|Inf)\\b", page_text(outcome$answer[[1]])))
      }
    }
  }
})
