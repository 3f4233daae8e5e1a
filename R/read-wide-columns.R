# Which columns of a wide table hold counts.

count_columns <- function(sheet, label_columns, in_rows) {
  argument <- if (in_rows) "unit" else "species"
  given <- find_columns(sheet, sheet$options[[argument]], argument)
  if (length(given) > 0) {
    given <- sort(given[sheet$role[given] != "ignored"])
    if (length(given) == 0) {
      abort_input(sprintf("`ignore` leaves none of the columns in `%s`.", argument), "Name fewer.")
    }
    return(given)
  }
  header <- sheet$header
  is_label <- seq_along(header) %in% c(label_columns, numbered_label_column(sheet))
  is_total <- !is_label & total_columns(sheet, is_label, in_rows)
  is_open <- !is_label & !is_total & sheet$role != "ignored" &
    (nzchar(header) | diff(sheet$cells$start) > 1)
  score <- replace(rep(-Inf, length(header)), is_open, cell_scores(sheet, which(is_open)))
  is_count <- score > 0
  if (!any(is_count)) abort_no_counts(sheet)
  leave_out(sheet, header[is_total], "a total", "column")
  is_lost <- is_open & !is_count & nzchar(header) == in_rows
  leave_out(sheet, column_names(sheet, which(is_lost)), "not counts", "column")
  sheet$log$doubtful <- doubtful_columns(sheet, score, in_rows)
  note_unused_numbers(sheet, which(is_count), which(is_open & !is_count))
  which(is_count)
}

# The table may be records whose species went unrecognised.
abort_no_counts <- function(sheet) {
  problem <- "No column of the table holds counts."
  remedy <- "Name its columns with `species`, `unit` and `count`, or check `sep` and `sheet`."
  words <- utils::head(which(sheet$text & !sheet$role %in% unit_roles & sheet$levels > 1), 6)
  given <- unlist(sheet$options[c("layout", "species_in", "species")])
  if (length(words) == 0 || !is.null(given)) abort_input(problem, remedy)
  ask(problem, lapply(column_choices(sheet, "species", words), c, layout = "long"), remedy)
}

# Those that score near 0, odd ones that were counted, and any that adjoin the counts and were left
# out with little against them.
doubtful_columns <- function(sheet, score, in_rows) {
  is_count <- score > 0
  run <- cumsum(sheet$text | sheet$role != "")
  own <- own_cell_scores(sheet, sheet$log$species_in, seq_along(score))
  is_near <- sheet$after_total |
    run %in% run[is_count] & sheet$role == "" & !sheet$measure_word &
      own > -reading_margin[[if (in_rows) "faint" else "doubtful"]]
  is_odd <- if (in_rows) sheet$odd_unit else sheet$odd | sheet$stranger
  is_out <- !is_count & score > -Inf
  is_doubtful <- abs(score) < cutoff$doubtful_cell | is_count & is_odd | is_out & is_near
  kind <- paste(run, sheet$shape)
  is_alike <- is_out & kind %in% kind[is_doubtful & !is_count]
  doubtful <- which((is_doubtful | is_alike) & sheet$content %in% c("number", "marks"))
  is_sum <- function(j) {
    others <- setdiff(which(is_count), j)
    is_row_total(sheet, j, others) || is_row_total(sheet, j, others, sign)
  }
  doubtful <- doubtful[!is_ground_cover(sheet$header[doubtful])]
  setdiff(doubtful, Filter(is_sum, utils::head(doubtful, 20)))
}

total_columns <- function(sheet, is_label, in_rows) {
  is_total <- sheet$role %in% c("total", "summary") |
    (sheet$role == "count" & (in_rows | nchar(sheet$header) > 1))
  is_number <- sheet$content == "number" & !is_label
  # With nothing to sum, the first "total" is the count itself.
  if (in_rows && all(is_total[is_number])) is_total[utils::head(which(is_number), 1)] <- FALSE
  is_total
}

own_cell_scores <- function(sheet, species_in, j) {
  weigh(reading_weights$cell[, match(species_in, c("columns", "rows"))],
        column_evidence(sheet, "cell", j))
}

# Counts stand side by side, so each of the columns `j` also gains or loses by those around it, up
# to the strength of their bond. Twelve rounds carry that as far as it matters.
cell_scores <- function(sheet, j) {
  n <- length(j)
  both <- function(x, join) join(x[j[-1]], x[j[-n]])
  is_joined <- both(cumsum(sheet$role == "total"), `==`)
  bond <- weigh(reading_weights$bond, list(
    neighbours = is_joined, numbers = is_joined & both(!sheet$text, `&`),
    same_style = both(sheet$shape, `==`)
  ))
  # What lies beyond the ends is no count, so the best column is taken on trust.
  edge <- -reading_weights$bond[["neighbours"]]
  own <- own_cell_scores(sheet, sheet$log$species_in, j)
  own[seq_len(n) == which.max(own) & own > 0] <- Inf
  left <- right <- rep(edge, n)
  for (round in seq_len(min(12, max(n - 1, 0)))) {
    left <- c(edge, pmax(pmin((own + left)[-n], bond), -bond))
    right <- c(pmax(pmin((own + right)[-1], bond), -bond), edge)
  }
  own + left + right
}

# How each column differs from its fellows: those that could be counts, or the clearly named ones.
block_evidence <- function(sheet) {
  free <- free_columns(sheet)
  named <- which(sheet$species_name[free] >= cutoff$faint_name)
  # Among many codes, a few scattered ones look like names by chance.
  are_together <- length(named) >= max(3, cutoff$together * (max(named, 0) - min(named, Inf)))
  fellows <- if (are_together) free[named] else free
  usual <- function(x) if (length(fellows) > 0) stats::median(as.double(x[fellows])) else 0
  more <- function(x) pmax(x - usual(x), 0)
  never_zero <- (sheet$zeros == 0) * ramp(usual(sheet$zeros), cutoff$zeros) *
    ramp(nrow(sheet$sample), cutoff$enough_values)
  fractional <- sum(sheet$fractions[fellows] > 0) / max(length(fellows), 1)
  is_symbol <- sheet$header %in% vocabulary("chemical") & sheet$zeros < cutoff$rarely_zero
  has_role <- !sheet$role %in% c("", "total", "count")
  style <- style_evidence(sheet, fellows, are_latin = usual(sheet$species_name) == 1)
  c(style, list(
    prior = rep(1, length(has_role)),
    words = sheet$text * sheet$wordy * (1 - sheet$zeros * pmax(sheet$species_name, 0.5)),
    unit_role = sheet$role %in% unit_roles, other_role = has_role & !sheet$role %in% unit_roles,
    series = has_role * sheet$siblings * (sheet$siblings > 0.5),
    sparse = ramp(sheet$zeros, cutoff$zeros), never_zero = never_zero,
    dense_measure = never_zero * (sheet$fractions > 0),
    measured = ramp(sheet$fractions, cutoff$fractions) * (1 - ramp(fractional, cutoff$fractional)),
    steadier = more(sheet$steady) * (sheet$siblings <= 0.5),
    measure_name = more(sheet$measure_word | sheet$count_noun & sheet$role == ""),
    unnamed = more(-sheet$species_name),
    stranger = sheet$species_name == 0 & usual(sheet$species_name) >= cutoff$faint_name &
      !style$inside & sheet$zeros == 0 & !sheet$has_one & sheet$skewed < 0.5 &
      usual(sheet$zeros) > 0,
    answers = sheet$content == "marks" & usual(sheet$content == "number") == 1 & !style$inside,
    chemical = is_symbol & sum(is_symbol & nchar(sheet$header) > 1) >= 2 &
      usual(nchar(sheet$header)) > 2
  ))
}

# A column is odd if none within the span of the commonest style is named in its style.
style_evidence <- function(sheet, fellows, are_latin) {
  shape <- name_shapes(sheet$header)
  # Common names of one word and of two are a single style.
  species <- main_style(if (are_latin) shape else sub("^(A?a)( A?a)+$", "\\1", shape), fellows)
  # A data frame that is given as counts is doubted only beside Latin names.
  odd <- species$is_odd & (are_latin | !is_frame(sheet)) &
    sheet$species_name < cutoff$likely_name + cutoff$faint_name * are_latin
  genus <- paste0("^[A-Z][a-z]+", latin_ending, "([ ._]?[0-9]+|( [a-z]+)*)$")
  odd[odd] <- !grepl(genus, sheet$header[odd])
  units <- main_style(shape, fellows)
  is_unnamed <- !grepl("9", shape, fixed = TRUE) & sheet$unit_name < cutoff$likely_name
  unnumbered <- is_unnamed & any(grepl("9", units$style, fixed = TRUE))
  is_first <- odd & species$is_before
  list(shape = shape, inside = species$is_inside, odd = odd,
       odd_first = is_first & sum(is_first & sheet$zeros > 0) < cutoff$crowd,
       between = species$is_inside & sheet$zeros >= cutoff$mostly_zero,
       odd_unit = is_unnamed & units$is_odd & !is_frame(sheet), unnumbered = unnumbered,
       after_total = unnumbered & c(FALSE, utils::head(sheet$role == "total", -1)))
}

main_style <- function(shape, fellows) {
  styles <- match(shape[fellows], shape[fellows])
  main <- fellows[styles == which.max(tabulate(styles))]
  is_settled <- length(main) >= max(4, length(fellows) / 2)
  is_before <- seq_along(shape) < min(main, Inf)
  is_inside <- !is_before & seq_along(shape) <= max(main, 0)
  list(style = if (is_settled) shape[main[1]], is_before = is_before, is_inside = is_inside,
       is_odd = is_settled & !shape %in% shape[is_inside])
}

name_shapes <- function(x) {
  # The digits of plant codes such as "ACSA3" only tell homonyms apart.
  is_code <- grepl("^[A-Z]{4,5}$", x, perl = TRUE)
  if (sum(is_code) >= 3) x <- sub("^([A-Z]{4,5})[0-9]{1,2}$", "\\1", x, perl = TRUE)
  runs <- c(A = "\\p{Lu}+", a = "\\p{Ll}+", `9` = "[0-9]+", ` ` = "[ ._]+")
  for (shape in names(runs)) {
    x <- gsub(runs[[shape]], shape, x, perl = TRUE)
  }
  x
}
