set.seed(1)
habitats <- as_incidence(woodland, by = woodland_habitat)
drawn <- richness(habitats, c("chao2", "ice"), conf = 0.8, nboot = 20, draws = TRUE)
drawn$mean_draw <- colMeans(attr(drawn, "draws"))
fits <- fit_abundance(as_abundance(woodland, by = woodland_habitat), c("poisson", "geometric"))
curves <- fit_curve(habitats, c("michaelis_menten", "power"), nboot = 10)
study <- assess(woodland, c(6, 12), c("chao2", "ice"), nsim = 5, conf = 0.8)
places <- data.frame(assemblage = c("valley", "ridge", "ridge"), wet = c(TRUE, FALSE, NA))

expect_draws_follow <- function(result) {
  expect_s3_class(result, "unseen_richness")
  expect_equal(colMeans(attr(result, "draws")), result$mean_draw)
  expect_equal(attr(result, "conf"), 0.8)
}

# Each row's parameters are those that it had in `original`.
expect_details_follow <- function(result, original) {
  for (i in seq_len(nrow(result))) {
    own <- coef(original)
    own <- own[own$assemblage == result$assemblage[i] & own$model == result$model[i], ]
    expect_equal(coef(result[i, ])$estimate, own$estimate)
  }
  expect_gt(nrow(fitted(result)), 0)
  withr::local_pdf(NULL)
  expect_silent(plot(result))
}

expect_rows_follow <- function(verbs) {
  for (verb in verbs) {
    expect_draws_follow(verb(drawn))
    expect_details_follow(verb(fits), fits)
    expect_details_follow(verb(curves), curves)
  }
}

test_that("draws, levels and fits follow their rows through base R", {
  expect_rows_follow(list(
    function(x) x[order(-x$estimate), ], function(x) x[c("5", "2", "5"), ],
    function(x) subset(x, assemblage != "ridge", -note), function(x) utils::tail(x, 2),
    function(x) split(x, x$assemblage)$slope, function(x) rbind(x[6:5, ], NULL, x[1, ]),
    function(x) merge(x, places), function(x) transform(x, gap = estimate - observed)[3:2, ],
    function(x) cbind(x, site = "a")[-1, ], function(x) x[names(x)][, names(x)],
    function(x) `[<-`(x, 1:2, , value = x[6:5, ]),
    function(x) within(x, assemblage <- factor(assemblage))[4:3, ]
  ))
  expect_equal(drawn[2:3, "estimate"], drawn$estimate[2:3])
  expect_null(attr(as.data.frame(drawn), "draws"))
})

test_that("they follow through dplyr's verbs too", {
  skip_if_not_installed("dplyr")
  expect_rows_follow(list(
    function(x) dplyr::arrange(x, -estimate), function(x) dplyr::filter(x, assemblage != "ridge"),
    function(x) dplyr::slice(dplyr::select(x, -note), 5:2),
    function(x) dplyr::slice(dplyr::mutate(x, estimate = round(estimate)), 3:2),
    function(x) dplyr::inner_join(x, places, by = "assemblage"),
    function(x) dplyr::semi_join(x, places, by = "assemblage"),
    function(x) dplyr::distinct(x, assemblage, .keep_all = TRUE),
    function(x) dplyr::bind_rows(x[6:5, ], x[1, ], x[3, ]),
    function(x) dplyr::slice_max(dplyr::group_by(x, assemblage), observed + dplyr::row_number()),
    function(x) dplyr::ungroup(dplyr::slice(dplyr::group_by(x, assemblage), 2))
  ))
  expect_null(attr(tibble::as_tibble(drawn), "draws"))
  means <- dplyr::summarise(dplyr::group_by(drawn, method), mean = mean(estimate))
  expect_equal(means$mean, as.vector(tapply(drawn$estimate, drawn$method, mean)))
  expect_equal(rank_methods(dplyr::filter(study, size > 0)), rank_methods(study, conf = 0.8))
  expect_equal(attr(dplyr::bind_rows(list(drawn, richness(habitats, "ice")), .id = "run"), "conf"),
               rep(c(0.8, 0.95), c(6, 3)))
  expect_false(identical(attr(dplyr::bind_rows(drawn, as.data.frame(richness(habitats))), "conf"),
                         0.8))
})

test_that("relabelled and rounded fits keep their details", {
  changed <- transform(fits, assemblage = toupper(assemblage), loglik = round(loglik))
  expect_equal(coef(changed[4:3, ])$estimate, coef(fits[4:3, ])$estimate)
  expect_equal(unique(coef(changed[4:3, ])$assemblage), "SLOPE")
})

test_that("bound results keep each row's level, and are captioned with all", {
  usual <- richness(habitats, "chao2")
  both <- rbind(drawn[names(usual)], usual)
  expect_equal(attr(both, "conf"), rep(c(0.8, 0.95), c(6, 3)))
  expect_equal(attr(both[7:9, ], "conf"), 0.95)
  expect_true(all(is.na(attr(both, "draws")[, 7:9])))
  expect_match(as_figure(both)$caption, "80% and 95% intervals", all = FALSE)
  narrow <- fit_curve(habitats, "power", conf = 0.5, nboot = 10)
  expect_equal(predict(rbind(curves, narrow), 50)$upper,
               c(predict(curves, 50)$upper, predict(narrow, 50)$upper))
  other <- assess(woodland, c(6, 12), "jackknife1", nsim = 5)
  expect_setequal(rank_methods(rbind(study, other))$loss,
                  c(rank_methods(study)$loss, rank_methods(other)$loss))
  expect_equal(nrow(assessment_trials(rbind(subset(study, size == 6), other))), 20)
  expect_input_warning(rank_methods(data.frame(as.list(study))), "Give `conf`")
})

test_that("the blank rows that a comparison with NA leaves are passed over", {
  withr::local_pdf(NULL)
  sites <- as_abundance(rbind(woodland[1:2, ], none = 0))
  results <- list(richness(sites), predict_new(sites, 1:2), fit_abundance(sites, "poisson"),
                  accumulation(sites), fit_curve(sites, "michaelis_menten", nboot = 5))
  for (result in results) {
    kept <- result[c(NA, which(result$estimate > 0)), ]
    expect_silent(plot(kept))
    expect_output(print(kept))
  }
})
