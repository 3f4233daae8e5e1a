# Where data come from. A source has a `name`, the `field` that it was given in, the `steps` that
# prepare it, and `input`: what read_survey() is to read, in `folder`. Two versions of the same data
# have the same `key`.

pasted_source <- function(lines, field) {
  list(name = "The pasted text", key = lines[1], field = field,
       input = quote(pasted), folder = ".",
       steps = list(quote(pasted <- file.path(tempdir(), "pasted.txt")),
                    bquote(writeLines(.(lines), pasted, useBytes = TRUE))))
}

# The file gets its own name back, so that the code also runs on the visitor's computer. Shiny
# gives each upload a folder, and deletes it when the visitor leaves.
uploaded_source <- function(upload) {
  name <- gsub("[[:cntrl:]/\\\\:]|^[.~]", "_", upload$name[1])
  folder <- tempfile(tmpdir = dirname(upload$datapath[1]))
  dir.create(folder)
  if (!suppressWarnings(nzchar(name) && file.rename(upload$datapath[1], file.path(folder, name)))) {
    name <- "survey"
    file.rename(upload$datapath[1], file.path(folder, name))
  }
  list(name = name, key = name, field = "file", input = name, folder = folder)
}

# `by` is how the example is first grouped.
example_sources <- function() {
  example <- function(name, input, ...) {
    list(name = name, field = "example", input = input, folder = ".", ...)
  }
  file <- function(name) bquote(system.file("extdata", .(name), package = "unseen"))
  list(
    woodland = example("Trees in 60 plots", quote(data.frame(habitat = woodland_habitat, woodland)),
                       by = "column:habitat"),
    checklists = example("Bird checklists", file("checklists.csv")),
    moths = example("Moth traps", file("moths.tsv")),
    butterflies = example("Malayan butterflies", NULL, steps = list(quote(records <- butterflies)))
  )
}

example_button <- function(id, label) {
  tags$button(type = "button", class = "btn btn-default", `data-example` = id, label)
}

# The `records` in a source, with the `steps` that read them, their `warnings`, and a function
# `reread` that takes further corrections.
read_source <- function(source, corrections = list()) {
  steps <- source$steps
  if (!is.null(source$input)) {
    arguments <- c(list("records", "read_survey", source$input), corrections)
    steps <- c(steps, do.call(assignment, arguments, quote = TRUE))
  }
  on.exit(unlink(file.path(tempdir(), "pasted.txt")))
  reread <- function(...) read_source(source, utils::modifyList(corrections, list(...)))
  c(run_steps(steps, folder = source$folder)[c("records", "warnings")],
    list(steps = steps, reread = reread))
}

# Files of frequencies are read straight into a survey, and have no table of samples.
has_samples <- function(records) {
  !inherits(records, "unseen_survey")
}

# `warnings` are shown on their own, and so are left out here.
reading_ui <- function(records, fields = list(), warnings = character()) {
  if (!is.null(records$reading)) {
    # The page asks its own questions about the arguments of as_incidence().
    lines <- grep("^Tell `as_incidence", format(records$reading), value = TRUE, invert = TRUE)
    lines <- lines[!lines %in% sub("\n.*", "", warnings)]
    tags$ul(class = "reading", lapply(in_page_words(lines, fields), tags$li))
  }
}
