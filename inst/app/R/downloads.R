# The files that visitors take away.

# Spreadsheets run a cell that starts like a formula, even in quotes. An apostrophe makes it text.
csv_text <- function(text) {
  text <- sub("^(?=[\t\r\n]|[\\s\\p{Z}]*[-=+@\uff0d\uff1d\uff0b\uff20])", "'", enc2utf8(text),
              perl = TRUE)
  paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"")
}

write_table <- function(frame, path) {
  cells <- lapply(frame, function(column) {
    text <- if (is.numeric(column)) as.character(column) else csv_text(as.character(column))
    replace(text, is.na(column), "")
  })
  lines <- c(paste(csv_text(names(frame)), collapse = ","),
             do.call(paste, c(unname(cells), sep = ",")))
  # Excel needs the byte-order mark to read UTF-8.
  writeBin(charToRaw(paste0("\ufeff", paste0(lines, "\r\n", collapse = ""))), path)
}

write_plot <- function(draw, path, format, inches) {
  if (format == "png") {
    grDevices::png(path, inches[1], inches[2], units = "in", res = 200)
  } else if (capabilities("cairo")) {
    grDevices::cairo_pdf(path, inches[1], inches[2])
  } else {
    grDevices::pdf(path, inches[1], inches[2])
  }
  on.exit(grDevices::dev.off())
  draw()
}

download_button <- function(id, label) {
  downloadButton(id, label, icon = NULL)
}
