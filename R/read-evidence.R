# The evidence that each column gives of the part that it plays. Every decision weighs it in its own
# way: see `reading_weights`, which also says what each piece means.

profile_columns <- function(sheet) {
  distinct <- unique(as.vector(sheet$sample))
  sheet$code <- array(match(sheet$sample, distinct), dim(sheet$sample))
  sheet <- utils::modifyList(sheet, value_evidence(sheet$code, distinct))
  # Classes such as "2a" or "*1", scattered under a numbered header, stand for numbers.
  sheet$content[sheet$content == "text" & sheet$wordy == 0 & sheet$zeros >= cutoff$mostly_zero &
                  grepl("[0-9]", sheet$header)] <- "number"
  sheet$text <- sheet$content == "text"
  sheet <- utils::modifyList(sheet, header_evidence(sheet))
  # "Seen" may head the numbers seen.
  tallies <- keyed_column(sheet, c("seen", "observed", "found"))
  is_tally <- sheet$content == "number" & !sheet$flag & !sheet$steady & sheet$no_small < 1
  tallies <- tallies[is_tally[tallies]]
  sheet$role[tallies] <- ""
  sheet$count_word[tallies] <- TRUE
  sheet <- utils::modifyList(sheet, block_evidence(sheet))
  words <- utils::head(which(sheet$text), 500)
  sheet$likeness <- replace(numeric(length(sheet$header)), words, vapply(words, function(j) {
    species_likeness(unique(sheet$sample[, j]))
  }, 0))
  sheet$naming <- species_scores(sheet)
  sheet
}

# `code` is the sample as positions in `distinct`. A few values say little of how they are spread.
value_evidence <- function(code, distinct) {
  n <- nrow(code)
  by_column <- function(x) .colSums(x, length(x) / ncol(code), ncol(code))
  total <- function(x) by_column(x[code])
  kind <- cell_kinds(distinct)
  value <- parse_measurements(distinct)
  # -99 stands for a missing value, which is reported later.
  value[kind != "number" | !is.finite(value) | grepl("^-9+$", distinct)] <- 0
  size <- abs(value)
  filled <- total(kind %in% c("number", "present", "text"))
  numbers <- pmax(total(size > 0), 1)
  trust <- ramp(numbers, cutoff$enough_values)
  measured <- total((value < 0 | value != round(value)) &
                      !grepl("^[1-9][0-9]{0,2}([.,][0-9]{3})+$", distinct))
  # The log of the mean over the geometric mean: 0 for a constant, and large for counts.
  skew <- log(pmax(total(size), 1e-9) / numbers) - total(log(size + (size == 0))) / numbers
  before <- code[-n, , drop = FALSE]
  after <- code[-1, , drop = FALSE]
  serial <- ramp(by_column(value[after] - value[before] == 1) / n, cutoff$serial) *
    ramp(n, cutoff$serial_rows) * (total(kind == "zero") < 2)
  pair <- number_pairs(as.vector(code), as.vector(col(code)))
  alike <- tabulate(pair)[pair]
  levels <- round(by_column(1 / alike))
  changes_by_chance <- n - by_column(alike) / n
  ones <- total(value == 1) / numbers * (levels - (filled < n))
  list(
    levels = levels, zeros = 1 - filled / n, blanks = total(kind %in% c("blank", "missing")) / n,
    wordy = total(kind == "text" & !grepl("^\\W*[0-9]", distinct)) / pmax(filled, 1),
    fractions = (measured > 1) * measured / pmax(filled, 1), negative = total(value < 0) > 1,
    flag = total(!value %in% 0:1 | kind == "text") == 0, has_one = ones > 0,
    ones = trust * ramp(ones, cutoff$ones), peaked = trust * ramp(ones, cutoff$peaked),
    varied = trust * ramp(skew, cutoff$varied), skewed = trust * ramp(skew, cutoff$skewed),
    no_small = trust * (total(size > 0 & size <= 2) == 0),
    steady = n >= 4 & total(size > 1) == n & skew < cutoff$steady,
    serial = serial, row_number = serial * (value[code[1, ]] <= 1),
    uneven = ramp(n, cutoff$enough_values) * ramp(levels * by_column(alike) / n^2, cutoff$uneven),
    runs = ramp(1 - by_column(after != before) / pmax(changes_by_chance, 1), cutoff$runs) *
      ramp(changes_by_chance, cutoff$enough_values)
  )
}

header_evidence <- function(sheet) {
  header <- sheet$header
  folded <- fold_names(header)
  is_number <- !sheet$text & sheet$role != "ignored" & nzchar(header)
  stem <- ifelse(is_number & grepl("[0-9]| [a-z]$", folded), sub("^[0-9]+| .*", "", folded), NA)
  size <- tabulate(match(stem, stem, incomparables = NA), length(stem))[match(stem, stem)]
  score <- replace(numeric(length(header)), !sheet$text, set_scores(header[!sheet$text]))
  score[sheet$text] <- name_scores(header[sheet$text])
  pattern <- without_serials(header)
  words <- subset_each(word_evidence(unique(pattern)), number_levels(pattern))
  words$size_word <- words$size_word & sheet$role != "count"
  c(words, list(siblings = (size > 1) * size / max(sum(is_number), 1),
                species_name = pmax(score, 0), unit_name = pmax(-score, 0)))
}

# What a header suggests though it names no role, as where only some of its words are known.
word_evidence <- function(header) {
  folded <- fold_names(header)
  has <- word_finder(folded)
  key <- gsub(" ", "", folded, fixed = TRUE)
  count_noun <- has("count", except = "filler")
  ends_like <- function(entry, ...) grepl(affix_pattern(entry, "(%s)$", ...), key, perl = TRUE)
  list(
    species_word = has("species") | key %in% vocabulary(c("label", "organism")) |
      ends_like("species_ending", 1) & !has("qualifier"),
    organism_word = has("organism"), part_word = has("part"), time_word = has("time"),
    place_word = has(c("sample", "place")), cover_word = is_cover(header) & !has("flag"),
    count_noun = count_noun,
    count_word = count_noun | grepl(affix_pattern("count"), key, perl = TRUE),
    number_of = grepl("^(n|no|nr|nb|num|number|numero|nombre)( |$)", folded) | header == "#",
    id_word = grepl(" (id|code|key|no|nr|number|ref)$|^(id|cod|code|codigo|tag)( |$)", folded),
    size_word = has(c("trait", "measure")),
    measure_word = has(c("detail", "trait", "measure", "flag"), except = "label") |
      grepl("%", header, fixed = TRUE) | ends_like("detail")
  )
}

# Columns of numbers or marks whose header gives them no other meaning, or names them in a series.
free_columns <- function(sheet) {
  is_series <- sheet$siblings > 0.5 & sheet$role %in% c(unit_roles, "detail")
  which((sheet$role == "" | is_series) & sheet$content %in% c("number", "marks"))
}

# Numbers the groups of sampled rows that agree in these columns.
sample_groups <- function(sheet, columns) {
  join <- function(group, j) number_pairs(group, sheet$code[, j])
  Reduce(join, columns, rep(1L, nrow(sheet$code)))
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
