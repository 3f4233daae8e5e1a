two <- woodland_habitat != "slope"
plots <- as.matrix(woodland)[two, ]
habitat <- droplevels(factor(woodland_habitat[two]))

# Clumped counts from one community, a row for each of the relative `depths`.
clumped_rows <- function(depths, species = 80) {
  means <- outer(depths, 60 / seq_len(species))
  matrix(rnbinom(length(means), size = 1, mu = means), length(depths))
}

test_that("at a size, typical rows are compared by Welch's test of their Hill numbers", {
  found <- compare_groups(plots, habitat, q = c(0, 1.5), size = 25, conf = 0.9)
  expect_named(found, c("group", "versus", "q", "estimate", "estimate_versus", "difference",
                        "lower", "upper", "p_value", "p_adjusted", "p_overall", "note"))
  for (i in 1:2) {
    test <- t.test(hill_numbers(plots, found$q[i], 25, nboot = 0)$estimate ~ habitat,
                   conf.level = 0.9)
    expected <- c(test$estimate, -diff(test$estimate), test$conf.int, rep(test$p.value, 3))
    expect_equal(unlist(found[i, 4:11], use.names = FALSE), unname(expected))
  }
  expect_equal(found$note, rep(NA_character_, 2))
})

test_that("at a coverage, each group's mean curve is read where it reaches that coverage", {
  found <- compare_groups(plots, habitat, coverage = 0.6)
  mean_curve <- function(size) {
    colMeans(hill_numbers(plots[habitat == found$group, ], 0, size)[c("coverage", "estimate")])
  }
  size <- uniroot(function(size) mean_curve(size)[1] - 0.6, c(2, 60), tol = 1e-9)$root
  expect_equal(found$estimate, mean_curve(size)[[2]], tolerance = 1e-7)
  common <- compare_groups(plots, habitat)
  expect_equal(compare_groups(plots, habitat, coverage = attr(common, "comparison")$coverage),
               common)
})

test_that("pools are compared by the jackknife of their Hill numbers", {
  for (datatype in c("abundance", "incidence")) {
    pool <- function(rows) {
      survey <- if (datatype == "incidence") as_incidence(plots[rows, ]) else colSums(plots[rows, ])
      hill_numbers(survey, 1, coverage = 0.8, nboot = 0)$estimate
    }
    members <- unname(split(seq_along(habitat), habitat))
    pseudo <- lapply(members, function(rows) 19 * vapply(1:20, function(i) pool(rows[-i]), 0))
    found <- compare_groups(plots, habitat, 1, "pooled", coverage = 0.8, datatype = datatype)
    expect_equal(c(found$estimate, found$estimate_versus), vapply(members, pool, 0))
    expect_equal(found$upper - found$lower, diff(t.test(pseudo[[1]], pseudo[[2]])$conf.int))
  }
})

test_that("a larger group is measured in pools as small as the other's", {
  set.seed(1)
  rows <- clumped_rows(rep(1, 10))
  by <- rep(c("few", "many"), c(3, 7))
  found <- compare_groups(rows, by, level = "pooled", size = 200, nboot = 3000)
  every_pool <- apply(combn(4:10, 3), 2, function(pool) colSums(rows[pool, ]))
  expect_near(found$estimate_versus, mean(hill_numbers(t(every_pool), 0, 200)$estimate), 0.05)
  expect_output(print(found), "pools of 3 samples")
  on_threads <- lapply(1:2, function(threads) {
    withr::local_options(unseen.threads = threads)
    withr::with_seed(2, compare_groups(rows, by, level = "pooled"))
  })
  expect_identical(on_threads[[1]], on_threads[[2]])
})

test_that("clusters are the replicates, and one that spans two groups is paired", {
  each <- hill_numbers(plots, 0, 25)$estimate
  site <- rep(1:10, each = 4)
  expect_equal(compare_groups(plots, habitat, size = 25, cluster = site)$p_value,
               t.test(tapply(each, site, mean) ~ rep(1:2, each = 5))$p.value)
  paired <- compare_groups(plots, habitat, size = 25, cluster = rep(1:20, 2))
  expect_equal(c(paired$lower, paired$upper), c(t.test(each[1:20] - each[21:40])$conf.int))

  # Copies of a row add no evidence.
  copies <- rep(1:40, 3)
  for (level in c("sample", "pooled")) {
    found <- compare_groups(unname(plots[copies, ]), habitat[copies], 2, level, 25,
                            cluster = copies)
    alone <- compare_groups(plots, habitat, 2, level, 25)
    expect_equal(found$upper - found$lower, alone$upper - alone$lower, tolerance = 0.02)
  }
  declared <- as_incidence(plots, by = habitat, cluster = site)
  expect_equal(compare_groups(declared),
               compare_groups(plots, habitat, datatype = "incidence", cluster = site))
  expect_equal(compare_groups(declared, level = "sample", size = 3)$estimate,
               mean(hill_numbers(as_incidence(plots[1:20, ], by = site[1:20]), 0, 3)$estimate))
  expect_match(compare_groups(as_incidence(plots, by = habitat, time = 1:40))$note, "run in time")
})

test_that("rows that a survey has pooled count as one", {
  site <- paste0("site", rep(1:10, each = 4))
  expected <- compare_groups(rowsum(plots, site, reorder = FALSE), rep(levels(habitat), each = 5))
  pooled <- as_abundance(plots, by = site)
  expect_equal(compare_groups(pooled, habitat), expected)
  expect_equal(compare_groups(pooled, rep(levels(habitat), each = 5)), expected)
  frequencies <- as_frequencies(as.data.frame(pooled))
  expect_equal(compare_groups(frequencies, rep(levels(habitat), each = 5)), expected)
})

test_that("groups and clusters are matched by name, or read from columns", {
  block <- setNames(rep(1:10, 4), rownames(plots))
  expected <- compare_groups(plots, habitat, cluster = unname(block))
  expect_equal(compare_groups(plots, rev(setNames(habitat, rownames(plots))),
                              cluster = block[c(2:40, 1)]), expected)
  frame <- data.frame(plots, habitat, block, check.names = FALSE)
  expect_equal(compare_groups(frame, "habitat", cluster = "block"), expected)
  skip_if_not_installed("phyloseq")
  reads <- phyloseq::phyloseq(phyloseq::otu_table(t(plots), taxa_are_rows = TRUE),
                              phyloseq::sample_data(frame[40:1, c("habitat", "block")]))
  expect_equal(compare_groups(reads, "habitat", cluster = "block")[-12], expected[-12],
               ignore_attr = TRUE)
})

test_that("several groups get adjusted and overall p-values for each order", {
  found <- compare_groups(woodland, woodland_habitat, q = c(0, 2))
  expect_equal(paste(found$group, found$versus),
               rep(c("ridge slope", "ridge valley", "slope valley"), 2))
  for (rows in list(1:3, 4:6)) {
    expect_equal(found$p_adjusted[rows], p.adjust(found$p_value[rows], "holm"))
    expect_equal(found$p_overall[rows], rep(min(sort(found$p_value[rows]) * 3 / 1:3), 3))
  }
  expect_output(print(found[4:6, ]), "Simpson diversity \\(q = 2\\) differs among the groups")
  expect_output(print(compare_groups(plots, habitat, 2)), "lower in \"ridge\" than in \"valley\"")
  expect_output(print(rbind(found, compare_groups(plots, habitat))), "^ +group")
})

test_that("shallow and empty rows are named, and do not set the level in silence", {
  set.seed(2)
  rows <- clumped_rows(c(rep(10, 12), 0, 0.05, 2))
  rownames(rows) <- c(letters[1:12], "blank %s", "failed", "weak")
  by <- rep_len(c("x", "y"), 15)
  for (level in c("sample", "pooled")) {
    found <- compare_groups(rows[1:14, ], by[1:14], level = level)
    expect_equal(found[-12], compare_groups(rows[1:12, ], by[1:12], level = level)[-12])
    expect_match(found$note, "as empty: \"blank %s\".*as too shallow: \"failed\"")
    one_sided <- compare_groups(clumped_rows(rep(c(10, 0.3), 6)), by[1:12], level = level)
    expect_match(one_sided$note, "held down by the shallow")
  }
  expect_match(compare_groups(rows, by)$note, "held down by the shallow \"weak\"")
  expect_match(compare_groups(rows, by, size = 2000)$note, "twice the size of \"weak\"")
  expect_match(compare_groups(rows[1:12, ], by[1:12], size = Inf)$note, "rise with depth")
})

test_that("too few replicates give a reason, and leave the other pairs their tests", {
  by <- rep(c("one", "two", "four", "rest"), c(1, 2, 4, 33))
  for (level in c("sample", "pooled")) {
    found <- compare_groups(plots, by, level = level)
    expect_equal(is.na(found$p_value), 1:6 < 6)
    expect_match(found$note, "few replicates")
    expect_equal(found$p_overall, rep(found$p_value[6], 6))
    expect_match(compare_groups(plots, habitat, level = level, cluster = habitat)$note, "1 cluster")
  }
  expect_match(compare_groups(unname(plots[rep(1:2, each = 5), ]), habitat[16:25])$note,
               "no variation")
})

test_that("without singletons, size is used, and richness is not tested across depths", {
  set.seed(3)
  rows <- clumped_rows(rep(c(2, 6, 2), each = 8), 400)
  by <- rep(c("a", "deep", "b"), each = 8)
  denoised <- compare_groups(replace(rows, rows == 1, 0), by, 0:1)
  expect_equal(attr(denoised, "comparison")$size, min(rowSums(rows * (rows > 1))))
  expect_match(denoised$note, "as after denoising")
  doubted <- compare_groups(as_abundance(rows, singletons = "unreliable"), by, 0:1)
  expect_equal(compare_groups(as_abundance(cbind(rows, diag(24)), singletons = "unreliable"), by,
                              0:1)[4:9], doubted[4:9])
  for (found in list(denoised, doubted)) {
    expect_equal(which(is.na(found$p_value)), c(1, 3))
    expect_match(found$note[c(1, 3)], "differ in depth")
  }
})

test_that("a threefold difference in depth, and in replicates, raises few false alarms", {
  set.seed(4)
  by <- rep(1:2, c(6, 18))
  alarms <- rowMeans(replicate(100, {
    rows <- clumped_rows(c(1, 3)[by])
    0.05 > c(compare_groups(rows, by)$p_value,
             compare_groups(rows, by, level = "pooled", nboot = 20)$p_value,
             t.test(rowSums(rows > 0) ~ by)$p.value)
  }))
  # The binomial's 99.5th percentile at a true rate of 5%.
  expect_lte(max(alarms[1:2]), 0.11)
  expect_gt(alarms[3], 0.9)
})

test_that("tiny tables give a number, a reason or an input error", {
  set.seed(5)
  for (trial in 1:80) {
    n <- sample(2:12, 1)
    rows <- matrix(rpois(n * 5, rexp(n * 5) * sample(c(0.2, 1, 8), 1)), n)
    found <- tryCatch(as_meant(compare_groups(
      rows, rep_len(seq_len(sample(2:3, 1)), n), c(0, 1, 3), sample(c("sample", "pooled"), 1),
      size = list(NULL, NULL, "common", 4)[[sample(4, 1)]],
      datatype = sample(c("abundance", "incidence"), 1),
      cluster = if (trial %% 3 == 0) sample(5, n, replace = TRUE)
    )), unseen_error = conditionMessage)
    if (is.character(found)) {
      expect_match(found, "^No (row|group)")
      next
    }
    numbers <- as.matrix(found[4:11])
    expect_false(any(is.nan(numbers) | is.infinite(numbers)))
    expect_false(any(is.na(rowSums(numbers)) & is.na(found$note)))
    expect_output(print(found), "q = 3")
  }
})

test_that("bad arguments are refused", {
  expect_input_error(compare_groups(plots), "`by` is missing")
  expect_input_error(compare_groups(plots, rep("a", 40)), "only the group")
  expect_input_error(compare_groups(plots, 1:3), "`by` has 3 values")
  expect_input_error(compare_groups(plots, habitat, size = 9, coverage = 0.5), "Both")
  expect_input_error(compare_groups(plots, habitat, coverage = 95), "between 0 and 1")
  expect_input_error(compare_groups(plots, habitat, q = -1), "`q`")
  expect_input_error(compare_groups(plots, habitat, cluster = c(NA, 1:39)), "`cluster` is missing")
})

test_that("both figures draw the result's own numbers", {
  found <- compare_groups(woodland, woodland_habitat, q = 0:1)
  points <- function(...) subset(figure_of(found, ...)$marks, kind == "point")
  expect_equal(points()$x, found$difference)
  expect_equal(points(type = "groups")$y[1:2], found$estimate[c(1, 4)])
  withr::local_pdf(NULL)
  untested <- compare_groups(plots, rep(1:2, c(1, 39)), level = "pooled")
  for (result in list(found, found[2, ], untested)) for (type in c("differences", "groups")) {
    expect_no_warning(plot(result, type = type))
    if (requireNamespace("ggplot2", quietly = TRUE)) {
      expect_no_warning(print(ggplot2::autoplot(result, type = type)))
    }
  }
})

test_that("the orders are those that hill_numbers() takes", {
  found <- compare_groups(woodland, woodland_habitat, q = 1000, size = 10, datatype = "incidence")
  own <- hill_numbers(as_incidence(woodland, by = woodland_habitat), q = 1000, size = 10)
  expect_equal(found$estimate, own$estimate[match(found$group, own$assemblage)])
  expect_false(anyNA(found$p_value))
  expect_input_error(compare_groups(woodland, woodland_habitat, q = 1001), "0 to 1,000")
})
