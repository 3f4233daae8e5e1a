# Stops unless each copied script in this folder gives the table that was downloaded with it.

scripts <- Sys.glob("code*.R")
stopifnot(length(scripts) > 0)
for (script in scripts) {
  workspace <- new.env()
  source(script, local = workspace, encoding = "UTF-8")
  made <- as.data.frame(workspace$result)
  numeric <- vapply(made, is.numeric, NA)
  downloaded <- read.csv(sub("code(.*)R", "table\\1csv", script), fileEncoding = "UTF-8-BOM",
                         check.names = FALSE, na.strings = "",
                         colClasses = unname(ifelse(numeric, "numeric", "character")))
  made[!numeric] <- lapply(made[!numeric], function(text) sub("^([-=+@])", "'\\1", text))
  same <- all.equal(c(made), c(downloaded), tolerance = 1e-13)
  if (!isTRUE(same)) stop(script, " differs from its table: ", toString(same))
}
