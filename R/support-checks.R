# Checks of arguments. Each returns the value in the type that the core expects.

# Checked before anything is allocated, and listed in ?unseen.
size_limits <- list(count = 1e15, species = 1e9, replicates = 1e6, rows = 2e7, threads = 1024,
                    vector = 1e8)

# `wanted` finishes the sentence "`name` must be ...".
check_numbers <- function(x, name, wanted, valid, single = FALSE) {
  well_formed <- is.numeric(x) && length(x) > 0 && (!single || length(x) == 1)
  wrong <- if (well_formed) is.na(x) | !valid(x) else TRUE
  if (any(wrong)) {
    shown <- describe_value(if (well_formed) as.vector(x[wrong]) else x)
    abort_input(paste0("`", name, "` must be ", wanted, "; it is ", shown, "."))
  }
  as.double(x)
}

check_whole <- function(x, name, lowest = 0, highest = size_limits$count, single = FALSE) {
  check_numbers(
    x, name,
    paste(if (single) "one whole number" else "whole numbers",
          "from", format_count(lowest), "to", format_count(highest)),
    function(x) x >= lowest & x <= highest & x == round(x), single
  )
}

check_conf <- function(conf) {
  check_numbers(conf, "conf", "one number between 0 and 1, such as 0.95",
                function(x) x > 0 & x < 1, single = TRUE)
}

# "95% ", "80% and 95% ", or nothing if any is unknown.
level_words <- function(levels) {
  if (!anyNA(levels)) paste0(paste0(100 * sort(unique(levels)), "%", collapse = " and "), " ")
}

check_nboot <- function(nboot) {
  check_whole(nboot, "nboot", 0, size_limits$replicates, single = TRUE)
}

check_share <- function(x, name) {
  check_numbers(x, name, "shares above 0 and at most 1, such as 0.95", function(x) x > 0 & x <= 1)
}

check_hill_orders <- function(q) {
  check_numbers(q, "q", "orders from 0 to 1,000, such as c(0, 1, 2)",
                function(x) x >= 0 & x <= 1000)
}

check_effort <- function(effort) {
  check_numbers(effort, "effort", "multiples of the sample, 0 or more", function(x) x >= 0)
}

check_cutoff <- function(cutoff, name = "cutoff", single = FALSE) {
  check_numbers(cutoff, name, "a whole number from 1 up, or Inf for no cut-off",
                function(x) x >= 1 & x == round(x), single)
}

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort_input(paste0("`", name, "` must be TRUE or FALSE; it is ", describe_value(x), "."))
  }
  x
}

# One of `choices`, which may be abbreviated. All of them, as in a default, mean the first.
check_choice <- function(x, name, choices) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  chosen <- if (is.character(x) && length(x) == 1) pmatch(x, choices) else NA
  if (is.na(chosen)) {
    abort_input(paste0("`", name, "` must be one of ", toString(quoted(choices)), "; it is ",
                       describe_value(x), "."))
  }
  choices[chosen]
}

# One or more of `choices`, each in full.
check_names <- function(x, name, choices) {
  if (is.factor(x)) {
    x <- as.character(x)
  }
  if (!is.character(x) || length(x) == 0 || anyNA(x)) {
    abort_input(paste0("`", name, "` must be one or more names; it is ", describe_value(x), "."),
                paste0("Choose from ", toString(choices), "."))
  }
  unknown <- x[!x %in% choices]
  if (length(unknown) > 0) {
    close <- closest_choice(unknown[1], choices)
    abort_input(
      paste0("`", name, "` has the unknown name ", quoted(unknown[1]), "."),
      c(if (length(close) > 0) paste0("Did you mean ", quoted(close[1]), "?"),
        paste0("Choose from ", toString(choices), "."))
    )
  }
  x
}

check_result_size <- function(size, remedy) {
  if (size > size_limits$rows) {
    abort_input(paste0("The result would have ", format_count(size), " rows or draws, and the ",
                       "limit is ", format_count(size_limits$rows), "."), remedy)
  }
}
