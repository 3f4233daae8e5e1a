#' Plot and print the result of iNEXT()
#'
#' `ggiNEXT()` gives a ggplot, to which scales, themes and facets can be added. `plot()` draws a
#' page for each order in base graphics. `fortify()` gives the data, for a plot of your own.
#'
#' Each curve is solid within the sample and dashed beyond it, with a symbol at the sample itself.
#' `ggiNEXT()` also draws results of the iNEXT package, from version 3.
#'
#' @param x,model (`iNEXT`) A result of [iNEXT()].
#' @param type (`integer(1)`) 1 for diversity against size, 2 for coverage against size, or 3 for
#'   diversity against coverage.
#' @param se (`logical(1)`) Whether to draw the limits, if there are any.
#' @param facet.var,color.var (`character(1)`) What the panels and the colours stand for: `"None"`,
#'   `"Order.q"`, `"Assemblage"` or `"Both"`. The older words `"none"`, `"order"`, `"site"` and
#'   `"both"` work too. With panels for one of the two variables, colours are for the other.
#' @param grey (`logical(1)`) Whether to draw in greys on white.
#' @param ... (any) For `plot()`, arguments of [graphics::plot.default()], such as `xlim` or `xlab`.
#'   Otherwise ignored.
#' @return `ggiNEXT()` gives a ggplot, with layers of points, lines and ribbons in that order.
#'
#' `fortify()` gives a data frame of `datatype`, `plottype`, `Assemblage`, `Method`, `Order.q`, `x`,
#' `y` and, if there are limits, `y.lwr` and `y.upr`. The ggplot's data also have `shape`, `col`
#' and `lty`.
#'
#' `print()` shows five sizes of each curve, and returns `NULL`. `plot()` returns `x` invisibly.
#' @family iNEXT functions
#' @examples
#' curves <- iNEXT(t(rowsum(woodland, woodland_habitat)), q = c(0, 1))
#' plot(curves, type = 3)
#' if (requireNamespace("ggplot2", quietly = TRUE)) {
#'   ggiNEXT(curves, facet.var = "Order.q") + ggplot2::theme_bw()
#' }
#' @export
ggiNEXT <- function(x, type = 1, se = TRUE, # nolint: object_name_linter.
                    facet.var = "None", color.var = "Assemblage", # nolint: object_name_linter.
                    grey = FALSE) {
  require_argument(x, "x", "a result of iNEXT()")
  UseMethod("ggiNEXT")
}

#' @export
ggiNEXT.default <- function(x, ...) { # nolint: object_name_linter.
  abort_input(paste0("`x` must be a result of iNEXT(); it is ", describe_value(x), "."),
              "For this package's other results, use plot() or ggplot2::autoplot().")
}

#' @export
ggiNEXT.iNEXT <- function(x, type = 1, se = TRUE, # nolint: object_name_linter.
                          facet.var = "None", # nolint: object_name_linter.
                          color.var = "Assemblage", grey = FALSE) { # nolint: object_name_linter.
  if (!requireNamespace("ggplot2", quietly = TRUE)) {
    abort_input("ggiNEXT() needs the ggplot2 package.", "Install it, or use plot().")
  }
  points <- curve_points(x$iNextEst, type)
  varying <- c(Assemblage = length(unique(points$Assemblage)) > 1,
               Order.q = length(unique(points$Order.q)) > 1)
  facets <- facet_variable(plot_variable(facet.var, "facet.var"), varying)
  colours <- colour_variable(plot_variable(color.var, "color.var"), facets, varying)
  groups <- if (colours == "Both") paste0(points$Assemblage, "-", points$Order.q) else
    points[[colours]]
  points[c("shape", "col")] <- list(factor(groups))
  points$lty <- factor(points$Method == "Extrapolation", c(FALSE, TRUE),
                       c("Rarefaction", "Extrapolation"))
  ggplot2::ggplot(points, map_columns(x = "x", y = "y", colour = "col")) +
    inext_layers(points, check_flag(se, "se")) +
    inext_style(nlevels(points$col), check_flag(grey, "grey")) +
    inext_facets(facets) + do.call(ggplot2::labs, curve_axes(points))
}

#' @rdname ggiNEXT
#' @param data (`list`) The two curve tables.
#' @exportS3Method ggplot2::fortify
fortify.unseen_inext <- function(model, data = model$iNextEst, # nolint: object_name_linter.
                                 type = 1, ...) {
  points <- curve_points(data, type)
  if (is.null(points$y.lwr)) {
    warn_input("These curves have no limits, so there is no `y.lwr` or `y.upr`.",
               "To have them, call iNEXT() with `se = TRUE`.")
  }
  points
}

plot_variable <- function(value, name) {
  older <- c(none = "None", order = "Order.q", site = "Assemblage", both = "Both")
  if (is.character(value) && isTRUE(value %in% names(older))) {
    return(older[[value]])
  }
  check_choice(value, name, unname(older))
}

facet_variable <- function(facets, varying) {
  if (facets == "Both" && !all(varying)) {
    return(facet_variable(c(names(which(varying)), "Assemblage")[1], varying))
  }
  if (facets %in% names(which(!varying))) {
    warn_unused("facet.var", paste0("this plot has only one value of `", facets, "`"))
    return("None")
  }
  facets
}

colour_variable <- function(colours, facets, varying) {
  if (facets %in% names(varying)) {
    return(setdiff(names(varying), facets))
  }
  if (colours != "None") {
    return(colours)
  }
  colours <- if (all(varying)) "Both" else c(names(which(varying)), "Assemblage")[1]
  warn_input(paste0("The curves need a `color.var`, so ", quoted(colours), " was used."))
  colours
}

inext_layers <- function(points, se) {
  # Curves of one colour must not be joined.
  mapping <- function(..., apart = NULL) {
    group <- as.call(lapply(c("interaction", "Assemblage", "Order.q", apart), as.name))
    do.call(ggplot2::aes, c(lapply(c(...), as.name), group = group))
  }
  list(
    ggplot2::geom_point(map_columns(shape = "shape"), points[points$Method == "Observed", ],
                        size = 5),
    ggplot2::geom_line(mapping(linetype = "lty", apart = "lty"), linewidth = 1.5),
    if (se && !is.null(points$y.lwr)) {
      ggplot2::geom_ribbon(mapping(ymin = "y.lwr", ymax = "y.upr", fill = "col"), colour = NA,
                           alpha = 0.2)
    }
  )
}

inext_style <- function(groups, grey) {
  key <- function(title, order, ...) ggplot2::guide_legend(title, order = order, ...)
  list(
    if (grey) {
      list(ggplot2::theme_bw(), ggplot2::scale_colour_grey(start = 0.1, end = 0.6),
           ggplot2::scale_fill_grey(start = 0.1, end = 0.6))
    } else {
      list(ggplot2::scale_colour_manual(values = inext_colours(groups)),
           ggplot2::scale_fill_manual(values = inext_colours(groups)))
    },
    # ggplot2's own scale has six shapes.
    if (groups > 6) ggplot2::scale_shape_manual(values = inext_shapes(groups)),
    ggplot2::guides(colour = key("Guides", 1), fill = key("Guides", 1), shape = key("Guides", 1),
                    linetype = key("Method", 2, keywidth = 3)),
    ggplot2::theme(legend.position = "bottom", legend.box = "vertical",
                   legend.title = ggplot2::element_blank(), text = ggplot2::element_text(size = 18))
  )
}

inext_facets <- function(facets) {
  strips <- ggplot2::labeller(Order.q = function(q) paste("q =", q))
  switch(facets, None = NULL,
         Both = ggplot2::facet_wrap(c("Assemblage", "Order.q"), labeller = strips),
         ggplot2::facet_wrap(facets, nrow = 1, labeller = strips))
}
