# The page as a whole: its screens, and the ways between them.

analysis_screens <- function() {
  list(richness = richness_screen(), prediction = prediction_screen(), effort = effort_screen(),
       curves = curves_screen(), diversity = diversity_screen(), compare = compare_screen(),
       spade = spade_screen())
}

page_ui <- function() {
  screens <- analysis_screens()
  analysis_tab <- function(label, id) tabPanel(label, analysis_ui(id, screens[[id]]), value = id)
  bootstrapPage(
    title = "unseen: how many species did I miss?", lang = "en",
    tags$head(tags$link(rel = "stylesheet", href = "page.css"),
              tags$link(rel = "icon", href = "icon.svg"), tags$script(src = "page.js")),
    tags$header(div(class = "page", h1(img(src = "icon.svg", alt = ""), "unseen"),
                    p("Estimate the species that a survey missed"))),
    tags$main(class = "page", tabsetPanel(
      id = "screen", type = "pills",
      tabPanel("Quick estimate", quick_ui("quick"), value = "quick"),
      tabPanel("Your data", data_ui("data"), value = "data"),
      analysis_tab("Richness", "richness"),
      analysis_tab("Prediction", "prediction"),
      analysis_tab("Effort", "effort"),
      analysis_tab("Curves", "curves"),
      analysis_tab("Diversity", "diversity"),
      analysis_tab("Compare", "compare"),
      analysis_tab("SPADE", "spade"),
      tabPanel("About", about_ui(), value = "about")
    )),
    div(class = "working", `aria-hidden` = "true", "Working\u2026"),
    div(class = "disconnected", role = "alert",
        "The connection to the server was lost. Copy anything you need, then reload the page.")
  )
}

page_server <- function(input, output, session) {
  quick_server("quick")
  data <- data_server("data")
  screens <- analysis_screens()
  lapply(names(screens), function(id) analysis_server(id, screens[[id]], data))
}

# `focus` is the id of the part of that screen to go to.
screen_button <- function(screen, label, class = "btn-default", focus = NULL) {
  tags$button(type = "button", class = paste("btn", class), `data-screen` = screen,
              `data-focus` = focus, label)
}

screen_link <- function(screen, label, focus = NULL) {
  a(href = "#", `data-screen` = screen, `data-focus` = focus, label)
}
