# Arguments that would otherwise be misplaced or passed over in silence.

# A value of `x` for each of the `labels`, which name things of the kind `each`. One value serves
# for all. Names are matched, and may include some that are not needed.
match_each <- function(x, name, labels, each) {
  if (is.matrix(x) && 1 %in% dim(x)) {
    x <- drop(x)
  }
  given <- names(x)
  if (is_matched_by_name(given, name, labels, each)) {
    return(unname(x[positions_by_name(given, name, labels, each)]))
  }
  if (!length(x) %in% c(1, length(labels))) {
    abort_input(paste0("`", name, "` has ", length(x), " values."),
                paste0("Give one value, or one for each ", each, " (", length(labels), ")."))
  }
  unname(x[rep_len(seq_along(x), length(labels))])
}

is_matched_by_name <- function(given, name, labels, each) {
  if (!any(nzchar(given)) || identical(distinct_names(given), distinct_names(labels))) {
    return(FALSE)
  }
  numbered <- identical(labels, as.character(seq_along(labels)))
  if (if (numbered) setequal(given, labels) else any(given %in% labels)) {
    return(TRUE)
  }
  # Repeated names, as `lookup[keys]` leaves, and mere positions do not say which value is whose.
  if (any(anyDuplicated(given) > 0, identical(labels, "1"), all(given == seq_along(given)))) {
    return(FALSE)
  }
  must_match <- all(!numbered, length(given) > 1)
  if (!must_match) {
    warn_input(
      paste0("The names of `", name, "` (", list_text(given, 2), ") are not those of any ", each,
             ", so its ", if (length(given) == 1) "value serves for all." else "order was used."),
      paste0("Give the data the same names, or use unname(", name, ") if that is right.")
    )
  }
  must_match
}

positions_by_name <- function(given, name, labels, each) {
  positions <- match(labels, given)
  repeated <- c(intersect(given[duplicated(given)], labels), labels[duplicated(labels)])
  problem <- if (anyNA(positions)) {
    strays <- setdiff(given, labels)
    paste0("`", name, "` has no value for the ", each, " ", quoted(labels[is.na(positions)][1]),
           if (length(strays) > 0) paste0(", and no ", each, " is called ", quoted(strays[1])), ".")
  } else if (length(repeated) > 0) {
    paste0("`", name, "` cannot be matched by name, since ", quoted(repeated[1]), " is repeated.")
  }
  if (!is.null(problem)) {
    abort_input(problem, paste0("Name one value for each ", each, ", or use unname(", name,
                                ") if they are already in order."))
  }
  positions
}

# `missing()` sees through to the caller's caller, as long as each passes a bare name.
require_argument <- function(value, name, wanted) {
  if (missing(value)) {
    abort_input(paste0("`", name, "` is missing."), paste0("Give ", wanted, "."))
  }
}

# `why` finishes the sentence "`name` was not used, because ...".
warn_unused <- function(name, why, remedy = "Leave it out.") {
  warn_input(paste0("`", name, "` was not used, because ", why, "."), remedy, "unseen_unused")
}

# For methods whose generic obliges them to accept anything.
warn_unused_dots <- function(...) {
  if (...length() > 0) {
    name <- c(...names(), "")[1]
    warn_unused(if (is.na(name) || !nzchar(name)) "..." else name, "there is no such argument here",
                "Check its spelling against the help page.")
  }
}

# 0 asks for no replicates, which is what such a call makes.
check_nboot_used <- function(nboot, used) {
  nboot <- check_nboot(nboot)
  if (!used && !nboot %in% c(0, 200)) {
    warn_unused("nboot", "nothing in this call draws replicates",
                "Leave it out, and do not report these intervals as bootstrap intervals.")
  }
  nboot
}

# The arguments that were given, from a list of alternatives.
only_one_of <- function(arguments) {
  given <- Filter(Negate(is.null), arguments)
  if (length(given) > 1) {
    abort_input(paste0("Both `", names(given)[1], "` and `", names(given)[2], "` were given."),
                "Give only one of them.")
  }
  given
}
