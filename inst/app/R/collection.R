# How the data were collected: the questions, and the arguments of as_incidence() that they set.

collection_fields <- function() {
  column <- function(design, label, ...) {
    data_field(label, when = sprintf("/units/.test(output.asks) && input.design == '%s'", design),
               ...)
  }
  list(
    design = choice_field(
      "Where and when were the samples taken?", radio = TRUE, value = "",
      c("Scattered at random over the whole area and period" = "random",
        "On repeat visits to the same ground, one after another" = "time",
        "At a few sites, with several samples or visits at each" = "cluster",
        "Side by side, in one part of a larger area" = "coords",
        "I am not sure" = ""),
      when = "/units/.test(output.asks)",
      hint = paste("Choose the closest. Samples that are near in place or time share their",
                   "species, and so hide how many others there are.")
    ),
    time = column("time", "Column that dates the visits"),
    dates = choice_field("Those dates are written",
                         c("Choose" = "", "Day, month, year" = "dmy", "Month, day, year" = "mdy",
                           "Year, month, day" = "ymd"),
                         when = "/dates/.test(output.asks)"),
    cluster = column("cluster", "Column that names the sites"),
    east = column("coords", "Column of longitude, or x"),
    north = column("coords", "Column of latitude, or y"),
    singletons = choice_field(
      "Could species that you found only once be wrongly named, or left out?", radio = TRUE,
      c("No, the names can be trusted" = "",
        "Yes, some may be mistakes, or were removed" = "unreliable"),
      hint = paste("A slip, or an app's unchecked guess, looks just like a rare species. Denoising",
                   "of sequences removes the true ones too.")
    ),
    fraction = number_field(
      "Percentage of the whole that you covered", 0.001, 100, whole = FALSE, optional = TRUE,
      hint = paste("Of a bounded area or, for repeat visits, of the period; the same for every",
                   "group. Leave this empty if you do not know.")
    )
  )
}

# The fields whose choices are columns of the data.
column_fields <- c("time", "cluster", "east", "north")

# The answers, from a form's `value`: the `design` (NULL if not said, "unknown" if the data cannot
# hold one), the `arguments` that declare it, `singletons`, and the `percentage` covered.
read_collection <- function(value, records, grouping) {
  design <- if (has_units(records, grouping)) value("design") else "unknown"
  column <- function(id) chosen_column(records, id, value(id))
  arguments <- switch(
    c(design, "")[1],
    time = list(time = time_argument(records, column("time"), value("dates"))),
    cluster = list(cluster = column("cluster")),
    coords = list(coords = c(column("east"), column("north")))
  )
  if (anyDuplicated(arguments$coords)) refuse("north", "Choose two different columns.")
  list(design = design, arguments = arguments, singletons = value("singletons"),
       percentage = value("fraction"))
}

# Whether each group has several samples, whose places and times can matter.
has_units <- function(records, grouping) {
  has_samples(records) && nrow(records) > 1 && grouping != "each"
}

# What the field `id` offers. No column is chosen for the visitor.
column_choices <- function(records, id) {
  columns <- if (has_samples(records)) as.list(records$metadata)
  kinds <- function(x) length(unique(x[!is.na(x)]))
  columns <- Filter(function(x) kinds(x) > 1, columns)
  suited <- names(Filter(switch(
    id,
    time = function(x) !is.character(x) || looks_dated(x),
    cluster = function(x) kinds(x) < length(x),
    is.numeric
  ), columns))
  # A download that has dates is often sorted by species instead.
  in_order <- id == "time" && !any(vapply(columns, looks_dated, NA))
  c(Choose = "", stats::setNames(sprintf("column:%s", suited), suited),
    if (in_order) c("None: the samples are listed in order" = "order"))
}

looks_dated <- function(x) {
  any(grepl("^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}", x))
}

# The name of the column, or NULL for the order of the samples.
chosen_column <- function(records, id, sent) {
  offered <- column_choices(records, id)[-1]
  if (length(offered) == 0) {
    refuse(id, "Your data have no such column. Add one that gives this for every sample, or ",
           "choose another answer above.")
  }
  if (!isTRUE(sent %in% offered)) refuse(id, "Choose the column, to go on.")
  if (sent != "order") sub("^column:", "", sent)
}

time_argument <- function(records, column, written) {
  if (is.null(column)) {
    return(quote(seq_len(nrow(records))))
  }
  formats <- date_formats(records$metadata[[column]])
  if (length(formats) == 0) {
    return(column)
  }
  if (length(formats) > 1) {
    if (!isTRUE(written %in% names(formats))) {
      refuse("dates", "A date such as ", stats::na.omit(records$metadata[[column]])[1],
             " can be read in several ways. Choose one that fits all of yours.")
    }
    formats <- formats[written]
  }
  bquote(as.Date(records$metadata[[.(column)]], .(unname(formats))))
}

# The formats that fit every date, where as_incidence() needs one: the full year is not first.
date_formats <- function(dates) {
  dates <- as.character(dates[!is.na(dates)])
  fit <- function(year) all(grepl(sprintf("^[0-9]{1,2}([-/.])[0-9]{1,2}\\1%s\\b", year), dates))
  formats <- if (fit("[0-9]{4}")) {
    c(dmy = "%d-%m-%Y", mdy = "%m-%d-%Y")
  } else if (fit("[0-9]{2}")) {
    c(dmy = "%d-%m-%y", mdy = "%m-%d-%y", ymd = "%y-%m-%d")
  }
  mark <- substr(gsub("[0-9]", "", dates[1]), 1, 1)
  Filter(function(format) !anyNA(as.Date(dates, format)),
         vapply(formats, gsub, "", pattern = "-", replacement = mark))
}

# The questions that these records call for, as words for the conditions of the fields.
questions_asked <- function(records, value) {
  if (!has_units(records, chosen_grouping(records, value("by")))) {
    return("names")
  }
  column <- if (identical(attempt(value("design")), "time")) sub("^column:", "", value("time"))
  unclear <- length(column) == 1 && length(date_formats(records$metadata[[column]])) > 1
  c("names", "units", if (unclear) "dates")
}
