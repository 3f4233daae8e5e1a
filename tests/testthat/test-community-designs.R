grid <- expand.grid(x = 1:10, y = 1:6)
census <- as_incidence(woodland, time = 60:1, coords = grid)
drawn_units <- function(survey) match(rownames(as.matrix(survey)), rownames(woodland))

test_that("each design draws the units that it describes, and declares them", {
  set.seed(1)
  run <- simulate_survey(census, 12, design = "time")
  expect_equal(diff(drawn_units(run)), rep(-1, 11))
  expect_equal(run$time, 61 - drawn_units(run))

  block <- simulate_survey(census, 12, design = "block")
  units <- drawn_units(block)
  distance <- as.matrix(stats::dist(grid))[units[1], ]
  expect_lte(max(distance[units]), min(distance[-units]))
  expect_equal(block$coords, as.matrix(grid)[units, ], ignore_attr = TRUE)

  patches <- simulate_survey(census, 12, design = "clusters", clusters = 4)
  expect_equal(as.vector(table(patches$cluster)), rep(3, 4))
  expect_equal(anyDuplicated(drawn_units(patches)), 0)

  transects <- simulate_survey(as_incidence(woodland, cluster = grid$y), 30, design = "clusters")
  expect_equal(as.vector(table(grid$y[drawn_units(transects)])), rep(10, 3))
  expect_null(simulate_survey(census, 12, design = "time", declare = FALSE)$time)
  expect_null(simulate_survey(census, 12)$time)
})

test_that("misnamed records become species of their own", {
  set.seed(2)
  table <- as.matrix(simulate_survey(rates = rep(50, 20), size = 10000, misnamed = 0.02))
  expect_equal(sum(table), 10000)
  expect_true(all(table[, -(1:20)] == 1))
  expect_near(ncol(table) - 20, 200, 45)
  presences <- simulate_survey(woodland, 60, misnamed = 0.1)
  expect_equal(summary(presences)$incidences, sum(woodland > 0))
  expect_equal(presences$singletons, "unreliable")
})

test_that("the package's methods and a user's own are given the same designed surveys", {
  mine <- function(survey, fraction) richness(survey, "calibrated", fraction = fraction)
  for (options in list(list(design = c("time", "clusters", "block")), list(misnamed = 0.05),
                       list(datatype = "abundance", misnamed = 0.02))) {
    set.seed(3)
    found <- do.call(assess,
                     c(list(census, 24, list("calibrated", mine = mine), nsim = 3), options))
    expect_equal(found$mean[found$method == "mine"], found$mean[found$method == "calibrated"])
  }
})

test_that("further effort carries on in time, and sets the truth", {
  # A species arrives with every unit, and each species lasts for three units.
  relay <- as_incidence(1 * outer(1:40, 1:42, function(unit, i) i >= unit & i <= unit + 2),
                        time = 1:40)
  expect_equal(assess(relay, 10, "chao", 5, effort = 1:2, design = "time")$truth, c(10, 20))
})

test_that("a design that the census cannot give is refused", {
  expect_error(assess(woodland, design = "time"), "as_incidence", class = "unseen_error")
  expect_error(assess("zipf", design = "block"), "coords", class = "unseen_error")
  expect_error(assess(census, clusters = 4), "design", class = "unseen_error")
  expect_error(assess(census, misnamed = 5), "share", class = "unseen_error")
})
