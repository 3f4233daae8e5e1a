# The web page of unseen. Shiny loads the files in R/ before this one. To put the page on a
# server, install unseen and shiny there and deploy this folder as it is.

library(shiny)
library(unseen)
# Optional. Naming it makes deployment tools install it, so that Excel files can be read.
requireNamespace("readxl", quietly = TRUE)

shinyApp(page_ui(), page_server, onStart = apply_limits)
