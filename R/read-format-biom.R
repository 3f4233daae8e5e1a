# BIOM tables as text, JSON (version 1) and HDF5 (version 2), and the QIIME 2 artifacts that hold
# them. Observations are rows and samples are columns. The sparse arrays are read as stored, since
# biomformat makes them dense, and gives an empty sample of an HDF5 file its neighbours' counts.

biom_convert <- "run `biom convert --to-tsv`"

read_biom_text <- function(sheet) {
  is_sample <- sheet$content != "text" & nzchar(sheet$header) &
    !sheet$role %in% c("lineage", "trait", "total", "genus", "species")
  read_fixed_wide(sheet, "rows", 1L, setdiff(which(is_sample), 1L))
}

is_biom_json <- function(path, type, ...) {
  ends <- c(read_bytes(path, 1e5), read_bytes(path, 1e5, max(file.size(path) - 1e5, 0)))
  type == "text" && length(grepRaw("^[^a-zA-Z0-9\"]*[{]", ends[1:20])) > 0 &&
    length(grepRaw("Biological Observation Matrix|\"matrix_type\"", ends)) > 0
}

read_biom_json <- function(path, job, ...) {
  need_package("jsonlite", "a BIOM file", biom_convert)
  check_file_size(file.size(path), max_file_bytes() / 16)
  bytes <- read_bytes(path, file.size(path))
  bytes <- bytes[seq(grepRaw("{", bytes, fixed = TRUE), length(bytes))]
  text <- or_damaged(as_cell_text(rawToChar(bytes)))
  Encoding(text) <- "UTF-8"
  or_damaged({
    biom <- jsonlite::parse_json(text)
    ids <- function(entries) vapply(entries, function(entry) as.character(entry[["id"]]), "")
    field <- function(entries, name) {
      vapply(entries, function(x) paste(unlist(as.list(x$metadata)[[name]]), collapse = ";"), "")
    }
    is_sparse <- switch(biom$matrix_type, sparse = TRUE, dense = FALSE, stop("unknown matrix_type"))
    width <- if (is_sparse) 3 else length(biom$columns)
    values <- as.numeric(unlist(biom$data))
    if (any(lengths(biom$data) != width)) stop("its rows of data differ in length")
    values <- matrix(values, width)
    cells <- if (is_sparse) {
      list(species = values[1, ] + 1, unit = values[2, ] + 1, count = values[3, ])
    } else {
      list(species = col(values), unit = row(values), count = values)
    }
    about <- unique(unlist(lapply(biom$columns, function(entry) names(entry$metadata))))
    biom_records(job, cells, ids(biom$rows), ids(biom$columns), field(biom$rows, "taxonomy"),
                 sapply(about, field, entries = biom$columns, simplify = FALSE))
  })
}

read_biom_hdf5 <- function(path, job, ...) {
  need_package("rhdf5", "a BIOM file in HDF5", biom_convert)
  contents <- or_damaged(rhdf5::h5ls(path))
  name <- paste(contents$group, contents$name, sep = "/")
  if (!all(c("/sample/matrix/indptr", "/observation/ids") %in% name)) {
    abort_not_a_table("in HDF5 format without a BIOM table")
  }
  read <- function(part) {
    size <- prod(as.numeric(strsplit(contents$dim[match(part, name)], " x ", fixed = TRUE)[[1]]))
    check_filled_cells(size)
    if (size > 0) rhdf5::h5read(path, part, bit64conversion = "double") else numeric()
  }
  or_damaged({
    sizes <- diff(as.vector(read("/sample/matrix/indptr")))
    count <- as.double(read("/sample/matrix/data"))
    if (sum(sizes) != length(count)) stop("its index does not fit its data")
    cells <- list(species = as.vector(read("/sample/matrix/indices")) + 1,
                  unit = rep(seq_along(sizes), sizes), count = count)
    # Each entry of metadata is a value or a list of them, which R sees as a column.
    field <- function(part) apply(rbind(read(part)), 2, paste, collapse = ";")
    about <- contents$name[contents$group == "/sample/metadata" & contents$otype == "H5I_DATASET"]
    taxonomy <- intersect("/observation/metadata/taxonomy", name)
    biom_records(job, cells, read("/observation/ids"), read("/sample/ids"),
                 if (length(taxonomy) > 0) field(taxonomy),
                 sapply(about, function(x) field(paste0("/sample/metadata/", x)), simplify = FALSE))
  })
}

# `taxonomy` is worked out only if a `rank` asks for it.
biom_records <- function(job, cells, species, units, taxonomy, metadata) {
  job$log$layout <- job$log$layout %||% "a BIOM table"
  is_turned <- identical(job$options$species_in, "columns")
  refuse_arguments(job, c("species", "unit", "count", "layout", "species_in"[is_turned]))
  count <- as.vector(cells$count)
  if (!all(cells$species %in% seq_along(species), cells$unit %in% seq_along(units),
           is.finite(count) & count >= 0)) {
    abort_damaged("a cell lies outside the table, or is negative")
  }
  if (any(count != round(count))) {
    limit_to_presence(job, "the table holds proportions or normalised values, not counts")
  }
  if (job$options$presence) limit_to_presence(job, "it was read with `presence = TRUE`")
  if (job$options$rank != "species" && any(nzchar(taxonomy))) species <- taxonomy
  names <- function(x) as_cell_text(as.vector(x))
  metadata <- Filter(function(x) length(x) == length(units), metadata)
  list(unit = cells$unit[count > 0], species = cells$species[count > 0], count = count[count > 0],
       units = distinct_names(names(units)), species_names = names(species),
       metadata = lapply(metadata, function(x) as_metadata(names(x))))
}

is_qiime_artifact <- function(path, type, members) {
  any(grepl("^[^/]+/metadata[.]yaml$", members$Name)) && any(grepl("^[^/]+/VERSION$", members$Name))
}

read_qiime_artifact <- function(path, job, members, scratch) {
  unpack <- function(pattern) unzip_member(path, members, grep(pattern, members$Name)[1], scratch)
  about <- or_damaged(readLines(unpack("^[^/]+/metadata[.]yaml$"), 20, warn = FALSE))
  type <- sub("^type: *", "", grep("^type:", about, value = TRUE)[1])
  table <- "^[^/]+/data/feature-table[.]biom$"
  if (!grepl("^FeatureTable.((Relative)?Frequency|PresenceAbsence)", type) ||
        !any(grepl(table, members$Name))) {
    refuse_format(paste("a QIIME 2 artifact of type", shorten(type)),
                  "Give a FeatureTable[Frequency], or see what `qiime tools export` writes.")
  }
  job$log$layout <- "a QIIME 2 feature table"
  if (!startsWith(type, "FeatureTable[Frequency")) {
    limit_to_presence(job, paste("the artifact is a", type))
  }
  read_biom_hdf5(unpack(table), job)
}
