# Numbers that would mislead without a bound or a note.

test_that("no estimate or limit exceeds what a finite population can hold", {
  counts <- c(rep(1:2, c(700, 20)), 3, 9)
  methods <- with(richness_methods(), method[data %in% c("abundance", "both")])
  set.seed(1)
  for (fraction in c(0.5, 0.9, 0.999)) {
    most <- length(counts) + sum(counts) * (1 / fraction - 1)
    found <- richness(counts, methods, fraction = fraction, nboot = 5, draws = TRUE)
    expect_number_or_reason(found)
    expect_lte(max(found$estimate, found$upper, attr(found, "draws"), na.rm = TRUE), most + 1e-6)
  }
  found <- richness(counts, c("chao1", "ace", "jackknife1"), fraction = 0.5)
  expect_equal(found$estimate[1:2], c(1474, 1474))
  expect_true(all(found$lower[1:2] < 1400))
  expect_equal(grepl("capped", found$note), c(TRUE, TRUE, FALSE))
  limit_only <- richness(c(1, 1, 1, 1, 2, 2, 3), "chao1", fraction = 0.5)
  expect_equal(limit_only$upper, 18)
  expect_match(limit_only$note, "interval was capped")
})

test_that("predictions carry the cautions of accumulation()", {
  for (x in list(colSums(woodland), as_incidence(woodland), c(1, 1, 1, 3, 4, 9))) {
    expect_equal(predict_new(x, c(1, 1.5, 1000), "chao")$note,
                 accumulation(x, multiple = c(2, 2.5, 1001))$note)
  }
  far <- predict_new(butterflies, 1000, c("chao_shen", "gamma_poisson", "calibrated"))
  expect_equal(grepl("Beyond twice", far$note), c(TRUE, TRUE, FALSE))
  expect_match(far$note[3], "20 times")
})

test_that("a model that fits badly says so wherever it is used, and a true one seldom does", {
  set.seed(1)
  uneven <- rnbinom(600, size = 0.6, mu = 3)
  notes <- c(predict_new(uneven, 1, "poisson")$note, richness(uneven, "poisson")$note,
             fit_abundance(uneven, "poisson")$note,
             effort_needed(uneven, 0.99, method = "poisson", nboot = 0)$note)
  expect_match(notes, "fits these counts badly")
  even <- predict_new(matrix(rpois(400 * 300, 1.5), 400), 1, "poisson")
  expect_near(mean(grepl("badly", even$note)), 0.05, 0.03)
  expect_match(c(predict_new(uneven, 1, "boneh")$note,
                 effort_needed(uneven, method = "boneh", nboot = 0)$note), "runs low")
})

test_that("petersen on two lists says that it is not Lincoln-Petersen", {
  lists <- as_incidence(rbind(rep(1:0, c(40, 18)), rep(0:1, c(28, 30))))
  found <- richness(lists, c("petersen", "Mt"))
  expect_match(found$note[1], "Magnussen.*\"Mt\" gives Lincoln-Petersen's estimate, which is 100")
  expect_equal(found$estimate[2], 40 * 30 / 12, tolerance = 1e-6)
  expect_identical(richness(as_incidence(woodland), "petersen")$note, NA_character_)
})

test_that("a parameter that runs off to infinity is NA, with the reason", {
  singletons <- coef(fit_abundance(c(1, 1, 1), c("logseries", "lognormal", "gamma_poisson")))
  expect_equal(singletons$parameter[is.na(singletons$estimate)],
               c("alpha", "meanlog", "sdlog", "shape"))
  expect_equal(is.na(singletons$note), !is.na(singletons$estimate))
  no_spread <- coef(fit_abundance(rep(5e4, 30), "gamma_poisson", Inf))
  expect_equal(no_spread$estimate, c(NA, 5e4), tolerance = 1e-6)
})

test_that("millions of cut-offs are refused before any work", {
  expect_input_error(richness(butterflies, c("ace", "ace1"), cutoff = 1:6e5), "fewer cut-offs")
})
