# A study: communities, and a scenario for each of their sample sizes. Its trials are numbered in
# one sequence, `nsim` to a scenario.

# `effort` is NULL unless new species are predicted. `corrected` passes on the sampled fraction.
new_study <- function(communities, size, nsim, effort = NULL, corrected = FALSE) {
  if (is_community(communities)) {
    communities <- list(communities)
  }
  sizes <- match_each(if (is.list(size)) size else list(size), "size",
                      unname(vapply(communities, `[[`, "", "name")), "community")
  parts <- Map(community_scenarios, communities, sizes, list(effort))
  owner <- rep(seq_along(communities), lengths(lapply(parts, `[[`, "size")))
  field <- function(name, like) vapply(communities, `[[`, like, name)
  if (sum(field("richness", 0)[owner]) > simulation_limits$species_by_sizes) {
    abort_input(paste0("The species times the sample sizes exceed the limit of ",
                       format_count(simulation_limits$species_by_sizes), "."),
                "Split the communities or sizes among several calls.")
  }
  # The plot sizes of one map share its name; other namesakes are told apart.
  labels <- field("name", "")
  for (same_plots in split(seq_along(labels), paste(field("plot_area", 0)))) {
    labels[same_plots] <- distinct_names(labels[same_plots])
  }
  list(
    communities = communities,
    scenarios = c(join_chunks(parts), list(community = owner, name = labels[owner],
                                           plot_area = field("plot_area", 0)[owner])),
    nsim = check_whole(nsim, "nsim", 1, size_limits$replicates, single = TRUE),
    effort = effort,
    corrected = corrected
  )
}

community_scenarios <- function(community, size, effort) {
  sampling <- if (community$type == "incidence") "binomial" else "multinomial"
  if (community$kind == "rates") {
    by_default <- if (is.null(size) && is.null(community$size)) "poisson" else "multinomial"
    sampling <- c(community$sampling, by_default)[1]
  }
  size <- unique(check_size(size %||% usual_size(community, sampling), community, sampling))
  list(
    size = size,
    sampling = rep(sampling, length(size)),
    fraction = size / community$total,
    misnamed = rep(community$misnamed %||% 0, length(size)),
    declared = rep(as.integer(community$declare %||% TRUE), length(size)),
    cells = vapply(size, expected_cells, 0, community),
    truth = unlist(lapply(size, true_values, community, sampling, effort))
  )
}

usual_size <- function(community, sampling) {
  if (!is.null(community$size)) {
    return(community$size)
  }
  switch(
    community$kind,
    rates = if (sampling == "poisson") sum(community$weight) else ceiling(sum(community$weight)),
    probabilities = 20,
    min(max(round(community$total / 10), 2), community$total)
  )
}

check_size <- function(size, community, sampling) {
  if (sampling == "poisson") {
    return(check_numbers(size, "size", "expected numbers of individuals, above 0 and up to 1e15",
                         function(x) x > 0 & x <= size_limits$count))
  }
  total <- community$total
  if (is.na(total)) {
    most <- if (sampling == "binomial") simulation_limits$units else size_limits$count
    return(check_whole(size, "size", 1, most))
  }
  size <- check_numbers(
    size, "size",
    paste0("whole numbers of ", community$kind, " up to the census's ", format_count(total),
           ", or shares of it below 1"),
    function(x) x > 0 & x <= total & (x < 1 | x == round(x))
  )
  ifelse(size < 1, pmax(round(size * total), 1), size)
}

# About how many rows and non-zero cells the table of one survey has.
expected_cells <- function(size, community) {
  cells <- switch(
    community$kind,
    probabilities = size * (1 + sum(community$weight)),
    units = size * (1 + sum(community$weight) / community$total),
    1 + min(size, community$richness)
  )
  individuals <- if (community$kind == "units") sum(community$table$count) / community$total else 1
  records <- if (community$type == "abundance") size * individuals else cells
  cells + records * (community$misnamed %||% 0)
}

check_table_cells <- function(cells) {
  if (cells > size_limits$rows) {
    abort_input(paste0("The simulated table would have about ", format_count(signif(cells, 2)),
                       " cells, and the limit is ", format_count(size_limits$rows), "."),
                "Ask for smaller or fewer surveys.")
  }
}

# The richness, or else the expected number of new species at each effort. That is NA where
# only the trials can tell.
true_values <- function(size, community, sampling, effort) {
  if (is.null(effort)) {
    return(community$richness)
  }
  further <- effort * size
  if (sampling == "multinomial" || community$kind == "units") {
    # The core rounds halves up.
    further <- floor(further + 0.5)
  }
  total <- community$total
  beyond <- which(is.finite(effort) & size + further > total)
  if (length(beyond) > 0) {
    abort_input(paste0("An `effort` of ", effort[beyond[1]], " after ", format_count(size), " ",
                       community$kind, " needs more than the census's ", format_count(total), "."),
                "Lower `effort` or `size`; effort = Inf stands for all the rest.")
  }
  if (!draws_at_random(community)) {
    return(rep(NA_real_, length(effort)))
  }
  weight <- community$weight
  share <- if (community$kind == "rates") weight / sum(weight) else weight
  missed <- function(n) {
    sum(if (!is.na(total)) {
      stats::dhyper(0, weight, total - weight, min(n, total))
    } else {
      exp(n * if (sampling == "poisson") -share else log1p(-share))
    })
  }
  missed(size) - vapply(size + further, missed, 0)
}

# The survey of `draws` from `draw_surveys_()`, all of the numbered scenario: an assemblage each.
survey_of_draws <- function(draws, study, scenario) {
  community <- study$communities[[study$scenarios$community[scenario]]]
  has_units <- community$kind %in% c("units", "probabilities")
  rows <- if (has_units) study$scenarios$size[scenario] else 1
  joined <- function(field) unlist(lapply(draws, `[[`, field))
  offsets <- rep((seq_along(draws) - 1) * rows, lengths(lapply(draws, `[[`, "row")))
  units <- if (community$kind == "units") {
    community$table$units[joined("units")]
  } else {
    as.character(seq_len(rows * length(draws)))
  }
  # Misnamed records are numbered after the real species.
  n_species <- max(community$richness, joined("species"))
  species <- names(community$weight)
  if (!is.null(species)) {
    species <- c(species, sprintf("misnamed %d", seq_len(n_species - community$richness)))
  }
  table <- count_table_from_records(
    joined("row") + offsets, joined("species"), joined("count"), units, species,
    presence_only = community$table$presence_only, n_species = n_species
  )
  survey <- grouped_survey(table, gl(length(draws), rows), study$scenarios$sampling[scenario])
  drawn_design(survey, draws, community)
}
