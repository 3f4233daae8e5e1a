# Taxonomic profiles, which list several ranks: MetaPhlAn, Kraken, Bracken and QIIME 2's taxa.

taxon_ranks <- c("domain", "kingdom", "phylum", "class", "order", "family", "genus", "species")

# The prefix of a rank in a lineage: "g__", or SILVA's "D_5__". The top rank has two names.
rank_prefix <- function(rank) {
  depth <- max(match(rank, taxon_ranks) - 2, 0)
  sprintf("(?:%s|D_%d)__", if (depth == 0) "[dk]" else substr(rank, 1, 1), depth)
}

is_clade <- function(text) {
  grepl("^([dkDK]|D_0)__", text)
}

# Lineages, some of which continue others: MetaPhlAn 2, and Kraken's reports in that style.
is_clade_list <- function(text) {
  clades <- text[is_clade(text) & grepl("|", text, fixed = TRUE)]
  any(sub("[|][^|]*$", "", clades) %in% text)
}

read_clade_profile <- function(sheet) {
  rows <- sheet$body
  names <- c(keyed_column(sheet, "cladename"), 1L)[1]
  clade <- column_text(sheet$cells, names, rows)
  last <- paste0("(^|[|])", rank_prefix(sheet$options$rank), "[^|]+$")
  if (!any(is_clade(clade))) last <- paste0("^", rank_prefix(sheet$options$rank), "|^(?![a-z]__)")
  sheet <- keep_rank(sheet, grepl(last, clade, perl = TRUE) & !grepl(vague_clade, clade))
  extras <- c("ncbitaxid", "cladetaxid", "additionalspecies", "coverage",
              "estimatednumberofreadsfromtheclade")
  samples <- which(sheet$content == "number" | (sheet$content == "empty" & nzchar(sheet$header)))
  samples <- setdiff(samples, c(names, keyed_column(sheet, extras)))
  # Kraken writes reads in this layout. MetaPhlAn's percentages can be whole too, but make 100.
  is_percent <- function(j) {
    value <- parse_measurements(column_text(sheet$cells, j, rows))
    any(value %% 1 != 0, sum(value[!grepl("|", clade, fixed = TRUE)], na.rm = TRUE) == 100,
        na.rm = TRUE)
  }
  if (any(vapply(utils::head(samples, 20), is_percent, NA))) {
    limit_to_presence(sheet, "the profile holds proportions, not counts")
    sheet$options$presence <- TRUE
  }
  read_fixed_wide(sheet, "rows", names, samples)
}

vague_clade <- "^(UNKNOWN|UNCLASSIFIED|unclassified)$"

keep_rank <- function(sheet, is_at_rank) {
  if (!any(is_at_rank)) {
    abort_input(sprintf("The file lists no taxon at the rank of %s.", sheet$options$rank),
                "Choose another with `rank`.")
  }
  if (!all(is_at_rank)) {
    add_note(sheet, "Counted each %s, and left out %s of other ranks; `rank` chooses another.",
             sheet$options$rank, count_of(sum(!is_at_rank), "row"))
  }
  sheet$log$is_ranked <- TRUE
  sheet$body <- sheet$body[is_at_rank]
  sheet$sample <- row_text(sheet$cells, utils::head(sheet$body, nrow(sheet$sample)))
  sheet
}

# A report has no header: the percentage, the reads in the clade, the reads of the taxon itself,
# perhaps two counts of minimizers, and then the code of the rank, the taxon's number and its name.
is_kraken_row <- function(key, text) {
  n <- sum(text != "")
  n %in% c(6, 8) && all(
    grepl("^[0-9]", text[c(1:(n - 3), n - 1)]), grepl("^([URDKPCOFGS][0-9]*|-)$", text[n - 2]),
    key[n] %in% c("unclassified", "root", "cellularorganisms", "bacteria", "viruses")
  )
}

is_kraken_output <- function(key, text) {
  length(text) == 5 && text[1] %in% c("C", "U") && grepl("^[0-9A]+:[0-9]+( |$)", text[5])
}

kraken_columns <- function(sheet) {
  n <- max(which(sheet$content != "empty"))
  c(format_columns(sheet, species = n, count = 2L), rank = n - 2L, taxon = n - 1L)
}

rank_code <- function(rank) {
  toupper(substr(rank, 1, 1))
}

# The reads of a species' strains are in its clade.
read_kraken <- function(sheet) {
  code <- column_text(sheet$cells, sheet$columns$rank, sheet$body)
  read_records(keep_rank(sheet, code == rank_code(sheet$options$rank)))
}

# One sample has "new_est_reads"; combined samples have a "_num" and a "_frac" column each.
read_bracken <- function(sheet) {
  code <- rank_code(column_text(sheet$cells, match("taxonomylvl", name_key(sheet$header)),
                                sheet$body))
  if (sheet$options$rank == "species" && length(unique(code)) == 1 && code[1] != "S") {
    add_note(sheet, "The taxa are at Bracken's level %s, not species.", quote_text(code[1]))
  } else {
    sheet <- keep_rank(sheet, code == rank_code(sheet$options$rank))
  }
  reads <- keyed_column(sheet, "newestreads")
  if (length(reads) == 1 || !is.null(sheet$options$count)) {
    sheet$columns <- format_columns(sheet, keyed_column(sheet, "name"), count = reads)
    return(read_records(sheet))
  }
  read_fixed_wide(sheet, "rows", keyed_column(sheet, "name"), which(endsWith(sheet$header, "_num")))
}

# The table behind QIIME 2's bar plots: a sample's name, its lineages, and then its metadata.
is_qiime_header <- function(key, text) {
  key[1] == "index" && any(is_clade(text))
}

read_qiime_taxa <- function(sheet) {
  is_taxon <- is_clade(sheet$header) | grepl("^Unassigned|;", sheet$header)
  read_fixed_wide(sheet, "columns", 1L, which(is_taxon & sheet$content != "text"))
}

# The column of a table that names each row's taxon at the `rank` asked for, or else its lineage.
rank_column <- function(sheet) {
  rank <- sheet$options$rank
  is_in_rows <- length(sheet$header) > 0 && !identical(sheet$log$species_in, "columns")
  if (rank != "species" && is_in_rows) {
    keys <- c(rank, sprintf("taxon%sname", rank), if (rank == "genus") vocabulary("genus"),
              "taxonomy", "consensuslineage", "lineage")
    filled_column(sheet, keys)
  }
}

at_rank <- function(sheet) {
  column <- rank_column(sheet)
  if (length(column) == 1 && is.null(sheet$options$species)) {
    sheet$options$species <- column
    if (!is.null(sheet$columns)) sheet$columns$species <- column
    sheet$options$unidentified <- sheet$options$unidentified %||% "keep"
    sheet$log$is_ranked <- !is_word(sheet$header[column], "whole_lineage")
  }
  sheet
}

# Where the reading has not picked the `rank`, the names must be lineages, which are cut at it.
collapse_to_rank <- function(table, job) {
  rank <- job$options$rank
  if (rank == "species" || isTRUE(job$log$is_ranked)) {
    return(table)
  }
  pattern <- paste0("^((?:.*?[;|] ?)??", rank_prefix(rank), "[^;|]+).*")
  is_placed <- grepl(pattern, table$species, perl = TRUE)
  if (!any(is_placed)) abort_no_rank(rank)
  leave_out(job, table$species[!is_placed], paste("not placed in any", rank), "name")
  table <- table[, is_placed]
  cut <- sub(pattern, "\\1", table$species, perl = TRUE)
  add_note(job, "Lineages were joined at the rank of %s.", rank)
  regroup_species(table, match(cut, unique(cut)), unique(cut))
}

abort_no_rank <- function(rank) {
  abort_input(sprintf("`rank` is %s, but the table does not give that rank.", quoted(rank)),
              "Leave `rank` out, or name the column of those taxa with `species`.")
}
