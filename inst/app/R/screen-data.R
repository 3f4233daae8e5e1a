# The data screen: where the data come from, how they were read, and what they are a survey of.

data_ui <- function(id) {
  ns <- NS(id)
  examples <- example_sources()
  tagList(
    h2("Your data"),
    p(class = "lead", "Bring your records as you keep them, and check that they were understood."),
    div(
      class = "columns",
      tags$section(
        class = "card form", `aria-label` = "Your entries",
        form_ui(ns, source_fields()),
        actionButton(ns("read"), "Read the pasted text", class = "btn-primary"),
        p(class = "examples-title", "Or try an example"),
        div(class = "buttons", unname(Map(example_button, names(examples),
                                          lapply(examples, `[[`, "name")))),
        problem_output(ns("example")),
        form_ui(ns, correction_fields(), "Correct how it was read"),
        conditionalPanel("output.corrected", ns = ns,
                         actionButton(ns("clear"), "Undo all corrections"))
      ),
      tags$section(
        class = "card result", id = ns("result"), `aria-label` = "How the data were read",
        uiOutput(ns("reading"), class = "answer", `aria-live` = "polite", tabindex = -1),
        div(class = "pair", form_ui(ns, survey_fields())),
        conditionalPanel(
          "/names/.test(output.asks)", ns = ns, class = "collection",
          h3(id = ns("collection"), tabindex = -1, "How were the data collected?"),
          form_ui(ns, collection_fields())
        ),
        uiOutput(ns("survey"), class = "answer")
      )
    )
  )
}

# Returns the data for the other screens, as a reactive: NULL, a problem, or see make_survey().
data_server <- function(id) {
  moduleServer(id, function(input, output, session) {
    corrections <- correction_fields()
    describing <- c(survey_fields(), collection_fields())
    fields <- c(source_fields(), corrections, describing)
    state <- data_state(input, session, names(corrections))
    value <- form_reader(state$settings, fields)

    read <- reactive(read_corrected(state$current(), corrections, value, state$answers()))
    collect_answers(input, read, state$answers)
    data <- reactive({
      if (is.null(read()) || is_problem(read())) {
        return(read())
      }
      attempt(make_survey(read(), state$current()$name, value), describing,
              if (has_samples(read()$records)) "type")
    })
    records <- reactive(if (!is_problem(read())) read()$records)

    observeEvent(read(), {
      req(records())
      updateSelectInput(session, "by", choices = grouping_choices(records()),
                        selected = chosen_grouping(records(), value("by")))
      for (id in column_fields) {
        choices <- column_choices(records(), id)
        updateSelectInput(session, id, choices = choices,
                          selected = c(intersect(value(id), choices), "")[1])
      }
    })
    show_problems(output, c(names(fields), "example"), data)
    output$reading <- renderUI(tagList(
      reading_answer(read(), corrections, names(state$corrections_made())),
      answers_ui(state$answers())
    ))
    output$survey <- renderUI(survey_answer(data()))
    output$kind <- renderText(if (!is.null(records()) && has_samples(records())) "samples")
    output$corrected <- reactive(length(state$corrections_made()) > 0)
    output$asks <- renderText(if (!is.null(records())) questions_asked(records(), value))
    for (id in c("kind", "corrected", "asks")) outputOptions(output, id, suspendWhenHidden = FALSE)
    data
  })
}

# The server keeps its own copy of the settings, so that new data and their settings change in one
# step, and no result is made from new data with the old settings.
data_state <- function(input, session, corrections) {
  collection <- names(collection_fields())
  ids <- c(corrections, names(survey_fields()), collection)
  current <- reactiveVal()
  answers <- reactiveVal()
  settings <- do.call(reactiveValues, sapply(ids, function(id) "", simplify = FALSE))
  lapply(ids, function(id) observeEvent(input[[id]], settings[[id]] <- sent_text(input[[id]])))
  reset <- function(ids, values = list()) {
    values <- utils::modifyList(sapply(ids, function(id) "", simplify = FALSE), values)
    for (id in ids) settings[[id]] <- values[[id]]
    fill_form(session, values[setdiff(ids, c("by", column_fields))])
  }

  corrections_made <- reactive(Filter(nzchar, reactiveValuesToList(settings)[corrections]))

  # The settings outlive a mended version of the same data, and corrections also outlive anything
  # that cannot be read without them.
  settings_key <- NULL
  last_key <- NULL
  take <- function(new) {
    if (is_other(new, last_key)) {
      reset(collection)
      answers(NULL)
      last_key <<- new$key
    }
    if (is_other(new, settings_key) && (length(corrections_made()) == 0 || is_readable(new))) {
      reset(ids, Filter(Negate(is.null), list(by = new[["by"]])))
      settings_key <<- new$key
    }
    if (identical(current()$field, "file")) unlink(current()$folder, recursive = TRUE)
    # Even the same example again must refresh the page.
    current(NULL)
    current(new)
  }
  observeEvent(input$file, take(uploaded_source(input$file)))
  observeEvent(input$too_large, {
    take(new_problem("file", "This file is more than the ", limit("upload_mb"), " MB that the ",
                     "page takes. Zip it, or save only the rows and columns needed."))
  })
  observeEvent(input$read, {
    take(attempt(pasted_source(parse_pasted(input$pasted, "pasted"), "pasted")))
  })
  observeEvent(input$example, take(req(example_sources()[[req(sent_text(input$example))]])))
  observeEvent(input$clear, reset(corrections))
  list(current = current, settings = settings, corrections_made = corrections_made,
       answers = answers)
}

is_other <- function(source, key) {
  !is_problem(source) && (is.null(source$key) || !identical(source$key, key))
}

is_readable <- function(source) {
  read <- attempt(read_source(source))
  !is_problem(read) || is_question(read)
}

# What read_source() makes of a source with the visitor's corrections, or NULL, or a problem.
read_corrected <- function(source, corrections, value, answers) {
  if (is.null(source) || is_problem(source)) {
    return(source)
  }
  found <- attempt({
    made <- sapply(names(corrections), value, simplify = FALSE)
    read_source(source, reading_arguments(answers, made))
  }, corrections, source$field)
  # These are offered as ways round a bad cell, which is the source's fault and not theirs.
  ways_round <- c("ignore", "missing", "presence")
  if (is_problem(found) && any(found$field %in% ways_round) &&
        is.null(attempt(value(found$field)))) {
    found <- new_problem(source$field, conditionMessage(found),
                         "\nThe settings are under \u201cCorrect how it was read\u201d.")
  }
  found
}

reading_answer <- function(read, corrections, made) {
  if (is.null(read)) {
    return(p(class = "waiting", "Upload, paste or choose an example to see here how it was read."))
  }
  if (is_problem(read)) {
    return(answer_ui(read))
  }
  records <- read$records
  tagList(
    if (!is.null(records$reading)) h3("How it was read"),
    reading_ui(records, corrections, read$warnings),
    if (length(made) > 0) {
      labels <- vapply(corrections[made], `[[`, "", "label")
      cautions_ui(paste0("Your corrections apply: ", toString(in_quotes(labels)), "."))
    },
    cautions_ui(in_page_words(read$warnings, corrections)),
    if (has_samples(records)) preview_ui(records)
  )
}

preview_ui <- function(records) {
  corner <- as.matrix(records[seq_len(min(nrow(records), 5)), seq_len(min(ncol(records), 6))])
  frame <- data.frame(rownames(corner), unname(corner))
  tagList(
    table_ui(frame, "The first samples and species", c("Sample", colnames(corner))),
    p(class = "hint", "The first few samples are down the side, and species across the top.",
      "If that is wrong, open \u201cCorrect how it was read\u201d.")
  )
}

survey_answer <- function(data) {
  if (is.null(data) || is_problem(data)) {
    return(NULL)
  }
  counts <- data$counts[c("assemblage", "individuals", "units", "observed", "f1", "f2")]
  counts <- counts[colSums(!is.na(counts)) > 0]
  tagList(
    h3(paste("Ready:", data_words(data))),
    table_ui(utils::head(counts, 10), "Summary of the survey", title_case(names(counts))),
    if (nrow(counts) > 10) p(class = "hint", "These are the first 10 groups."),
    div(class = "buttons",
        screen_button("richness", "Estimate richness", "btn-primary"),
        screen_button("prediction", "Predict new species"), screen_button("curves", "Draw curves"))
  )
}
