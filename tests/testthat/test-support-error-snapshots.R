# The wording of the errors that users meet most.

refusals <- list(
  "files" = alist(
    read_survey("no-such-file.csv"),
    read_lines(raw()),
    read_lines("%PDF-1.4"),
    read_lines(c("site,Robin,Wren", "wood,3,1", "park,-2,0")),
    read_lines(c("site,Robin,Wren", "wood,3,1", "park,2 or 3,0")),
    read_lines(c(",S1,S2,S3", "AC,4,0,1", "BT,1,2,0", "KL,0,1,0", "MN,1,0,0")),
    read_lines(c("site,species,count", "wood,Robin,3"), species = "speceis")
  ),
  "surveys" = alist(
    as_abundance(c(3, -1, 2)),
    as_abundance(c(0.5, 0.3, 0.2)),
    as_abundance(c(Robin = 3, Wren = NA)),
    as_abundance(mean),
    as_abundance(woodland, by = c("a", "b")),
    as_incidence(c(5, 2, 1)),
    as_incidence(c(5, 2, 1), units = 3),
    as_frequencies(c(4, -2))
  ),
  "estimates" = alist(
    richness(butterflies, "chao_1"),
    richness(butterflies, conf = 95),
    richness(butterflies, fraction = 2),
    richness(butterflies, nboot = 1e9),
    predict_new(butterflies, effort = -1),
    SuperDuplicates(observed = 40, uniques = 41, units = 12)
  ),
  "models, curves and trials" = alist(
    fit_abundance(butterflies, "lognorml"),
    fit_capture(butterflies),
    accumulation(butterflies, coverage = 95),
    effort_needed(butterflies, completeness = 95),
    as_community("gama"),
    rank_methods(richness(butterflies)),
    plot(richness(butterflies), col = "reddish")
  ),
  "SpadeR's functions" = alist(
    ChaoSpecies(c(3, 1, 1), "abundnce"),
    ChaoShared(t(woodland[1:3, ]), "abundance"),
    ChaoSpecies(c(2, 5, 1), "incidence_freq")
  )
)

show_refusal <- function(value) {
  writeLines(conditionMessage(expect_error(value, class = "unseen_error")))
}

for (subject in names(refusals)) {
  test_that(paste("errors about", subject, "read as recorded"), {
    for (call in refusals[[subject]]) expect_transcript(call, show_refusal)
  })
}
