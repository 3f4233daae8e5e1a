habitats <- t(rowsum(woodland, woodland_habitat))

test_that("the curves agree with accumulation(), Diversity() and vegan", {
  ridge <- habitats[, "ridge"]
  sizes <- c(1, 37, sum(ridge) + c(-1, 0, 500))
  ours <- estimateD(ridge, 0, level = sizes, nboot = 0)
  curve <- accumulation(ridge, size = sizes, nboot = 0)
  expect_equal(list(ours$qD, ours$SC), list(curve$estimate, curve$coverage))
  expect_equal(estimateD(ridge, 0:12 / 4, level = Inf, nboot = 0)$qD,
               Diversity(ridge, "abundance", nboot = 0)$Hill_numbers$ChaoJost)
  skip_if_not_installed("vegan")
  expect_equal(ours$qD[1:4], c(vegan::rarefy(ridge, sizes[1:4])), ignore_attr = TRUE)
})

test_that("every container gives the same result, and the seed fixes it on any threads", {
  skip_if_not_installed("Matrix")
  run <- function(x, ..., threads = 1) {
    withr::local_options(unseen.threads = threads)
    withr::with_seed(1, iNEXT(x, 0:2, ...))
  }
  expected <- run(habitats)
  for (x in list(as.data.frame(habitats), as.list(as.data.frame(habitats)), as.table(habitats),
                 Matrix::Matrix(habitats, sparse = TRUE),
                 as_abundance(woodland, by = woodland_habitat))) {
    expect_no_warning(found <- run(x, threads = 2))
    expect_equal(found, expected)
  }
  raw <- lapply(split(as.data.frame(woodland > 0), woodland_habitat), t)
  expected <- run(raw, "incidence_raw")
  expect_equal(run(sapply(raw, as.incfreq), "incidence_f"), expected)
  expect_equal(run(as_incidence(woodland, by = woodland_habitat)), expected)
})

test_that("any valid sample gives rising curves within their limits", {
  set.seed(2)
  for (trial in 1:40) {
    units <- sample(2:30, 1)
    counts <- ceiling(stats::rlnorm(sample(1:25, 1), stats::runif(1, -1, 2), stats::runif(1, 0, 3)))
    result <- quietly(if (trial %% 2 == 0) iNEXT(c(counts, 0, 1), 0:2, nboot = 5) else
      iNEXT(c(units, pmin(counts, units), 0), 0:2, "incidence_freq", nboot = 5))
    for (curve in result$iNextEst) {
      expect_true(all(curve$qD.LCL <= curve$qD & curve$qD <= curve$qD.UCL & curve$SC <= 1))
      expect_true(all(diff(curve$qD)[diff(curve$Order.q) == 0] > -1e-9))
      expect_equal(sum(curve$Method == "Observed"), 3)
    }
  }
})

test_that("doubtful data and arguments draw warnings", {
  expect_input_warning(iNEXT(habitats, c(-1, 0)), "negative orders")
  expect_input_warning(found <- iNEXT(7), "only one species")
  expect_true(all(is.na(found$iNextEst$size_based$qD.LCL)))
  expect_input_warning(iNEXT(c(9, 1, 1, 2), datatype = "incidence_freq"), "fewer incidences")
  expect_input_warning(estimateD(c(1, 1, 1, 2, 5), base = "cov", level = 0.999), "twice")
  expect_input_warning(found <- ChaoRichness(habitats, conf = 95), "0.95 was used")
  expect_equal(found, ChaoRichness(habitats))
  expect_input_warning(as.incfreq(habitats), "other than 0 and 1")
  expect_input_warning(DataInfo((habitats > 0) + 0), "look like presences")
  named <- matrix(1:6, 2, dimnames = list(NULL, c("Quercus robur", "Pinus nigra", "Ulmus glabra")))
  expect_input_warning(DataInfo(named), "t\\(x\\)")
  expect_input_warning(iNEXT(as_incidence(woodland, time = 1:60)), "cannot allow for the design")
  expect_input_error(iNEXT(list(a = 1:3, b = 0)), "no species in assemblage 2")
  expect_input_error(iNEXT(c(5, 1, 2), datatype = "incidence"), "incidence_freq")
  expect_input_error(iNEXT(butterflies), "not known")
  expect_input_error(ggiNEXT(habitats), "result of iNEXT")
  expect_equal(DataInfo(list(a = 1:3, b = 0))$SC, c(1 - (1 / 6) * (5 / 7), NA), tolerance = 1e-4)
})

test_that("scales, themes and facets can be added to ggiNEXT()", {
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  curves <- iNEXT(habitats, 0:1, knots = 10, nboot = 5)
  colours <- c("red", "green", "blue")
  for (type in 1:3) {
    figure <- suppressMessages(
      ggiNEXT(curves, type) + ggplot2::scale_colour_manual(values = colours) +
        ggplot2::scale_fill_manual(values = colours) + ggplot2::scale_shape_manual(values = 1:3) +
        ggplot2::facet_grid(Order.q ~ Assemblage, scales = "free") + ggplot2::theme_classic()
    )
    expect_silent(print(figure))
    built <- ggplot2::ggplot_build(figure)
    expect_equal(nrow(built$layout$layout), if (type == 2) 3 else 6)
    expect_setequal(unlist(Map(`[[`, built$data, c("colour", "colour", "fill"))), colours)
    expect_equal(figure$data[1:9], ggplot2::fortify(curves, type = type))
  }
  panels <- function(...) nrow(ggplot2::ggplot_build(ggiNEXT(curves, ...))$layout$layout)
  expect_equal(c(panels(facet.var = "site"), panels(facet.var = "Both", grey = TRUE)), c(3, 6))
  expect_input_warning(expect_equal(panels(2, facet.var = "Order.q"), 1), "only one value")
  expect_length(ggiNEXT(curves, se = FALSE)$layers, 2)
})

test_that("the printout has five sizes of each curve, and displaces no method of iNEXT's", {
  shown <- capture.output(expect_null(print(iNEXT(habitats[, 1], 0:1, se = FALSE))))
  expect_equal(shown[1], "Hill numbers of order q = 0, 1 in 1 assemblage")
  expect_length(grep("10 of 80 rows", shown), 2)
  methods <- getNamespaceInfo("unseen", "S3methods")
  expect_equal(unlist(methods[methods[, 2] == "iNEXT", 1]), "ggiNEXT", ignore_attr = TRUE)
})

test_that("64-bit integers are read as their values", {
  skip_if_not_installed("bit64")
  plain <- data.frame(a = c(1, 2, 7), b = c(1, 0, 3))
  wide <- replace(plain, "a", list(bit64::as.integer64(plain$a)))
  expect_equal(as.abucount(wide), c(2, 2, 10))
  expect_equal(DataInfo(wide), DataInfo(plain))
  expect_equal(as.abucount(structure(bit64::as.integer64(1:4), dim = c(2, 2))), c(4, 6))
})

test_that("a row of totals does not pass for a species in silence", {
  counts <- cbind(north = c(oak = 5, ash = 1, elm = 2), south = c(1, 1, 4))
  expect_silent(DataInfo(counts))
  totalled <- rbind(counts, Total = colSums(counts))
  expect_input_warning(ChaoRichness(totalled), "Total")
  expect_input_warning(DataInfo(as.data.frame(totalled)), "Total")
  expect_input_warning(DataInfo(totalled > 1, "incidence_raw"), "Total")
})

test_that("uncountable samples, a coverage given as a size and unknown colours are refused", {
  for (estimate in c(iNEXT, estimateD)) {
    expect_error(estimate(c(rep(1e15, 20), 1, 1, 2)), "too many", class = "unseen_error")
  }
  largest <- estimateD(c(rep(1e15, 9), 1, 1, 2), q = 1, base = "coverage", level = 0.99, nboot = 3)
  expect_equal(largest$SC, 0.99)
  expect_error(estimateD(1:5, level = 0.95), "base = \"coverage\"", class = "unseen_error")
  expect_error(plot(iNEXT(1:5), col = "nope"), "must be colours", class = "unseen_error")
})
