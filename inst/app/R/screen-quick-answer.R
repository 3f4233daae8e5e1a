# The SuperDuplicates estimate in plain words and as a picture.

quick_answer <- function(result, conf) {
  if (is.na(result$estimate)) {
    return(cautions_ui(result$note))
  }
  missed <- round(result$estimate) - result$observed
  tagList(
    headline("You saw ", rounded(result$observed), " species. There are probably at least ",
             emphasised(rounded(result$estimate), " species"), " in all",
             interval_words(result$lower, result$upper, conf), "."),
    p(if (missed > 0) {
      paste0("So about ", rounded(missed), if (missed == 1) " is" else " are", " still to be ",
             "found, and your list is about ", min(round(100 - result$undetected_percent), 99),
             "% complete at best.")
    } else {
      "Nothing in your list points to missed species, though there may still be some."
    }),
    species_bar(result, missed, conf),
    cautions_ui(result$note),
    h3("What this number does not mean"),
    tags$ul(
      tags$li(strong("It is not the most there could be."), "Read it as a minimum. The interval",
              "allows for luck, but not for species too rare or too well hidden to turn up, so",
              "the true total is often above it."),
      tags$li(strong("It is not about other places, seasons or methods."), "Daytime walks in May",
              "say nothing of owls or winter visitors."),
      tags$li(strong("It does not say which species are missing,"), "or that you will find them.",
              "And each misidentified or misspelt rarity pushes it up.")
    )
  )
}

# Built of page elements, so that its labels stay legible at any width.
species_bar <- function(result, missed, conf) {
  scale <- max(result$upper, result$estimate, na.rm = TRUE)
  share <- function(species) sprintf("%.2f%%", 100 * species / scale)
  kinds <- c("often", "once", "missed")
  species <- c(result$superduplicates, result$uniques, result$undetected)
  labels <- paste(rounded(c(species[1:2], missed)),
                  c("seen more than once", "seen once", "probably missed"))
  has_interval <- !anyNA(c(result$lower, result$upper))
  if (has_interval) {
    labels <- c(labels, paste0(100 * conf, "% interval of the total"))
  }
  parts <- lapply(which(species > 0), function(i) {
    div(class = kinds[i], style = paste0("width:", share(species[i])))
  })
  key <- Map(function(kind, label) tags$li(span(class = paste("swatch", kind)), label),
             c(kinds, "range")[seq_along(labels)], labels, USE.NAMES = FALSE)
  tags$figure(
    class = "species-bar",
    div(role = "img", `aria-label` = paste0("A bar of species: ", toString(labels[1:3]), "."),
        div(class = "bar", parts),
        if (has_interval) {
          div(class = "range", style = paste0("margin-left:", share(result$lower), ";width:",
                                              share(result$upper - result$lower)))
        }),
    tags$figcaption(tags$ul(key))
  )
}
