test_that("the paper's estimates and intervals follow", {
  paper <- utils::read.csv(shared_path("reference", "superduplicates.csv"))
  paper <- paper[paper$datatype == "incidence", ]
  set.seed(1)
  found <- SuperDuplicates(paper$observed, paper$uniques, paper$units, nboot = 4000)
  expect_near(found$estimate, paper$estimate, 0.1)
  expect_near(found$duplicates, paper$duplicates, 0.1)

  # The s.e. that each printed log interval implies. The paper's rest on 200 replicates.
  ratio <- sqrt((paper$upper - paper$observed) / (paper$lower - paper$observed))
  implied <- (paper$estimate - paper$observed) * sqrt(expm1((log(ratio) / qnorm(0.975))^2))
  expect_near((found$se / implied)[paper$uniques > 1], 1, 0.2)
})

test_that("the shipped species lists are the paper's, and give its Chao2", {
  paper <- utils::read.csv(shared_path("reference", "superduplicates.csv"))[c(1:15, 20, 24), ]
  expect_equal(species_lists[c("units", "observed", "uniques", "duplicates")],
               paper[c("units", "observed", "uniques", "observed_duplicates")], ignore_attr = TRUE)
  chao2 <- vapply(1:15, function(i) {
    with(species_lists[i, ], richness(
      as_frequencies(c(uniques, duplicates), observed - uniques - duplicates, units), "chao2"
    )$estimate)
  }, 0)
  expect_near(chao2, paper$chao2_observed[1:15], 0.1)
})

test_that("the Colorado birds get the printed interval", {
  birds <- SuperDuplicates(89, 25, datatype = "abundance")
  expect_near(unlist(birds[c("estimate", "se", "lower", "upper")]), c(114.8, 13.7, 98.7, 157.5),
              0.051)
})

test_that("extreme lists have the right roots", {
  found <- SuperDuplicates(c(441, 100, 5000, 1000, 300), c(101, 60, 3, 990, 2),
                           c(116, 2, NA, 50, 10), variance = "asymptotic")
  expect_near(found$duplicates, c(49.899327, 40, 1.5, 9.866889, 2.062062), 1e-6)
  expect_near(found$estimate, c(542.334637, 122.5, 5003, 49672.786, 300.872913),
              c(1e-6, 1e-6, 1e-6, 1e-3, 1e-6))
  huge <- SuperDuplicates(441, 101, c(1e15, NA), variance = "asymptotic")
  expect_equal(huge$estimate[1], huge$estimate[2])
})

test_that("lists with no uniques, only uniques or no species get a number or a reason", {
  set.seed(1)
  found <- SuperDuplicates(c(30, 10, 0, 1), c(0, 10, 0, 1), 5)
  expect_equal(found$estimate, c(30, 10 + 0.8 * 45, NA, 1))
  expect_false(anyNA(found$note))
  grid <- expand.grid(observed = 0:12, uniques = 0:12, units = c(2, 3, 9, NA))
  grid <- grid[grid$uniques <= grid$observed, ]
  for (variance in c("bootstrap", "asymptotic")) {
    expect_number_or_reason(as_meant(SuperDuplicates(grid$observed, grid$uniques, grid$units,
                                                     variance = variance, nboot = 20)))
  }
})

test_that("a survey, a table and a once-or-more list stand in for the counts", {
  survey <- as_incidence(woodland)
  counts <- summary(survey)
  expected <- SuperDuplicates(counts$observed, counts$f1, 60)$estimate
  expect_equal(SuperDuplicates(survey)$estimate, expected)
  expect_equal(SuperDuplicates(woodland)$estimate, expected)
  expect_equal(richness(survey, "superduplicates")$estimate, expected)
  expect_near(SuperDuplicates(as_frequencies(101, above = 340), units = 116)$estimate, 542.33, 0.01)
  expect_equal(SuperDuplicates(butterflies)$se,
               SuperDuplicates(620, 118, datatype = "abundance")$se)
})

test_that("an assemblage of one unit does not stop a batch", {
  found <- SuperDuplicates(as_incidence(woodland, by = rep(c("one", "rest"), c(1, 59))))
  expect_match(found$note[1], "One sampling unit")
  expect_equal(found$estimate, c(NA, SuperDuplicates(woodland[-1, ])$estimate))
})

test_that("impossible lists are refused", {
  expect_input_error(SuperDuplicates(10, 11), "exceeds `observed`")
  expect_input_error(SuperDuplicates(10, 10, 1), "single unit")
  expect_input_error(SuperDuplicates(10.5, 3), "`observed` must be whole")
  expect_input_error(SuperDuplicates(10, NA), "`uniques`")
  expect_input_error(SuperDuplicates(10), "needs `observed` and `uniques`")
  expect_input_error(SuperDuplicates(c(10, 11, 12), c(1, 2)), "one for each")
  expect_input_error(SuperDuplicates(10, 3, 5, "abundance"), "no sampling units")
})

test_that("one list prints as sentences, and several as a table", {
  expect_output(print(SuperDuplicates(441, 101, 116)), "Estimated total: 542.3 species")
  expect_output(print(SuperDuplicates(c(441, 89), c(101, 25))), "superduplicates")
  expect_output(print(SuperDuplicates(441, 101, 116)[c("estimate", "se")]), "542.3")
})
