# Lists as people type them: "Robin 3", a column of names for each site, and once-or-more lists.

# A single column of lines such as "Robin 3", "Robin: 3", "3 x Robin" or "Robin (once)".
split_typed_list <- function(cells) {
  if (any(cells$ncol != 1, cells$nrow > 1e6, cells$typed)) {
    return(cells)
  }
  line <- sub("^([-*\u2022]|[0-9]+[.)]) ", "", column_text(cells, 1L), perl = TRUE)
  value <- "([0-9]+[+]?|(?i:more than once|once|twice))"
  patterns <- c(
    sprintf("^(?<name>.*?[[:alpha:]].*?)(?: ?[:=,] ?| - | [x\u00d7] ?| \\(| )(?<count>%s)\\)?$",
            value),
    "^(?<count>[0-9]+)(?: ?[x\u00d7])? (?<name>[[:alpha:]].*)$"
  )
  for (pattern in patterns) {
    found <- regexpr(pattern, line, perl = TRUE)
    part <- function(group) {
      from <- attr(found, "capture.start")[, group]
      substring(line, from, from + attr(found, "capture.length")[, group] - 1)
    }
    name <- part("name")[found > 0]
    # In "Species 1", "Species 2" and "Parus major L., 1758" the number is part of the name.
    is_list <- all(mean(found > 0) >= cutoff$typed, length(name) > 1, mean(duplicated(name)) < 0.2,
                   !all(grepl("(1[789]|20)[0-9]{2}\\)?$|(^| )sp[.]? [0-9]+$", line[found > 0])))
    if (is_list) {
      columns <- list(ifelse(found > 0, part("name"), line), part("count"))
      body <- seq(which(found > 0)[1], length(line))
      return(relined(cells_from_columns(subset_each(columns, body)), cells$line[body]))
    }
  }
  relined(cells_from_columns(list(line)), cells$line)
}

relined <- function(cells, line) {
  cells$line <- line[cells$line]
  cells
}

is_lists <- function(sheet) {
  used <- which(sheet$content != "empty" & sheet$role != "ignored")
  could_be <- all(sheet$has_header, length(used) %in% 2:2000, is.null(sheet$options$species),
                  sheet$content[used] == "text", !sheet$role[used] %in% taxon_roles)
  could_be && (all(sheet$likeness[used] >= cutoff$likely_names) || share_names(sheet, used))
}

# Whatever their language, names that come once in a column come again in the others.
share_names <- function(sheet, used) {
  given <- unlist(sheet$options[c("unit", "species_in")])
  names <- lapply(used, function(j) sheet$sample[sheet$sample[, j] != "", j])
  is_list <- function(i) {
    mean(duplicated(names[[i]])) <= cutoff$repeats[1] &&
      mean(names[[i]] %in% unlist(names[-i])) > cutoff$repeats[2]
  }
  all(is.null(given), length(used) %in% 3:200, sheet$role[used] == "",
      length(unique(unlist(names))) >= 6) && all(vapply(seq_along(used), is_list, NA))
}

read_lists <- function(sheet) {
  sheet$log$layout <- "a list of species for each unit"
  columns <- which(sheet$role != "ignored" & (sheet$content != "empty" | nzchar(sheet$header)))
  filled <- find_cells(sheet$cells, !sheet$cells$text %in% c("", "NA"))
  filled <- subset_each(filled, filled$row %in% sheet$body & filled$column %in% columns)
  species <- labelling(filled$code, sheet$cells$text)
  add_note(sheet, "Each name was counted as one individual.")
  list(
    unit = match(filled$column, columns), species = species$index,
    count = rep(1, length(filled$code)),
    units = distinct_names(column_names(sheet, columns)), species_names = species$labels
  )
}

# 1 for "once", 2 for "more than once", and NA for anything else.
times_seen <- function(text) {
  times <- rep(NA_real_, length(text))
  times[is_word(text, "once")] <- 1
  several <- "^(> ?1|(>=|\u2265) ?2|2 ?[+]|([2-9]|[1-9][0-9]+) times)$"
  times[is_word(text, "more") | grepl(several, tolower(text))] <- 2
  times
}

is_times_word <- function(text) {
  !is.na(times_seen(text))
}

# The columns that say whether each species was seen once, or NULL.
once_or_more_columns <- function(sheet) {
  counts <- role_columns(sheet, "count", "number")
  has_counts <- length(counts) > 0 && !any(is_times_word(sheet$sample[, counts]))
  if (length(sheet$header) > 50 || has_counts) {
    return(NULL)
  }
  headed <- which(is_times_word(sheet$header) & sheet$role != "ignored")
  if (length(headed) > 0 && is_once_or_more_heading(sheet, headed)) {
    return(headed)
  }
  says_times <- function(j) {
    text <- sheet$sample[sheet$sample[, j] != "", j]
    any(is_times_word(text)) && mean(is_times_word(text) | text %in% 0:9) >= cutoff$times
  }
  found <- union(Filter(says_times, which(sheet$role != "ignored")),
                 keyed_column(sheet, c("onceormore", "seenonceormore")))
  if (length(found) == 1 && length(setdiff(free_columns(sheet), found)) <= 1) found
}

# Ticks under "once" or "more than once", or a list of names under each.
is_once_or_more_heading <- function(sheet, headed) {
  if (all(sheet$content[headed] == "text")) {
    return(setequal(times_seen(sheet$header[headed]), 1:2))
  }
  text <- sheet$sample[, headed]
  all(free_columns(sheet) %in% headed) && any(sheet$content == "text") &&
    all(text == "1" | !cell_kinds(text) %in% c("text", "number"))
}

read_once_or_more <- function(sheet) {
  columns <- once_or_more_columns(sheet) %||% find_columns(sheet, sheet$options$count, "count")
  if (length(columns) == 0) {
    abort_input("No column says whether each species was seen once or more.",
                "Name it with `count`.")
  }
  sheet$log$layout <- "a once-or-more list"
  said <- if (all(sheet$content[columns] == "text") && length(columns) > 1) {
    name <- unlist(lapply(columns, column_text, cells = sheet$cells, rows = sheet$body))
    list(name = name, times = rep(times_seen(sheet$header[columns]), each = length(sheet$body)))
  } else {
    sheet$naming[columns] <- -Inf
    taxa <- joined_columns(sheet, record_species_columns(sheet), sheet$body)
    list(name = taxa$labels[taxa$index], times = times_said(sheet, columns))
  }
  said <- subset_each(said, said$name != "" & !is_word(said$name, "total"))
  repeated <- unique(said$name[duplicated(said$name)])
  if (length(repeated) > 0) {
    add_note(sheet, "Listed twice, and so seen more than once: %s.", list_text(repeated))
  }
  taxa <- labelling(seq_along(said$name), said$name)
  seen <- said$times > 0
  list(
    unit = rep(1L, sum(seen)), species = taxa$index[seen], count = said$times[seen],
    units = "all", species_names = taxa$labels, once_or_more = TRUE
  )
}

times_said <- function(sheet, columns) {
  heading <- times_seen(sheet$header[columns])
  text <- lapply(columns, column_text, cells = sheet$cells, rows = sheet$body)
  if (!anyNA(heading) && sheet$content[columns[1]] != "text") {
    ticks <- lapply(text, function(x) cell_kinds(x) %in% c("present", "number"))
    times <- Reduce(`+`, Map(`*`, ticks, heading))
    # With one column of ticks, the species without one were seen the other way.
    return(if (length(columns) == 1) replace(times, times == 0, 3 - heading) else times)
  }
  text <- text[[1]]
  times <- times_seen(text)
  times[is.na(times)] <- parse_numbers(text[is.na(times)])
  times[cell_kinds(text) == "absent" | tolower(text) == "never"] <- 0
  bad <- which(is.na(times) | times < 0 | times != round(times))
  if (length(bad) > 0) {
    abort_input(
      sprintf("The cell in %s holds %s.", describe_cell(sheet, sheet$body[bad[1]], columns[1]),
              quote_text(text[bad[1]])),
      "Write \"once\", \"more than once\" or a number."
    )
  }
  times
}
