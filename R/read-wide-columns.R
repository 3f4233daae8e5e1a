# Which columns of a wide table hold counts.

count_columns <- function(sheet, label_columns, in_rows) {
  argument <- if (in_rows) "unit" else "species"
  given <- find_columns(sheet, sheet$options[[argument]], argument)
  if (length(given) > 0) {
    return(sort(given[sheet$role[given] != "ignored"]))
  }
  header <- sheet$header
  is_label <- seq_along(header) %in% c(label_columns, numbered_label_column(sheet))
  is_total <- !is_label & total_columns(sheet, is_label, in_rows)
  is_open <- !is_label & !is_total & sheet$role != "ignored" &
    (nzchar(header) | diff(sheet$cells$start) > 1)
  score <- cell_scores(sheet, sheet$log$species_in, which(is_open))
  is_count <- replace(is_open, is_open, score > 0)
  if (!any(is_count)) {
    abort_input("No column of the table holds counts.",
                "Name its columns with `species`, `unit` and `count`, or check `sep` and `sheet`.")
  }
  leave_out(sheet, header[is_total], "a total", "column")
  is_lost <- is_open & !is_count & nzchar(header) == in_rows
  leave_out(sheet, column_names(sheet, which(is_lost)), "not counts", "column")
  is_odd <- (if (in_rows) sheet$unnumbered & sheet$odd else sheet$odd)[is_open]
  # Little speaks against some of the numbers that adjoin the counts, but that they come together.
  run <- cumsum(sheet$text | sheet$role != "")
  is_near <- (run %in% run[is_count] & sheet$role == "" & !sheet$measure_word)[is_open] &
    own_cell_scores(sheet, sheet$log$species_in, which(is_open)) > -doubtful_margin
  is_near <- is_near | sheet$after_total[is_open]
  is_doubtful <- abs(score) < cutoff$doubtful_cell | ifelse(score > 0, is_odd, is_near)
  kind <- paste(run, sheet$shape)[is_open]
  doubtful <- which(is_open)[is_doubtful | score < 0 & kind %in% kind[is_doubtful & score < 0]]
  doubtful <- doubtful[sheet$content[doubtful] %in% c("number", "marks") &
                         !is_ground_cover(header[doubtful])]
  is_sum <- function(j) {
    others <- setdiff(which(is_count), j)
    is_row_total(sheet, j, others) || is_row_total(sheet, j, others, sign)
  }
  sheet$log$doubtful <- setdiff(doubtful, Filter(is_sum, utils::head(doubtful, 20)))
  note_unused_numbers(sheet, which(is_count), which(is_open & !is_count))
  which(is_count)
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
cell_scores <- function(sheet, species_in, j) {
  own <- own_cell_scores(sheet, species_in, j)
  n <- length(j)
  bond <- weigh(reading_weights$bond, bond_evidence(sheet, j))
  # The best column is taken on trust, and what lies beyond the ends is no count.
  own <- own + (seq_len(n) == which.max(own) & own > 0) * 4 * reading_weights$bond[["neighbours"]]
  edge <- -reading_weights$bond[["neighbours"]]
  left <- right <- rep(edge, n)
  for (round in seq_len(min(12, max(n - 1, 0)))) {
    left <- c(edge, pmax(pmin((own + left)[-n], bond), -bond))
    right <- c(pmax(pmin((own + right)[-1], bond), -bond), edge)
  }
  own + left + right
}

bond_evidence <- function(sheet, j) {
  both <- function(x, join) join(x[j[-1]], x[j[-length(j)]])
  is_joined <- diff(cumsum(sheet$role == "total")[j]) == 0
  list(neighbours = is_joined, both_numbers = is_joined & both(!sheet$text, `&`),
       same_style = both(sheet$shape, `==`))
}
