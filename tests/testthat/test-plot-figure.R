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
  as_abundance(c(0, 0)), accumulation(habitats), accumulation(sites, nboot = 5),
  accumulation(butterflies), accumulation(habitats, coverage = 0.9), accumulation(butterflies, 1:2),
  accumulation(habitats, estimator = c("chao2", "ice"), nboot = 5), effort_needed(habitats),
  effort_needed(butterflies, new_species = seq(10, 100, 10)), fit_curve(walk, nboot = 10),
  fit_curve(rbind(0, woodland[1, ]), "logistic", nboot = 5),
  predict(fit_curve(walk, "power"), c(5, 20))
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

marks_of <- function(x, kind, ...) {
  marks <- as_figure(x, ...)$marks
  marks[marks$kind == kind, ]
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
  expect_true(all(c("ace", "712.1 (683.9 to 752.8)", "Malaya", "Taxa") %in% text))
  expect_no_match(drawn_text(plot(richness(butterflies), caption = "", xlab = "")),
                  "intervals|Species")
  expect_true("no estimate" %in% drawn_text(plot(richness(c(1, 1, 1, 20)))))
})

test_that("fifty long names are all drawn, and stay distinct", {
  text <- drawn_text(plot(richness(sites, "chao1")))
  expect_setequal(sub(".*transect ", "", grep("transect", text, value = TRUE)), as.character(1:50))
  text <- drawn_text(plot(accumulation(sites, nboot = 0)))
  expect_equal(setdiff(1:50, sub(".* ", "", text)), integer())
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
