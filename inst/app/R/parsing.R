# From typed text to values. Each function refuses bad text beside the field `id`.

sent_text <- function(sent) {
  if (is.character(sent) && length(sent) == 1 && !is.na(sent)) sent else ""
}

parse_typed_numbers <- function(text, id, lowest, highest, whole, most) {
  words <- if (most > 1) split_numbers(text, id) else one_number(text, whole)
  numbers <- as.numeric(ifelse(grepl("^-?([0-9]+[.]?|[0-9]*[.][0-9]+)$", words), words, NA))
  valid <- numbers >= lowest & numbers <= highest & (!whole | numbers == round(numbers))
  if (length(numbers) == 0 || !isTRUE(all(valid))) {
    wanted <- paste0(if (most == 1) "a ", if (whole) "whole ", "number", if (most > 1) "s")
    refuse(id, "Type ", wanted, " from ", with_commas(lowest), " to ", with_commas(highest), ". ",
           in_quotes(strtrim(text, 40)), " will not do.")
  }
  if (length(numbers) > most) {
    refuse(id, "Type at most ", most, " numbers.")
  }
  unique(numbers)
}

# A comma or space marks thousands in a whole number, and a comma is the decimal mark in others.
one_number <- function(text, whole) {
  if (!whole) {
    sub(",", ".", sub(" ?%$", "", text), fixed = TRUE)
  } else if (grepl("^[1-9][0-9]{0,2}([,. \u00a0][0-9]{3})+$", text)) {
    gsub("[^0-9]", "", text)
  } else {
    text
  }
}

split_numbers <- function(text, id) {
  words <- strsplit(text, "[,;]?\\s+|;")[[1]]
  if (any(grepl("^[0-9]+,[0-9]+$", words))) {
    refuse(id, "Write decimals with a point, and put a space between numbers: 0.5, 1, 2.")
  }
  unlist(strsplit(words, ",", fixed = TRUE))
}

parse_pasted <- function(sent, id) {
  text <- sent_text(sent)
  if (nchar(text, "bytes") > limit_bytes("paste_mb")) {
    refuse(id, "This is more than the ", limit("paste_mb"), " MB that can be pasted. ",
           "Save it as a file, and upload that under \u201cYour data\u201d.")
  }
  if (!grepl("\\S", text)) {
    stop(new_problem(id, "Paste or type something here first.", blank = TRUE))
  }
  strsplit(text, "\r\n|\r|\n")[[1]]
}

# Names, or positions such as 2 and 4:9, between commas. Quotes protect a name that holds a comma or
# is a number.
parse_columns <- function(text, id) {
  if (!nzchar(text)) {
    return(NULL)
  }
  words <- tryCatch(
    scan(text = text, what = "", sep = ",", quote = "\"", strip.white = TRUE, quiet = TRUE,
         na.strings = character()),
    warning = function(warning) refuse(id, "A quotation mark is opened and not closed.")
  )
  if (!grepl("^([0-9]{1,7}(:[0-9]{1,7})?)( *, *(?1))*$", text, perl = TRUE)) {
    return(words[nzchar(words)])
  }
  ends <- lapply(strsplit(words, ":", fixed = TRUE), function(ends) range(as.numeric(ends)))
  if (sum(vapply(ends, diff, 0)) > 1e5) refuse(id, "That is over 100,000 columns.")
  as.numeric(unlist(lapply(ends, function(ends) ends[1]:ends[2])))
}

parse_columns_or_none <- function(text, id) {
  if (tolower(text) == "none") FALSE else parse_columns(text, id)
}
