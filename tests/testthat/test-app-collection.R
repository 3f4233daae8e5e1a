# How the page passes on the way that data were collected, and that its screens then agree.

page <- load_page()

plots <- local({
  counts <- as.matrix(woodland)[1:24, ]
  data.frame(plot = paste0("P", 1:24), site = rep(paste("Wood", 1:6), each = 4),
             habitat = c("wet", "dry"), date = format(as.Date("2024-01-06") + 7 * 23:0),
             longitude = rep(1:6, 4) + 0.5, latitude = rep(1:4, each = 6) + 50.5,
             counts[, colSums(counts) > 0], check.names = FALSE)
})
table <- as.matrix(plots[-(1:6)])
plots_data <- function(..., frame = plots) page$attempt(pasted_data(page, as_lines(frame), ...))

designs <- list(
  list(form = list(), arguments = list()),
  list(form = list(design = "time", time = "column:date"), arguments = list(time = 24:1)),
  list(form = list(design = "cluster", cluster = "column:site", type = "abundance"),
       arguments = list(cluster = plots$site)),
  list(form = list(design = "coords", east = "column:longitude", north = "column:latitude"),
       arguments = list(coords = plots[5:6])),
  list(form = list(design = "random", singletons = "unreliable", type = "incidence"),
       arguments = list(singletons = "unreliable"))
)

test_that("each answer declares its design, and no other", {
  for (design in designs) {
    # A column that was chosen for another answer declares nothing.
    form <- utils::modifyList(list(cluster = "column:site"), design$form)
    found <- screen_outcome(page, "richness", do.call(plots_data, form))
    expected <- richness(do.call(as_incidence, c(list(table), design$arguments)), "calibrated")
    expect_equal(found$result$estimate, expected$estimate)
    expect_identical(grepl("Say how", page_text(found$answer)), length(design$form) == 0)
    expect_identical(script_result(page$script_text(found$steps)), found$result)
  }
})

test_that("the four screens rest on one total, whatever the design, groups and share", {
  for (i in seq_along(designs)) {
    bounded <- i %% 2 == 0
    further <- if (bounded) 4 else 19
    data <- do.call(plots_data, c(designs[[i]]$form, by = if (i > 3) "column:habitat",
                                  fraction = if (bounded) "20"))
    result <- function(...) screen_outcome(page, data = data, ...)$result
    total <- result("richness")$estimate
    seen <- total - result("prediction", effort = format(further))$estimate
    if (i < 5) expect_equal(seen, data$counts$observed)

    curve <- result("curves", extent = format(further + 1))
    expect_equal(curve$estimate[!duplicated(curve$assemblage, fromLast = TRUE)], total)
    effort <- result("effort", completeness = "95", nboot = "2")
    expect_equal(seen + effort$new_species, 0.95 * total)
    expect_equal(result("prediction", effort = format(effort$effort[1], digits = 12))$estimate[1],
                 effort$new_species[1])
  }
})

test_that("with doubtful names, the curve and the effort meet the total and its interval", {
  for (form in list(list(type = "abundance"), list(type = "incidence", by = "column:habitat"),
                    list(type = "abundance", by = "column:site"),
                    list(design = "cluster", cluster = "column:site"))) {
    data <- do.call(plots_data, c(form, singletons = "unreliable", fraction = "20"))
    total <- screen_outcome(page, "richness", data)$result
    found <- expect_silent(screen_outcome(page, "curves", data, extent = "5"))
    curve <- as.data.frame(found$result)
    limits <- c("estimate", "lower", "upper")
    expect_equal(curve[curve$multiple == 5, limits], as.data.frame(total)[limits],
                 ignore_attr = TRUE)
    expect_equal(curve$estimate[curve$multiple == 1], found$seen)
    for (heights in split(curve$estimate, curve$assemblage)) expect_false(is.unsorted(heights))
    expect_no_match(curve$note, "Chiu")
    expect_identical(script_result(page$script_text(found$steps)), found$result)
  }
  effort <- screen_outcome(page, "effort", data, nboot = "2")$result
  marks <- as_figure(effort)$marks
  expect_equal(marks$y[marks$kind == "point"], 0.95 * total$estimate)
})

test_that("a doubtful curve is that of the records with the estimated singletons", {
  counts <- colSums(table)
  data <- plots_data(type = "abundance", singletons = "unreliable")
  found <- screen_outcome(page, "curves", data)
  expect_match(page_text(found$answer), "data show, with the species found once re-estimated")
  as_collected <- screen_outcome(page, "curves", data, method = "collector")
  expect_no_match(page_text(as_collected$answer), "re-estimated")
  within <- found$result[found$result$multiple <= 1, ]
  repeated <- counts[counts > 1]
  expected <- vapply(within$size, function(size) {
    sum(1 - stats::dhyper(0, repeated, sum(counts) - repeated, size))
  }, 0) + (found$seen - length(repeated)) * within$size / sum(counts)
  expect_equal(within$estimate, expected)
})

test_that("the answer itself warns of removed singletons, and of intervals from pooled counts", {
  said <- function(id, ...) page_text(screen_outcome(page, id, plots_data(...))$answer)
  denoised <- cbind(plots[1:6], table * (table > 1))
  expect_match(said("richness", frame = denoised), "No species was found only once")
  expect_no_match(said("richness", frame = denoised, singletons = "unreliable"), "No species was")
  expect_no_match(said("richness"), "No species was")
  expect_match(said("diversity", by = "column:habitat"), "far too narrow.*use Compare")
  expect_no_match(said("diversity", type = "incidence"), "far too narrow")
})

test_that("no answer or note speaks R", {
  tiny <- data.frame(plot = c("a", "b", "c"), Robin = c(1, 0, 0), Wren = c(0, 1, 0),
                     Jay = c(0, 0, 1))
  for (data in list(plots_data(design = "time", time = "column:date", singletons = "unreliable"),
                    plots_data(by = "column:site", design = "cluster", cluster = "column:habitat"),
                    plots_data(frame = tiny, type = "abundance"))) {
    ticked <- function(task) lapply(page$method_fields(task), function(field) unname(field$choices))
    for (form in list(c("richness", ticked("richness")), c("prediction", ticked("prediction")),
                      list("effort"), list("curves", forecast = "chao"), list("diversity"),
                      list("curves", method = "coleman"), list("spade"),
                      list("compare", level = "sample"))) {
      found <- do.call(screen_outcome, c(list(page, form[[1]], data, nboot = "2"), form[-1]))
      notes <- if (!is.null(found$result)) page$note_words(as.data.frame(found$result))
      expect_no_match(page_text(list(found$message, notes)), "`|\\w\\(\\)|= \"|\"\\w*(chao|cali)")
    }
  }
  about_ice <- data.frame(versus = "rock", note = "Left out \"ice\".")
  expect_identical(page$note_words(about_ice), about_ice$note)
})

test_that("the reader's advice can be typed as it is shown", {
  fields <- page$correction_fields()
  typed <- function(id, advice) {
    shown <- sub("^.*\u201d: ", "", page$in_page_words(advice, fields))
    do.call(form_with, c(list(page, fields), stats::setNames(list(shown), id)))(id)
  }
  expect_identical(typed("species", "`species = 4:115`"), as.double(4:115))
  expect_identical(typed("species", "`species = c(2, 4:6)`"), c(2, 4, 5, 6))
  expect_identical(typed("ignore", "`ignore = c(\"pH\", \"a, b\")`"), c("pH", "a, b"))
  expect_identical(typed("ignore", "`ignore = \"7:30\"`"), "7:30")
  expect_false(typed("unit", "`unit = FALSE`"))
  expect_problem(page$attempt(page$parse_columns("1:9999999", "species")), "species", "100,000")
})

test_that("a group without an estimate leaves the others their own forecasts", {
  plots$habitat[1] <- "alone"
  data <- plots_data(by = "column:habitat", type = "incidence", frame = plots)
  curve <- screen_outcome(page, "curves", data)$result
  expect_equal(curve$estimate[!duplicated(curve$assemblage, fromLast = TRUE)],
               data$counts$observed + predict_new(data$survey, 1, "calibrated")$estimate)
  expect_match(page_text(screen_outcome(page, "effort", data, nboot = "2")$answer),
               "alone: no estimate.*: add about")
})

test_that("a diversity above the total is not offered as the answer", {
  data <- plots_data(fraction = "100", type = "incidence", frame = plots[1:2, ])
  found <- screen_outcome(page, "diversity", data)
  expect_gt(found$result$estimate[1], data$counts$observed + 1)
  expect_match(page_text(found$answer), "^No estimate. It comes out above the total")
})

test_that("nothing is promised beyond the whole area", {
  data <- plots_data(fraction = "50")
  said <- function(...) page_text(screen_outcome(page, data = data, ...)$answer)
  expect_identical(screen_outcome(page, "prediction", data)$result$effort, c(0.5, 1))
  expect_match(said("curves", extent = "5"), "as much again.*forecast stops there")
  expect_match(said("effort", goal = "new_species", new_species = "40"), "not expected, even if")
  expect_problem(screen_outcome(page, "effort", plots_data(fraction = "100")), NULL,
                 "nothing is left")
})

test_that("no column is chosen for the visitor", {
  expect_problem(plots_data(design = "cluster"), "cluster", "Choose the column")
  expect_problem(plots_data(design = "cluster", cluster = "column:plot"), "cluster", "Choose")
  expect_problem(plots_data(design = "time", time = "order"), "time", "Choose the column")
  expect_problem(plots_data(design = "coords", east = "column:latitude", north = "column:latitude"),
                 "north", "two different")
  expect_problem(plots_data(design = "coords", frame = plots[-(5:6)]), "east", "no such column")
  expect_identical(plots_data(design = "time", time = "order", frame = plots[-4])$survey$time,
                   as.double(1:24))
})

test_that("dates are read in the only way that fits, or else the page asks", {
  dated <- function(days, format, ...) {
    plots$date <- format(days, format)
    plots_data(design = "time", time = "column:date", frame = plots, ...)
  }
  weeks <- as.Date("2024-01-06") + 7 * 0:23
  for (format in c("%m-%d-%Y", "%d/%m/%Y 08:30", "%d.%m.%Y")) {
    expect_identical(dated(weeks, format)$survey$time, as.double(weeks))
  }
  early <- as.Date(paste(2024, 1:3, rep(1:8, each = 3), sep = "-"))
  expect_problem(dated(early, "%d/%m/%Y"), "dates", "01/01/2024 can be read in several ways")
  expect_identical(dated(early, "%d/%m/%Y", dates = "dmy")$survey$time, as.double(early))
  expect_identical(dated(early, "%m/%d/%y", dates = "mdy")$survey$time, as.double(early))
})

test_that("a list of frequencies can have unreliable names, but no design", {
  data <- source_data(page, page$example_sources()$butterflies, design = "time",
                      singletons = "unreliable")
  expect_identical(data$survey, as_abundance(butterflies, singletons = "unreliable"))
})

test_that("answers belong to the data that they were given for", {
  codes <- ",S1,S2,S3\nAC,4,0,1\nBT,1,2,\nKL,0,1,0\nMN,1,0,0"
  shiny::testServer(page$data_server, {
    data <- session$returned
    session$setInputs(pasted = codes, read = 1)
    session$setInputs(choice = "1 none were seen")
    expect_true(page$is_question(data()))
    session$setInputs(choice = "2 species in rows")
    session$setInputs(design = "random", fraction = "10", ignore = "MN")
    expect_identical(dim(data()$records), c(3L, 3L))
    session$setInputs(pasted = sub("S1", "S0", codes), read = 2)
    expect_true(page$is_question(data()))
    session$setInputs(choice = "1 species in columns")
    expect_identical(dim(data()$records), c(4L, 3L))
    expect_null(unlist(data()$collection))
  })
})

test_that("a choice made of the file's own words stays text", {
  question <- page$new_question(list(message = "<i>?", choices = list(`"><b>` = list())) |>
                                  structure(class = "condition"), list())
  expect_false(grepl("<[ib]>", as.character(page$question_ui(question))))
})

test_that("groups are compared as compare_groups() does, with sites as the replicates", {
  found <- screen_outcome(page, "compare", plots_data(by = "column:habitat"), level = "sample")
  expect_equal(c(found$result), c(compare_groups(table, plots$habitat)))
  sites <- plots_data(by = "column:habitat", design = "cluster", cluster = "column:site")
  found <- screen_outcome(page, "compare", sites, q = "1")
  expect_equal(c(found$result), c(compare_groups(table, plots$habitat, 1, "pooled",
                                                 datatype = "incidence", cluster = plots$site)))
  for (by in c("all", "each", "column:plot")) {
    expect_match(page_text(screen_outcome(page, "compare", plots_data(by = by))$answer),
                 "needs two or more groups")
  }
  presences <- plots_data(by = "column:habitat", type = "incidence")
  expect_problem(screen_outcome(page, "compare", presences, level = "sample", q = "1"), "level",
                 "no diversity")
  few <- screen_outcome(page, "compare", plots_data(by = "column:habitat", frame = plots[1:4, ]))
  expect_match(page_text(few$answer), "cannot be compared.*too few")
})
