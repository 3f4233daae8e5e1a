# How often read_survey(), given no other argument, reads real files rightly.
#
#     Rscript bench/studies/reading-accuracy.R FOLDER
#
# The folder holds the files and a tab-separated truth.tsv, counted beforehand by other means. Its
# column `readings` lists what each `file` fairly allows, as "units,species,individuals" joined by
# "|", with * for individuals where the file holds only presence or cover.
library(unseen)

folder <- commandArgs(TRUE)[1]
truth <- utils::read.delim(file.path(folder, "truth.tsv"), quote = "", colClasses = "character")

attempt <- function(path, arguments) {
  warned <- FALSE
  note <- function(warning) {
    warned <<- TRUE
    invokeRestart("muffleWarning")
  }
  result <- tryCatch(
    withCallingHandlers(do.call(read_survey, c(list(path, quiet = TRUE), arguments)),
                        warning = note),
    unseen_error = identity
  )
  list(result = result, warned = warned)
}

is_right <- function(result, readings) {
  if (!inherits(result, "unseen_table")) {
    return(FALSE)
  }
  allowed <- utils::read.csv(text = strsplit(readings, "|", fixed = TRUE)[[1]], header = FALSE,
                             na.strings = "*")
  differs <- abs(t(allowed) - c(dim(result), sum(result$count))) >= 0.5
  any(colSums(differs, na.rm = TRUE) == 0)
}

# Whether answering up to four questions in turn can give a right reading.
can_be_right <- function(path, arguments, readings, questions = 4) {
  result <- attempt(path, arguments)$result
  if (!inherits(result, "unseen_question") || questions == 0) {
    return(is_right(result, readings))
  }
  leads_there <- function(choice) {
    can_be_right(path, utils::modifyList(arguments, choice), readings, questions - 1)
  }
  !is.null(Find(leads_there, result$choices))
}

verdict <- function(file, readings) {
  path <- file.path(folder, file)
  read <- attempt(path, list())
  if (inherits(read$result, "unseen_question")) {
    if (can_be_right(path, list(), readings)) "asked" else "asked, with no right choice"
  } else if (inherits(read$result, "unseen_error")) {
    "refused"
  } else {
    paste0(if (is_right(read$result, readings)) "right" else "wrong",
           if (read$warned) ", with a warning")
  }
}

verdicts <- mapply(verdict, truth$file, truth$readings)
print(data.frame(files = c(table(verdicts))))
for (outcome in c("right", "wrong")) {
  share <- stats::binom.test(sum(startsWith(verdicts, outcome)), length(verdicts))
  cat(sprintf("%s: %.0f%% (95%% interval %.0f%% to %.0f%%)\n", outcome, 100 * share$estimate,
              100 * share$conf.int[1], 100 * share$conf.int[2]))
}
