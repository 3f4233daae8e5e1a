# The fields of the data screen.

source_fields <- function() {
  upload <- function(id) {
    box <- fileInput(id, "Upload a file", width = "100%", buttonLabel = "Choose a file",
                     placeholder = "or drop it here")
    # Shiny parks the real control far off the page, where keyboard focus cannot be seen.
    box <- htmltools::tagQuery(box)$find(".btn-file input")$removeAttrs("style")$allTags()
    box <- tagAppendAttributes(box, `data-most-bytes` = limit_bytes("upload_mb"))
    tagAppendAttributes(box, .cssSelector = ".form-control", tabindex = -1,
                        `aria-label` = "The file chosen")
  }
  list(
    file = new_field(
      "Upload a file", upload, NULL,
      hint = paste0("CSV, text, Excel or zip, up to ", limit("upload_mb"), " MB: a table either ",
                    "way round, a list of records, or an eBird, iNaturalist or GBIF download.")
    ),
    pasted = paste_field("Or paste from a spreadsheet", "site, Robin, Wren\nwood, 3, 1\npark, 0, 2")
  )
}

# The arguments of read_survey(). Each is left out until it is set.
correction_fields <- function() {
  choose <- function(label, ..., convert = identity) {
    choice_field(label, c(Automatic = "", ...), convert = convert, folded = TRUE)
  }
  columns <- function(label, hint, parse = parse_columns) {
    text_field(label, parse, hint = hint, folded = TRUE)
  }
  list(
    species_in = choose("Species are in", Rows = "rows", Columns = "columns"),
    layout = choose("Layout", "A table of species by samples" = "wide",
                    "A row for each record" = "long", "A list of names for each sample" = "lists",
                    "Seen once or more" = "once_or_more", "Frequency counts" = "frequencies",
                    "Incidence frequencies" = "incidence_frequencies"),
    species = columns("Species column", "Its heading or number. Put commas between several."),
    unit = columns("Sample column", "The plot, visit or trap. \u201cnone\u201d makes one sample.",
                   parse_columns_or_none),
    count = columns("Count column", "\u201cnone\u201d makes each record one individual.",
                    parse_columns_or_none),
    ignore = columns("Leave out", "Columns, species or samples, with commas between them."),
    sheet = columns("Sheet", "The name or number of an Excel sheet, or of a table in a zip file."),
    rank = choose("Count taxa as", Genera = "genus", Families = "family", Orders = "order",
                  Classes = "class", Phyla = "phylum"),
    merge = choose("Merge similar names", "If only case or accents differ" = "case",
                   "Also likely misspellings" = "spelling"),
    unidentified = choose("Names like Carex sp.", "Leave them out" = "drop", "Keep them" = "keep"),
    missing = choose("A missing count means", "None seen" = "zero",
                     "Present, not counted" = "present"),
    presence = choose("Filled cells are", "Only presences" = "TRUE", convert = as.logical),
    header = choose("The first row is", Headings = "TRUE", Data = "FALSE", convert = as.logical),
    sep = choose("Separator", Comma = ",", Semicolon = ";", Tab = "\t", Space = " ", Bar = "|"),
    decimal = choose("Decimal mark", Point = ".", Comma = ","),
    encoding = text_field("Encoding", function(text, id) if (nzchar(text)) text, folded = TRUE,
                          hint = "Such as latin1 or CP1251, if accented letters look wrong.")
  )
}

survey_fields <- function() {
  list(
    type = choice_field(
      "Analyse as", c(Automatic = "", "Counts of individuals" = "abundance",
                      "Presence in each sample" = "incidence"),
      when = "output.kind == 'samples'",
      hint = "Presence is the safer choice for species that flock or grow in clumps."
    ),
    by = data_field("Groups to estimate for", when = "output.kind == 'samples'")
  )
}
