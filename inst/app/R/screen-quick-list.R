# From a list pasted on the first screen to the numbers that SuperDuplicates() needs.

listed_counts <- function(value, answers) {
  read <- read_list(value, answers)
  tally <- bquote(counts <- summary(.(list_survey(read$records, value("datatype")))))
  counts <- run_steps(list(tally), read["records"])$counts
  check_list(read$records, counts)
  c(read[c("records", "warnings")],
    list(steps = c(read$steps, tally), variables = list(counts = counts),
         observed = quote(counts$observed), uniques = quote(counts$f1),
         units = list_visits(read$records, counts, visits(value)),
         datatype = if (counts$type == "incidence") "incidence" else value("datatype")))
}

read_list <- function(value, answers) {
  table <- as_table_lines(value("list"))
  arguments <- reading_arguments(answers, list(merge = value("merge")))
  read <- attempt(read_source(pasted_source(table$lines, "list"), arguments), correction_fields(),
                  "list")
  if (is_question(read)) stop(read)
  if (is_problem(read)) {
    refuse("list", conditionMessage(read), if (!identical(read$field, "list")) {
      "\nFor those settings, paste this under \u201cYour data\u201d."
    })
  }
  read$warnings <- c(table$note, read$warnings)
  read
}

# The call that makes one survey of the records.
list_survey <- function(records, datatype) {
  if (!has_samples(records)) {
    return(quote(records))
  }
  if (nrow(records) > 1 && datatype == "incidence") {
    return(quote(as_incidence(records, by = 1)))
  }
  if (anyNA(summary(records)$individuals)) {
    if (nrow(records) == 1) refuse_unmarked_list()
    refuse("datatype", "Not every species on your list was counted, so choose visits.")
  }
  quote(as_abundance(records, by = 1))
}

check_list <- function(records, counts) {
  if (nrow(counts) > 1) {
    refuse("list", "This holds ", nrow(counts), " separate lists. Paste one at a time, or use ",
           "\u201cYour data\u201d.")
  }
  if (has_samples(records) && counts$observed == 1) {
    refuse("list", "Only one species was found in this. Put each species on a line of its own.")
  }
  if (has_samples(records) && counts$type == "abundance" && counts$f1 == counts$observed) {
    refuse_unmarked_list()
  }
}

# The number of visits, from what was `typed` and what the list itself holds.
list_visits <- function(records, counts, typed) {
  if (is.null(typed)) {
    return(if (counts$type == "incidence") counts$units)
  }
  if (counts$type == "incidence") {
    if (typed < counts$units) {
      refuse("units", "Your list itself has ", counted(counts$units, "visit"), ". ",
             "Leave this empty, or count them all.")
    }
  } else if (has_samples(records) && max(as.matrix(records)) > typed) {
    refuse("units", "A species on your list was seen ", with_commas(max(as.matrix(records))),
           " times, which is more than this. If you counted individuals, choose ",
           "\u201cJust one individual\u201d.")
  }
  typed
}

refuse_unmarked_list <- function() {
  refuse("list", "This list does not say which species were seen more than once. After each name, ",
         "add a comma and \u201conce\u201d, \u201cmore than once\u201d or a number. Or choose ",
         "\u201cTwo numbers\u201d above.")
}

# Two ways of jotting a list down that are not tables, rewritten as the `lines` of one. `note` says
# how they were taken.
as_table_lines <- function(lines) {
  text <- trimws(lines[grepl("\\S", lines)])
  once <- "(,? +|,)[(]?once[)]?$"
  names <- sub(once, "", text, ignore.case = TRUE)
  if (any(grepl("[0-9\t;\"]|\\b(once|twice|more)\\b", names, ignore.case = TRUE))) {
    list(lines = lines)
  } else if (any(names != text) && any(names == text) && !any(grepl(",", names))) {
    list(lines = c("species,seen", paste0(names, ifelse(names == text, ",more", ",once"))),
         note = "Every line without \u201conce\u201d was taken as a species seen more than once.")
  } else if (all(names == text)) {
    names_along_lines(lines, strsplit(text, " *, *"))
  } else {
    list(lines = lines)
  }
}

# In a table a name keeps to one column, so names that do not are the list of a visit on each line.
names_along_lines <- function(lines, cells) {
  cells <- lapply(cells, function(names) names[nzchar(names)])
  names <- unlist(cells)
  if (max(lengths(cells)) < 3 || any(nchar(names) < 2 | tolower(names) %in% c("yes", "no"))) {
    return(list(lines = lines))
  }
  if (length(cells) == 1) {
    return(list(lines = c("species", names)))
  }
  if (!anyDuplicated(unique(data.frame(names, sequence(lengths(cells))))$names)) {
    return(list(lines = lines))
  }
  list(lines = c("visit,species", paste0(rep(seq_along(cells), lengths(cells)), ",", names)),
       note = "Each line was taken as the list of one visit.")
}
