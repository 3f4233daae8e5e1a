# From a file as saved to cells: unpacking, transcoding and the call to the parser.

preview_rows <- 5000L
chunk_bytes <- 2^22

max_file_bytes <- function() {
  limit <- getOption("unseen.max_file_bytes", 2^31)
  if (!is.numeric(limit) || length(limit) != 1 || is.na(limit) || limit <= 0) {
    abort_input("The option `unseen.max_file_bytes` is not a positive number.", "Set it to one.")
  }
  limit
}

check_file_size <- function(bytes, limit = max_file_bytes()) {
  if (bytes > limit) {
    shown <- format(structure(limit, class = "object_size"), units = "auto", standard = "IEC")
    abort_input(
      sprintf("The file is too large: unpacked, it is past the limit of %s.", shown),
      "Save only the rows and columns needed, or raise `options(unseen.max_file_bytes)`."
    )
  }
}

# A wide table takes far more memory for each cell than the parser does.
check_filled_cells <- function(n, limit = 2e7) {
  if (n > limit) {
    abort_input(sprintf("The table is past the limit of %s.", count_of(limit, "non-zero cell")),
                "Read it in parts, or give it to as_abundance() as a sparse matrix.")
  }
}

file_signatures <- c(
  gzip = "1f8b", bzip2 = "425a683.(314159|177245)", xz = "fd377a585a00", zip = "504b0[35]0[46]",
  xls = "d0cf11e0a1b11ae1", hdf5 = "89484446", pdf = "25504446", zstd = "28b52ffd",
  rar = "526172211a", `7z` = "377abcaf"
)

file_type <- function(path) {
  opening <- paste(read_bytes(path, 10), collapse = "")
  matches <- vapply(paste0("^", file_signatures), grepl, logical(1), opening)
  c(names(file_signatures)[matches], "text")[1]
}

read_bytes <- function(path, n, from = 0) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  if (from > 0) seek(connection, from)
  readBin(connection, "raw", n)
}

# Turns any failure of `expression`, which reads the file, into our own error.
or_damaged <- function(expression) {
  outcome <- tryCatch(expression, error = identity, warning = identity)
  if (inherits(outcome, "unseen_error")) stop(outcome)
  if (inherits(outcome, "condition")) abort_damaged(conditionMessage(outcome))
  outcome
}

abort_damaged <- function(cause) {
  abort_input(
    sprintf("The file is damaged or cut short (%s).", trimws(iconv(cause, "", "UTF-8", sub = "?"))),
    "Save or download it again."
  )
}

# Copies a connection to a new file in `scratch`, never writing more than the limit.
copy_stream <- function(connection, scratch, convert = identity) {
  force(connection)
  on.exit(close(connection))
  path <- tempfile(tmpdir = scratch)
  output <- file(path, "wb")
  on.exit(close(output), add = TRUE)
  total <- 0
  while (length(chunk <- readBin(connection, "raw", chunk_bytes)) > 0) {
    total <- total + length(chunk)
    check_file_size(total)
    writeBin(convert(chunk), output)
  }
  path
}

# R's connections end quietly where a gzip or bzip2 file is cut short, so its end is checked here.
decompress <- function(path, type, scratch) {
  size <- file.size(path)
  ending <- read_bytes(path, 11, max(size - 11, 0))
  declared <- if (type == "gzip") sum(as.numeric(utils::tail(ending, 4)) * 256^(0:3)) else 0
  best_gzip_ratio <- 1032
  if (declared <= best_gzip_ratio * size) check_file_size(declared)
  unpacked <- or_damaged(copy_stream(gzfile(path, "rb"), scratch))
  bits <- function(bytes) paste(as.integer(rev(rawToBits(rev(bytes)))), collapse = "")
  bzip2_end <- bits(as.raw(c(0x17, 0x72, 0x45, 0x38, 0x50, 0x90)))
  if (declared > file.size(unpacked) || (type == "bzip2" && !grepl(bzip2_end, bits(ending)))) {
    abort_damaged("it does not unpack to its end")
  }
  unpacked
}

unzip_table <- function(path, members, job, scratch) {
  name <- members$Name
  tables <- name[grepl("[.](csv|tsv|txt|tab|shared|dat|xlsx?|biom|inp)$", tolower(name))]
  tables <- tables[!grepl("^__MACOSX|(readme|citations?|rights|terms).*txt$", tolower(tables))]
  main <- grepl("^((occurrence|observation)s?[.]|ebd_.*[0-9][.]txt$)", tolower(basename(tables)))
  if (length(tables) == 0) {
    abort_input("The zip file holds no table.", "Save the table as .csv or .xlsx and read that.")
  }
  if (length(tables) > 1 && !any(main) && !job$options$sheet_given) {
    ask("The zip file holds several tables.", sheet_choices(utils::head(tables, 10)))
  }
  member <- choose_sheet(job, tables[order(!main)], "table")
  unzip_member(path, members, match(member, name), scratch)
}

sheet_choices <- function(names) {
  stats::setNames(lapply(names, function(name) list(sheet = name)), shorten(names))
}

unzip_member <- function(path, members, i, scratch) {
  size <- members$Length[i]
  check_file_size(size)
  unpacked <- or_damaged(copy_stream(unz(path, members$Name[i], "rb"), scratch))
  if (file.size(unpacked) != size) abort_damaged("it does not unpack to its end")
  unpacked
}

# The sheet, table in an archive or mothur label that `sheet` asks for.
choose_sheet <- function(job, choices, noun) {
  sheet <- job$options$sheet
  chosen <- if (is.character(sheet)) match(tolower(sheet), tolower(choices)) else sheet
  if (is.na(chosen) || chosen > length(choices)) {
    abort_input(
      sprintf("The file has no %s %s.", noun, quote_text(sheet)),
      sprintf("Set `sheet` to one of %s.", list_text(choices, 10))
    )
  }
  if (length(choices) > 1) {
    job$log$sheets <- choices[-chosen]
    job$log$other_sheets <- sprintf(
      "Read the %s %s; `sheet` chooses another (%s).",
      noun, quote_text(choices[chosen]), list_text(choices[-chosen])
    )
  }
  choices[chosen]
}

# What understand_cells() finds in the file, or what the reader of its format does.
understand_file <- function(path, job, scratch) {
  check_file_size(file.size(path))
  type <- file_type(path)
  if (type %in% c("gzip", "bzip2", "xz")) {
    path <- decompress(path, type, scratch)
    type <- file_type(path)
  }
  members <- if (type == "zip") or_damaged(utils::unzip(path, list = TRUE))
  if (type == "zip") members$Name <- as_cell_text(members$Name)
  if (type == "text") path <- as_ascii_compatible(path, job, scratch)
  format <- Find(function(format) format$is(path, type, members), file_formats())
  if (!is.null(format)) {
    format$read(path, job, members, scratch)
  } else if (type == "zip" && is.null(job$is_unzipped)) {
    path <- unzip_table(path, members, job, scratch)
    job$options$sheet <- 1
    understand_file(path, c(job, is_unzipped = TRUE), scratch)
  } else if (type == "text") {
    understand_cells(read_text_cells(path, job), job)
  } else {
    abort_not_a_table(sprintf("in %s format", type))
  }
}

# The parser takes a path as UTF-8, which it need not be, so it is given a plain one.
plain_path <- function(path, scratch) {
  plain <- tempfile(tmpdir = scratch)
  is_linked <- any(charToRaw(path) > 127) && !l10n_info()[["UTF-8"]] &&
    (file.symlink(path, plain) || file.copy(path, plain))
  if (is_linked) plain else path
}

abort_not_a_table <- function(what) {
  abort_input(
    sprintf("The file is %s, not delimited text or an Excel sheet.", what),
    "Save the table as .csv or .xlsx."
  )
}

# UTF-16 and UTF-32 show in their byte-order mark, or else in where the zero bytes fall.
wide_encoding <- function(opening) {
  marks <- c(`UTF-32LE` = "fffe0000", `UTF-32BE` = "0000feff", `UTF-16LE` = "fffe",
             `UTF-16BE` = "feff")
  marked <- startsWith(paste(utils::head(opening, 4), collapse = ""), marks)
  zeros <- rowMeans(matrix(opening[seq_len(length(opening) %/% 4 * 4)] == 0, 4)) > 0.3
  patterns <- c("0111", "1110", "0101", "1010")
  found <- names(marks)[if (any(marked)) marked else patterns == paste(+zeros, collapse = "")]
  if (length(found) > 0) found[1]
}

# The parser decodes UTF-8 and the legacy code pages itself; other encodings are converted first.
as_ascii_compatible <- function(path, job, scratch) {
  encoding <- job$options$encoding %||% wide_encoding(read_bytes(path, 4096))
  if (!is.null(encoding)) {
    job$log$encoding <- encoding
    path <- copy_stream(file(path, "rb", raw = TRUE), scratch,
                        transcoder(encoding, file.size(path)))
  }
  path
}

check_is_text <- function(path) {
  opening <- read_bytes(path, 4096)
  opening <- opening[seq_len(max(which(opening != 0), 0))]
  if (sum(opening < 9) > 0.02 * length(opening)) abort_not_a_table("binary")
  start <- rawToChar(utils::head(opening[opening > 32 & opening < 127], 20))
  if (grepl("^(\\[?[{]\"|<[?!]|<html|<table|[{].rtf)", start, ignore.case = TRUE)) {
    abort_not_a_table("JSON or markup")
  }
}

# A function that converts successive chunks, holding back a character that a chunk cuts in two.
transcoder <- function(encoding, bytes_left) {
  held <- raw()
  function(chunk) {
    bytes_left <<- bytes_left - length(chunk)
    chunk <- c(held, chunk)
    for (cut in if (bytes_left > 0) 0:3 else 0) {
      whole <- list(utils::head(chunk, length(chunk) - cut))
      converted <- iconv(whole, encoding, "UTF-8", sub = "\001", toRaw = TRUE)[[1]]
      if (length(grepRaw("\001", converted, fixed = TRUE)) == 0) {
        held <<- utils::tail(chunk, cut)
        return(converted)
      }
    }
    abort_input(
      sprintf("The file is not valid %s text.", encoding),
      "Give its true `encoding`, or save it again as UTF-8."
    )
  }
}

# A preview shows which columns of a file of records are needed; only those are then stored.
read_text_cells <- function(path, job) {
  check_is_text(path)
  separator <- job$options$sep %||%
    intToUtf8(from_core(detect_separator_(read_bytes(path, 2^21), core_settings())))
  cells <- parse_text(path, separator, preview_rows)
  if (!cells$complete) {
    skipped <- unneeded_columns(cells, job$options)
    cells <- parse_text(path, separator, skip = skipped)
    cells$skipped <- skipped
  }
  job$log$encoding <- job$log$encoding %||% cells$encoding
  cells
}

parse_text <- function(path, separator, preview = 0L, skip = integer(), quoted = TRUE) {
  request <- list(path = enc2utf8(path), separator = utf8ToInt(separator), quoted = quoted,
                  preview = preview, skip = as.integer(skip))
  parsed <- from_core(read_cells_(request, list(progress = FALSE)))
  if (!is.null(parsed$open_quote)) {
    # Tab-separated downloads use no quoting, so a quote there is only a character.
    if (separator == "\t") {
      return(parse_text(path, separator, preview, skip, quoted = FALSE))
    }
    abort_input(
      sprintf("A quotation mark opens in row %d and swallows the rows below.", parsed$open_quote),
      "Close or remove it."
    )
  }
  if (!is.null(parsed$problem)) {
    abort_input(
      sprintf("The file cannot be read: %s.", parsed$problem),
      "Check that it is a table, and save only the rows and columns needed."
    )
  }
  cells <- do.call(new_cells, parsed[c("text", "start", "code", "span", "line", "width")])
  c(cells, parsed[c("encoding", "complete")], separator = separator)
}
