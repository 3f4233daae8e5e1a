# Finite populations: censuses of units or of individuals, and maps of stems cut into plots.

censuses_in <- function(x) {
  if (is_plain_vector(x)) {
    counts <- species_counts(x)
    if (any(counts != round(counts))) {
      abort_input("`x` is not a census of individuals, since its values are not whole numbers.",
                  "Give them as `rates` or as `probabilities`.")
    }
    return(list(individual_census("census", counts)))
  }
  censuses_of_survey(if (is_survey(x)) x else as_incidence(x))
}

# A census for each assemblage, unless the assemblages are the rows of a table of counts.
censuses_of_survey <- function(survey) {
  n <- length(survey$assemblage)
  if (survey$type == "abundance" && n > 1 && n == length(survey$table$units)) {
    return(list(unit_census("census", survey$table, "abundance")))
  }
  lapply(seq_len(n), function(i) {
    assemblage_census(if (n > 1) survey$assemblage[i] else "census", subset_survey(survey, i))
  })
}

assemblage_census <- function(name, survey) {
  if (survey$type == "incidence") {
    census <- unit_census(name, survey_table(survey, "sampled unit by unit"), "incidence")
    return(with_design(census, unit_design(survey)))
  }
  if (survey$above > 0 || sum(survey$f) > simulation_limits$species) {
    abort_input("This survey cannot serve as a census.",
                paste("Give the full counts of at most", format_count(simulation_limits$species),
                      "species."))
  }
  individual_census(name, rep(survey$k, survey$f))
}

individual_census <- function(name, counts) {
  total <- check_whole(sum(counts), "sum(x)")
  counts <- stats::setNames(as.double(counts), names(counts))
  new_community(name, "individuals", counts[counts > 0], total)
}

# The weight of a species is the number of units that hold it.
unit_census <- function(name, table, type) {
  stored <- table$count > 0
  species <- cell_species(table)[stored]
  occupancy <- tabulate(species, length(table$start) - 1)
  names(occupancy) <- table$species
  present <- occupancy > 0
  table <- count_table_from_records(
    table$unit[stored] + 1L, cumsum(present)[species], table$count[stored], table$units,
    table$species[present], presence_only = table$presence_only, n_species = sum(present)
  )
  new_community(name, "units", occupancy[present], length(table$units), table, type)
}

stem_columns <- list(x = c("x", "gx"), y = c("y", "gy"), species = c("species", "sp"))

# The position of each of those columns, or NA.
find_stem_columns <- function(x) {
  headers <- if (is.data.frame(x)) tolower(names(x)) else character()
  vapply(stem_columns, function(aliases) sort(match(aliases, headers))[1], 1L)
}

looks_like_map <- function(x) {
  !anyNA(find_stem_columns(x))
}

mapped_censuses <- function(x, plot_size, extent) {
  stems <- check_stems(x)
  if (!is.null(extent)) {
    edges <- Find(function(edges) setequal(edges, names(extent)),
                  list(c("x", "y"), c("width", "height"), c("xmin", "xmax", "ymin", "ymax")))
    extent <- if (is.null(edges)) extent else extent[edges]
    extent <- check_numbers(extent, "extent", "finite numbers", is.finite)
    extent <- if (length(extent) == 2) c(0, extent[1], 0, extent[2]) else extent
    if (length(extent) != 4 || any(extent[c(2, 4)] <= extent[c(1, 3)])) {
      abort_input("`extent` must be c(width, height) or c(xmin, xmax, ymin, ymax).")
    }
  }
  if (length(plot_size) == 0) {
    abort_input("`plot_size` is empty.", "Give the side of a plot.")
  }
  lapply(unname(as.list(plot_size)), function(sides) {
    check_numbers(sides, "plot_size", "lengths above 0", function(x) is.finite(x) & x > 0)
    axes <- if ("width" %in% names(sides)) c("width", "height") else c("x", "y")
    cut_into_plots(stems, as.double(match_each(sides, "plot_size", axes, "side")), extent)
  })
}

check_stems <- function(x) {
  if (!looks_like_map(x) || nrow(x) == 0) {
    abort_input("`plot_size` cuts up a map of stems, and `x` is not one.",
                "Give a data frame with a row per stem, and the columns x, y and species.")
  }
  stems <- stats::setNames(as.list(x)[find_stem_columns(x)], names(stem_columns))
  if (!is.numeric(stems$x) || !is.numeric(stems$y)) {
    abort_input("The coordinates of the stems must be numbers.", "Convert them with as.numeric().")
  }
  stems$species <- as.character(stems$species)
  incomplete <- which(!is.finite(stems$x + stems$y) | is.na(stems$species) | stems$species == "")
  if (length(incomplete) > 0) {
    abort_input(paste0("The stem in row ", incomplete[1], " lacks a coordinate or a species."),
                "Complete such rows, or leave them out.")
  }
  stems
}

cut_into_plots <- function(stems, sides, extent) {
  across <- strips_along(stems$x, sides[1], extent[1:2], "x")
  up <- strips_along(stems$y, sides[2], extent[3:4], "y")
  plots <- across$count * up$count
  if (plots < 1 || plots > simulation_limits$units) {
    abort_input(paste0("Plots of ", sides[1], " by ", sides[2], " cut the map into ",
                       format_count(plots), " plots."),
                paste0("Choose a `plot_size` that gives 1 to ",
                       format_count(simulation_limits$units), "."))
  }
  plot <- across$strip + across$count * up$strip + 1
  inside <- !is.na(plot)
  if (!all(inside)) {
    warn_input(paste0(format_count(sum(!inside)), " stems lie outside the whole plots of ",
                      sides[1], " by ", sides[2], ", and were left out of the census."),
               "To keep them, choose a `plot_size` that divides `extent`.")
  }
  species <- unique(stems$species[inside])
  table <- count_table_from_records(plot[inside], match(stems$species[inside], species),
                                    rep(1, sum(inside)), as.character(seq_len(plots)), species)
  census <- unit_census("map", table, "incidence")
  census$plot_area <- prod(sides)
  census$coords <- cbind(rep(seq_len(across$count), up$count) * sides[1],
                         rep(seq_len(up$count), each = across$count) * sides[2])
  census
}

# The number of strips of width `side`, and the strip of each position from 0, or NA outside them.
strips_along <- function(position, side, limits, axis) {
  rounding <- 1e-9
  if (is.null(limits)) {
    limits <- covering_limits(position, side, axis)
  }
  count <- floor(diff(limits) / side + rounding)
  along <- (position - limits[1]) / side
  strip <- pmin(floor(along + rounding), count - 1)
  list(count = count, strip = replace(strip, strip < 0 | along > count + rounding, NA))
}

# The fewest strips that hold every position, starting at a multiple of `side` if that will do.
covering_limits <- function(position, side, axis) {
  ends <- as.double(range(position))
  width <- side * max(ceiling(diff(ends) / side - 1e-9), 1)
  aligned <- side * floor(ends[1] / side)
  margin <- width - diff(ends)
  if (margin > 0.1 * side && length(position) * margin / width > 20) {
    warn_input(paste0("The stems span ", signif(diff(ends), 4), " along ", axis, ", so plots of ",
                      side, " overhang the edge of the map."),
               "Give `extent` to keep only whole plots.")
  }
  c(0, width) + if (aligned + width >= ends[2]) aligned else ends[1]
}
