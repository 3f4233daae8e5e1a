# Printing the results of the SpadeR functions: numbered sections, then notes.

#' @rdname spade-results
#' @export
print.unseen_spade <- function(x, digits = 3, ...) {
  digits <- check_whole(digits, "digits", 0, 15, single = TRUE)
  sections <- c(spade_sections(x, digits), list(Notes = note_lines(as.data.frame(x))))
  sections <- sections[lengths(sections) > 0]
  for (i in seq_along(sections)) {
    writeLines(c(if (i > 1) "", paste0("(", i, ") ", names(sections)[i]), "", sections[[i]]))
  }
  invisible(x)
}

# A named list with the lines of each section.
spade_sections <- function(x, digits) {
  UseMethod("spade_sections")
}

# nolint start: object_name_linter, object_length_linter.

#' @export
spade_sections.unseen_spade_richness <- function(x, digits) {
  c(sample_sections(x, digits),
    list("Species richness" = table_lines(x$Species_table, digits),
         "The estimators" = glossary_lines(x, "richness")))
}

#' @export
spade_sections.unseen_spade_prediction <- function(x, digits) {
  title <- paste("New species for", toString(attr(x, "further"), width = 60))
  c(sample_sections(x, digits),
    stats::setNames(list(table_lines(x$Prediction_table, digits)), title),
    list("The predictors" = glossary_lines(x, "prediction")))
}

#' @export
spade_sections.unseen_spade_shared <- function(x, digits) {
  info <- unlist(Filter(is.numeric, x$Basic_data_information))
  list("The data" = pair_lines(attr(x, "communities"), info, digits),
       "Shared species" = table_lines(x$Estimation_results, digits),
       "The estimators" = glossary_lines(x, "shared"))
}

#' @export
spade_sections.unseen_spade_diversity <- function(x, digits) {
  both <- function(index, diversity, headings, index_digits) {
    c(indented(headings[1], 2), table_lines(index, index_digits), "",
      indented(headings[2], 2), table_lines(diversity, digits))
  }
  hill <- x$Hill_numbers
  list(
    "The data" = summary_lines(x$Basic_data, digits),
    "Species richness (q = 0)" = table_lines(x$Species_richness, digits),
    "Shannon (q = 1)" = both(x$Shannon_index, x$Shannon_diversity,
                             c("Entropy", "Diversity: the exponential of entropy"), digits),
    "Simpson (q = 2)" = both(x$Simpson_index, x$Simpson_diversity,
                             c("Index", "Diversity: the inverse of the index"), digits + 2),
    "Hill numbers" = table_lines(hill, digits, character(nrow(hill))),
    "The estimators" = c(glossary_lines(x, "richness", "richness"), glossary_lines(x, "diversity"))
  )
}

#' @export
spade_sections.unseen_spade_pair <- function(x, digits) {
  c(list("The data" = pair_lines(attr(x, "communities"), x$info, digits)),
    similarity_sections(x, "Similarity", digits),
    list("The measures" = paragraphs(spade_glossary$similarity)))
}

#' @export
spade_sections.unseen_spade_many <- function(x, digits) {
  genetic <- inherits(x, "unseen_spade_genetics")
  quantity <- if (genetic) "Dissimilarity" else "Similarity"
  communities <- attr(x, "communities")
  n <- length(communities)
  shared <- x$info[startsWith(names(x$info), "D")][-seq_len(n)]
  shared <- if (n <= 9) toString(paste0(names(shared), "=", shared)) else
    paste("from", min(shared), "to", max(shared), "for a pair")
  data <- c(community_lines(communities, x$info), "",
            figure_lines(x$info[c("N", "S.total", "nboot")], digits),
            paragraphs(paste("Seen in common:", shared)))
  pairwise <- Map(pairwise_lines, x$pairwise, pairwise_matrices(x), digits)
  glossary <- spade_glossary$similarity[c(1:3, if (!genetic) 5:6)]
  glossary <- c(glossary, if (genetic) spade_glossary$genetics)
  c(list("The data" = if (genetic) sub("Distinct species", "Distinct alleles", data) else data),
    similarity_sections(x, quantity, digits),
    stats::setNames(pairwise, paste0("Pairwise ", tolower(quantity), ": ", pairwise_titles(x))),
    list("The measures" = paragraphs(glossary)))
}

# nolint end

fixed_decimals <- function(values, digits) {
  ifelse(is.na(values), "NA", formatC(as.double(values), format = "f", digits = digits))
}

# Whole numbers in full, and others to `digits` decimals.
plain_number <- function(values, digits) {
  fixed <- fixed_decimals(values, digits)
  ifelse(!is.na(values) & values == round(values), format_count(values), fixed)
}

# The first column to the left, and the rest to the right.
aligned <- function(columns) {
  sides <- c("left", rep("right", length(columns) - 1))
  cells <- Map(format, unname(columns), justify = sides)
  trimws(indented(do.call(paste, c(cells, sep = "  ")), 2), "right")
}

table_lines <- function(table, digits, labels = trimws(rownames(table))) {
  columns <- Map(function(name, values) c(trimws(name), fixed_decimals(values, digits)),
                 colnames(table), as.data.frame(table))
  aligned(c(list(c("", labels)), columns))
}

paragraphs <- function(text) {
  strwrap(text, width = min(getOption("width"), 100), indent = 2, exdent = 4)
}

summary_lines <- function(table, digits) {
  aligned(list(trimws(rownames(table)), table$Variable, plain_number(table$Value, digits)))
}

sample_sections <- function(x, digits) {
  counts <- if (is.null(x[["Rare_species_group"]])) x$Infreq_species_group else x$Rare_species_group
  shown <- utils::head(paste0(colnames(counts), "=", counts), 50)
  list("The data" = c(
    summary_lines(x$Basic_data_information, digits), "",
    paragraphs(paste0(trimws(rownames(counts)), ": ", toString(shown),
                      if (length(counts) > length(shown)) ", ..."))
  ))
}

# A line for each community, from SpadeR's numbered names such as n1 and D2.
community_lines <- function(communities, info) {
  shown <- utils::head(seq_along(communities), 20)
  headings <- c(T = "Units (T)", n = "Sample size (n)", U = "Incidences (U)", u = "Incidences (u)",
                D = "Observed (D)")
  headings <- headings[paste0(names(headings), 1) %in% names(info)]
  columns <- Map(function(heading, symbol) c(heading, format_count(info[paste0(symbol, shown)])),
                 headings, names(headings))
  labels <- ifelse(communities[shown] == shown, shown, paste0(shown, ": ", communities[shown]))
  c(aligned(c(list(c("Community", labels)), columns)),
    if (length(communities) > 20) paste("  ... and", length(communities) - 20, "more"))
}

pair_lines <- function(communities, info, digits) {
  c(community_lines(communities, info), "", figure_lines(info, digits))
}

figure_lines <- function(info, digits) {
  # Incidence has Q for f, and SimilarityPair() has f[1+] for f1.plus.
  key <- gsub("[].[]", "", sub("^Q", "f", gsub("plus", "+", names(info), fixed = TRUE)))
  described <- key %in% names(spade_glossary$figures)
  aligned(list(spade_glossary$figures[key[described]], names(info)[described],
               plain_number(info[described], digits)))
}

similarity_sections <- function(x, quantity, digits) {
  groups <- c(richness = "Presence", relative = "Relative abundance",
              WtRelative = "Relative abundance, weighted by size", absolute = "Absolute abundance")
  section <- function(prefix) {
    tables <- Filter(Negate(is.null), unclass(x)[paste0(prefix, names(groups))])
    labels <- indented(unlist(lapply(tables, rownames)), 2)
    lines <- table_lines(do.call(rbind, lapply(tables, as.data.frame)), digits + 1, labels)
    by_group <- split(lines[-1], rep(seq_along(tables), vapply(tables, nrow, 1L)))
    c(lines[1], unlist(Map(c, indented(groups[seq_along(tables)], 2), by_group), use.names = FALSE))
  }
  titles <- paste(quantity, c("of the samples (empirical)", "of the communities (estimated)"))
  stats::setNames(list(section("Empirical_"), section("estimated_")), titles)
}

pairwise_matrices <- function(x) {
  matrices <- x[[if (is.null(x[["similarity.matrix"]])) "dissimilarity_matrix" else
    "similarity.matrix"]]
  lapply(matrices, `dimnames<-`, rep(list(attr(x, "communities")), 2))
}

pairwise_titles <- function(x) {
  measures <- pairwise_measures(x$q, if (is.null(x[["goal"]])) "relative" else x$goal)
  paste0(similarity_titles[measures], " (", if (is.null(x[["goal"]])) "1-", names(measures), ")")
}

pairwise_lines <- function(table, square, digits) {
  n <- nrow(square)
  shown <- utils::head(as.data.frame(table), 45)
  known <- stats::na.omit(table$Estimate)
  c(table_lines(shown, digits, sub("^[^(]*", "", rownames(shown))),
    if (nrow(table) > 45) paste("  ... and", format_count(nrow(table) - 45), "more in `$pairwise`"),
    "", paste("  Mean over the pairs:", fixed_decimals(mean(known), digits)),
    if (n <= 10) c("", table_lines(`colnames<-`(square, seq_len(n)), digits, seq_len(n))))
}

# The entries of a glossary for the methods in a result.
glossary_lines <- function(x, glossary, measure = NULL) {
  estimates <- as.data.frame(x)
  methods <- estimates$method[if (is.null(measure)) TRUE else estimates$measure == measure]
  entries <- spade_glossary[[glossary]]
  paragraphs(entries[names(entries) %in% methods])
}

# Each distinct note once, after the rows that it concerns.
note_lines <- function(estimates) {
  noted <- estimates[!is.na(estimates$note), ]
  methods <- switch(
    toString(unique(estimates$measure)),
    richness = unlist(unname(richness_labels)), shared_richness = unlist(unname(shared_labels)),
    new_species = prediction_labels
  )
  labels <- paste0(noted$measure, " (", noted$method, ")")
  if (!is.null(methods)) {
    labels <- methods[noted$method]
  }
  paragraphs(vapply(unique(noted$note), function(note) {
    concerned <- noted$note == note
    rows <- if (sum(concerned) == nrow(estimates)) "All rows" else unique(labels[concerned])
    paste0(toString(rows, width = 150), ": ", note)
  }, ""))
}
