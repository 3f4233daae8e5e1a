# mothur's shared files and count tables.

mothur_sizes <- c("numotus", "numasvs", "numphylos")

# A shared file may hold the same samples clustered at several distances.
read_mothur_shared <- function(sheet) {
  columns <- match(c("label", "group"), name_key(sheet$header))
  columns[3] <- which(name_key(sheet$header) %in% mothur_sizes)[1]
  label <- column_text(sheet$cells, columns[1], sheet$body)
  key <- name_key(label)
  label <- label[match(key, key)]
  sheet$body <- sheet$body[label == choose_sheet(sheet, unique(label), "label")]
  sheet$role[columns[-2]] <- "ignored"
  leave_out(sheet, sheet$header[columns[-2]], "not OTUs", "column")
  otus <- setdiff(which(nzchar(sheet$header) & sheet$content != "text"), columns)
  read_fixed_wide(sheet, "columns", columns[2], otus)
}

# A sequence, its total, and then its count in each group, if there are groups. The compressed form
# lists only the groups that hold it, each as "number of the group,count".
read_mothur_counts <- function(sheet) {
  named <- match(c("representativesequence", "total"), name_key(sheet$header))
  groups <- setdiff(which(nzchar(sheet$header) & sheet$content != "text"), named)
  is_pair <- grepl("^[0-9]+,[0-9]+$", sheet$cells$text)
  is_compressed <- length(groups) > 0 &&
    any(grepl("^#Compressed", sheet$above), all(grepl(",[0-9]{1,2}$", sheet$sample[, groups[1]])))
  if (!is_compressed) {
    return(read_fixed_wide(sheet, "rows", named[1], if (length(groups) > 0) groups else named[2]))
  }
  filled <- find_cells(sheet$cells, is_pair)
  filled <- subset_each(filled, filled$row %in% sheet$body & !filled$column %in% named)
  pair <- sheet$cells$text[filled$code]
  unit <- as.numeric(sub(",.*", "", pair))
  count <- as.numeric(sub(".*,", "", pair))
  species <- match(filled$row, sheet$body)
  total <- parse_numbers(column_text(sheet$cells, named[2], sheet$body))
  is_wrong <- is.na(total) | total != sum_by(count, species, length(total))
  is_wrong[species[!unit %in% seq_along(groups)]] <- TRUE
  if (any(is_wrong)) {
    abort_damaged(sprintf("the groups in row %d do not make its total",
                          sheet$cells$line[sheet$body[is_wrong][1]]))
  }
  list(unit = unit, species = species, count = count, units = sheet$header[groups],
       species_names = distinct_names(column_text(sheet$cells, named[1], sheet$body)))
}
