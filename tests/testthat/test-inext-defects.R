# The right value wherever iNEXT 3.0.2 is wrong or stops. The numbering is that of the
# "Coming from" vignette.

few <- c(1, 1, 1, 2, 2, 3, 5, 9)
more <- c(44, 8, 5, 5, 3, 2, 2, 1, 1, 1)
at_level <- function(...) estimateD(..., nboot = 0)

test_that("I1: the size for a coverage is found where the curve is nearly flat", {
  found <- at_level(c(1, 1, 1, 200, 300), 0, base = "coverage", level = 0.9)
  expect_near(unlist(found[c("m", "SC", "qD")]), c(3.552759, 0.9, 1.808060), 1e-6)
  targets <- c(0.5, 0.9, 0.99)
  expect_equal(at_level(c(120, 200, 300), 0, base = "coverage", level = targets)$SC, targets)
})

test_that("I2: where coverage is flat, the least size reaches it", {
  flat <- c(1, 1, 1, 6, 9)
  curve <- iNEXT(flat, knots = 8, se = FALSE)$iNextEst$coverage_based
  expect_near(curve$qD[curve$m == 17], 4.833, 1e-3)
  expect_equal(at_level(flat, 0, base = "coverage", level = 15 / 18)$m, 13)
  every <- iNEXT(flat, size = 1:18, se = FALSE)$iNextEst$coverage_based
  expect_equal(every$m, c(1:13, 18))
  expect_equal(utils::tail(iNEXT(c(2, 2, 3, 5, 9))$iNextEst$coverage_based$Method, 1), "Observed")
})

test_that("I3: the limit of asymptotic richness is not below the observed count", {
  set.seed(1)
  expect_equal(iNEXT(few)$AsyEst["Species Richness", "95% Lower"], 8)
})

test_that("I4: the asymptotes follow conf, and have limits without se", {
  asymptotes <- iNEXT(more, conf = 0.5, se = FALSE)$AsyEst
  expect_equal(asymptotes$`50% Upper` - asymptotes$Estimator, qnorm(0.75) * asymptotes$Est_s.e.)
  expect_true(all(asymptotes$Est_s.e. > 0))
})

test_that("I5: many doubletons do not spoil the series", {
  expect_equal(ChaoShannon(c(1, rep(2, 38)), B = 0)$Estimator, 3.928)
  expect_near(at_level(c(1, rep(2, 15), 3, 4, 100), 0.5, level = Inf)$qD, 10.2237, 1e-4)
  # With so slight a tail, the entropy is that of the doubletons' and the unique's digammas.
  seen <- c(1, rep(2, 3000))
  entropy <- sum(seen * (digamma(300) - digamma(seen))) / 6001 + log(6001 / 300)
  expect_equal(at_level(c(300, seen), 1, "incidence_freq", level = Inf)$qD, exp(entropy),
               tolerance = 1e-6)
})

test_that("I6: incidence asymptotes have full precision", {
  uniques <- iNEXT(c(7, rep(1, 8)), datatype = "incidence_freq")$AsyEst
  expect_equal(uniques["Simpson diversity", "Estimator"], Inf)
  sparse <- c(200, rep(1, 30), rep(2, 12), 3, 3, 4, 5)
  expect_near(at_level(sparse, 4, "incidence_freq", level = 400)$qD, 35.795, 1e-3)
})

test_that("I7: an order with no asymptote is NA beyond the sample, with the reason", {
  expect_input_warning(found <- at_level(c(1, 1, 1, 2, 2), 2:3, level = c(5, 10)),
                       "order 3 are NA.*lower order")
  expect_equal(is.na(found$qD), c(FALSE, FALSE, FALSE, TRUE))
  expect_input_warning(found <- at_level(c(5, 1, 1, 2, 3, 5), 6, "incidence_freq", level = 10),
                       "above the sample size")
  expect_identical(found$qD, NA_real_)
})

test_that("I8: Simpson diversity does not depend on the order of the species", {
  found <- ChaoSimpson(list(c(9, 1, 1, 1), c(1, 1, 1, 9)), transform = TRUE, B = 0)
  expect_equal(found$Estimator, c(1.833, 1.833))
})

test_that("I9: uniques alone have a Simpson index of 1", {
  expect_equal(ChaoSimpson(c(3, rep(1, 10)), "incidence_freq", B = 0)$Estimator, 1)
})

test_that("I10: ChaoRichness() gives a number or an error", {
  expect_equal(unname(unlist(ChaoRichness(c(4, rep(2, 10), 4), "incidence_freq"))),
               c(11, 11, 0.931, 11, 14.651))
  expect_input_error(ChaoRichness(c(1, 1, 1, 1), "incidence_freq"), "one sampling unit")
})

test_that("I11: assemblages of one name are kept apart", {
  expect_input_warning(found <- iNEXT(list(a = few, a = more)), "Several assemblages are called")
  richness <- found$AsyEst[found$AsyEst$Diversity == "Species richness", ]
  expect_equal(richness$Assemblage, c("a", "a #1"))
  expect_equal(richness$Observed, c(8, 10))
})

test_that("I12: unnamed lists and matrices are labelled", {
  expect_equal(at_level(list(few, more), 0)[1], data.frame(Assemblage = c("data1", "data2")))
  for (x in list(list(few, more), matrix(c(few, rev(few)), ncol = 2))) {
    expect_equal(DataInfo(x)$Assemblage, c("assemblage1", "assemblage2"))
  }
})

test_that("I13: a raw table need not be in a list", {
  raw <- t(woodland[1:8, ] > 0) + 0
  run <- function(x, datatype) withr::with_seed(1, iNEXT(x, datatype = datatype))
  expect_equal(run(raw, "incidence_raw"), run(as.incfreq(raw), "incidence_freq"))
  expect_equal(run(as.data.frame(raw), "incidence_raw"), run(raw, "incidence_raw"))
})

test_that("I14: every species may be in every unit", {
  expect_equal(estimateD(c(4, 4, 4, 4), datatype = "incidence_freq", level = c(2, 8))$qD, rep(3, 6))
  for (seed in 1:10) {
    set.seed(seed)
    asymptotes <- iNEXT(c(4, 1, 1, 2, 4), datatype = "incidence_freq")$AsyEst
    expect_near(asymptotes$Estimator, c(5.5, 4.423261, 3.428571), 1e-6)
  }
})

test_that("I15: integers, tibbles and tables are accepted", {
  skip_if_not_installed("tibble")
  curves <- function(x, q = 0) iNEXT(x, q, se = FALSE)$iNextEst
  counted <- table(rep(letters[1:8], few))
  expect_equal(curves(few, 0:2), curves(few, c(0, 1, 2)))
  expect_equal(curves(counted), curves(few))
  expect_equal(curves(tibble::tibble(a = few, b = few + 1)), curves(list(a = few, b = few + 1)))
  expect_equal(as.incfreq(tibble::tibble(a = c(1, 0), b = c(1, 1))), c(2, 2, 1))
  expect_equal(ChaoRichness(counted), ChaoRichness(few))
})

test_that("I16: wrong input is refused, with the cause", {
  for (estimate in list(iNEXT, estimateD, DataInfo, ChaoRichness, ChaoShannon, ChaoSimpson)) {
    expect_input_error(estimate(c(4, 9, 2, 1, 1), datatype = "incidence_freq"), "9 exceeds the 4")
    expect_input_error(estimate(c(1.5, 2.5, 1, 1, 2, 7.2)), "fractional")
    expect_input_error(estimate(c(3, -1, 2)), "negative")
    expect_input_error(estimate(list(a = few, b = c(3, NA))), "missing value")
    expect_input_error(estimate(data.frame(name = letters[1:8], few)), "text in column 1")
    expect_input_error(estimate(diag(4), datatype = "incidence_freq"), "incidence_raw")
    expect_input_error(estimate(list(diag(4))), "incidence_raw")
  }
  expect_input_error(ChaoRichness(diag(4), "incidence"), "incidence_raw")
  expect_input_error(estimateD(few, q = -1), "`q` must be")
  expect_input_error(estimateD(few, level = 0.5), "from 1 up")
  expect_input_error(estimateD(few, base = "coverage", level = 95), "such as 0.95")
  expect_input_warning(DataInfo(rbind(few)), "one row")
})

test_that("I17: few knots and tiny samples give sensible sizes", {
  sizes <- function(...) quietly(iNEXT(..., se = FALSE))$iNextEst$size_based$m
  for (knots in 1:3) expect_equal(sizes(few, knots = knots), c(1, 24, 48))
  expect_equal(sizes(1), c(1, 2))
  expect_equal(sizes(1, size = 3), c(1, 2, 3))
})

test_that("I18: plots have a line for each curve, and no side effects", {
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  withr::local_options(warn = 1)
  curves <- iNEXT(list(a = few, b = more, c = few + 1), c(0, 0.5, 2), knots = 8, nboot = 5)
  lines <- ggplot2::layer_data(ggiNEXT(curves), 2)
  expect_length(unique(lines$group), 18)
  expect_input_warning(both <- ggiNEXT(curves, color.var = "None"), "\"Both\" was used")
  points <- ggplot2::layer_data(both, 1)
  expect_equal(lengths(lapply(points[c("colour", "shape")], unique)), c(colour = 9, shape = 9))
  expect_false(anyNA(points$shape))
  facets <- ggiNEXT(curves, facet.var = "Order.q")$facet
  expect_equal(unlist(facets$params$labeller(data.frame(Order.q = 0.5)), use.names = FALSE),
               "q = 0.5")
  globals <- ls(globalenv())
  expect_silent(plot(curves, xlab = "a", main = "b", xlim = c(0, 30)))
  expect_equal(list(getOption("warn"), ls(globalenv())), list(1, globals))
})

test_that("I19: huge counts cost no memory, and keep their digits", {
  expect_equal(ChaoRichness(c(3, 4, 4e8))$Estimator, 3)
  billion <- c(rep(c(1, 2, 10, 1000), c(500, 200, 100, 50)), 1e6, 2e8, 798948100)
  found <- estimateD(billion, c(0, 0.5, 1), level = c(1e6, 5e8))
  expect_equal(found$qD, c(36.51054994, 552.9023438, 1.997232030, 2.106394130, 1.663317382,
                           1.663383312), tolerance = 1e-9)
  expect_true(all(found$qD.LCL < found$qD & found$qD < found$qD.UCL))
})
