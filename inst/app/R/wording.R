# The package's messages name functions and arguments, which visitors know by the page's labels.

in_quotes <- function(text) {
  paste0("\u201c", text, "\u201d")
}

# In these, [ and ] stand for the quotation marks round a label.
page_phrases <- c(
  "Use as_incidence() on the table of units and species" = "Choose [Presence in each sample]",
  "Use as_incidence()" = "Choose [Presence in each sample]",
  "Use as_abundance(), or SimilarityMult()" = "Choose [Similarity of several groups]",
  "Use as_abundance()" = "Choose [Counts of individuals]",
  "Give as_incidence() a unit-by-species table" = "Bring a table of species by samples",
  "Presence only, so use `as_incidence()`" = "Presence only",
  "Read it in parts, or give it to as_abundance() as a sparse matrix" = "Bring it in parts",
  "give the histories to as_histories()" = "use the unseen package in R",
  " in `read_survey()`" = "",
  " in as_abundance() or as_incidence()" = "",
  ", or raise `options(unseen.max_file_bytes)`" = "",
  "one of iconvlist()" = "a known one, such as latin1",
  "Give `fraction`" = "Under [Your data], give the percentage covered",
  "An interval needs `nboot` of 2 or more." = "No interval was worked out here.",
  "leave `cluster` out" = "say that the samples were scattered at random",
  "give `coords` in its place" = "say that they were side by side",
  "Give `cluster` with blocks" = "Name as sites some blocks of samples",
  "`nboot` was" = "[Bootstrap replicates] was",
  "`cutoff` was" = "The cut-off was",
  "`cutoff = Inf` uses" = "a higher one can use",
  "level = \"pooled\"" = "[Each group as a whole]",
  "method = \"exact\"" = "[Smooth, with a forecast]",
  "method = \"random\"" = "[Samples in random orders]",
  "richness() and predict_new() can, with method = \"calibrated\"" = "[Richness] can",
  ", or accumulation()" = "",
  ", or use a `size` within the sample" = "",
  " accumulation() allows for that." = "",
  ", or use tail = \"censor\" in fit_abundance()" = "",
  "See its alpha in coef(), or use" = "Use",
  "use richness()" = "see [Richness]",
  "richness()" = "[Richness]",
  "Use SuperDuplicates()" = "See [Richness]",
  "assemblages at one `coverage`" = "groups with [Diversity with every group equally well sampled]",
  "neither is `additional`" = "neither is the number to add",
  "; `multiple` places the point" = "",
  "kept for `by`" = "kept for making groups",
  "Every count in `x`" = "Every count",
  "of `x`" = "of the table",
  "in `data`" = "here",
  "`x` has" = "The table has"
)

in_page_words <- function(text, fields = list()) {
  for (phrase in names(page_phrases)) {
    text <- gsub(phrase, chartr("[]", "\u201c\u201d", page_phrases[[phrase]]), text, fixed = TRUE)
  }
  for (id in names(fields)) {
    field <- fields[[id]]
    label <- in_quotes(field$label)
    for (i in seq_along(field$choices)) {
      setting <- sprintf("`%s = \"?\\Q%s\\E\"?`", id, field$choices[[i]])
      text <- gsub(setting, paste0(label, ": ", names(field$choices)[i]), text, perl = TRUE)
    }
    # A value is shown as it would be typed in the field.
    text <- gsub(sprintf("`%s = FALSE`", id), paste0(label, ": none"), text, fixed = TRUE)
    text <- gsub(sprintf("`%s = (?|c\\(([^`]*)\\)|([^`]*))`", id), paste0(label, ": \\1"), text,
                 perl = TRUE)
    text <- gsub(paste0("`", id, "`"), label, text, fixed = TRUE)
  }
  text
}

# The notes of a result also quote methods, which the page knows by their titles. Those of a
# comparison quote groups instead, and a habitat may well be called "ice".
note_words <- function(result) {
  notes <- in_page_words(result[["note"]])
  quoted <- unlist(regmatches(notes, gregexpr("(?<=\")\\w+(?=\")", notes, perl = TRUE)))
  if (length(quoted) == 0 || "versus" %in% names(result)) {
    return(notes)
  }
  methods <- c(richness_methods()$method, richness_methods("prediction")$method)
  for (method in intersect(quoted, methods)) {
    notes <- gsub(paste0("\"", method, "\""), method_title(method), notes, fixed = TRUE)
  }
  notes
}
