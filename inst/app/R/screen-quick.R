# The first screen: SuperDuplicates, from two numbers or a pasted list.

quick_fields <- function() {
  typed <- "input.mode == 'numbers'"
  list(
    mode = choice_field("What do you have?", radio = TRUE,
                        c("Two numbers" = "numbers", "A list to paste" = "list")),
    observed = number_field("Species seen", 1, 1e7, when = typed,
                            hint = "All the species on your list."),
    uniques = number_field("Species seen only once", 0, 1e7, when = typed),
    list = paste_field(
      "Your list", "Robin, more than once\nWren, more than once\nJay, once",
      when = "input.mode == 'list'",
      hint = paste("A species to a line, with \u201conce\u201d, \u201cmore than once\u201d or a",
                   "number after it. Or paste the lists of all your visits, one below another.")
    ),
    datatype = choice_field("\u201cOnce\u201d means", radio = TRUE,
                            c("On just one visit" = "incidence",
                              "Just one individual" = "abundance")),
    units = number_field("Number of visits, if you know it", 2, 1e9, optional = TRUE,
                         when = "input.datatype == 'incidence'",
                         hint = "Walks, dives, days or checklists. It hardly changes the answer."),
    merge = utils::modifyList(correction_fields()$merge, list(when = "input.mode == 'list'")),
    conf = conf_field(),
    nboot = replicates_field(when = "input.datatype == 'incidence'")
  )
}

quick_ui <- function(id) {
  ns <- NS(id)
  fields <- quick_fields()
  folded <- vapply(fields, `[[`, NA, "folded")
  screen_ui(
    ns, "How many species did I miss?",
    "The more species you saw only once, the more are still out there.",
    tagList(
      form_ui(ns, fields[!folded]),
      actionButton(ns("estimate"), "Estimate", class = "btn-primary submit"),
      p(class = "examples-title", "Or try an example"),
      div(class = "buttons", actionButton(ns("reef"), "Borneo reef fish"),
          actionButton(ns("birds"), "Colorado birds"), actionButton(ns("garden"), "A garden list")),
      form_ui(ns, fields[folded])
    )
  )
}

quick_server <- function(id) {
  moduleServer(id, function(input, output, session) {
    fields <- quick_fields()
    answers <- reactiveVal()
    # First, so that no other list is read with these answers.
    observeEvent(input$list, answers(NULL), priority = 1)
    outcome <- reactive({
      found <- attempt(quick_outcome(form_reader(input, fields), answers()), fields["units"],
                       if (identical(input$mode, "list")) "list")
      # An empty field is no mistake until the visitor asks for the estimate.
      if (!isTruthy(input$estimate) && is_problem(found) && found$blank) quick_welcome() else found
    })
    collect_answers(input, outcome, answers)
    show_problems(output, names(fields), outcome)
    results_server(output, session, outcome, "estimate",
                   "The estimated number of species and its interval, beside the number seen.")

    lapply(c("reef", "birds", "garden"), function(example) {
      observeEvent(input[[example]], fill_form(session, quick_example(example)))
    })
  })
}

quick_example <- function(name) {
  if (name == "garden") {
    lines <- readLines(system.file("extdata", "garden.csv", package = "unseen"))[-1]
    return(list(mode = "list", list = paste(sub(",", ", ", lines), collapse = "\n"),
                datatype = "incidence", units = ""))
  }
  lists <- unseen::species_lists
  found <- lists[grep(c(reef = "Borneo", birds = "Colorado")[[name]], lists$survey)[1], ]
  list(mode = "numbers", observed = found$observed, uniques = found$uniques,
       datatype = found$datatype, units = if (is.na(found$units)) "" else found$units)
}

quick_welcome <- function() {
  list(answer = tagList(
    p(class = "waiting", "Your estimate will appear here."),
    p("All it takes is the length of your species list, and how many of those species you met",
      "just once. It works for birds, fish, moths, plants or anything else that you can list."),
    p("Have you a spreadsheet, or a download from eBird or iNaturalist?",
      screen_link("data", "Bring your data"), "to learn more from it.")
  ))
}

quick_outcome <- function(value, answers = NULL) {
  given <- if (value("mode") == "list") listed_counts(value, answers) else typed_counts(value)
  datatype <- given$datatype
  estimate <- assignment(
    "result", "SuperDuplicates", observed = given$observed, uniques = given$uniques,
    units = given$units, datatype = datatype, conf = value("conf"),
    nboot = if (datatype == "incidence") value("nboot")
  )
  steps <- list(quote(set.seed(1)), estimate)
  result <- run_steps(steps, as.list(given$variables))$result
  list(
    answer = tagList(
      quick_answer(result, value("conf")),
      if (!is.null(given$records)) {
        tagList(h3("How your list was read"),
                reading_ui(given$records, correction_fields(), given$warnings), answers_ui(answers))
      },
      h3("For your report")
    ),
    columns = c("estimate", "lower", "upper", "se", "observed", "uniques", "duplicates", "units"),
    result = result, steps = c(given$steps, steps), warnings = given$warnings,
    plot = quote(plot(result)), height = intervals_height(1, 1)
  )
}

visits <- function(value) {
  if (value("datatype") == "incidence") value("units")
}

typed_counts <- function(value) {
  observed <- value("observed")
  uniques <- value("uniques")
  if (uniques > observed) {
    refuse("uniques", "This cannot be more than the ", with_commas(observed), " species seen, ",
           "since those seen once are among them. Are the two numbers swapped?")
  }
  list(observed = observed, uniques = uniques, units = visits(value), datatype = value("datatype"))
}
