transect <- rep(1:6, each = 10)
grid <- expand.grid(x = 1:10, y = 1:6)
limits <- c("estimate", "se", "lower", "upper")
designed <- function() {
  as_incidence(woodland, by = rep(c("a", "b"), 30), cluster = transect, time = 60:1, coords = grid,
               singletons = c(b = "unreliable", a = "trusted"))
}
calibrated <- function(x) richness(x, "calibrated", fraction = 0.2)[limits]

test_that("a design may be given as values, by name, or as columns of the table", {
  expected <- as_incidence(woodland, cluster = transect, time = 1:60, coords = grid)
  fields <- c("k", "f", "cluster", "time", "coords")
  frame <- data.frame(site = transect, visit = 1:60, east = grid$x, north = grid$y, woodland,
                      check.names = FALSE)
  for (table in list(frame, as.matrix(frame))) {
    found <- suppressMessages(as_incidence(table, cluster = "site", time = "visit",
                                           coords = c("east", "north")))
    expect_equal(unclass(found)[fields], unclass(expected)[fields])
  }
  backwards <- function(x) rev(stats::setNames(x, rownames(woodland)))
  places <- as.matrix(grid)
  rownames(places) <- rownames(woodland)
  by_name <- as_incidence(woodland, cluster = backwards(transect), time = backwards(1:60),
                          coords = places[60:1, ])
  expect_equal(unclass(by_name)[fields], unclass(expected)[fields])
})

test_that("records name their design by their columns", {
  cells <- which(woodland > 0, arr.ind = TRUE)
  records <- data.frame(date = format(as.Date("2024-01-01") + cells[, 1]),
                        species = colnames(woodland)[cells[, 2]], site = transect[cells[, 1]])
  found <- suppressMessages(as_incidence(records, time = "date", cluster = "site"))
  expect_equal(calibrated(found),
               calibrated(as_incidence(woodland, time = 1:60, cluster = transect)))
})

test_that("times of every kind give the same order", {
  days <- as.Date("2023-12-20") + (1:60 * 7) %% 61
  kinds <- list(days, format(days), factor(format(days, "%Y/%m/%d")), as.POSIXlt(days),
                ordered(days),
                paste(days, "6:30"), as.character(as.numeric(days) - 19700),
                data.frame(format(days, "%Y"), format(days, "%m"), format(days, "%d")))
  for (time in kinds) {
    expect_equal(order(as_incidence(woodland, time = time)$time), order(days))
  }
  expect_error(as_incidence(woodland, time = format(days, "%d/%m/%Y")), "as.Date",
               class = "unseen_error")
})

test_that("a design that cannot be used is refused", {
  refuses <- function(pattern, ..., x = woodland) {
    expect_error(as_incidence(x, ...), pattern, class = "unseen_error")
  }
  refuses("59 values", cluster = transect[-1])
  refuses("each sampling unit", cluster = 6)
  refuses("missing for unit", time = replace(1:60, 7, NA))
  refuses("missing for unit", coords = cbind(1:60, Inf))
  refuses("1 column", coords = 1:60)
  refuses("not a column", cluster = "site")
  refuses("only frequencies", x = c(1, 1, 2), units = 3, time = 1:3)
  refuses("trusted", singletons = "bad")
  expect_error(c(designed(), as_incidence(c(1, 2), units = 3)), "cannot be joined",
               class = "unseen_error")
  mixed <- c(designed(), as_incidence(woodland))
  expect_error(as_incidence(mixed, by = 1), "units that have none", class = "unseen_error")
})

test_that("the design is printed, and survives picking, joining, regrouping and saving", {
  survey <- designed()
  expect_match(paste(trimws(capture.output(survey)), collapse = " "),
               "6 clusters; .* run in time; .* part of the area; .* unreliable \\(in 1 of")
  whole <- calibrated(survey)
  expect_equal(calibrated(survey[2:1]), whole[2:1, ], ignore_attr = TRUE)
  expect_equal(calibrated(survey["b"]), whole[2, ], ignore_attr = TRUE)
  plain <- as_incidence(woodland)
  expect_equal(calibrated(c(survey[1], plain, survey[2])),
               rbind(whole[1, ], calibrated(plain), whole[2, ]), ignore_attr = TRUE)
  expect_equal(calibrated(as_incidence(as_abundance(survey))), whole)
  expect_equal(calibrated(as_incidence(survey, by = 1)),
               calibrated(as_incidence(woodland, cluster = transect, time = 60:1, coords = grid,
                                       singletons = "unreliable")))
  expect_equal(calibrated(unserialize(serialize(survey, NULL))), whole)
  expect_warning(frame <- as.data.frame(survey), "cluster")
  expect_equal(as_frequencies(frame)$singletons, c("trusted", "unreliable"))
})

test_that("workers are given the design", {
  skip_if_not_installed("future")
  expected <- calibrated(designed())
  old <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(old))
  expect_equal(calibrated(designed()), expected)
})

test_that("a survey of format 1 is one with no design, and can be given one", {
  old <- readRDS(test_path("saved", "format-1.rds"))$survey
  expect_equal(old$format, 1)
  current <- old[seq_along(old$assemblage)]
  expect_equal(current$format, 2)
  expect_equal(names(current), names(as_incidence(woodland)))
  expect_equal(unclass(current)[names(old)[-1]], unclass(old)[-1])
  expect_equal(richness(old), richness(current))
  expect_equal(unique(c(old, current)$singletons), "trusted")
  expect_output(print(as_frequencies(old, singletons = "unreliable")), "unreliable")
})

test_that("classical methods take clusters as their units", {
  survey <- as_incidence(woodland, cluster = transect)
  merged <- as_incidence(rowsum(woodland, transect))
  same <- function(analysis, columns = limits) {
    found <- lapply(list(survey, merged), function(x) {
      set.seed(1)
      analysis(x)
    })
    expect_equal(found[[1]][columns], found[[2]][columns], ignore_attr = TRUE)
    expect_match(found[[1]]$note, "6 clusters")
  }
  same(function(x) richness(x, c("chao2", "jackknife2", "petersen", "calibrated"), fraction = 0.5))
  same(function(x) predict_new(x, 1:2, c("chao", "calibrated")))
  same(function(x) fit_abundance(x, "binomial"))
  same(function(x) fit_capture(x, "Mt"))
  same(function(x) effort_needed(x, nboot = 20), c("effort", "lower", "upper"))
  same(function(x) accumulation(x, size = x$units * c(0.5, 1, 2), q = 0:1))
  expect_equal(accumulation(survey, size = c(25, 60), nboot = 0)$size, c(25, 60))
  alone <- richness(as_incidence(woodland, cluster = rep("a", 60)), c("chao2", "calibrated"))
  expect_true(all(is.na(alone$estimate), grepl("one cluster", alone$note)))
})

test_that("whatever cannot allow for a design says so", {
  survey <- as_incidence(woodland, time = 1:60)
  two <- as_incidence(woodland, by = rep(1:2, 30), time = 1:60)
  results <- list(
    richness(survey), predict_new(survey), effort_needed(survey, nboot = 0),
    fit_curve(survey, nboot = 0),
    accumulation(survey, nboot = 0), fit_abundance(survey), fit_capture(survey, "M0"),
    SuperDuplicates(survey), ChaoSpecies(survey), Diversity(survey, nboot = 0), Prediction(survey),
    ChaoShared(two), SimilarityPair(two, nboot = 0), SimilarityMult(two, nboot = 0),
    Genetics(as_abundance(two), nboot = 0)
  )
  for (result in results) {
    frame <- as.data.frame(result)
    expect_match(frame$note[!seq_len(nrow(frame)) %in% which(frame$method == "observed")],
                 "run in time")
  }
  expect_equal(richness(survey)[limits], richness(as_incidence(woodland))[limits])
  expect_equal(ChaoSpecies(designed()[2])$Species_table,
               ChaoSpecies(as_incidence(woodland[c(FALSE, TRUE), ]))$Species_table)
})

test_that("Chiu and Chao's count replaces unreliable singletons", {
  tables <- list(c(100, 62, 40, 28, 17, 13, 8, 6), c(120, 52, 31, 20, 15, 10, 9, 6, 5, 3),
                 c(300, 140, 80, 45, 30, 18, 13, 8, 6))
  survey <- function(f, ...) as_frequencies(cbind(k = c(seq_along(f), 40), f = c(f, 4)), ...)
  found <- richness(lapply(tables, survey, singletons = "unreliable"), "chao1")
  expect_equal(found$estimate, c(318.4792, 286.4745, 692.1761), tolerance = 1e-6)
  expect_equal(found$observed, c(278, 275, 644))
  taken_as_known <- richness(survey(replace(tables[[1]], 1, 84)), "chao1")
  expect_true(found$lower[1] < taken_as_known$lower && found$upper[1] > taken_as_known$upper)
  expect_gte(found$lower[1], 178)
  expect_match(richness(as_abundance(c(1, 1, 9), singletons = "unreliable"), "chao1")$note, "twice")
})

test_that("no estimate depends on singletons that were declared unreliable", {
  repeated <- woodland[, colSums(woodland > 0) > 1]
  for (cluster in list(NULL, transect)) {
    found <- lapply(list(woodland, repeated, cbind(woodland, diag(60))), function(table) {
      survey <- as_incidence(unname(table), cluster = cluster, singletons = "unreliable")
      set.seed(1)
      list(richness(survey, c("chao2", "ice", "calibrated"))[limits],
           predict_new(survey, 2, c("chao", "calibrated"))[limits],
           accumulation(survey, size = c(30, 90))[limits])
    })
    expect_equal(found[[2]], found[[1]])
    expect_equal(found[[3]], found[[1]])
  }
})

test_that("curves follow time, and their estimators keep the design", {
  survey <- as_incidence(woodland, time = 60:1)
  expect_equal(accumulation(survey, method = "collector")$estimate,
               accumulation(as_incidence(woodland[60:1, ]), method = "collector")$estimate)
  traced <- accumulation(survey, 40, "collector", estimator = "calibrated")
  expect_equal(traced[limits],
               richness(as_incidence(woodland[60:21, ], time = 1:40), "calibrated")[limits],
               ignore_attr = TRUE)
  methods <- c("jackknife1", "calibrated")
  expect_equal(accumulation(designed(), 30, estimator = methods, nboot = 2)$estimate,
               richness(designed(), methods)$estimate)
})

test_that("small and sparse surveys of any design get a number or a reason", {
  set.seed(3)
  for (trial in 1:30) {
    units <- sample(c(1:5, 12), 1)
    table <- matrix(rpois(units * 25, rep(rexp(25) * runif(1), each = units)), units)
    maybe <- function(x) if (runif(1) < 0.4) x
    survey <- suppressWarnings(as_incidence(
      table, species_in = "columns", cluster = maybe(sample(3, units, TRUE)),
      time = maybe(sample(4, units, TRUE)),
      coords = maybe(matrix(sample(3, 2 * units, TRUE), units)),
      singletons = sample(c("trusted", "unreliable"), 1)
    ))
    for (x in list(survey, suppressWarnings(as_abundance(survey)))) {
      expect_number_or_reason(richness(x, c("jackknife1", "calibrated")), floor = 0)
      expect_number_or_reason(predict_new(x, 2, c("chao", "calibrated")), floor = 0)
      expect_number_or_reason(accumulation(x, multiple = c(0.5, 2), q = 0:2), floor = 0)
    }
  }
})

test_that("a column that describes the units is not counted as a species in silence", {
  frame <- data.frame(woodland, sp130 = rep(1:6, 10))
  for (x in list(frame, as.matrix(frame))) {
    expect_warning(as_incidence(x, cluster = frame$sp130), "sp130", class = "unseen_lookalike")
    expect_warning(as_incidence(x, coords = cbind(60:1, frame$sp130)), "`coords` has the same")
    expect_warning(as_abundance(x, by = frame$sp130), "`by` has the same")
    expect_equal(summary(expect_silent(as_incidence(x, cluster = "sp130")))$observed, 129)
  }
  expect_silent(as_incidence(cbind(woodland, everywhere = 1), by = rep(1, 60)))
})

test_that("one time or place for every unit is pointed out", {
  expect_warning(as_incidence(woodland, time = rep(2024, 60)), "same for every unit")
  expect_warning(as_incidence(woodland, coords = cbind(rep(1, 60), 2)), "same for every unit")
})
