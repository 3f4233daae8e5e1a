closed_forms <- c("chao_shen", "chao", "solow_polasky", "good_toulmin", "smoothed_good_toulmin",
                  "boneh")

test_that("Chao and Shen's Tables 2 and 4 follow", {
  paper <- utils::read.csv(shared_path("reference", "prediction.csv"))
  found <- do.call(rbind, Map(function(data, effort, method, cutoff) {
    predict_new(get(data), effort, method, cutoff = if (is.na(cutoff)) 10 else cutoff)
  }, paper$data, paper$effort, paper$method, paper$cutoff))
  # At t = 1 the paper's series used counts that it does not list.
  unlisted <- paper$method == "good_toulmin" & paper$effort == 1
  expect_near(found$estimate[!unlisted], paper$estimate[!unlisted], 0.1)
  expect_equal(found$estimate[unlisted], c(75, 351))

  boneh <- paper$method == "boneh"
  within <- ifelse(paper$cutoff %in% c(10, NA) & !unlisted, 0.1, 0.5)
  expect_near(found$se[!boneh], paper$se[!boneh], within[!boneh])
  expect_near(paper$se[boneh] / found$se[boneh], 0.9, 0.1)
})

test_that("finite samples use the binomial forms", {
  x <- c(1, 1, 1, 1, 2, 2, 3, 5, 12)
  unseen <- richness(x, c("ace", "chao1"))$estimate - 9
  expect_equal(
    predict_new(x, 1.5, c("chao_shen", "chao", "solow_polasky"))$estimate,
    c(unseen, 4) * (1 - (1 - c(4 / (28 * unseen[1]), 4 / (4 + 28 * unseen[2]), 1 / 28))^42)
  )
  expect_equal(predict_new(x, Inf, c("chao_shen", "chao"))$estimate, unseen)
  expect_equal(predict_new(x, 0, closed_forms)$upper, rep(0, 6))
  expect_equal(predict_new(as_incidence(x, units = 12), 2)$estimate,
               11 / 3 * (1 - (1 - 4 / 48)^24))
})

test_that("the smoothed series weights its terms by a binomial tail", {
  f <- c(503, 238, 133, 80, 56, 46, 20, 14)
  terms <- ceiling(log(sum(f * 1:8) * 9 / 2, 3) / 2)
  expect_equal(predict_new(as_frequencies(f), 3, "smoothed_good_toulmin")$estimate,
               -sum((-3)^(1:8) * pbinom(0:7, terms, 2 / 5, lower.tail = FALSE) * f))
  expect_match(predict_new(as_frequencies(f), 3, "good_toulmin")$note, "diverges")
})

test_that("errors match simulation, and intervals hold what is really found", {
  set.seed(1)
  rates <- rgamma(1000, shape = 4, rate = 3)
  first <- t(matrix(rpois(1000 * 1000, rates), 1000))
  really_new <- rowSums(first == 0 & t(matrix(rpois(1000 * 1000, rates / 2), 1000)) > 0)
  found <- predict_new(as_abundance(first, sampling = "poisson"), 0.5, closed_forms)
  expect_near(with(found, tapply(se, method, mean) / tapply(estimate, method, sd)), 1, 0.1)
  held <- with(found[found$method == "chao_shen", ], lower <= really_new & really_new <= upper)
  expect_near(mean(held), 0.955, 0.025)
})

test_that("a sample of singletons gives rising, bounded predictions or a reason", {
  efforts <- c(1e-4, 0.5, 1, 2, 10)
  for (f in list(500, c(500, 3))) {
    for (method in closed_forms) {
      found <- predict_new(as_frequencies(f), efforts, method)
      expect_number_or_reason(found, floor = 0)
      expect_true(all(found$estimate <= efforts * 500, diff(found$estimate) > 0, na.rm = TRUE))
    }
  }
})

test_that("bad efforts are refused", {
  expect_input_error(predict_new(butterflies, -1), "`effort`")
  expect_input_error(predict_new(butterflies, NA), "`effort`")
  expect_input_error(predict_new(butterflies, method = "ace"), "chao_shen")
})
