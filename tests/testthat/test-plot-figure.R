set.seed(1)
habitats <- as_incidence(woodland, by = woodland_habitat)
sites <- woodland[1:50, ]
rownames(sites) <- paste("Parque Nacional de la Sierra, 50% shade %s, transect", 1:50)
sites[3, ] <- 0
walk <- data.frame(hours = 1:10, species = c(21, 33, 42, 47, 53, 56, 60, 61, 64, 65))

results <- list(
  richness(butterflies), richness(sites), richness(c(0, 0)), SuperDuplicates(441, 101, 116),
  richness(butterflies, "chao_bunge", cutoff = c(10, 24)), predict_new(habitats),
  predict_new(butterflies, c(0.5, 2, Inf), c("chao", "good_toulmin")), butterflies, habitats,
  as_abundance(c(0, 0)), accumulation(habitats), accumulation(sites),
  accumulation(butterflies), accumulation(habitats, coverage = 0.9), accumulation(butterflies, 1:2),
  accumulation(habitats, estimator = c("chao2", "ice"), nboot = 5), effort_needed(habitats),
  effort_needed(butterflies, new_species = seq(10, 100, 10)), fit_curve(walk, nboot = 10),
  fit_curve(rbind(0, woodland[1, ]), "logistic", nboot = 5),
  predict(fit_curve(walk, "power"), c(5, 20)), accumulation(habitats, q = 0:2),
  hill_numbers(sites[1:4, ]), hill_numbers(habitats, 0:8 / 4, measure = "evenness")
)

local_device <- function(size = 7, frame = parent.frame()) {
  grDevices::pdf(NULL, size, size)
  withr::defer(grDevices::dev.off(), frame)
}

# The words on the page, from an uncompressed PDF.
drawn_text <- function(code) {
  file <- withr::local_tempfile()
  grDevices::pdf(file, compress = FALSE, useKerning = FALSE)
  tryCatch(code, finally = grDevices::dev.off())
  lines <- grep("\\) Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  gsub("\\", "", sub("^[^(]*\\((.*)\\) Tj$", "\\1", lines), fixed = TRUE)
}

restyled <- function(x) {
  restyle_figure(figure_of(x), NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, TRUE)
}

test_that("every result draws silently on large and tiny devices, and restores par()", {
  for (size in c(7, 0.8)) {
    local_device(size)
    graphics::par(las = 2, cex = 0.9, mar = c(4, 3, 2, 1))
    settings <- setdiff(names(graphics::par(no.readonly = TRUE)), c("usr", "xaxp", "yaxp"))
    before <- graphics::par(settings)
    for (result in results) {
      expect_identical(expect_silent(plot(result)), result)
      expect_equal(graphics::par(settings), before)
    }
  }
})

test_that("a figure of many panels takes one cell of the user's layout", {
  local_device()
  graphics::par(mfrow = c(2, 2))
  plot(richness(habitats))
  plot(habitats)
  expect_equal(graphics::par("mfg"), c(1, 2, 2, 2))
})

test_that("estimates are labelled with their intervals, and titles can be replaced", {
  text <- drawn_text(plot(richness(butterflies, "ace"), main = "Malaya", xlab = "Taxa"))
  expect_true(all(c("Total (ace)", "712.1 (683.9 to 752.8)", "Malaya", "Taxa") %in% text))
  expect_no_match(drawn_text(plot(richness(butterflies), caption = "", xlab = "")),
                  "intervals|Species")
  expect_true("no estimate" %in% drawn_text(plot(richness(c(1, 1, 1, 20)))))
})

test_that("fifty long names are all drawn, and stay distinct", {
  text <- drawn_text(plot(richness(sites, "chao1")))
  expect_setequal(sub(".*transect ", "", grep("transect", text, value = TRUE)), as.character(1:50))
})

test_that("SuperDuplicates is drawn as the species seen and unseen", {
  found <- SuperDuplicates(441, 101, 116)
  bars <- marks_of(found, "bar")
  expect_equal(bars$xend - bars$x, rep(c(340, 101, found$undetected), 2))
  expect_equal(marks_of(found, "range")$xend, rep(found$upper, 2))
  found <- SuperDuplicates(habitats)
  bars <- marks_of(found, "bar")
  expect_equal(bars$xend[bars$group == "Unseen"], found$estimate)
  expect_equal(bars$x[bars$group == "Unseen"], found$observed)
})

test_that("an effort is marked on the curve that reaches its target", {
  visits <- as_incidence(woodland, time = 1:60)
  for (needed in list(effort_needed(habitats)[2, ], effort_needed(habitats[3], coverage = 0.99),
                      effort_needed(colSums(woodland), new_species = 5, cutoff = 4),
                      effort_needed(visits, new_species = 5, method = "calibrated"))) {
    curve <- rbind(marks_of(needed, "line"), marks_of(needed, "dashed")[-1, ])
    point <- marks_of(needed, "point")
    expect_equal(point$x, needed$effort)
    expect_lt(abs(stats::approx(curve$x, curve$y, point$x)$y - point$y), diff(range(curve$y)) / 200)
  }
  # Results that were saved without their survey still draw.
  expect_equal(nrow(marks_of(structure(needed, surveys = NULL), "line")), 0)
})

test_that("with unreliable singletons, no figure builds on the recorded count", {
  doubted <- as_abundance(c(colSums(woodland), rep(1, 40)), singletons = "unreliable")
  for (pair in list(c("chao", "chao1"), c("chao_shen", "ace"))) {
    needed <- effort_needed(doubted, completeness = 0.99, method = pair[1], nboot = 0)
    expect_equal(marks_of(needed, "point")$y, 0.99 * richness(doubted, pair[2])$estimate,
                 tolerance = 0.005)
  }
  needed <- effort_needed(doubted, new_species = 20, method = "calibrated", nboot = 0)
  total <- richness(doubted, "calibrated", fraction = 1 / (1 + needed$effort))
  expect_equal(marks_of(needed, "point")$y, total$estimate, tolerance = 1e-6)

  for (found in list(total, richness(doubted, "calibrated"))) {
    bars <- marks_of(found, "bar")
    expect_identical(bars$group, c("Recorded", "Total"))
    expect_equal(c(bars$x, bars$xend), c(0, 0, 169, found$estimate))
  }
})

test_that("a row keeps its doubt about singletons without its note, and gives it to no other", {
  counts <- colSums(woodland)
  both <- richness(c(as_abundance(counts, singletons = "unreliable"), as_abundance(counts)),
                   c("chao1", "observed"))
  both$note <- NULL
  bound <- rbind(richness(counts, "ace")[names(both)], both)
  is_doubted <- function(i) "Recorded" %in% marks_of(bound[i, ], "bar")$group
  expect_identical(vapply(1:5, is_doubted, NA), c(FALSE, TRUE, FALSE, FALSE, FALSE))
})

test_that("a SpadeR prediction is not taken to be grouped", {
  predicted <- Prediction(colSums(woodland), m = c(100, 200))
  expect_identical(figure_of(predicted)$marks[c("panel", "group")],
                   as_figure(predicted)$marks[c("panel", "group")])
  expect_null(plot_groups(predicted))
})

test_that("a key that a figure hides stays hidden under another ggplot theme", {
  skip_if_not_installed("ggplot2")
  local_device()
  has_key <- function(result) {
    drawn <- ggplot2::ggplotGrob(ggplot2::autoplot(result) + ggplot2::theme_minimal())
    any(vapply(drawn$grobs[startsWith(drawn$layout$name, "guide-box")], inherits, NA, "gtable"))
  }
  expect_false(has_key(SuperDuplicates(441, 101)))
  expect_false(has_key(effort_needed(butterflies, nboot = 0)))
  expect_true(has_key(accumulation(habitats)))
})

test_that("many curves share a panel, and `by` colours them by a sample column", {
  plots <- suppressMessages(as_abundance(data.frame(woodland, habitat = woodland_habitat)))
  expected <- stats::setNames(as.character(woodland_habitat), plots$assemblage)
  curves <- accumulation(plots, multiple = c(0.5, 1, 2), nboot = 0)
  expect_length(arrange_figure(restyled(curves))$panels, 1)
  forecasts <- predict_new(plots, 0:2, c("chao", "chao_shen"))
  expect_equal(arrange_figure(restyled(forecasts))$panels, c("chao", "chao_shen"))
  found <- richness(plots, "chao1")
  for (result in list(curves, forecasts, found[sample(60, 30), ], rbind(found[50:60, ], found[1, ]),
                      effort_needed(plots, nboot = 0), plots[c(60, 1, 30)])) {
    for (by in list("habitat", sample(expected))) {
      figure <- figure_of(result, by = by)
      marks <- figure$marks[figure$marks$kind %in% c("line", "point", "bar"), ]
      expect_equal(marks$group, unname(expected[figure$data$assemblage[marks$row]]))
    }
  }
  expect_input_error(plot(found, by = "soil"), "habitat")
  expect_input_error(plot(found, by = 1:7), "`by`")
})

test_that("autoplot() can be split by the result's columns", {
  skip_if_not_installed("ggplot2")
  curves <- accumulation(habitats, nboot = 0)
  figure <- ggplot2::autoplot(curves) + ggplot2::facet_wrap(~assemblage)
  points <- ggplot2::layer_data(figure, length(figure$layers))
  expect_equal(points$y[order(points$PANEL)], summary(habitats)$observed)
  local_device()
  for (result in list(richness(habitats), habitats, fit_abundance(habitats, "binomial"),
                      fit_curve(habitats, "weibull", nboot = 0), SuperDuplicates(habitats))) {
    built <- ggplot2::ggplot_build(ggplot2::autoplot(result) + ggplot2::facet_wrap(~assemblage))
    expect_equal(as.character(built$layout$layout$assemblage), habitats$assemblage)
  }
})

test_that("a sample column may have the name of a column of the marks", {
  skip_if_not_installed("ggplot2")
  local_device()
  for (name in c("group", "x", "kind")) {
    table <- data.frame(woodland, stats::setNames(list(woodland_habitat), name))
    found <- richness(suppressMessages(as_abundance(table)), "chao1")
    built <- ggplot2::ggplot_build(ggplot2::autoplot(found) + ggplot2::facet_wrap(name))
    points <- built$data[[length(built$data)]]
    expect_equal(split(points$x, as.character(built$layout$layout[[name]][points$PANEL])),
                 split(found$estimate, as.character(woodland_habitat)))
  }
})

test_that("`by` follows the samples when rows are moved unannounced, renamed or predicted", {
  plots <- suppressMessages(as_abundance(data.frame(woodland, habitat = woodland_habitat)))
  habitat_of <- function(result) as.character(figure_data(result)$habitat)
  habitat <- as.character(woodland_habitat)
  found <- moved <- renamed <- richness(plots, "chao1")
  moved[] <- lapply(found, rev)
  expect_equal(habitat_of(moved), rev(habitat))
  renamed$assemblage <- paste("Site", found$assemblage)
  expect_equal(habitat_of(renamed), habitat)
  heights <- predict(fit_curve(plots[c(60, 1)], "logarithmic", nboot = 0), c(5, 10))
  expect_equal(habitat_of(heights), habitat[c(60, 60, 1, 1)])
})

test_that("large lettering keeps tick labels above the axis title", {
  file <- withr::local_tempfile()
  grDevices::pdf(file, 5, 4, compress = FALSE, useKerning = FALSE)
  graphics::par(cex = 2.4)
  plot(richness(butterflies))
  grDevices::dev.off()
  lines <- readLines(file, warn = FALSE)
  place <- function(text) {
    line <- grep(paste0("(", text, ") Tj"), lines, fixed = TRUE, value = TRUE, useBytes = TRUE)
    stats::setNames(as.numeric(strsplit(line, " ")[[1]][c(4, 9)]), c("size", "baseline"))
  }
  expect_gt(place("700")[["baseline"]], sum(place("Species") * c(0.8, 1)))
})

test_that("curves turn from solid to dashed at the sample", {
  curve <- accumulation(as_incidence(woodland), c(120, 1, 60, 30))
  expect_equal(marks_of(curve, "line")$x, c(1, 30, 60))
  expect_equal(marks_of(curve, "dashed")$x, c(60, 120))
  expect_equal(marks_of(curve, "point")$y, 129)
  expect_equal(marks_of(curve, "band")$yend, curve$upper[order(curve$size)])
  expect_equal(marks_of(curve, "line", type = "completeness")$y, sort(curve$coverage)[1:3])
})

test_that("a missing upper limit is an arrow, and a survey's bars hold every species", {
  open <- effort_needed(butterflies, new_species = 90)
  expect_equal(marks_of(open, "arrow")$x, open$lower)
  expect_match(drawn_text(plot(open)), "or more", all = FALSE)
  expect_equal(marks_of(butterflies, "bar")$yend[c(1, 25)], c(118, 119))
  expect_equal(sum(marks_of(as_abundance(c(1, 1, 2, 3, 4e9)), "bar")$yend), 5)
})

test_that("autoplot() builds and draws the same figures", {
  skip_if_not_installed("ggplot2")
  withr::local_options(lifecycle_verbosity = "error")
  local_device()
  for (result in results[-12]) {
    expect_s3_class(expect_silent(ggplot2::ggplotGrob(ggplot2::autoplot(result))), "gtable")
  }
  figure <- ggplot2::autoplot(results[[1]], main = "Malaya", log = "x")
  expect_equal(figure$labels$title, "Malaya")
  expect_equal(10^ggplot2::layer_data(figure, length(figure$layers))$x, results[[1]]$estimate)
})

test_that("invalid options are errors", {
  local_device()
  result <- results[[1]]
  expect_input_error(plot(result[1:3]), "\"estimate\"")
  expect_input_error(plot(result[0, ]), "no rows")
  expect_input_error(plot(result, xlim = c(0, 5), log = "x"), "`xlim`")
  expect_input_error(plot(result, col = "reddish"), "`col`")
  expect_input_error(plot(result, main = c("a", "b")), "`main`")
  expect_input_error(plot(accumulation(habitats), type = "l"), "`type`")
})
