# The evidence that each column gives of the part that it plays, from 0 to 1. Every decision weighs
# the same evidence in its own way: see `reading_weights`, which also says what each piece means.

profile_columns <- function(sheet) {
  distinct <- unique(as.vector(sheet$sample))
  sheet$code <- array(match(sheet$sample, distinct), dim(sheet$sample))
  sheet <- utils::modifyList(sheet, value_evidence(sheet$code, distinct))
  # Classes such as "2a" or "*1", scattered under a numbered header, stand for numbers.
  sheet$content[sheet$content == "text" & sheet$wordy == 0 & sheet$zeros >= cutoff$mostly_zero &
                  grepl("[0-9]", sheet$header)] <- "number"
  sheet <- utils::modifyList(sheet, header_evidence(sheet))
  sheet <- utils::modifyList(sheet, contrast_evidence(sheet))
  words <- utils::head(which(sheet$content == "text"), 500)
  sheet$likeness <- replace(numeric(length(sheet$header)), words, vapply(words, function(j) {
    species_likeness(unique(sheet$sample[, j]))
  }, 0))
  sheet$naming <- species_scores(sheet)
  sheet
}

# `code` is the sample as positions in `distinct`. A few rows say little of how values are spread.
value_evidence <- function(code, distinct) {
  n <- nrow(code)
  by_column <- function(x) .colSums(x, length(x) / ncol(code), ncol(code))
  total <- function(x) by_column(x[code])
  kind <- cell_kinds(distinct)
  value <- ifelse(kind == "number", parse_measurements(distinct), 0)
  value[!is.finite(value)] <- 0
  size <- abs(value)
  filled <- total(kind %in% c("number", "present", "text"))
  numbers <- pmax(total(size > 0), 1)
  trust <- ramp(numbers, cutoff$enough_values)
  measured <- total((value < 0 | value != round(value)) &
                      !grepl("^[1-9][0-9]{0,2}([.,][0-9]{3})+$", distinct))
  # The log of the mean over the geometric mean: 0 for a constant, and large for counts.
  skew <- log(pmax(total(size), 1e-9) / numbers) - total(log(size + (size == 0))) / numbers
  step <- matrix(value[code], n)
  step <- step[-1, , drop = FALSE] - step[-n, , drop = FALSE]
  pair <- number_levels(as.vector(code) + (as.vector(col(code)) - 1) * length(distinct))
  same <- tabulate(pair)[pair]
  changes <- by_column(code[-1, , drop = FALSE] != code[-n, , drop = FALSE])
  by_chance <- n - by_column(same) / n
  serial <- ramp(n, c(4, 8)) * ramp(by_column(step == 1) / n, cutoff$serial) * (total(kind == "zero") < 2)
  levels <- round(by_column(1 / same))
  ones <- ramp(total(value == 1) / numbers * (levels - (filled < n)), cutoff$ones)
  list(
    uneven = ramp(n, cutoff$enough_values) * ramp(levels * by_column(same) / n^2, cutoff$uneven),
    levels = levels, zeros = 1 - filled / n,
    blanks = total(kind %in% c("blank", "missing")) / n,
    wordy = total(kind == "text" & !grepl("^\\W*[0-9]", distinct)) / pmax(filled, 1),
    fractions = (measured > 1) * measured / pmax(filled, 1), negative = total(value < 0) > 1,
    has_one = total(value == 1) > 0,
    ones = trust * ones,
    flag = total(!value %in% 0:1 | kind == "text") == 0,
    varied = trust * ramp(skew, cutoff$varied), skewed = trust * ramp(skew, cutoff$skewed),
    flat = trust * (levels > 3) * (1 - pmax(ones, ramp(skew, cutoff$skewed))),
    no_small = trust * (total(size > 0 & size <= 2) == 0),
    steady = filled == n & n >= 4 & total(size > 1) == n & skew < cutoff$steady,
    serial = serial, row_number = serial * (value[code[1, ]] <= 1),
    runs = ramp(1 - changes / pmax(by_chance, 1), cutoff$runs) * ramp(by_chance, cutoff$enough_values)
  )
}

header_evidence <- function(sheet) {
  header <- sheet$header
  folded <- fold_names(header)
  has <- word_finder(folded)
  key <- gsub(" ", "", folded, fixed = TRUE)
  is_number <- sheet$content != "text" & sheet$role != "ignored" & nzchar(header)
  stem <- ifelse(is_number & grepl("[0-9]| [a-z]$", folded), sub("^[0-9]+| .*", "", folded), NA)
  size <- tabulate(match(stem, stem, incomparables = NA), length(stem))[match(stem, stem)]
  score <- replace(name_scores(header), is_number, set_scores(header[is_number]))
  shape <- name_shapes(header)
  rank <- order(order(tolower(header), method = "radix"))
  rises <- rle(diff(rank) > 0 & shape[-1] == shape[-length(shape)])
  rises <- rep(rises$values & rises$lengths >= 5, rises$lengths)
  list(
    shape = shape, in_order = c(rises, FALSE) | c(FALSE, rises),
    siblings = (size > 1) * size / max(sum(is_number), 1),
    species_name = pmax(score, 0), unit_name = pmax(-score, 0),
    organism_word = has("organism"), part_word = has("part"), species_word = has("species") | is_word(header, "label") |
      grepl(amount_pattern("species_ending", "(%1$s)$", 1), key, perl = TRUE) & !has("qualifier"),
    cover_word = is_cover(header) & !has("flag"),
    count_word = has("count", except = "filler") | grepl(amount_pattern("count"), key, perl = TRUE),
    number_of = grepl("^(n|no|nr|nb|num|number|numero|nombre)( |$)", folded) | header == "#",
    place_word = has(c("sample", "place")),
    place_noun = is_word(sub(".* ", "", sub("( (id|code|name|no|[0-9]+))+$", "", folded)), c("sample", "place")),
    time_word = has("time"),
    id_word = grepl(" (id|code|key|no|nr|number|ref)$|^(id|cod|code|codigo|tag)( |$)", folded),
    size_word = has(c("trait", "measure")) & sheet$role != "count",
    measure_word = has(c("detail", "trait", "measure", "flag"), except = "label") | grepl("%", header, fixed = TRUE) |
      grepl(amount_pattern("detail", "(%1$s)$"), key, perl = TRUE)
  )
}

# How each column differs from its fellows: those that could be counts, or the clearly named ones.
contrast_evidence <- function(sheet) {
  free <- free_columns(sheet)
  named <- free[sheet$species_name[free] >= cutoff$faint_name]
  fellows <- if (length(named) >= 3) named else free
  usual <- function(x) if (length(fellows) > 0) stats::median(as.double(x[fellows])) else 0
  more <- function(x) pmax(x - usual(x), 0)
  trust <- ramp(nrow(sheet$sample), cutoff$enough_values)
  is_symbol <- sheet$header %in% vocabulary("chemical") & sheet$zeros < cutoff$rarely_zero
  has_role <- !sheet$role %in% c("", "total", "count")
  c(style_evidence(sheet, fellows, are_latin = usual(sheet$species_name) == 1), list(
    prior = rep(1, length(has_role)), text = sheet$content == "text",
    words = sheet$wordy * (1 - sheet$zeros * pmax(sheet$species_name, 0.5)),
    unit_role = sheet$role %in% unit_roles, other_role = has_role & !sheet$role %in% unit_roles,
    series = has_role * sheet$siblings * (sheet$siblings > 0.5),
    sparse = ramp(sheet$zeros, cutoff$zeros), denser = trust * more(-sheet$zeros),
    never_zero = trust * (sheet$zeros == 0) * ramp(usual(sheet$zeros), cutoff$zeros),
    measured = ramp(sheet$fractions, cutoff$fractions) *
      (1 - ramp(sum(sheet$fractions[fellows] > 0) / max(length(fellows), 1), cutoff$fractional_columns)),
    dense_measure = trust * (sheet$fractions > 0 & sheet$zeros == 0) * ramp(usual(sheet$zeros), cutoff$zeros),
    steadier = more(sheet$steady) * (sheet$siblings <= 0.5),
    measure_name = more(sheet$measure_word), unnamed = more(-sheet$species_name),
    answers = sheet$content == "marks" & usual(sheet$content == "number") == 1,
    chemical = is_symbol & sum(is_symbol & nchar(sheet$header) > 1) >= 2 &
      usual(nchar(sheet$header)) > 2
  ))
}

# Columns before or after those of the commonest style, in a style that none of those has.
style_evidence <- function(sheet, fellows, are_latin) {
  # Common names of one word and of two are a single style.
  shape <- if (are_latin) sheet$shape else sub("^(A?a)( A?a)+$", "\\1", sheet$shape)
  styles <- match(shape[fellows], shape[fellows])
  main <- fellows[styles == which.max(tabulate(styles))]
  is_settled <- length(main) >= max(4, length(fellows) / 2)
  at <- seq_along(shape)
  is_inside <- at >= min(main, Inf) & at <= max(main, 0)
  is_genus <- grepl(paste0("^[A-Z][a-z]+", latin_ending, "([ ._]?[0-9]+|( [a-z]+)*)$"), sheet$header)
  is_odd <- is_settled & !shape %in% shape[is_inside] & !is_genus &
    sheet$species_name < cutoff$likely_name + cutoff$faint_name * are_latin
  has_digit <- grepl("9", shape, fixed = TRUE)
  unnumbered <- is_settled & all(has_digit[main]) & !has_digit & sheet$unit_name < cutoff$likely_name
  list(between = is_inside & sheet$zeros >= cutoff$mostly_zero, odd = is_odd, odd_first = is_odd & at < min(main, Inf), unnumbered = unnumbered,
       after_total = unnumbered & c(FALSE, utils::head(sheet$role == "total", -1)))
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

# Columns of numbers or marks whose header gives them no other meaning, or names them in a series.
free_columns <- function(sheet) {
  is_series <- sheet$siblings > 0.5 & sheet$role %in% c(unit_roles, "detail")
  which((sheet$role == "" | is_series) & sheet$content %in% c("number", "marks"))
}

# Numbers the groups of sampled rows that agree in these columns.
sample_groups <- function(sheet, columns) {
  Reduce(function(group, j) number_pairs(group, sheet$code[, j]), columns, rep(1L, nrow(sheet$code)))
}

group_count <- function(sheet, columns) {
  max(sample_groups(sheet, columns))
}

# Whether one of two sets of columns all but fixes the other.
is_nested <- function(sheet, a, b) {
  group_count(sheet, c(a, b)) <= cutoff$nested * max(group_count(sheet, a), group_count(sheet, b))
}

# Whether a species hardly ever has two rows that agree in the columns `unit`.
has_one_row_each <- function(unit, sheet, species) {
  mean(duplicated(sample_groups(sheet, c(unit, species)))) <= cutoff$repeats[1]
}

# How surely each of the columns `j` has one value for each group of rows that agree in `by`.
fixed_by <- function(sheet, by, j) {
  group <- sample_groups(sheet, by)
  first <- match(group, group)
  vapply(j, function(k) {
    code <- sheet$code[, k]
    by_chance <- sum(duplicated(group)) * (1 - sum(prop.table(tabulate(code))^2))
    ramp(by_chance, cutoff$enough_values) * (sum(code != code[first]) <= cutoff$stray * by_chance)
  }, 0)
}
