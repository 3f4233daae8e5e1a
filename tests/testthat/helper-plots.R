# The marks of one `kind` in the figure of `x`.
marks_of <- function(x, kind, ...) {
  marks <- as_figure(x, ...)$marks
  marks[marks$kind == kind, ]
}
