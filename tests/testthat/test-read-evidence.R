# Cells that overrule a header, and what is set aside or doubted because of them.

carabids <- paste(rep(c("Carabus", "Amara", "Abax", "Nebria"), each = 3),
                  c("alba", "nigra", "minor"))

# Counts as skewed as real ones, at twelve sites.
catch <- function(seed = 1) {
  withr::local_seed(seed)
  counts <- matrix(stats::rnbinom(144, mu = rep(12 / 1:12, each = 12), size = 0.7), 12)
  renamed(counts + diag(12), paste0("S", 1:12), carabids)
}

catch_records <- function(header = c("site", "species", "count")) {
  as_records(catch(), header)
}

one_row_each <- function() {
  records <- catch_records()
  records[rep(seq_len(nrow(records)), records$count), 1:2]
}

test_that("counts are found by their cells beside other numbers under unknown headers", {
  for (seed in 1:5) {
    records <- as_records(catch(seed), c("site", "species", "isendeid"))
    withr::local_seed(seed)
    records$tuul <- sample(10:60, 12)[factor(records$site)]
    records$tiib <- sample(20:90, 12)[factor(records$species)]
    expect_counts(expect_silent(read_lines(as_lines(records[c(4, 1, 2, 5, 3)]))), catch(seed))
  }
})

test_that("a header of counts does not make counts of a running number or of a site's value", {
  rows <- one_row_each()
  numbered <- cbind(rows, catch_count = seq_len(nrow(rows)))
  expect_counts(suppressWarnings(read_lines(as_lines(numbered))), catch())
  records <- catch_records(c("site", "species", "n_beetles"))
  records$trap_count <- c(5, 6, 8)[as.integer(factor(records$site)) %% 3 + 1]
  expect_counts(read_lines(as_lines(records)), catch())
})

test_that("cells that look like counts are not passed over for a header like an identifier's", {
  records <- catch_records(c("site", "species", "beetle no"))
  twice <- rbind(records, as_records(catch(2), names(records)))
  outcome <- tryCatch(read_lines(as_lines(twice)), condition = identity)
  expect_match(conditionMessage(outcome), "\"beetle no\".*\n.*`count")
  expect_counts(read_lines(as_lines(twice), count = "beetle no"), catch() + catch(2))
})

test_that("density and biomass that agree on presence raise no question", {
  records <- catch_records(c("site", "species", "density_m2"))
  records$density_m2 <- records$density_m2 / 8
  records$biomass_mg <- records$density_m2 * 1.3
  read <- read_lines(as_lines(records))
  expect_equal(sign(as.matrix(read))[rownames(catch()), carabids], sign(catch()))
  expect_input_error(as_abundance(read), "does not count individuals")
})

test_that("a cover that is NA is not taken for a presence", {
  records <- as_records(catch(), c("site", "species", "cover"), zeros = TRUE)
  records$cover[records$cover == 0] <- NA
  expect_counts(answers(as_lines(records))$`none were seen`, catch())
})

test_that("sites whose species were listed but not counted are not lost samples", {
  records <- catch_records()
  records$count[records$site %in% c("S2", "S3")] <- NA
  expect_equal(vapply(answers(as_lines(records)), nrow, 0, USE.NAMES = FALSE), c(12, 12))
})

test_that("where on the plant an animal was found does not split its site", {
  rows <- one_row_each()
  withr::local_seed(2)
  rows$location <- sample(c("leaf", "stem", "ground"), nrow(rows), TRUE)
  expect_warning(read <- read_lines(as_lines(rows)), "differ in \"location\" were pooled")
  expect_counts(read, catch())
})

test_that("numbered plots divide their sites wherever their column stands, and despite gaps", {
  rows <- one_row_each()
  withr::local_seed(3)
  rows$quadrat <- sample(4, nrow(rows), TRUE)
  units <- function() nrow(unique(rows[c("site", "quadrat")]))
  expect_equal(nrow(expect_silent(read_lines(as_lines(rows)))), units())
  rows$quadrat[seq(5, 100, 5)] <- NA
  expect_warning(expect_equal(nrow(read_lines(as_lines(rows))), units()), "no \"quadrat\" make")
})

test_that("words under a header of counts are not taken for one individual each", {
  records <- catch_records(c("site", "species", "abundance"))
  records$abundance <- rep_len(c("common", "absent", "rare"), nrow(records))
  chosen <- answers(as_lines(records))[[1]]
  expect_equal(sum(chosen$count), sum(records$abundance != "absent"))
})

test_that("every sex and stage is offered and added up, however few it holds", {
  records <- catch_records(c("site", "species", "males"))
  row <- seq_len(nrow(records))
  records <- cbind(records, females = row %% 2, juveniles = ifelse(row %% 20 == 0, 3, ""))
  added <- expect_error(read_lines(as_lines(records)), class = "unseen_question")$choices$`added up`
  expect_equal(sum(read_lines(as_lines(records), count = added$count)$count),
               sum(catch()) + sum(row %% 2) + 3 * sum(row %% 20 == 0))
})

test_that("doubts about a column outlast the preview of a long file", {
  records <- do.call(rbind, lapply(1:80, function(i) as_records(catch(i))))
  names(records)[3] <- "beetle no"
  expect_gt(nrow(records), 5000)
  doubt <- function(records) {
    conditionMessage(tryCatch(read_lines(as_lines(records)), condition = identity))
  }
  expect_match(doubt(records), "beetle no")
  records <- rbind(replace(records, 3, 1), records)
  names(records)[3] <- "isendeid"
  expect_match(doubt(records), "isendeid")
})

test_that("a column that is ignored has no say in the reading", {
  rows <- one_row_each()
  row <- seq_len(nrow(rows))
  rows <- cbind(rows, obs_day = row, vanus = 2 + row^2 %% 8)
  expect_counts(suppressWarnings(read_lines(as_lines(rows), ignore = "obs_day")), catch())
  expect_input_error(read_lines(as_lines(rows), ignore = 1:4, species_in = "rows"), "no column")
})

test_that("a code for a missing count is reported, and does not hide its column", {
  records <- catch_records(c("site", "species", "n_beetles"))
  records$n_beetles[c(4, 9)] <- -99
  expect_input_error(read_lines(as_lines(records)), "row 5.*\"-99\"")
})

test_that("a record that repeats some headers is no header", {
  records <- cbind(adult = "adult", larva = c("larva", ""), catch_records()[1:20, ])
  expect_equal(sum(read_lines(as_lines(records))$count), sum(records$count))
})

test_that("plots that are numbered afresh under an unknown header are not pooled in silence", {
  records <- catch_records()
  site <- as.integer(sub("S", "", records$site))
  records <- cbind(talu = c("Ek", "Tor", "Vik", "Holm")[(site - 1) %/% 3 + 1],
                   plot = (site - 1) %% 3 + 1, records[-1])
  outcome <- tryCatch(read_lines(as_lines(records)), condition = identity)
  expect_match(conditionMessage(outcome), "talu")
  expect_equal(nrow(read_lines(as_lines(records), unit = c("talu", "plot"))), 12)
})

test_that("a plant and its visitor are both offered as the species", {
  plants <- paste("Carex", c("nigra", "flava", "hirta", "elata", "acuta", "digitata", "alba"))
  visits <- one_row_each()
  names(visits)[2] <- "pollinator_species"
  visits$plant_species <- rep_len(plants, nrow(visits))
  expect_counts(answers(as_lines(visits))$pollinator_species, catch())
})

test_that("the finest rank names the taxa where no column names species", {
  records <- catch_records(c("site", "Family", "count"))
  families <- paste0(sub(" ", "", carabids), "idae")
  records$Order <- paste0(sub(" .*", "", records$Family), "ptera")
  records$Family <- families[match(records$Family, carabids)]
  expect_counts(read_lines(as_lines(records[c(1, 4, 2, 3)])), renamed(catch(), species = families))
})

test_that("records of nothing are no species, though species may begin like them", {
  names <- c("No Animal", "no_insects", "Camera Misfire", "Vehicle", "Sin arv", "No ID")
  records <- rbind(catch_records(), data.frame(site = "S1", species = names, count = 1))
  read <- read_lines(as_lines(records))
  expect_setequal(colnames(read), c(carabids, "Sin arv", "No ID"))
  expect_match(account(read), "Left out 4 names.*\"No Animal\"")
})

test_that("totals by phylum after the species, or by year before the sites, are set aside", {
  counts <- catch()
  phyla <- cbind(Mollusca = rowSums(counts[, c(TRUE, FALSE)]),
                 Annelida = rowSums(counts[, c(FALSE, TRUE)]))
  expect_counts(read_lines(wide_lines(cbind(counts, phyla), "site")), counts)
  years <- rbind(`2016` = colSums(counts %/% 2), `2019` = colSums(counts - counts %/% 2))
  expect_counts(read_lines(wide_lines(t(rbind(years, counts)), "species")), counts)
})

test_that("a row of explanations, or of one letter repeated, is not taken for data or header", {
  lines <- as_lines(catch_records())
  legend <- "The first letters give the valley,As determined by the second author in May,"
  expect_counts(read_lines(append(lines, legend, 1)), catch())
  types <- paste(c("", rep("Q", 12)), collapse = ",")
  expect_counts(read_lines(c(types, wide_lines(catch()))), catch())
})

test_that("a header that comes again with one name changed is set aside", {
  lines <- as_lines(catch_records())
  expect_counts(read_lines(append(lines, "plot,species,count", 20)), catch())
})

test_that("a checklist whose ticks are not read draws a warning", {
  records <- as_records(catch(), c("site", "species", "count"), zeros = TRUE)[1:2]
  expect_warning(read_lines(as_lines(records)), "Every species was read as present")
})

test_that("a few columns of traits are not taken for units in silence", {
  traits <- cbind(flies = rep(0:1, 6), nocturnal = rep(c(1, 1, 0), 4))
  rownames(traits) <- carabids
  expect_match(capture_warnings(read_lines(wide_lines(traits, "species"))), "only units read",
               all = FALSE)
  listed <- expect_silent(read_lines(wide_lines(traits, "species"), count = FALSE))
  expect_equal(dim(listed), c(1, 12))
})

test_that("records without a unit can be left out by naming its column", {
  records <- catch_records()
  records$site[c(5, 30, 60)] <- ""
  chosen <- answers(as_lines(records))
  expect_equal(vapply(chosen, function(x) sum(x$count), 0, USE.NAMES = FALSE),
               sum(catch()) - c(sum(records$count[c(5, 30, 60)]), 0))
})

test_that("species stay together however the columns that describe the sites are mixed in", {
  counts <- catch()
  for (seed in 1:10) {
    withr::local_seed(seed)
    about <- cbind(depth = sample(5:40, 12), sal = round(stats::runif(12, 20, 35), 1),
                   kasvatus = round(stats::rnorm(12), 2), aasta = 2020 + 1:12 %% 2)
    is_first <- sample(c(TRUE, FALSE), 4, TRUE)
    cells <- cbind(about[, is_first, drop = FALSE], counts[, sample(12)],
                   about[, !is_first, drop = FALSE])
    expect_counts(read_lines(wide_lines(cells, "site")), counts)
  }
})

test_that("a site's altitude does not stand in for its unknown column of sites", {
  records <- catch_records(c("lomp", "species", "count"))
  records$lomp <- as.integer(sub("S", "", records$lomp))
  records <- cbind(altitude = 40 + 7 * records$lomp, records)[order(records$species), ]
  expect_counts(expect_silent(read_lines(as_lines(records))), renamed(catch(), 1:12))
})

test_that("sexes beside numbered sites are no units, and their sum is counted once", {
  for (total in c("Count", "No.", "kokku")) {
    records <- as_records(renamed(beetles, 1:4), c("site", "species", total))
    records <- cbind(records[1:2], males = records[[3]] %/% 2,
                     females = records[[3]] - records[[3]] %/% 2, records[3])
    expect_counts(read_lines(as_lines(records)), renamed(beetles, 1:4))
    expect_counts(read_survey(records, quiet = TRUE), renamed(beetles, 1:4))
  }
})

test_that("a numbered list of species is no table of frequencies", {
  ranked <- data.frame(id = 1:7, name = carabids[1:7], isendeid = c(21, 11, 6, 4, 2, 1, 1))
  expect_equal(suppressMessages(richness(ranked, method = "chao1"))$observed, 7)
})

test_that("numbers under \"Seen\" are counts, and Latin names under \"Type\" are species", {
  for (header in list(c("site", "species", "Seen"), c("plot", "Prey", "Found"),
                      c("site", "Type", "count"))) {
    read <- read_lines(as_lines(catch_records(header)))
    expect_counts(read, catch())
    expect_null(read$presence_only)
  }
})

test_that("a data frame has its species in rows under a header that says so", {
  counts <- renamed(beetles, c("Ashby", "Brenton", "Calder", "Dale"), paste0("K", 1:5))
  frame <- data.frame(Species = colnames(counts), t(counts))
  expect_equal(suppressMessages(as_abundance(frame))$assemblage, rownames(counts))
})

test_that("an unknown measurement at the edge of a small table is not counted in silence", {
  expect_warning(read_lines(wide_lines(beetles, "trap", korgus = c(567, 520, 894, 230))), "korgus")
  places <- renamed(catch()[1:5, ], paste(c("Oak", "Mill", "Church", "North", "Long"), "Wood"))
  expect_warning(read_lines(wide_lines(t(places), "species", `Red list` = 0:3)), "Red list")
})

test_that("lists of names in any language are known by the names that they share", {
  birds <- c("Rasvatihane", "Metsvint", "Punarind", "Ohakalind", "Kuldnokk", "Siisike")
  lists <- cbind(P1 = birds[1:4], P2 = birds[2:5], P3 = birds[c(1, 3, 5, 6)])
  expect_equal(dim(read_lines(as_lines(lists), header = TRUE)), c(3, 6))
})

test_that("a few codes that look like families do not make the other codes metadata", {
  codes <- c(paste0("Kal", letters[1:12]), paste0("tork", c(outer(letters[1:8], 1:5, paste0))))
  codes[c(14, 30, 50)] <- c("sphidae", "hytuinae", "cucidae")
  counts <- renamed(do.call(cbind, lapply(1:5, catch))[, 1:52], species = codes)
  expect_counts(suppressWarnings(read_lines(wide_lines(counts, "site"))), counts)
})

test_that("records with two names, and tables of classes, are not lists", {
  twice <- data.frame(site = rep(c("A", "B"), each = 12), name = carabids, accepted = carabids)
  expect_equal(dim(read_lines(as_lines(twice))), c(2, 12))
  classes <- array(c("", "rare", "frequent", "abundant")[pmin(catch(), 3) + 1], c(12, 12),
                   dimnames(catch()))
  expect_counts(read_lines(wide_lines(classes, "site"), presence = TRUE), sign(catch()))
})

test_that("codes under \"present\" and years under \"Observed\" are not individuals", {
  records <- catch_records()[1:2]
  for (column in list(data.frame(present = c(9, 1, 1)), data.frame(Observed = 2019:2021))) {
    column <- column[rep_len(1:3, nrow(records)), , drop = FALSE]
    expect_counts(read_lines(as_lines(cbind(records, column))), sign(catch()))
  }
})

test_that("yes or no under a word for a place does not split the units", {
  records <- catch_records()
  records$nest <- rep_len(c("N", "Y", "N"), nrow(records))
  expect_counts(suppressWarnings(read_lines(as_lines(records))), catch())
})

test_that("adults are not added to their sexes, nor lengths to counts", {
  records <- catch_records(c("site", "species", "males"))
  row <- seq_len(nrow(records))
  records <- cbind(records, females = row %% 3, juveniles = row^2 %% 5,
                   adult_length = 20 + row %% 9)
  records$adults <- records$males + records$females
  added <- expect_error(read_lines(as_lines(records)), class = "unseen_question")$choices$`added up`
  expect_equal(added$count, c("males", "females", "juveniles"))
})

test_that("\"OTU_ID\" above samples that are named by numbers is a header", {
  counts <- renamed(catch(), c(107:112, 101:106), paste0("OTU", 1:12))
  expect_counts(read_lines(wide_lines(t(counts), "OTU_ID")), counts)
})

test_that("abundances of groups after the species are not species", {
  groups <- cbind(mollusc_abundance = rowSums(catch()[, c(1, 4, 9)]),
                  abundance_large = rowSums(catch()[, c(2, 4, 7)]))
  expect_counts(read_lines(wide_lines(cbind(catch(), groups), "site")), catch())
})

test_that("a column that joins a plant to its visitor is not taken for the species", {
  visits <- one_row_each()
  names(visits)[2] <- "putukas"
  plants <- paste("Carex", c("nigra", "flava", "hirta", "elata", "acuta"))
  visits$taim <- rep_len(plants, nrow(visits))
  visits$paar <- paste(visits$putukas, "-", visits$taim)
  expect_counts(answers(as_lines(visits))$putukas, catch())
})

test_that("records whose species go unrecognised are offered as records", {
  records <- as_records(renamed(catch(), species = paste0("K", 1:12)), c("site", "Type", "count"))
  expect_equal(dim(answers(as_lines(records))$Type), c(12, 12))
})

test_that("counts under a word for a sample are not the units", {
  records <- catch_records(c("date", "species", "sample_n"))
  records$date <- paste0("2024-05-", 10 + as.integer(sub("S", "", records$date)))
  records$sample_n <- pmax(records$sample_n - 3, 1)
  read <- read_lines(as_lines(records))
  expect_equal(c(nrow(read), sum(read$count)), c(12, sum(records$sample_n)))
})

test_that("yes or no under \"young\" is not taken for the count", {
  lines <- c("site,species,young", "A,Robin,no", "A,Wren,yes", "A,Blackbird,no", "B,Robin,yes",
             "B,Wren,no", "B,Blue Tit,no")
  expect_equal(ncol(answers(lines)$`each row is one individual`), 4)
})

test_that("a record with a count is no header, and a catchfly is no catch", {
  lines <- c("Pond,Net,Species,Count", "Pond,Net,Newt,2", "Pond,Trap,Frog,3", "Ditch,Net,Toad,1")
  expect_equal(sum(read_lines(lines)$count), 6)
  counts <- cbind(Catchfly = c(0, 2, 0, 1), catch())
  expect_warning(read_lines(wide_lines(counts, "site")), "Catchfly")
})
