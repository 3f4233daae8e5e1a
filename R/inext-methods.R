# Printing and base graphics for the result of iNEXT().

#' @rdname ggiNEXT
#' @export
print.unseen_inext <- function(x, ...) {
  curves <- x$iNextEst
  cat("Hill numbers of order q = ", toString(unique(curves$size_based$Order.q)), " in ",
      count_of(nrow(x$DataInfo), "assemblage"), "\n\n$DataInfo\n", sep = "")
  print(x$DataInfo)
  for (base in c("size", "coverage")) {
    curve <- curves[[paste0(base, "_based")]]
    shown <- at_quartiles(curve)
    cat("\n$iNextEst$", base, "_based, with limits at a fixed ", base, " (", sum(shown), " of ",
        format_count(nrow(curve)), " rows)\n", sep = "")
    print(curve[shown, ])
  }
  cat("\n$AsyEst\n")
  print(x$AsyEst)
  invisible()
}

at_quartiles <- function(curve) {
  is_quartile <- function(x) x %in% stats::quantile(x, type = 1, na.rm = TRUE, names = FALSE)
  stats::ave(curve[[2]], curve$Assemblage, FUN = is_quartile) == 1
}

# What a plot of each `type` shows, from an `iNextEst`.
curve_points <- function(curves, type) {
  type <- check_whole(type, "type", 1, 3, single = TRUE)
  rows <- curves[[if (type == 3) "coverage_based" else "size_based"]]
  if (!is.data.frame(rows)) {
    abort_input("This is not a result of iNEXT() from unseen, or from iNEXT 3.0 or later.",
                "Run iNEXT() again.")
  }
  if (type == 2) {
    rows <- rows[rows$Order.q == rows$Order.q[1], ]
  }
  incidence <- "t" %in% names(rows)
  y <- if (type == 2) "SC" else "qD"
  points <- data.frame(
    datatype = if (incidence) "incidence" else "abundance", plottype = type,
    rows[c("Assemblage", "Method", "Order.q")],
    x = rows[[if (type == 3) "SC" else if (incidence) "t" else "m"]], y = rows[[y]]
  )
  limits <- rows[paste0(y, c(".LCL", ".UCL"))]
  if (!all(is.na(limits))) {
    points[c("y.lwr", "y.upr")] <- limits
  }
  points
}

curve_axes <- function(points) {
  size <- paste("Number of", size_words(points$datatype[1]))
  type <- points$plottype[1]
  list(x = if (type == 3) "Sample coverage" else size,
       y = if (type == 2) "Sample coverage" else "Species diversity")
}

inext_colours <- function(n) {
  first <- c("#D55E00", "#0072B2", "#CC79A7", "#330066", "#009E73", "#56B4E9", "#E69F00", "#999999")
  more <- max(n - length(first), 0)
  c(first, grDevices::hcl(15 + 360 * (seq_len(more) - 1) / more, 100, 65))[seq_len(n)]
}

inext_shapes <- function(n) {
  rep_len(c(16, 17, 15, 3, 7, 8, 18, 4, 0:2, 5, 6, 9:14), n)
}

#' @rdname ggiNEXT
#' @param show.legend,show.main (`logical(1)`) Whether to draw the legend, and the order as a title.
#' @param col (colours) Recycled over the assemblages.
#' @export
plot.unseen_inext <- function(x, type = 1, se = TRUE,
                              show.legend = TRUE, show.main = TRUE, # nolint: object_name_linter.
                              col = NULL, ...) {
  points <- curve_points(x$iNextEst, type)
  if (!check_flag(se, "se")) {
    points[c("y.lwr", "y.upr")] <- NULL
  }
  labels <- unique(as.character(points$Assemblage))
  col <- rep_len(check_colours(col %||% inext_colours(length(labels))), length(labels))
  shapes <- inext_shapes(length(labels))
  titled <- check_flag(show.main, "show.main")
  keyed <- check_flag(show.legend, "show.legend")
  for (q in unique(points$Order.q)) {
    page <- points[points$Order.q == q, ]
    draw_inext_frame(page, if (titled) paste("Order q =", q), ...)
    curves <- split(page, factor(page$Assemblage, labels))
    if (!is.null(page$y.lwr)) Map(draw_inext_band, curves, col)
    Map(draw_inext_curve, curves, col, shapes)
    if (keyed) {
      graphics::legend(if (type == 3) "topleft" else "bottomright", legend = labels, col = col,
                       pch = shapes, lty = 1, lwd = 2, bty = "n")
    }
  }
  invisible(x)
}

draw_inext_frame <- function(points, title, ..., main = title, xlab = curve_axes(points)$x,
                             ylab = curve_axes(points)$y) {
  extent <- function(values) if (any(is.finite(values))) range(values, finite = TRUE) else 0:1
  graphics::plot(extent(points$x), extent(c(points$y, points$y.lwr, points$y.upr)), type = "n",
                 main = main, xlab = xlab, ylab = ylab, ...)
}

draw_inext_band <- function(curve, colour) {
  curve <- curve[is.finite(curve$x + curve$y.lwr + curve$y.upr), ]
  graphics::polygon(c(curve$x, rev(curve$x)), c(curve$y.lwr, rev(curve$y.upr)), border = NA,
                    col = grDevices::adjustcolor(colour, 0.2))
}

draw_inext_curve <- function(curve, colour, shape) {
  part <- function(left_out) curve[!curve$Method %in% left_out, c("x", "y")]
  graphics::lines(part("Extrapolation"), col = colour, lwd = 2)
  graphics::lines(part("Rarefaction"), col = colour, lwd = 2, lty = 2)
  graphics::points(part(c("Rarefaction", "Extrapolation")), col = colour, pch = shape, cex = 1.8)
}
