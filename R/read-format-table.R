#' File formats that are read by their own rules
#'
#' [read_survey()] knows each of these by its signature. Its arguments still overrule the rules.
#'
#' | format | units | counts |
#' |---|---|---|
#' | Darwin Core, GBIF | events, or else days | `individualCount`, or `organismQuantity` |
#' | eBird | checklists; shared copies make one | `X` is a presence |
#' | iNaturalist | days | a record is an individual |
#' | Camtrap DP observations | deployments | animals in events; media alone give presences |
#' | mothur shared file, count table | groups | reads; `sheet` picks the label |
#' | BIOM as text, JSON or HDF5 | samples | as stored; proportions give presences |
#' | QIIME 2 `.qza`, `level-N.csv` | samples | reads |
#' | MetaPhlAn | samples | presences, since it holds proportions |
#' | Kraken report | one | reads in each clade |
#' | Bracken, single or combined | samples | the new estimate of reads |
#' | AIRR rearrangements | repertoires | `duplicate_count` of each junction, or cells |
#' | VDJtools, immunarch | one, or `Sample` | reads of each CDR3 with its V, D and J genes |
#' | MARK `.inp` | occasions | presences of each animal; `count` picks the groups |
#' | EstimateS formats 1 to 4 | samples | as stored; a batch's sets are the default `by` |
#'
#' In the first four, absences and records not identified to species are left out, and subspecies
#' count with their species. A unit that then holds nothing is kept. MetaPhlAn, Kraken and Bracken
#' give the rows of one `rank`. Elsewhere, a `rank` above species joins lineages such as
#' `k__Bacteria;p__Firmicutes`, or uses the column of that name.
#'
#' BIOM as JSON needs the jsonlite package, and BIOM as HDF5 and `.qza` need rhdf5.
#'
#' These are refused by name: KrakenUniq reports, Kraken's output for each read, mothur's taxonomy
#' summaries, other QIIME 2 artifacts, Cell Ranger's contig annotations, older EstimateS triplets,
#' and MARK's summaries and histories with states, missed occasions or live-dead pairs.
#' @examples
#' report <- system.file("extdata", "soil.kreport", package = "unseen")
#' read_survey(report)
#' read_survey(report, rank = "genus")
#' @name survey_formats
NULL

# Formats that are not delimited text. `is(path, type, members)` sees the unpacked file, its
# file_type() and, for a zip file, its members. `read(path, job, members, scratch)` gives records.
file_formats <- function() {
  list(
    list(is = is_excel, read = read_excel),
    list(is = is_qiime_artifact, read = read_qiime_artifact),
    list(is = function(path, type, ...) type == "hdf5", read = read_biom_hdf5),
    list(is = is_biom_json, read = read_biom_json),
    list(is = is_mark_input, read = read_mark_input)
  )
}

# Formats of tables, the first that fits. `is(key, text)` sees each of the first rows, as keys and
# as written, and accepts the header. Formats of records also give their `columns(sheet)`.
table_formats <- function() {
  wide <- function(name, is, read, layout = "wide") {
    list(name = name, is = is, read = read, layout = layout)
  }
  records <- function(name, is, columns, read = read_records, ...) {
    list(name = name, is = is, columns = columns, read = read, layout = "long", ...)
  }
  refused <- function(name, is, remedy) list(name = name, is = is, remedy = remedy)
  has <- function(...) function(key, text) all(vapply(list(...), function(x) any(x %in% key), NA))
  taxon <- vocabulary(c("species", "genus"))
  list(
    wide("a mothur shared file", has("label", "group", mothur_sizes), read_mothur_shared),
    wide("a mothur count table", has("representativesequence", "total"), read_mothur_counts),
    refused("a mothur taxonomy summary", has("taxlevel", "rankid", "taxon"),
            "Read the .shared file instead."),
    wide("a MetaPhlAn profile", has("cladename"), read_clade_profile),
    wide("a QIIME 2 table of taxa", is_qiime_header, read_qiime_taxa),
    wide("a BIOM table", function(key, text) startsWith(text[1], "#OTU"), read_biom_text),
    wide("a Bracken table", has("name", "taxonomyid", "taxonomylvl"), read_bracken,
         c("wide", "long")),
    records("a Kraken report", is_kraken_row, kraken_columns, read_kraken, has_header = FALSE),
    refused("a KrakenUniq report", has("taxreads", "kmers", "taxname"),
            "Keep the rows of one rank, and the columns \"taxName\" and \"reads\"."),
    refused("Kraken's output for each read", is_kraken_output, "Read what --report writes."),
    records("AIRR rearrangements", has("vcall", "jcall", c("junction", "junctionaa")),
            airr_columns),
    refused("Cell Ranger's contig annotations", has("barcode", "contigid", "rawclonotypeid"),
            "Read clonotypes.csv, which counts the cells of each clonotype."),
    records("a VDJtools table", has(c("count", "seqcount"), c("cdr3nt", "nsequence")),
            vdjtools_columns),
    records("an immunarch table", has("clones", c("cdr3nt", "cdr3aa"), "vname"), immunarch_columns),
    records("Camtrap DP observations", has("deploymentid", "observationtype", "scientificname"),
            camtrap_columns, read_camtrap, is_portal = TRUE),
    records("eBird records", has(taxon, c("submissionid", "samplingeventidentifier")),
            portal_columns, read_ebird, is_portal = TRUE),
    records("eBird records", has(taxon, "subid", "locid"), portal_columns, is_portal = TRUE),
    records("iNaturalist records",
            has(taxon, c("observedon", "qualitygrade", "taxonspeciesname", "iconictaxonname")),
            function(sheet) portal_columns(sheet, is_counted = FALSE), is_portal = TRUE),
    records("Darwin Core records", function(key, text) {
      has(taxon, c("gbifid", "occurrenceid", "basisofrecord", "occurrencestatus"))(key) ||
        has("scientificname", c("eventid", "eventdate"))(key)
    }, portal_columns, read_darwin_core, is_portal = TRUE)
  )
}

# What plan_reading() gives, or NULL for a table of no known format.
plan_known_format <- function(cells, job) {
  layout <- job$options$layout
  start <- if (is.null(layout)) estimates_start(cells)
  if (!is.null(start)) {
    return(c(job, list(cells = cells, header = character(),
                       read = function(sheet) read_estimates(sheet, start))))
  }
  if (!is.null(job$options$count)) layout <- layout %||% "long"
  if (identical(job$options$species_in, "columns")) layout <- layout %||% "wide"
  format <- find_table_format(cells, layout)
  if (is.null(format) || isTRUE(job$options$header != (format$has_header %||% TRUE))) {
    return(NULL)
  }
  if (!is.null(format$remedy)) refuse_format(format$name, format$remedy)
  job$options$header <- format$has_header %||% TRUE
  job$log$layout <- format$name
  sheet <- new_sheet(cells, job, format$row)
  sheet[c("read", "is_portal")] <- list(format$read, isTRUE(format$is_portal))
  if (!is.null(format$columns)) sheet$columns <- format$columns(sheet)
  sheet
}

find_table_format <- function(cells, layout) {
  text <- row_text(first_columns(cells, 1000), seq_len(min(cells$nrow, 12)))
  text[] <- without_namespace(text)
  key <- array(name_key(substr(text, 1, 100)), dim(text))
  reader_cache$formats <- reader_cache$formats %||% table_formats()
  formats <- Filter(function(format) all(layout %in% format$layout), reader_cache$formats)
  for (row in which(rowSums(text != "") > 1)) {
    format <- Find(function(format) format$is(key[row, ], text[row, ]), formats)
    if (!is.null(format)) {
      return(c(format, row = row))
    }
  }
  if (is.null(layout) && is_clade_list(text[, 1])) {
    row <- which(rowSums(text != "") > 1)[1]
    list(name = "a profile of clades", read = read_clade_profile, row = max(row, 1L, na.rm = TRUE),
         has_header = !any(is_clade(text[row, 1]), grepl(vague_clade, text[row, 1])))
  }
}

refuse_format <- function(name, remedy) {
  abort_input(sprintf("The file is %s. That format is not supported.", name), remedy)
}

# Arguments that a format has no use for are not passed over in silence.
refuse_arguments <- function(job, arguments) {
  given <- names(Filter(Negate(is.null), job$options[arguments]))
  if (length(given) > 0) {
    abort_input(sprintf("`%s` cannot be used like this on %s.", given[1], job$log$layout),
                "Leave it out, and subset or pool the table once it is read.")
  }
}

# A format's columns of records, where no argument names others. It also `uses` these keys.
format_columns <- function(sheet, species, unit = integer(), count = integer(), status = integer(),
                           uses = character()) {
  columns <- list(
    species = given_columns(sheet, "species", species), unit = given_columns(sheet, "unit", unit),
    count = given_columns(sheet, "count", count), status = status, uses = keyed_column(sheet, uses)
  )
  if (length(columns$species) == 0 || anyNA(columns$species)) {
    abort_input(sprintf("The file holds %s, but no column has names.", sheet$log$layout),
                "Name the column with `species`.")
  }
  columns
}

# The first of these columns that holds anything.
filled_column <- function(sheet, keys) {
  found <- keyed_column(sheet, keys)
  utils::head(found[sheet$content[found] != "empty"], 1)
}

# A wide table whose `labels` and `counts` columns the format fixes, unless arguments do.
read_fixed_wide <- function(sheet, species_in, labels, counts) {
  if (sheet$options$species_in %||% species_in != species_in) {
    sheet$log$species_in <- sheet$options$species_in
    return(read_wide(profile_columns(sheet)))
  }
  if (length(counts) == 0) abort_empty()
  sheet$log$species_in <- species_in
  sheet$log$is_fixed <- TRUE
  if (species_in == "rows") {
    sheet$options$species <- sheet$options$species %||% labels
    if (is.null(sheet$options$unit) || isFALSE(sheet$options$unit)) sheet$options$unit <- counts
  } else {
    sheet$role[labels] <- "sample"
    sheet$options$species <- sheet$options$species %||% counts
  }
  read_wide(sheet)
}

# The same cells with other `code`s in the given rows of one column.
with_codes <- function(cells, column, rows, code) {
  run <- rle(replace(column_codes(cells, column), rows, code))
  old <- column_runs(cells, column)
  cells$code <- append(cells$code[-old], run$values, old[1] - 1)
  cells$span <- append(cells$span[-old], run$lengths, old[1] - 1)
  later <- seq_along(cells$start) > column
  cells$start[later] <- cells$start[later] + length(run$values) - length(old)
  cells
}

need_package <- function(package, task, otherwise) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort_input(sprintf("Reading %s needs the %s package.", task, package),
                sprintf("Install it, or %s.", otherwise))
  }
}
