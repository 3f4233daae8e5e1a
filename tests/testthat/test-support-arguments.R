habitats <- as_incidence(woodland, by = woodland_habitat)

test_that("a named fraction goes to the assemblage that it names", {
  shares <- c(valley = 0.9, slope = 0.1, ridge = 0.1)
  found <- richness(habitats, "chao2", fraction = shares)
  expect_near(found$estimate[found$assemblage == "ridge"], 108.4, 0.05)
  expect_equal(richness(habitats, "chao2", fraction = cbind(shares)), found)
  expect_equal(richness(habitats["valley"], "chao2", fraction = shares)$estimate,
               found$estimate[found$assemblage == "valley"])
  expect_input_error(richness(habitats, fraction = c(valley = 0.9, slope = 0.1, rigde = 0.1)),
                     "no value for the assemblage \"ridge\", and no assemblage is called \"rigde\"")
  expect_input_error(richness(habitats, fraction = c(a = 0.9, b = 0.1, c = 0.1)), "unname")
  expect_input_error(richness(habitats, fraction = c(valley = 0.9)), "no value")
  expect_input_error(richness(habitats, fraction = c(shares, ridge = 0.5)), "repeated")
  expect_input_warning(richness(habitats, fraction = c(share = 0.1)), "serves for all")
})

test_that("named groups, units, uniques and sizes are matched too", {
  groups <- rev(stats::setNames(woodland_habitat, rownames(woodland)))
  expect_equal(summary(as_incidence(woodland, by = groups)), summary(habitats))
  expect_equal(summary(as_incidence(woodland, by = data.frame(groups))), summary(habitats))
  lists <- list(lo = c(1, 1, 2, 5), hi = c(1, 3, 3))
  expect_equal(as_incidence(lists, units = c(hi = 4, lo = 9))$units, c(9, 4))
  expect_equal(as_incidence(woodland, rev(table(woodland_habitat)), woodland_habitat), habitats)
  found <- SuperDuplicates(c(a = 90, b = 50), c(b = 10, a = 30), c(b = 5, a = 8), nboot = 0)
  expect_equal(c(found$uniques, found$units), c(30, 10, 8, 5))
  study <- assess(c("gamma", "zipf"), list(zipf = 50, gamma = 2), "chao1", nsim = 2)
  expect_equal(study$size[study$community == "gamma"], 2)
})

test_that("names that cannot be meant to match leave the order in force", {
  lookup <- c(ridge = "dry", slope = "dry", valley = "wet")
  expect_no_warning(found <- as_incidence(woodland, by = lookup[as.character(woodland_habitat)]))
  expect_setequal(found$assemblage, c("dry", "wet"))
  totals <- c(observed = 441, uniques = 101)
  expect_no_warning(SuperDuplicates(totals["observed"], totals["uniques"]))
  expect_input_warning(richness(unname(woodland[1:2, ]), fraction = c(a = 0.1, b = 0.2)), "order")
})

test_that("an argument that changes nothing says so", {
  withr::local_pdf(NULL)
  table <- as_abundance(woodland)$table
  curve <- fit_curve(habitats[1], "michaelis_menten", nboot = 0)
  calls <- alist(
    units = as_frequencies(butterflies, units = 30),
    above = as_frequencies(butterflies, above = 3),
    sampling = as_frequencies(c(5, 2), units = 4, sampling = "poisson"),
    species_in = as_abundance(table, species_in = "rows"),
    species_in = as_incidence(habitats, species_in = "rows"),
    datatype = SuperDuplicates(habitats, datatype = "abundance"),
    nboot = SuperDuplicates(40, 10, datatype = "abundance", nboot = 999),
    nboot = richness(habitats, "chao2", nboot = 999),
    cutoff = richness(habitats, "chao2", cutoff = 5),
    cutoff = predict_new(habitats, cutoff = 5),
    efforts = predict(curve, efforts = 100),
    type = plot(richness(habitats), type = "curves")
  )
  for (i in seq_along(calls)) {
    expect_input_warning(eval(calls[[i]]), paste0("`", names(calls)[i], "` was not used"))
  }
  expect_input_warning(as_abundance(as_frequencies(c(5, 2), units = 4)), "left as it is")
  expect_input_error(SuperDuplicates(habitats, units = 7), "`units` is 7")
})

test_that("every function that needs data says so when it has none", {
  for (name in setdiff(getNamespaceExports("unseen"), c("richness_methods", "run_app"))) {
    expect_error(getExportedValue("unseen", name)(), class = "unseen_error", info = name)
  }
})

test_that("a vector past the limit is refused before it is expanded", {
  expect_input_error(richness(1:3e9), "limit")
})

test_that("numbers that name the units are matched, and row numbers are not", {
  plots <- data.frame(woodland[1:4, ], row.names = c(101L, 102L, 201L, 202L))
  places <- data.frame(habitat = c("wet", "dry"), row.names = c(101L, 201L, 102L, 202L),
                       soil = rep("clay", 4))["habitat"]
  expect_equal(as_incidence(plots, by = places)$group, c(0, 0, 1, 1))
  sorted <- data.frame(habitat = c("wet", "dry", "wet", "dry"))[4:1, , drop = FALSE]
  expect_no_warning(as_incidence(plots, by = sorted))
  expect_input_warning(as_incidence(unname(woodland[1:4, ]), by = sorted), "taken in order")
})
