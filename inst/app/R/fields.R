# A form is a named list of fields, each named after the argument that it sets. A field knows how
# to draw itself, and how to turn what the browser sent into a checked value.

# `when` is a JavaScript condition for showing the field, and `folded` puts it under "More options".
new_field <- function(label, widget, parse, value = "", choices = NULL, hint = NULL, when = NULL,
                      folded = FALSE) {
  list(label = label, widget = widget, parse = parse, value = value, choices = choices,
       hint = hint, when = when, folded = folded)
}

text_field <- function(label, convert, value = "", keyboard = "text", ...) {
  widget <- function(id) {
    tagAppendAttributes(textInput(id, label, value, width = "100%"), .cssSelector = "input",
                        inputmode = keyboard, autocomplete = "off", spellcheck = "false")
  }
  new_field(label, widget, function(sent, id) convert(trimws(sent_text(sent)), id), value, ...)
}

paste_field <- function(label, placeholder, ...) {
  widget <- function(id) {
    box <- textAreaInput(id, label, width = "100%", rows = 6, placeholder = placeholder)
    tagAppendAttributes(box, .cssSelector = "textarea", spellcheck = "false", wrap = "off")
  }
  new_field(label, widget, parse_pasted, ...)
}

# Typed as text, since a browser's number box discards what it cannot read without saying so.
number_field <- function(label, lowest, highest, value = "", whole = TRUE, optional = FALSE,
                         most = 1, ...) {
  parse <- function(text, id) {
    if (nzchar(text)) {
      parse_typed_numbers(text, id, lowest, highest, whole, most)
    } else if (!optional) {
      stop(new_problem(id, "Type a number here.", blank = TRUE))
    }
  }
  keyboard <- if (most > 1) "text" else if (whole) "numeric" else "decimal"
  text_field(label, parse, value, keyboard, ...)
}

# The choice "" stands for NULL, and `convert` makes any other into the argument's type.
choice_field <- function(label, choices, value = choices[[1]], radio = FALSE, convert = identity,
                         ...) {
  widget <- function(id) {
    if (radio) {
      radioButtons(id, label, choices, value, width = "100%")
    } else {
      selectInput(id, label, choices, value, selectize = FALSE, width = "100%")
    }
  }
  parse <- function(sent, id) {
    if (!sent_text(sent) %in% choices) refuse(id, "Choose one of the options.")
    if (nzchar(sent_text(sent))) convert(sent_text(sent))
  }
  new_field(label, widget, parse, value, choices, ...)
}

ticks_field <- function(label, choices, ...) {
  widget <- function(id) checkboxGroupInput(id, label, choices, width = "100%")
  new_field(label, widget, function(sent, id) unname(choices[choices %in% sent]), ...)
}

# Its choices come from the data, so the screen fills it and checks what is sent.
data_field <- function(label, several = FALSE, ...) {
  widget <- function(id) {
    if (several) {
      checkboxGroupInput(id, label, character(), width = "100%")
    } else {
      selectInput(id, label, character(), selectize = FALSE, width = "100%")
    }
  }
  new_field(label, widget, function(sent, id) if (is.character(sent)) sent, ...)
}

conf_field <- function(...) {
  choice_field("Confidence level", c(`80%` = "0.8", `90%` = "0.9", `95%` = "0.95", `99%` = "0.99"),
               "0.95", convert = as.numeric, folded = TRUE, ...)
}

replicates_field <- function(...) {
  most <- limit("replicates")
  number_field("Bootstrap replicates", 2, most, as.character(min(200, most)), folded = TRUE,
               hint = paste0("More give steadier intervals. At most ", with_commas(most), "."), ...)
}

cutoff_field <- function(...) {
  number_field("Cut-off for rare species", 1, 1000, "10", folded = TRUE,
               hint = "Some methods use only the species seen at most this often.", ...)
}

form_ui <- function(ns, fields, fold_title = "More options") {
  drawn <- Map(field_ui, names(fields), fields, MoreArgs = list(ns = ns), USE.NAMES = FALSE)
  folded <- vapply(fields, `[[`, NA, "folded")
  tagList(drawn[!folded], if (any(folded)) tags$details(tags$summary(fold_title), drawn[folded]))
}

field_ui <- function(id, field, ns) {
  hint <- if (!is.null(field$hint)) p(class = "hint", id = ns(paste0(id, "_hint")), field$hint)
  drawn <- div(class = "field", field$widget(ns(id)), problem_output(ns(id)), hint)
  if (is.null(field$when)) drawn else conditionalPanel(field$when, drawn, ns = ns)
}

# A function from a field's name to its value. Fields that are not asked for are not checked.
form_reader <- function(input, fields) {
  function(id) fields[[id]]$parse(input[[id]], id)
}

# Sets fields of any kind in the browser.
fill_form <- function(session, values) {
  for (id in names(values)) {
    session$sendInputMessage(id, list(value = as.character(values[[id]])))
  }
}
