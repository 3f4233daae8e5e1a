#' Read survey data as it was saved
#'
#' Reads a text file, an Excel sheet or a data frame, and says what it understood. Check that
#' message: every choice in it can be changed by an argument, and an argument always wins.
#' `vignette("bringing-your-data")` has an example of each layout.
#'
#' # How a file is read
#'
#' 1. A [known format][survey_formats], such as an eBird download or a BIOM table, is read by its
#'    own rules.
#' 2. Any other is scored as each of these layouts, and its columns for each part they could play,
#'    by their cells and their headers. A narrow lead draws a warning, and where none leads the
#'    function asks. That error has the class `unseen_question`, and its `choices` hold, under
#'    short labels, the lists of arguments that would settle it.
#'    * **Wide tables**, either way round. Titles, totals, footers and columns such as year are set
#'      aside. A blank is zero, and a unit that is all `NA` was lost.
#'    * **Records** and **species lists**, a row for each unit and species or for each individual.
#'      The unit is the place (site, plot, trap and so on), or the date where there is only one.
#'      Records that lack it are left out with a warning: up to 1%, or any number if `unit` is
#'      given. "None", "No birds" and "Camera misfire" are no species, but their units count.
#'    * **Capture histories** such as `0110`, in a column headed `ch` or `history`.
#'    * **Once-or-more lists**, for [SuperDuplicates()].
#'    * **Frequency counts** (\eqn{k} and \eqn{f_k}), and **incidence frequencies** under a row that
#'      gives the number of units, as SpadeR and iNEXT keep them.
#' 3. An implausible result draws a warning. Bare ground, rock and litter are left out.
#'
#' The encoding, separator, line ends and decimal mark are detected. Marks such as x, yes and TRUE
#' are presences. A table with marks or fractions suits [as_incidence()], and not [as_abundance()].
#'
#' # Misspellings
#'
#' A misspelt name is a false singleton, and estimators are most sensitive to singletons. Names
#' that differ only in case, accents or punctuation are reported, and so are names of five letters
#' or more that differ by one letter added, dropped, changed or swapped. Real species can be that
#' close, so nothing is merged unless `merge` asks.
#'
#' # Limits
#'
#' A file may be 2 GiB when unpacked, and an Excel file an eighth of that; the option
#' `unseen.max_file_bytes` changes both. A table may have 15 million rows, 2 million columns and 40
#' million filled cells (20 million if it is wide), and an `.xlsx` sheet may span 50 million cells.
#'
#' @param file (`character(1)` or data frame) The path of delimited text, which may be compressed
#'   (gzip, bzip2, xz or zip), or of an Excel file, which needs the readxl package.
#' @param species_in (`character(1)`) Whether a wide table has its species in `"rows"` or
#'   `"columns"`.
#' @param species (`character` or `numeric`) The column of species names, by name or position. Two
#'   columns are joined, as genus and epithet. With species in columns, all the species' columns.
#' @param unit (`character` or `numeric`) The column or columns that name the sampling unit; rows
#'   that agree in them are pooled. `FALSE` makes all records one sample. With species in rows,
#'   all the units' columns.
#' @param count (`character` or `numeric`) The column of counts in a table of records. Several are
#'   added up, and `FALSE` makes each record one individual.
#' @param ignore (`character` or `numeric`) Columns to leave out, or the names of species or units.
#' @param sheet (`numeric(1)` or `character(1)`) The Excel sheet, the table in a zip file, or the
#'   label in a mothur file. By default a workbook's first sheet is read. If that holds only notes
#'   or a key, and just one other is a survey, that one is read with a warning. Any other doubt
#'   draws a question, and a later sheet that is laid out like the first draws a warning.
#' @param layout (`character(1)`) Overrules the detected layout: `"wide"`, `"long"`, `"lists"` (a
#'   column of names for each unit), `"once_or_more"`, `"frequencies"` or
#'   `"incidence_frequencies"`.
#' @param missing (`character(1)`) What a missing count means: `"zero"`, or `"present"` in unknown
#'   numbers. By default it is an error, except in a portal's download, where it is a presence.
#' @param presence (`logical(1)`) Read every filled cell that is not a zero or an absence as a
#'   presence, as cover classes and estimates such as "10+" need.
#' @param unidentified (`character(1)`) Whether to `"drop"` or `"keep"` names such as "Carex sp.".
#'   By default they are dropped from portals' downloads, and kept elsewhere as morphospecies.
#'   `"keep"` also keeps bare ground and its like.
#' @param merge (`character`) `"case"` merges names that differ in case, accents or punctuation,
#'   and `"spelling"` all that are reported, each into the commoner name. Or give corrections, as
#'   `c("Parus majr" = "Parus major")`.
#' @param header (`logical(1)`) Whether the first row of the table names its columns.
#' @param sep,decimal,encoding (`character(1)`) The separator, the decimal mark and an encoding
#'   that [iconv()] knows, in place of the detected ones.
#' @param quiet (`logical(1)`) Leave out the message. Printing the result still shows it.
#' @param rank (`character(1)`) The rank to count, from `"species"` up to `"domain"`, in a file that
#'   lists several, has a column for it, or gives lineages. `"species"` leaves OTUs as they are.
#' @return An [`unseen_table`][unseen_table] for [as_abundance()] and [as_incidence()], or a survey
#'   for frequencies and once-or-more lists; invisibly, unless `quiet`. Its element `reading` is the
#'   account, which `format()` turns into lines of text. The account holds `layout`, `species_in`,
#'   `columns`, `notes`, and two data frames: everything `left_out`, and all `similar` names.
#' @family surveys
#' @examples
#' ponds <- read_survey(system.file("extdata", "ponds.csv", package = "unseen"))
#' richness(as_incidence(ponds, by = "habitat"), method = "chao2")
#'
#' moths <- system.file("extdata", "moths.tsv", package = "unseen")
#' read_survey(moths, quiet = TRUE)$reading$similar
#' read_survey(moths, merge = "spelling")
#' @export
read_survey <- function(file, species_in = NULL, species = NULL, unit = NULL, count = NULL,
                        ignore = NULL, sheet = 1, layout = NULL, missing = NULL, presence = FALSE,
                        unidentified = NULL, merge = NULL, header = NULL, sep = NULL,
                        decimal = NULL, encoding = NULL, quiet = FALSE, rank = "species") {
  if (base::missing(file)) {
    abort_input("`file` was not given.", "Give the path of a file, or a data frame.")
  }
  options <- check_reading_options(mget(setdiff(names(formals()), "file"), environment()))
  job <- new_job(c(options, sheet_given = !base::missing(sheet)))
  result <- if (is.data.frame(file) || is.matrix(file)) {
    read_frame(file, job)
  } else {
    scratch <- tempfile("unseen")
    dir.create(scratch)
    on.exit(unlink(scratch, recursive = TRUE))
    path <- plain_path(check_file(file), scratch)
    source <- quote_text(as_cell_text(basename(file)))
    read_best_sheet(job, function(job) {
      finish_reading(understand_file(path, job, scratch), job, source)
    })
  }
  if (quiet) {
    return(result)
  }
  tell_reading(result)
  invisible(result)
}

check_reading_options <- function(options) {
  options$sheet <- options$sheet %||% 1
  options$rank <- options$rank %||% "species"
  given <- names(Filter(Negate(is.null), options))
  choices <- list(
    species_in = c("rows", "columns"), missing = c("zero", "present"), decimal = c(".", ","),
    layout = c("wide", "long", "lists", "once_or_more", "frequencies", "incidence_frequencies"),
    unidentified = c("drop", "keep"), rank = taxon_ranks
  )
  if (is.null(names(options$merge))) choices$merge <- c("case", "spelling")
  for (name in intersect(names(choices), given)) {
    options[[name]] <- check_choice(options[[name]], name, choices[[name]])
  }
  for (name in c("presence", "quiet", intersect("header", given))) {
    check_flag(options[[name]], name)
  }
  rules <- reading_option_rules()
  for (name in intersect(names(rules), given)) {
    if (!rules[[name]]$is_valid(options[[name]])) {
      abort_input(sprintf("`%s` must be %s; it is %s.", name, rules[[name]]$wanted,
                          describe_value(options[[name]])))
    }
  }
  options
}

reading_option_rules <- function() {
  rule <- function(wanted, is_valid) list(wanted = wanted, is_valid = is_valid)
  columns <- rule("the names or positions of columns", is_names_or_positions)
  optional <- rule(paste0(columns$wanted, ", or FALSE"),
                   function(x) isFALSE(x) | is_names_or_positions(x))
  list(
    species = columns, ignore = columns, unit = optional, count = optional,
    sheet = rule("one name or position", function(x) length(x) == 1 & is_names_or_positions(x)),
    merge = rule("text", is_text),
    sep = rule("one character, such as \";\" or \"\\t\"", function(x) {
      is_text(x) && isTRUE(grepl("^[\t !#-/:-@|~]$", x, perl = TRUE))
    }),
    encoding = rule("one of iconvlist()", function(x) {
      is_text(x) && !inherits(try(iconv("", x, "UTF-8"), silent = TRUE), "try-error")
    })
  )
}

is_text <- function(x) {
  is.character(x) && length(x) > 0 && !anyNA(x)
}

is_names_or_positions <- function(x) {
  is_text(x) || (is.numeric(x) && length(x) > 0 && isTRUE(all(x >= 1 & x == round(x))))
}

check_file <- function(file) {
  if (!is.character(file) || length(file) != 1 || is.na(file)) {
    abort_input(paste0("`file` must be one path or a data frame; it is ", describe_value(file),
                       "."))
  }
  if (!utils::file_test("-f", file) || file.access(file, 4) != 0) {
    abort_input(
      sprintf("There is no file %s that can be read.", quoted(file)),
      "Check the path and the working directory. Download a file on the web first."
    )
  }
  if (file.size(file) == 0) abort_empty()
  normalizePath(file)
}

read_frame <- function(x, job) {
  finish_reading(understand_cells(cells_from_frame(x), job), job, "the data frame")
}

finish_reading <- function(result, job, source) {
  if (is_survey(result)) {
    if (job$options$rank != "species") abort_no_rank(job$options$rank)
    size <- NULL
  } else {
    is_once_or_more <- isTRUE(result$once_or_more)
    result <- table_from_reading(result, job)
    if (!is_once_or_more) check_reading(result, job)
    size <- describe_size(result)
    if (is_once_or_more) {
      once <- sum(result$count == 1)
      size <- sprintf("%s, %s seen only once.", count_of(ncol(result), "species"),
                      format_count(once))
      result <- as_frequencies(once, above = ncol(result) - once)
    }
  }
  result$reading <- new_reading(job, source, size)
  class(result) <- union(if (is_survey(result)) "unseen_read_survey", class(result))
  give_warnings(job)
  result
}

give_warnings <- function(job) {
  for (warning in job$log$warnings) {
    warn_input(warning[1], warning[2])
  }
  if (isTRUE(job$log$fractional) && !job$options$presence && !is_frame(job)) {
    warn_input(paste0("The table gives only presence: ", job$log$presence_only, "."),
               "Correct the cell, or confirm with `presence = TRUE`.")
  }
}

# What every layout of table ends in: the user's exclusions and mergers, and the check of names.
table_from_reading <- function(found, job) {
  if (isFALSE(job$options$unit) && length(found$units) > 1) {
    found[c("unit", "units")] <- list(rep(1L, length(found$unit)), "all")
    found[c("metadata", "groups")] <- NULL
  }
  metadata <- as.list(found$metadata)
  names(metadata) <- make.unique(as.character(names(metadata)))
  table <- count_table_from_records(
    found$unit, found$species, found$count, found$units, found$species_names,
    metadata = if (length(metadata) > 0) new_frame(metadata),
    presence_only = job$log$presence_only
  )
  table$groups <- found$groups
  table$varying <- job$log$varying
  table <- collapse_to_rank(drop_unwanted(drop_empty_cells(table), job), job)
  if (!is.null(job$options$merge)) {
    merged <- merge_names(job, table$species, species_totals(table))
    table <- regroup_species(table, match(merged, unique(merged)), unique(merged))
  }
  job$log$similar <- similar_names(table$species, species_totals(table))
  note_vague_names(job, table$species)
  table
}

drop_unwanted <- function(table, job) {
  ignore <- if (is.character(job$options$ignore)) setdiff(job$options$ignore, job$log$ignored)
  unknown <- setdiff(ignore, c(table$species, table$units))
  if (length(unknown) > 0) {
    abort_input(sprintf("`ignore` names %s, which is no column, species or unit of the table.",
                        list_text(unknown)), "Check the spelling.")
  }
  is_ignored <- table$units %in% ignore
  leave_out(job, table$units[is_ignored], "`ignore`", "unit")
  if (any(is_ignored)) table <- subset_table_units(table, !is_ignored)
  why <- rep(NA_character_, length(table$species))
  why[diff(table$start) == 0] <- "never seen"
  if (identical(job$options$unidentified, "drop") && is.null(job$log$identified)) {
    why[is_unidentified(table$species, diff(table$start), FALSE)] <- "not identified to species"
  }
  is_wanted <- identical(job$options$unidentified, "keep") | table$species %in% job$options$species
  why[is_ground_cover(table$species) & !is_wanted] <-
    "ground cover; `unidentified = \"keep\"` keeps it"
  why[table$species %in% c("-", "--", "\u2013", "\u2014") & !is_wanted] <- "a dash"
  why[table$species %in% ignore] <- "`ignore`"
  for (reason in unique(why[!is.na(why)])) {
    leave_out(job, table$species[why %in% reason], reason, "species")
  }
  if (length(table$units) == 0 || (!anyNA(why) && !is_frame(job))) {
    abort_input("No species is recorded in any unit of the table.",
                "Check the file, and name its columns with `species`, `unit` and `count`.")
  }
  if (all(is.na(why))) table else table[, is.na(why)]
}
