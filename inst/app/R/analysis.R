# The frame of every screen that analyses the visitor's data.
#
# A screen is a list of its `title`, `lead`, `fields`, `picture` (what the plot shows), and:
#   analyse(value, data)     its outcome, as results.R describes it
#   fold                     optional: the title of the folded fields
#   refresh(session, groups) optional: fills the fields whose choices are the names of the groups

analysis_ui <- function(id, screen) {
  ns <- NS(id)
  form <- tagList(
    uiOutput(ns("using"), class = "using"),
    form_ui(ns, screen$fields, c(screen$fold, "More options")[1])
  )
  screen_ui(ns, screen$title, screen$lead, form)
}

analysis_server <- function(id, screen, data) {
  moduleServer(id, function(input, output, session) {
    ready <- reactive(if (!is_problem(data())) data())
    outcome <- reactive({
      if (is.null(ready())) {
        return(no_data(is_problem(data())))
      }
      attempt(screen$analyse(form_reader(input, screen$fields), ready()), screen$fields)
    })
    show_problems(output, names(screen$fields), outcome)
    results_server(output, session, outcome, id, screen$picture)

    output$using <- renderUI({
      p(strong(req(ready())$name), br(), paste0("As ", data_words(ready()), "."),
        screen_link("data", "Change"))
    })
    output$type <- renderText(if (is.null(ready())) "abundance" else ready()$type)
    # Sent ahead, so that the form does not shift under the pointer as the screen opens.
    lapply(c("using", "type"), function(id) outputOptions(output, id, suspendWhenHidden = FALSE))
    if (!is.null(screen$refresh)) {
      groups <- reactiveVal()
      observe(groups(req(ready())$counts$assemblage))
      observeEvent(groups(), screen$refresh(session, groups()))
    }
  })
}

no_data <- function(unreadable) {
  list(answer = tagList(
    p(class = "waiting",
      if (unreadable) "Your data need attention first." else "This screen needs some data."),
    div(class = "buttons", screen_button("data", "Go to Your data", "btn-primary"),
        example_button("woodland", "Use an example"))
  ))
}

# Runs `steps`, which make `result` from the `survey` or `records`, and perhaps the `total`. The
# seed makes every visit give the same answer.
analysed <- function(data, steps, needs_counts = TRUE) {
  if (needs_counts && is_once_or_more(data)) {
    refuse(NULL, "This needs to know how often each species was seen. A once-or-more list is ",
           "enough only for \u201cRichness\u201d.")
  }
  steps <- c(quote(set.seed(1)), steps)
  made <- run_steps(steps, data[c("survey", "records")])
  list(result = made$result, total = made$total, seen = made$seen,
       warnings = union(data$warnings, made$warnings), steps = c(data$steps, steps))
}

groups_field <- function(...) {
  data_field("Groups to compare", several = TRUE, hint = "Tick none to compare them all.", ...)
}

group_choices <- function(groups) {
  stats::setNames(seq_along(groups), groups)
}

# The positions of the groups that a field `sent`, or `otherwise` if it names none of them.
picked_groups <- function(sent, data, otherwise = seq_len(nrow(data$counts))) {
  positions <- which(seq_len(nrow(data$counts)) %in% sent)
  if (length(positions) > 0) positions else otherwise
}

ticked_groups <- function(value, data) {
  chosen <- picked_groups(value("several"), data)
  if (length(chosen) < 2 || length(chosen) > limit("communities")) {
    refuse("several", "Tick from 2 to ", limit("communities"), " groups.")
  }
  chosen
}

refuse_one_group <- function(field) {
  refuse(field, "This compares groups, and your data are all one group. Choose ",
         "\u201cGroups to estimate for\u201d under \u201cYour data\u201d.")
}

# A line for each of the first few groups. `words(row)` says what a row of `result` found.
group_lines <- function(result, words) {
  first_lines(which(!duplicated(result$assemblage)), function(i) {
    tagList(strong(paste0(result$assemblage[i], ":")), words(result[i, ]))
  })
}

# The `line(i)` of the first few `rows`. The table has the rest.
first_lines <- function(rows, line, most = 6) {
  tags$ul(class = "groups", lapply(utils::head(rows, most), function(i) tags$li(line(i))),
          if (length(rows) > most) tags$li(paste("and", length(rows) - most, "more, below.")))
}

# `opening`, then the `amount(row)` of each group with its interval, or else `none` and the reason.
amounts_answer <- function(result, opening, amount, none, conf, shown = rounded) {
  interval <- function(row) interval_words(row$lower, row$upper, conf, shown)
  words <- function(row) {
    if (is.na(row$estimate)) {
      return(paste(none, note_words(row)))
    }
    paste0(amount(row), interval(row), ".")
  }
  if (nrow(result) > 1) {
    tagList(headline(opening, ":"), group_lines(result, words))
  } else if (is.na(result$estimate)) {
    headline(words(result))
  } else {
    headline(opening, " ", emphasised(amount(result)), interval(result), ".")
  }
}

# The methods to set beside the leading one: a field for each type of data, of which the page shows
# the one that applies.
method_fields <- function(task) {
  methods <- richness_methods(task)
  fields <- lapply(c("abundance", "incidence"), function(type) {
    suited <- methods$method[methods$data %in% c(type, "both", if (type == "incidence") "table")]
    suited <- setdiff(suited, "calibrated")
    ticks_field("Published methods to compare", stats::setNames(suited, method_title(suited)),
                when = sprintf("output.type == '%s'", type), folded = TRUE)
  })
  stats::setNames(fields, c("abundance_methods", "incidence_methods"))
}

chosen_methods <- function(value, data) {
  union(lead_method(data), value(paste0(data$type, "_methods")))
}

others_ui <- function(methods, difference) {
  if (length(methods) > 1) {
    p("The methods that you ticked are in the plot and the table.", difference)
  }
}
