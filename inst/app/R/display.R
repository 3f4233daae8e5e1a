# Numbers, sentences and tables as the page shows them. All text goes through tags, which escape it.

shown_rows <- 120

with_commas <- function(x) {
  trimws(formatC(x, format = "fg", digits = 15, big.mark = ","))
}

rounded <- function(x) {
  with_commas(round(x))
}

to_a_decimal <- function(x) {
  formatC(x, format = "f", digits = 1, big.mark = ",")
}

counted <- function(n, singular, plural = paste0(singular, "s")) {
  paste(with_commas(n), if (isTRUE(n == 1)) singular else plural)
}

# " (95% interval 514 to 582)", or nothing where there is none.
interval_words <- function(lower, upper, conf, shown = rounded) {
  if (is.na(lower)) {
    return("")
  }
  paste0(" (", 100 * conf, "% interval ", shown(lower),
         if (is.na(upper)) " or more" else paste(" to", shown(upper)), ")")
}

# One paragraph from pieces of text and tags, with no spaces put between them.
sentence <- function(..., class = NULL) {
  pieces <- lapply(list(...), function(piece) {
    if (is.character(piece)) span(piece, .noWS = "outside") else piece
  })
  p(class = class, pieces)
}

headline <- function(...) {
  sentence(..., class = "headline")
}

emphasised <- function(...) {
  strong(paste0(...), .noWS = "outside")
}

cautions_ui <- function(texts) {
  lapply(texts[!is.na(texts)], p, class = "caution")
}

terms_ui <- function(terms) {
  tags$dl(Map(function(term, text) tagList(tags$dt(term), tags$dd(text)), names(terms), terms,
              USE.NAMES = FALSE))
}

column_titles <- c(
  assemblage = "Group", se = "Standard error", f1 = "Seen once", f2 = "Seen twice",
  uniques = "Seen once", observed = "Species seen", units = "Samples", cutoff = "Cut-off",
  superduplicates = "Seen more often", duplicates = "Seen twice (estimated)",
  undetected_percent = "Undetected (%)", lower = "Lower limit", upper = "Upper limit",
  effort = "Further effort", additional = "Further individuals or samples", q = "Order q",
  estimate_versus = "Estimate (versus)", p_value = "p", p_adjusted = "p, adjusted"
)

# Not worth their width on the page when every row has the same value.
setting_columns <- c("assemblage", "versus", "cutoff", "measure", "estimator")

title_case <- function(name) {
  plain <- sub("^(.)", "\\U\\1", gsub("_", " ", name), perl = TRUE)
  unname(ifelse(name %in% names(column_titles), column_titles[name], plain))
}

method_titles <- c(
  ace = "ACE", ace1 = "ACE-1", ice = "ICE", ice1 = "ICE-1", ichao1 = "iChao1", ichao2 = "iChao2",
  chao1_bc = "Chao1, bias-corrected", chao2_bc = "Chao2, bias-corrected",
  superduplicates = "SuperDuplicates", gamma_poisson = "Gamma-Poisson",
  gamma_poisson_bayes = "Gamma-Poisson, Bayes"
)

surnames <- paste(
  "bray|bunge|chao|curtis|darroch|gaussian|good|horn|horvitz|jaccard|jost|lee|lin|magnussen",
  "morisita|polasky|ratcliff|shen|solow|sorensen|thompson|toulmin|wang", sep = "|"
)

# "smoothed_good_toulmin" is "Smoothed Good-Toulmin".
method_title <- function(method) {
  edit <- function(text, pattern, replacement) gsub(pattern, replacement, text, perl = TRUE)
  plain <- edit(method, "_|(?<=knife|lee)(?=[0-9])", " ")
  plain <- edit(plain, sprintf("\\b(?=(%s)\\b)(.)", surnames), "\\U\\2")
  plain <- edit(plain, "([A-Z][a-z]+) (?=[A-Z])", "\\1-")
  plain <- edit(plain, "(\\b(?:npmle|mle|mvue)$|^.)", "\\U\\1")
  unname(ifelse(method %in% names(method_titles), method_titles[method], plain))
}

cell_text <- function(column) {
  if (!is.numeric(column)) {
    return(replace(as.character(column), is.na(column), ""))
  }
  # Three figures of the smallest number, and no decimals that would be zero all the way down.
  smallest <- min(abs(column[column != 0]), Inf, na.rm = TRUE)
  exact <- vapply(0:3, function(n) all(abs(column - round(column, n)) < 1e-9, na.rm = TRUE), NA)
  decimals <- min(which(exact) - 1, 1 + (smallest < 10) + (smallest < 1))
  replace(formatC(as.double(column), format = "f", digits = decimals, big.mark = ","),
          is.na(column), "\u2013")
}

# A result's table, with empty columns left out and each distinct note once below it.
result_table_ui <- function(frame, label, columns = NULL) {
  if (is.null(columns)) columns <- setdiff(names(frame), "note")
  shown <- utils::head(frame, shown_rows)[c(columns, "note")]
  shown[["note"]] <- note_words(utils::head(frame, shown_rows))
  notes <- unique(stats::na.omit(shown[["note"]]))
  if (length(notes) > 0) shown[["note"]] <- as.character(match(shown[["note"]], notes))
  alike <- lengths(lapply(frame[names(shown)], unique)) == 1
  shown <- shown[(colSums(!is.na(shown)) > 0 | names(shown) == "estimate") &
                   !(alike & names(shown) %in% setting_columns)]
  labels <- names(shown) %in% c("method", "measure", "estimator")
  shown[labels] <- lapply(shown[labels], method_title)
  tests <- startsWith(names(shown), "p_")
  shown[tests] <- lapply(shown[tests], function(p) replace(cell_text(p), p < 0.001, "< 0.001"))
  tagList(
    table_ui(shown, label, title_case(names(shown))),
    if (length(notes) > 0) tags$ol(class = "notes", lapply(notes, tags$li)),
    if (nrow(frame) > shown_rows) {
      p(class = "hint", paste0("The first ", shown_rows, " of ", with_commas(nrow(frame)),
                               " rows. The download has them all."))
    }
  )
}

# A region of its own, so that a wide table scrolls by finger or keyboard and the page does not.
table_ui <- function(frame, label, titles = names(frame)) {
  align <- unname(ifelse(vapply(frame, is.numeric, NA), "number", "text"))
  cells <- unname(lapply(frame, cell_text))
  rows <- lapply(seq_len(nrow(frame)), function(i) {
    tags$tr(Map(function(column, class) tags$td(column[i], class = class), cells, align))
  })
  header <- tags$tr(unname(Map(tags$th, titles, class = align, scope = "col")))
  div(class = "scroller", role = "region", tabindex = 0, `aria-label` = label,
      tags$table(class = "table", tags$thead(header), tags$tbody(rows)))
}

listing_ui <- function(label, ...) {
  tags$pre(role = "region", tabindex = 0, `aria-label` = label, ...)
}
