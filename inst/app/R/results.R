# What every screen shows of its outcome: the answer, plot, table, downloads and R code.
#
# An outcome is a problem, or a list of:
#   answer     tags that say the result in words
#   result     the package's result, with a table from as.data.frame(); NULL if there is none yet
#   columns    the columns to show on the page, if not all
#   steps      the calls that make `result`
#   plot       the call that draws `result`, or NULL
#   height     the plot's height in pixels, as a function of its width
#   warnings   text

screen_ui <- function(ns, title, lead, form) {
  tagList(
    h2(title), p(class = "lead", lead),
    div(class = "columns",
        tags$section(class = "card form", `aria-label` = "Your entries", form),
        tags$section(class = "card result", id = ns("result"),
                     `aria-label` = "The result", results_ui(ns)))
  )
}

results_ui <- function(ns) {
  when <- function(state, ...) {
    conditionalPanel(sprintf("/%s/.test(output.state)", state), ..., ns = ns)
  }
  tagList(
    div(class = "state", `aria-hidden` = "true", textOutput(ns("state"))),
    uiOutput(ns("answer"), class = "answer", `aria-live` = "polite", tabindex = -1),
    when("plot", plotOutput(ns("plot"), height = "auto")),
    when(
      "table",
      h3("The numbers"), uiOutput(ns("table")),
      h3("Take it with you"),
      div(class = "buttons", download_button(ns("csv"), "Table (CSV)"),
          when("plot", download_button(ns("png"), "Plot (PNG)")),
          when("plot", download_button(ns("pdf"), "Plot (PDF)")),
          tags$button(type = "button", class = "btn btn-default", `data-copy` = ns("code"),
                      "Copy R code"),
          span(class = "copied", role = "status")),
      tags$details(
        tags$summary("R code that gives this result"),
        p(class = "hint", "If you uploaded a file, run this in the folder that holds it."),
        textOutput(ns("code"), container = function(...) listing_ui("R code", ...)),
        download_button(ns("script"), "Script (.R)")
      )
    )
  )
}

# `name` names the downloads, and `picture` tells a screen reader what the plot is.
results_server <- function(output, session, outcome, name, picture) {
  found <- reactive({
    req(!is_problem(outcome()), !is.null(outcome()$result))
    outcome()
  })
  frame <- reactive(as.data.frame(found()$result))
  script <- reactive(script_text(c(found()$steps, quote(result), found()$plot)))
  draw <- function() run_steps(list(req(found()$plot)), found()["result"])

  output$state <- renderText(c("table", if (!is.null(found()$plot)) "plot"))
  output$answer <- renderUI(answer_ui(outcome()))
  output$table <- renderUI(result_table_ui(frame(), "Table of results", found()$columns))
  output$code <- renderText(script())
  output$plot <- renderPlot(
    {
      drawn <- attempt(draw())
      validate(if (is_problem(drawn)) conditionMessage(drawn))
    },
    height = function() {
      width <- session$clientData[[paste0("output_", session$ns("plot"), "_width")]]
      req(found()$plot)
      found()$height(req(width))
    },
    res = 96, alt = paste(picture, "The table below holds the same numbers."), execOnResize = TRUE
  )

  download <- function(extension, write) {
    downloadHandler(paste0("unseen-", name, ".", extension), write)
  }
  plot_download <- function(format) {
    download(format, function(path) {
      write_plot(draw, path, format, inches = c(768, found()$height(768)) / 96)
    })
  }
  output$csv <- download("csv", function(path) write_table(frame(), path))
  output$script <- download("R", function(path) writeLines(script(), path, useBytes = TRUE))
  output$png <- plot_download("png")
  output$pdf <- plot_download("pdf")
}

answer_ui <- function(outcome) {
  if (!is_problem(outcome)) {
    tagList(outcome$answer, cautions_ui(in_page_words(outcome$warnings, correction_fields())))
  } else if (is_question(outcome)) {
    question_ui(outcome)
  } else if (is.null(outcome$field)) {
    p(class = "problem", conditionMessage(outcome))
  } else {
    p(class = "waiting", "No result yet: see the message in red. All that you entered is kept.")
  }
}

# The height of a plot of `panels` panels that each need `each` pixels.
panels_height <- function(panels, each) {
  function(width) {
    across <- if (panels <= 3) 1 else max(1, min(ceiling(sqrt(panels)), width %/% 200))
    # plot() shrinks its lettering on a low figure.
    min(max(130 + ceiling(min(panels, 60) / across) * each, 290), 4000)
  }
}

# Intervals get a row each, in a panel for each of the less numerous of methods and groups. A single
# estimate is drawn as bars.
intervals_height <- function(methods, groups) {
  if (methods * groups == 1) {
    return(panels_height(1, 210))
  }
  panels_height(min(methods, groups), 40 + 26 * max(methods, groups))
}
