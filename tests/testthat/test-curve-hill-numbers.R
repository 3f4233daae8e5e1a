counts <- c(1, 1, 1, 2, 2, 3, 5, 9)
habitats <- as_incidence(woodland, by = woodland_habitat)

own_hill <- function(x, q) {
  p <- x[x > 0] / sum(x)
  if (q == 1) exp(-sum(p * log(p))) else sum(p^q)^(1 / (1 - q))
}

test_that("the asymptote is that of Diversity(), and of richness() at order 0", {
  q <- c(0, 0.5, 1, 2, 3)
  for (x in list(as_abundance(counts), habitats[1])) {
    found <- hill_numbers(x, q)
    expect_named(found, c("assemblage", "q", "size", "coverage", "observed", "estimate", "se",
                          "lower", "upper", "note"))
    spade <- Diversity(x, q = q, nboot = 0)$Hill_numbers
    expect_equal(found$estimate, unname(spade[, "ChaoJost"]))
    expect_equal(found$observed, vapply(q, own_hill, 0, x = rep(x$k, x$f)))
    limits <- c("estimate", "se", "lower", "upper")
    chao <- richness(x, if (x$type == "incidence") "chao2" else "chao1")
    expect_equal(unlist(found[1, limits]), unlist(chao[limits]))
  }
})

test_that("a huge upper limit of the asymptote has a note, and ordinary samples draw none", {
  set.seed(1)
  share <- rlnorm(50)
  individuals <- function(n) as_abundance(rmultinom(100, n, share), species_in = "rows")
  units <- function(n) lapply(1:20, function(i) as_incidence(woodland[sample(60, n), ]))
  noted <- function(found) grepl("too small to bound", found$note)
  for (small in list(c(1, 1, 2), individuals(8), individuals(30), units(2), units(3))) {
    found <- hill_numbers(small, q = c(0.5, 1, 2))
    expect_true(any(noted(found)))
    expect_identical(noted(found), (found$upper > 5 * found$estimate) %in% TRUE)
  }
  for (ordinary in list(individuals(100), units(10))) {
    expect_false(any(noted(hill_numbers(ordinary, q = c(0.5, 1, 2)))))
  }
})

test_that("completeness and evenness equal those of iNEXT.4steps", {
  q <- c(0, 0.5, 1, 1.5, 2, 3)
  expect_near(hill_numbers(counts, q, measure = "completeness")$estimate,
              c(0.787692, 0.828727, 0.881849, 0.931247, 0.964964, 0.992442), 1e-6)
  expect_near(hill_numbers(as_incidence(counts, units = 12), q, measure = "completeness")$estimate,
              c(0.795031, 0.836069, 0.888514, 0.936615, 0.968805, 0.993965), 1e-6)
  expect_match(hill_numbers(c(1, 1, 1, 1), c(1.5, 2), measure = "completeness")$note, "too small")

  common <- hill_numbers(counts, coverage = "common")
  expect_near(common$estimate, c(9.598642, 6.714492, 4.956229), 1e-6)
  expect_near(common$coverage, 0.969446, 1e-6)
  even <- hill_numbers(counts, measure = "evenness")
  expect_near(even$estimate, c(1, 0.664581, 0.460099), 1e-6)
  expect_equal(even$observed[2], (own_hill(counts, 1) - 1) / 7)
})

test_that("hill_numbers() and accumulation() agree, at any size or coverage", {
  columns <- c("assemblage", "q", "size", "coverage", "estimate", "se", "lower", "upper", "note")
  for (at in list(list(size = c(3.5, 30)), list(size = "common"), list(coverage = "common"))) {
    both <- lapply(c(hill_numbers, accumulation), do.call, c(list(habitats, q = c(2, 0, 0.7)), at))
    expect_equal(as.list(both[[1]])[columns], as.list(both[[2]])[columns])
  }
  uneven <- list(a = counts, none = 0, b = 3 * counts)
  expect_equal(hill_numbers(uneven, 1, "common")$size, rep(48, 3))
  expect_equal(accumulation(uneven, "common", "random", nboot = 2)$size, rep(24, 3))
  expect_equal(hill_numbers(uneven, 1, 24)$estimate[1], own_hill(counts, 1))
  expect_match(hill_numbers(c(2, 3, 5, 9), coverage = "common", nboot = 0)$note, "filtered")
  expect_false(any(grepl("Beyond twice", hill_numbers(woodland, coverage = "common")$note)))
})

test_that("orders of units and individuals give the Hill numbers of their first parts", {
  found <- accumulation(as_incidence(woodland), c(7, 60), "collector", q = 1:2)
  first <- function(size, q) own_hill(colSums(woodland[seq_len(size), ] > 0), q)
  expect_equal(found$estimate, mapply(first, found$size, found$q))
  set.seed(1)
  random <- accumulation(counts, 4, "random", q = 2, nboot = 3000)
  subsets <- utils::combn(rep(seq_along(counts), counts), 4, function(x) own_hill(tabulate(x), 2))
  expect_near(random$estimate, mean(subsets), 4 * sd(subsets) / sqrt(3000))
})

test_that("a design is followed, or noted", {
  sites <- rep(1:12, each = 5)
  clustered <- hill_numbers(as_incidence(woodland, cluster = sites))
  numbers <- c("observed", "estimate", "lower", "upper")
  expect_equal(clustered[numbers], hill_numbers(as_incidence(rowsum(woodland, sites)))[numbers])
  expect_match(clustered$note, "12 clusters")
  expect_match(hill_numbers(as_incidence(woodland, time = 1:60), size = 30)$note, "run in time")
  expect_match(hill_numbers(as_abundance(woodland, by = 1), 1:2)$note, "pooled units")

  reads <- c(rep(1:5, c(100, 60, 40, 30, 20)), 50, 400)
  noisy <- as_abundance(c(reads, rep(1, 500)), singletons = "unreliable")
  for (measure in c("diversity", "completeness", "evenness")) {
    expect_equal(hill_numbers(noisy, measure = measure)$estimate,
                 hill_numbers(as_abundance(reads, singletons = "unreliable"),
                              measure = measure)$estimate)
  }
})

test_that("a billion individuals have the errors of large-sample theory", {
  p <- c(0.5, 0.3, 0.15, 0.05)
  for (n in c(1e9, 1e14)) for (size in list(NULL, n / 2, 2 * n)) {
    found <- hill_numbers(n * p, 1:2, size)
    variance <- c(sum(p * log(p)^2) - sum(p * log(p))^2, 4 * (sum(p^3) / sum(p^2)^2 - 1))
    expect_near(found$se / (found$estimate * sqrt(variance / n)), 1, 0.02)
    expect_near((found$upper - found$lower) / found$se, 3.92, 0.2)
  }
})

test_that("tiny and awkward surveys give a number or a reason", {
  set.seed(2)
  table <- matrix(rpois(450 * 6, rexp(450 * 6, 1.5)), 450)
  surveys <- as_meant(list(
    as_abundance(table[1:150, ]), as_abundance(table[1:50, ], sampling = "poisson"), butterflies,
    as_incidence(table, by = sort(sample(150, 450, replace = TRUE))), as_frequencies(500),
    as_abundance(table, by = rep(1:15, 30), singletons = "unreliable"), as_abundance(c(1, 4e9))
  ))
  q <- c(0, 0.3, 1, 1.5, 2, 4, 50, 1000)
  for (x in surveys) {
    shares <- rbind(hill_numbers(x, q, measure = "completeness"),
                    hill_numbers(x, q, c(0, 1, 2.5, 9), measure = "evenness"),
                    hill_numbers(x, q, coverage = c(0.5, 0.95), measure = "evenness"))
    expect_false(any(c(shares$estimate, shares$upper) > 1, na.rm = TRUE))
    expect_number_or_reason(rbind(shares, hill_numbers(x, q), hill_numbers(x, q, c(0, 1, 2.5, 9)),
                                  hill_numbers(x, q, coverage = c(0.1, 0.9, 1))), floor = 0)
  }
  expect_equal(is.na(hill_numbers(butterflies)$estimate), c(FALSE, TRUE, TRUE))
})

test_that("invalid arguments are errors, and an idle one is pointed out", {
  for (q in list(-1, Inf, NA, "1", numeric())) expect_input_error(hill_numbers(counts, q), "`q`")
  expect_input_error(hill_numbers(counts, size = 5, coverage = 0.9), "only one")
  expect_input_error(hill_numbers(counts, size = "least"), "common")
  expect_input_error(hill_numbers(counts, coverage = 95), "0.95")
  expect_input_error(hill_numbers(counts, measure = "entropy"), "`measure`")
  expect_input_error(hill_numbers(counts, size = 5, measure = "completeness"), "sample itself")
  expect_input_error(hill_numbers(woodland, 1:1000, 1:1000), "limit")
  expect_input_warning(hill_numbers(counts, nboot = 999), "`nboot` was not used")
  expect_true(all(is.na(hill_numbers(counts, nboot = 0)$lower)))
})

test_that("printouts and figures say what was measured, and where", {
  expect_output(print(hill_numbers(counts)), "Asymptotic Hill numbers\n +assemblage q observed")
  expect_output(print(hill_numbers(counts, measure = "evenness")[2, ]), "Evenness.*coverage")
  expect_output(print(accumulation(counts, 5, q = 1)), " q\n")
  figure <- as_figure(hill_numbers(habitats, coverage = 0.9))
  expect_equal(c(figure$main, figure$panel_order), c("At coverage 0.9", paste("q =", 0:2)))
  profile <- as_figure(hill_numbers(habitats, 0:5, size = c(10, 30)))
  expect_equal(c(profile$xlab, unique(profile$marks$panel)),
               c("Order q", "at size 10", "at size 30"))
  curves <- accumulation(habitats, q = 0:2)
  expect_equal(unique(as_figure(curves)$marks$panel), paste("q =", 0:2))
  drawn <- function(x) as_figure(x, "completeness")$marks[c("kind", "x", "y", "yend", "panel")]
  expect_equal(drawn(curves), drawn(accumulation(habitats)))
})

test_that("draws of every measure fit its interval, and stay within what is possible", {
  counts <- c(rep(1:5, c(30, 14, 9, 6, 4)), 12, 20, 45, 80)
  for (measure in c("diversity", "completeness", "evenness")) {
    set.seed(1)
    found <- hill_numbers(counts, measure = measure, nboot = 1000, draws = TRUE)
    draws <- attr(found, "draws")
    expect_equal(dim(draws), c(1000, 3))
    expect_equal(found$upper, hill_numbers(counts, measure = measure)$upper)
    inside <- rowMeans(holds_truth(found$lower, found$upper, t(draws)))
    expect_true(all(inside > 0.92 & (inside < 0.99 | found$lower == found$upper)))
    expect_true(if (measure == "diversity") min(draws[, 1]) >= length(counts) else max(draws) <= 1)
  }
  expect_null(attr(hill_numbers(counts), "draws"))
  expect_input_error(hill_numbers(counts, draws = TRUE, nboot = 0), "nboot")
})

test_that("a sample without any variation says why its interval has no width", {
  for (survey in suppressWarnings(list(as_abundance(50), as_incidence(matrix(1, 6, 5))))) {
    expect_match(hill_numbers(survey, size = 3)$note, "has the same species")
    expect_match(hill_numbers(survey, 2)$note, "has the same species")
  }
})
