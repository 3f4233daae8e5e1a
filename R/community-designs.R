# How surveys are drawn from a community: the layout of their units, and false names.

# What a census must know of its units for each design. Any one of the fields will do.
design_needs <- list(random = NULL, time = "time", clusters = c("cluster", "coords"),
                     block = "coords")

# A copy of each community for each `design`. Options that are NULL stay as they were.
set_designs <- function(communities, design, clusters, misnamed, declare) {
  if (!is.null(design)) {
    design <- unique(check_names(design, "design", names(design_needs)))
    communities <- do.call(c, lapply(communities, function(community) {
      lapply(design, with_layout, community, renamed = length(design) > 1)
    }))
  }
  options <- Filter(Negate(is.null), list(
    n_clusters = if (!is.null(clusters)) check_whole(clusters, "clusters", 2, 1000, single = TRUE),
    misnamed = if (!is.null(misnamed)) check_misnamed(misnamed),
    declare = if (!is.null(declare)) check_flag(declare, "declare")
  ))
  if (!is.null(clusters) && !any(vapply(communities, draws_patches, NA))) {
    abort_input("`clusters` is the number of patches of neighbouring units, and none are drawn.",
                "Give design = \"clusters\" and a census with `coords` and no `cluster`.")
  }
  lapply(communities, utils::modifyList, options)
}

with_layout <- function(design, community, renamed) {
  needs <- design_needs[[design]]
  if (length(needs) > 0 && all(lengths(community[needs]) == 0)) {
    abort_input(
      paste0("`design = ", quoted(design), "` needs the ",
             paste0("`", needs, "`", collapse = " or "),
             " of every unit, which the community ", quoted(community$name), " lacks."),
      paste0("Give a census such as as_incidence(table, ", needs[1], " = ).")
    )
  }
  community$design <- design
  community$n_clusters <- community$n_clusters %||% 8
  if (renamed) {
    community$name <- paste0(community$name, ": ", design)
  }
  community
}

check_misnamed <- function(misnamed) {
  check_numbers(misnamed, "misnamed", "one share from 0 to 0.5, such as 0.01",
                function(x) length(x) == 1 & x >= 0 & x <= 0.5)
}

draws_at_random <- function(community) {
  (community$design %||% "random") == "random"
}

draws_patches <- function(community) {
  identical(community$design, "clusters") && is.null(community[["cluster"]])
}

# What the surveyor would declare of `survey`, which holds the `draws`.
drawn_design <- function(survey, draws, community) {
  if (isFALSE(community$declare)) {
    return(survey)
  }
  joined <- function(field) unlist(lapply(draws, `[[`, field))
  known <- if (!draws_at_random(community)) unit_design(community, joined("units"))
  design <- switch(community$design %||% "random", time = known["time"], block = known["coords"],
                   clusters = list(cluster = factor(joined("cluster"))))
  with_singletons(with_design(survey, design),
                  if (isTRUE(community$misnamed > 0)) "unreliable" else "trusted")
}

describe_drawing <- function(community) {
  layout <- switch(
    community$design %||% "random", time = "as a run in time", block = "as one block of neighbours",
    clusters = paste(c("in", if (draws_patches(community)) community$n_clusters, "clusters"),
                     collapse = " ")
  )
  errors <- if (isTRUE(community$misnamed > 0)) {
    paste0("with ", 100 * community$misnamed, "% of records misnamed")
  }
  if (length(c(layout, errors)) > 0) {
    paste0("Surveys are drawn ", toString(c(layout, errors)), ", and estimators are ",
           if (isFALSE(community$declare)) "not ", "told so.\n")
  }
}
