# Checks of a finished reading. What is implausible draws a warning that says how to correct it.

check_reading <- function(table, job) {
  check_unused_numbers(table, job)
  check_scale(table, job)
  way <- job$log$species_in
  if (!is.null(way)) check_few_columns(table, job, way)
  if (identical(way, "columns")) check_twins(table$species, job)
  alike <- table$units[duplicated(tolower(table$units))]
  if (length(alike) > 0) {
    add_note(job, "Units that differ from another only in case were kept apart: %s.",
             list_text(alike))
  }
  if (nrow(table) >= 3 && length(table$metadata) > 0) note_design(table$metadata, job)
}

check_unused_numbers <- function(table, job) {
  is_guess <- is.null(job$options$layout %||% job$options$count)
  unused <- if (is_guess) job$log$unused_numbers
  are_single <- ncol(table) >= 5 & sum(table$count) == ncol(table)
  if (all(are_single, !is.null(unused), is.null(table$presence_only))) {
    add_warning(job, "Every species was seen exactly once, as in a checklist.",
                "If the table has counts, name their column with `count`.")
  }
  is_full <- min(dim(table)) >= 5 & length(table$count) == prod(dim(table))
  if (all(is_guess, is_full, is.null(job$log$species_in)) && all(table$count == 1)) {
    add_warning(job, "Every species was read as present, once, in every unit.",
                "If a column says which were found, name it with `count`.")
  }
  if (length(unused$names) > 1 && (unused$are_most || nrow(table) == 1)) {
    fault <- if (unused$are_most) "Most numbers were left out" else "There is one unit"
    add_warning(job, sprintf("%s, yet %s look like counts.", fault, list_text(unused$names)),
                "If they are, name them with `species`, `unit` or `count`; if not, `ignore` them.")
  }
}

# Counts that were scaled up from a subsample have lost their singletons.
check_scale <- function(table, job) {
  counts <- if (is.null(table$presence_only) && !is_frame(job)) unique(table$count)
  counts <- counts[counts < 2^53]
  divisor <- function(a, b) if (b == 0) a else divisor(b, a %% b)
  step <- Reduce(divisor, utils::head(counts, 100), 0)
  if (length(counts) >= 10 && step > 1 && all(counts %% step == 0)) {
    add_warning(job, paste0("Every count is a multiple of ", format_count(step), ", as if scaled."),
                "Estimators need the numbers really counted. Use those, or `presence = TRUE`.")
  }
}

# A species may have a column each for its number and weight, or for adults and young.
check_twins <- function(species, job) {
  if (!is.null(job$options$species)) {
    return(invisible())
  }
  for (affix in c("^[^ ._]+[ ._]+", "[ ._]+[^ ._]+$")) {
    stem <- sub(affix, "", species, perl = TRUE)
    is_twin <- stem %in% stem[duplicated(stem)] & grepl("[[:alpha:]]{2}", stem) &
      !grepl("[ ._](morpho)?sp$", stem)
    kinds <- unique(regmatches(species[is_twin], regexpr(affix, species[is_twin], perl = TRUE)))
    if (all(mean(is_twin) > 0.5, length(unique(stem[is_twin])) >= 5, length(kinds) <= 3,
            !grepl("[0-9]", kinds))) {
      pair <- species[stem == stem[is_twin][1]]
      add_warning(job, sprintf("Most species seem to have several columns, such as %s.",
                               list_text(pair)),
                  "Each counts as a species. Pick some with `species`, or join them with `merge`.")
    }
  }
}

# Records whose species go unrecognised pass for a wide table of their numbers, and so does a list
# of species with a few traits.
check_few_columns <- function(table, job, species_in) {
  given <- unlist(job$options[c("species", "unit", "species_in", "layout")])
  if (any(is_frame(job), job$log$is_fixed, !is.null(given))) {
    return(invisible())
  }
  if (species_in == "columns" && are_few_and_unnamed(table$species, nrow(table))) {
    add_warning(job, sprintf("The only species read are the columns %s.", list_text(table$species)),
                paste("Set `species_in` to \"columns\" if so, or to \"rows\" if those are units.",
                      "If each row is a record, name its `species`, `unit` and `count`."))
  } else if (species_in == "rows" && nrow(table) > 1 &&
               are_few_and_unnamed(table$units, ncol(table), -1)) {
    add_warning(job, sprintf("The only units read are the columns %s.", list_text(table$units)),
                paste("Set `species_in = \"rows\"` if so. If they describe the species, give the",
                      "column of counts as `count`, or set `count = FALSE`."))
  }
}

# Of the `others`, those that hold whole numbers with zeros under headers that explain nothing.
note_unused_numbers <- function(sheet, used, others) {
  others <- intersect(others, free_columns(sheet))
  others <- others[(sheet$content == "number" & sheet$fractions == 0 & sheet$zeros > 0)[others]]
  sheet$log$unused_numbers <- list(
    names = column_names(sheet, others),
    are_most = sum(1 - sheet$zeros[others]) > sum(1 - sheet$zeros[used])
  )
}

# The remedy counts all the doubtful columns, or none.
warn_doubtful_columns <- function(sheet, columns, argument) {
  counted <- columns$position[columns$kept]
  doubtful <- setdiff(sheet$log$doubtful, columns$position[!columns$kept])
  if (length(doubtful) == 0) {
    return(invisible())
  }
  listed <- function(columns) list_text(column_names(sheet, columns))
  others <- list(all = sort(union(counted, doubtful)), none = setdiff(counted, doubtful))
  others <- vapply(others[lengths(others) != length(counted)], function(j) {
    as_code(stats::setNames(list(sheet$log$species_in, j), c("species_in", argument)))
  }, "")
  aim <- if (length(others) == 1) "For the reverse" else paste("To count", names(others))
  add_warning(
    sheet,
    sprintf("Some columns may or may not be counts. Read as counts: %s. Left out: %s.",
            listed(intersect(doubtful, counted)), listed(setdiff(doubtful, counted))),
    paste(sprintf("%s, set %s.", aim, others), collapse = " ")
  )
}

# Says where visits were pooled.
check_units <- function(sheet, columns, rows, unit) {
  codes <- function(j) fill_down(unit_codes(sheet, j, rows))$index
  setting <- function(j) as_code(list(unit = column_references(sheet, j)))
  if (all(max(unit) == length(unit), length(unit) >= 10, length(columns$unit) > 0)) {
    add_warning(sheet, sprintf("Each unit in %s has just one record.",
                               list_text(column_names(sheet, columns$unit))),
                "Name the columns of units with `unit`, or pool all records with `unit = FALSE`.")
  }
  splitting <- function(roles, most = Inf) {
    Find(function(j) is.null(unit_values(codes(j) + 1L, unit)) && max(codes(j)) <= most,
         setdiff(role_columns(sheet, roles), unlist(columns)))
  }
  time <- splitting("time")
  if (!is.null(time)) {
    add_note(sheet, "Visits to a unit were pooled; %s keeps them apart.",
             setting(c(columns$unit, time)))
  }
  # A different value in every record is the record's own number.
  key <- splitting(c("sample", "place"), length(unit) - 1) %||%
    if (is.null(time)) finer_key(sheet, columns)
  if (!is.null(key)) tell_of_pooling(sheet, columns, key, max(unit), setting(c(columns$unit, key)))
  if (length(columns$unit) > 1) check_unit_parts(sheet, columns, rows, unit, setting)
}

# Of several columns that make the units, one that is blank or splits just one may hold a slip.
check_unit_parts <- function(sheet, columns, rows, unit, setting) {
  parts <- lapply(columns$unit, function(j) fill_down(unit_codes(sheet, j, rows)))
  for (i in seq_along(parts)) {
    label <- column_labels(sheet, columns$unit[i])
    rest <- Reduce(number_pairs, lapply(parts[-i], `[[`, "index"), 1L)
    problem <- if ("" %in% parts[[i]]$labels) {
      sprintf("Records with no %s make units of their own.", label)
    } else if (all(sheet$role[columns$unit[i]] == "group", max(unit) > 3,
                   max(rest) == max(unit) - 1)) {
      sprintf("Column %s splits just one unit in two.", label)
    }
    if (!is.null(problem)) {
      add_warning(sheet, problem, sprintf("If that is a slip, set %s.", setting(columns$unit[-i])))
    }
  }
}

# A column under an unknown header may tell apart the rows of a species in one unit.
finer_key <- function(sheet, columns) {
  is_key <- function(j) has_one_row_each(c(columns$unit, j), sheet, columns$species)
  others <- if (!is_key(NULL)) possible_unit_columns(sheet, columns$species)
  Find(is_key, setdiff(others[order(-sheet$runs[others])], unlist(columns)))
}

# It is likely to name units if it is headed like a place, if no other column is, or if its words
# keep the records together.
tell_of_pooling <- function(sheet, columns, key, units, setting) {
  problem <- sprintf("Rows that differ in %s were pooled", column_labels(sheet, key))
  is_place <- sheet$place_word[key] | sheet$role[key] %in% unit_roles | units > 1 &
    (all(sheet$role[columns$unit] == "time") |
       all(length(columns$count) > 0, sheet$text[key], sheet$runs[key] > 0.5))
  if (is_place && (!is_frame(sheet) || sheet$role[key] %in% unit_roles)) {
    add_warning(sheet, paste0(problem, "."),
                sprintf("If it names units, %s keeps them apart.", setting))
  } else if (length(columns$count) > 0) {
    add_note(sheet, "%s; %s keeps them apart.", problem, setting)
  }
}

is_ground_cover <- function(species) {
  is_word(without_brackets(species), "ground") & !are_words(species)
}

# Among the words of a text, "rock" and "nothing" count like any other.
are_words <- function(species) {
  length(species) > 200 && mean(grepl("^[a-z]+$", species)) > 0.9
}

# Only the user knows how the units were chosen, so a design is mentioned and never assumed.
note_design <- function(metadata, job) {
  name <- names(metadata)
  levels <- vapply(metadata, function(x) if (anyNA(x)) 0L else length(unique(x)), 0L)
  roles <- header_roles(name)
  first <- function(is, rank = roles$rank) name[intersect(order(rank), which(is & levels > 1))][1]
  is_number <- vapply(metadata, is.numeric, NA)
  axis <- function(entry) {
    words <- vocabulary(entry)
    opens <- sub(" .*", "", fold_names(name)) %in% words[nchar(words) > 2]
    first((is_word(name, entry) | opens) & is_number & levels > 2)
  }
  coords <- c(axis("east"), axis("north"))
  # Plot 1 of one site has nothing to do with plot 1 of the next.
  cluster <- first(roles$role == "place" & levels < nrow(metadata),
                   word_finder(fold_names(name))("within_site"))
  is_dated <- vapply(metadata, function(x) grepl(date_pattern, x[1]) & grepl("[0-9]{4}", x[1]), NA)
  is_time <- (roles$role == "time" | is_dated) & levels > 1
  times <- intersect(order(!is_dated, roles$rank), which(is_time))
  hints <- c(
    `are a run of visits` = Find(Negate(is.null), Map(time_code, name[times], metadata[times])),
    `fill one part of the area` = if (!anyNA(coords)) as_code(list(coords = coords)),
    `lie in a few sites` = if (!is.na(cluster)) as_code(list(cluster = cluster))
  )
  if (length(hints) > 0) {
    add_note(job, "Tell `as_incidence()` if the units %s.",
             paste(sprintf("%s (%s)", names(hints), hints), collapse = ", or "))
  }
}

# How to give this column as `time`, in each way that its dates can be read; NULL if in none.
time_code <- function(name, values) {
  values <- unique(values)
  if (tryCatch(is.numeric(as_days(values)), unseen_error = function(error) FALSE)) {
    return(as_code(list(time = name)))
  }
  formats <- paste0(c("%d/%m/", "%m/%d/", "%d.%m.", "%d-%m-", "%m-%d-", "%d-%b-", "%d %b "),
                    if (all(grepl("[0-9]{4}", values))) "%Y" else "%y")
  if (all(grepl("^[0-9]{4}", values))) formats <- c("%Y-%m-%d", "%Y.%m.%d")
  formats <- Filter(function(format) !anyNA(as.Date(as.character(values), format)), formats)
  if (length(formats) > 0) {
    paste(sprintf("`time = as.Date(x$metadata[[%s]], \"%s\")`", encodeString(name, quote = "\""),
                  formats), collapse = " or ")
  }
}
