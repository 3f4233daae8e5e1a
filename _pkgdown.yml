# docs/ holds the written pages, so the site is built elsewhere.
destination: .build/site

template:
  bootstrap: 5

reference:
  - title: Bring in your data
    contents: [read_survey, survey_formats, unseen_table, as_abundance, as_incidence, as_frequencies, as_histories, survey-design, summary.unseen_survey, unseen_survey]
  - title: How many species are there?
    contents: [SuperDuplicates, richness, calibrated, richness_methods]
  - title: What would more sampling find?
    contents: [predict_new, effort_needed, accumulation]
  - title: How diverse is it?
    contents: [hill_numbers, compare_groups]
  - title: Fit a model
    contents: [fit_abundance, fit_capture, coef.unseen_fit, fit_curve, predict.unseen_curve_fit]
  - title: How far can an estimate be trusted?
    contents: [assess, rank_methods, plot_size_test, simulate_survey, as_community]
  - title: Run an iNEXT script
    contents: [iNEXT, ggiNEXT, DataInfo, ChaoRichness, as.incfreq]
  - title: Run a SpadeR script
    contents: [ChaoSpecies, ChaoShared, Diversity, SimilarityPair, SimilarityMult, Genetics, Prediction, spade-results]
  - title: Show the results
    contents: [unseen_result, assemblage_data, print.unseen_result, plot.unseen_result, run_app]
  - title: Data sets
    contents: [butterflies, pollutants, species_lists, woodland]
  - title: Background
    contents: [unseen-package, unseen-glossary, unseen-workers]
