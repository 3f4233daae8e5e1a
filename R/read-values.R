# What a cell holds, and its value as a count.

number_pattern <- "^[-+\u2212]?([0-9]+([ ,.'\u2019][0-9]+)*[.,]?|[.,][0-9]+)([eE][-+]?[0-9]+)?$"

# One of blank, zero, number, present, absent, missing and text.
cell_kinds <- function(text) {
  kind <- rep("text", length(text))
  short <- which(nchar(text, "bytes") <= 40)
  word <- tolower(text[short])
  for (mark in c("present", "absent", "missing")) {
    kind[short[word %in% vocabulary(mark)]] <- mark
  }
  is_date <- grepl("^[0-9]{1,4}[.][0-9]{1,2}[.][0-9]+$", word, perl = TRUE)
  kind[short[grepl(number_pattern, word, perl = TRUE) & !is_date]] <- "number"
  kind[short[grepl("^[-+]?0+([.,]0*)?(e[-+]?0+)?$", word, perl = TRUE)]] <- "zero"
  kind[text == ""] <- "blank"
  kind
}

numeric_kinds <- c("zero", "number")

# Numbers written with the given decimal mark; NA where the other marks do not group thousands.
parse_numbers <- function(text, decimal = ".") {
  cells <- as.vector(text)
  distinct <- unique(cells)
  text <- sub("\u2212", "-", distinct, fixed = TRUE)
  grouping <- paste0("[ '\u2019", setdiff(c(".", ","), decimal), "]")
  grouped <- sprintf("^[-+]?[1-9][0-9]{0,2}(%1$s[0-9]{2,3})*%1$s[0-9]{3}($|[%2$s])", grouping,
                     decimal)
  is_grouped <- grepl(grouped, text, perl = TRUE)
  text[is_grouped] <- gsub(grouping, "", text[is_grouped], perl = TRUE)
  valid <- grepl(number_pattern, text, perl = TRUE) & !grepl(grouping, text, perl = TRUE)
  value <- rep(NA_real_, length(text))
  value[valid] <- suppressWarnings(as.numeric(chartr(",", ".", text[valid])))
  value[match(cells, distinct)]
}

# Numbers in a column that describes units, where either mark is a decimal one.
parse_measurements <- function(text) {
  value <- parse_numbers(text)
  with_comma <- parse_numbers(text, ",")
  if (sum(is.na(with_comma)) < sum(is.na(value))) with_comma else value
}

as_metadata <- function(text) {
  distinct <- unique(text)
  kind <- cell_kinds(distinct)
  unknown <- kind == "blank" | distinct == "NA"
  value <- replace(distinct, unknown, NA)
  if (all(unknown | kind %in% numeric_kinds) && !any(grepl("^0[0-9]", distinct))) {
    number <- parse_measurements(distinct)
    # Plots 1.1 and 1.10 are two plots.
    if (!anyNA(number[!unknown]) && !anyDuplicated(number[!unknown])) value <- number
  }
  value[match(text, distinct)]
}

# The decimal mark of some counts. "1,234" alone could be either, but counts are whole, so among
# plain whole numbers it is a large count.
decimal_mark <- function(text, sheet, locate) {
  if (!is.null(sheet$options$decimal)) {
    return(sheet$options$decimal)
  }
  unclear <- grepl("^[1-9][0-9]{0,2}[.,][0-9]{3}$", text, perl = TRUE)
  by_point <- !is.na(parse_numbers(text, "."))
  by_comma <- !is.na(parse_numbers(text, ","))
  votes <- sum(by_point & !by_comma) - sum(by_comma & !by_point)
  if (votes != 0 || !any(unclear)) {
    return(if (votes < 0) "," else ".")
  }
  if (sheet$cells$typed) {
    return(".")
  }
  first <- which(unclear)[1]
  has_point <- grepl(".", text[first], fixed = TRUE)
  if (!any(grepl("^[1-9][0-9]*$", text)) || all(has_point, sheet$cells$separator == ",")) {
    ask(sprintf("The count %s in %s could have decimals or thousands.", quote_text(text[first]),
                locate(first)),
        list(`a decimal point` = list(decimal = "."), `a decimal comma` = list(decimal = ",")))
  }
  add_note(sheet, "%s was read as thousands; `decimal` changes that.", quote_text(text[first]))
  if (has_point) "," else "."
}

# The count in each cell of `code`: NA where missing, and 1 for a presence mark.
# `locate(i)` says where the i-th cell is.
read_counts <- function(sheet, code, locate) {
  used <- unique(code)
  text <- sheet$cells$text[used]
  kind <- cell_kinds(text)
  kind[grepl("^0+([.,]0*)? ?%$", text)] <- "zero"
  locate_text <- function(i) locate(match(used[i], code))
  cite <- function(i) sprintf("%s holds %s", locate_text(i), quote_text(text[i]))

  value <- ifelse(kind == "missing", NA_real_, as.double(kind == "present"))
  numbers <- which(kind == "number")
  decimal <- decimal_mark(text[numbers], sheet, function(i) locate_text(numbers[i]))
  value[numbers] <- parse_numbers(text[numbers], decimal)
  if (isTRUE(sheet$options$presence)) {
    value[kind == "text" | (kind == "number" & (is.na(value) | value > 0))] <- 1
    kind[which(value == 1)] <- "present"
    limit_to_presence(sheet, "it was read with `presence = TRUE`")
  }
  # Where the header has said cover, "<1" and "2a" are classes of it.
  is_class <- kind == "text" & !is.null(sheet$log$presence_only) &
    grepl("^(?!-)\\W{0,2}[0-9]\\S{0,5}$", text, perl = TRUE)
  value[is_class] <- 1
  bad <- which(kind == "text" & !is_class | (kind == "number" & !(is.finite(value) & value >= 0)))
  if (length(bad) > 0) {
    others <- sum(code %in% used[bad]) - 1
    problem <- paste0("The cell in ", cite(bad[1]), ", which is not a count",
                      if (others > 0) sprintf(" (nor %s)", count_of(others, "other cell")), ".")
    remedy <- "Correct the cell if it is a slip, or leave its column out with `ignore`."
    # A negative number is no presence, nor are a few words, which likely lie outside the table.
    is_stray <- others < 10 && any(grepl("[[:alpha:]]{2}|[:;]", text[bad]))
    if (is_stray || any(value[bad] < 0, na.rm = TRUE)) abort_input(problem, remedy)
    ask(problem, list(`every filled cell is a presence` = list(presence = TRUE)), remedy)
  }
  # A spreadsheet's arithmetic leaves 3 as 2.999999999.
  is_whole <- which(abs(value / round(value) - 1) < 1e-8 & abs(value - round(value)) < 1e-6)
  value[is_whole] <- round(value[is_whole])
  fractional <- which(value != round(value))
  if (length(fractional) > 0 && is.null(sheet$log$presence_only)) {
    limit_to_presence(sheet, paste0(cite(fractional[1]), ", which is not a whole number"))
    sheet$log$fractional <- TRUE
  }
  marks <- which(kind == "present")
  if (length(marks) > 0) {
    limit_to_presence(sheet, paste0(cite(marks[1]), ", a presence of unknown size"))
  }
  value[match(code, used)]
}

# Fills the counts that are NA as `missing` asks, or names the first of them.
settle_missing <- function(sheet, count, locate, missing = sheet$options$missing) {
  unknown <- which(is.na(count))
  if (length(unknown) == 0) {
    return(count)
  }
  if (is.null(missing)) {
    ask(sprintf("The count in %s is missing (NA or blank).", locate(unknown[1])),
        list(`none were seen` = list(missing = "zero"),
             `present, not counted` = list(missing = "present")), "Or fill it in.")
  }
  add_note(sheet, "Read %s as %s.", count_of(length(unknown), "missing count"), missing)
  if (missing == "present") {
    limit_to_presence(sheet, paste(locate(unknown[1]), "is a presence of unknown size"))
  }
  replace(count, unknown, as.double(missing == "present"))
}
