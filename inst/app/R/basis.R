# The one total that Richness, Prediction, Effort and Curves share, and what it rests on.

# The only method that allows for every design, and that gives both a total and predictions.
lead_method <- function(data) {
  if (is_once_or_more(data)) "superduplicates" else "calibrated"
}

is_bounded <- function(data) {
  !is.null(data$collection$percentage)
}

fraction_call <- function(data) {
  if (is_bounded(data)) call("/", data$collection$percentage, 100)
}

# The further effort, in multiples of the sample, that the total is reached at: see ?calibrated.
horizon <- function(data) {
  if (is_bounded(data)) 100 / data$collection$percentage - 1 else 19
}

# The steps that make the `total`, and the species `seen` that predictions are added to.
total_steps <- function(data) {
  seen <- if (doubts_names(data)) {
    bquote(richness(survey, method = .(lead_method(data)), fraction = 1)$estimate)
  } else {
    quote(total$observed)
  }
  list(assignment("total", "richness", quote(survey), method = lead_method(data),
                  fraction = fraction_call(data)),
       call("<-", quote(seen), seen))
}

doubts_names <- function(data) {
  !is.null(data$collection$singletons)
}

is_run <- function(data) {
  identical(data$collection$design, "time")
}

whole_words <- function(data) {
  if (is_run(data)) "the whole period" else "the whole area"
}

# What the total is the number of species in.
scope_words <- function(data) {
  if (is_bounded(data)) {
    whole_words(data)
  } else if (is_once_or_more(data)) {
    "all"
  } else {
    paste("a survey", horizon(data) + 1, if (is_run(data)) "times as long" else "times as large")
  }
}

collection_words <- function(data) {
  switch(
    c(data$collection$design, "")[1],
    random = "Scattered at random, as you said.",
    time = paste("On repeat visits, so finds are taken to slow down from their recent pace. If",
                 "newcomers keep arriving, expect more than this, and in the long run far more."),
    cluster = paste0("At ", counted(nlevels(droplevels(data$survey$cluster)), "site"), ", and the ",
                     "samples of a site count as one. More effort means more sites like them."),
    coords = "In one part of a larger area. Its other habitats are unknown, so this is rough.",
    unknown = "Taken to be at random, as these data cannot say where or when each find was made.",
    "Not said, so taken to be at random."
  )
}

names_words <- function(data, seen) {
  if (!doubts_names(data)) {
    "All taken to be right."
  } else {
    paste0("The species found once may be mistakes or missing, so their true number was ",
           "estimated. ",
           if (length(seen) == 1 && !is.na(seen)) {
             paste("Forecasts start from about", rounded(seen), "true species.")
           } else {
             "A total can be less than your list."
           })
  }
}

method_words <- function(data) {
  if (is_once_or_more(data)) {
    return("SuperDuplicates, the only one that a once-or-more list allows. It gives a minimum.")
  }
  paste("Calibrated, whose interval also allows for the method being wrong. It is this package's",
        "own and is not peer reviewed, so in a paper give a published method beside it.")
}

# `found` is from analysed(). It has no `total` where the answer is the total itself.
basis_ui <- function(data, found) {
  total <- found$total
  amount <- if (NROW(total) == 1 && !is.na(total$estimate)) {
    paste("About", rounded(total$estimate), "species")
  } else {
    "The species"
  }
  terms <- c(
    Total = paste0(amount, " in ", scope_words(data), if (is_bounded(data)) {
      paste0(", of which you covered ", with_commas(data$collection$percentage), "%.",
             if (horizon(data) > 20) " That is less than the method was tested on.")
    } else {
      ". No survey shows how many are rarer still."
    }),
    Collected = collection_words(data), Names = names_words(data, found$seen),
    Method = method_words(data)
  )
  tagList(
    unsaid_ui(data), filtered_ui(data),
    div(class = "basis",
        h3("What this rests on", screen_link("data", "Change", focus = "data-collection")),
        terms_ui(terms))
  )
}

unsaid_ui <- function(data) {
  if (is.null(data$collection$design)) {
    p(class = "caution asking", "This holds only if your samples were scattered at random. After",
      "repeat visits, or at a few sites, it is less sure than it looks, and totals are probably",
      "too low.",
      screen_link("data", "Say how they were collected", focus = "data-collection"))
  }
}

# Every estimate of the unseen rests on the species found once.
filtered_ui <- function(data) {
  if (!doubts_names(data) && all(data$counts$f1 == 0) && any(data$counts$f2 > 0)) {
    p(class = "caution asking", "No species was found only once. If such finds were removed, as",
      "in denoised sequences, this says nothing about the unseen ones.",
      screen_link("data", "Say if they were", focus = "data-collection"))
  }
}

# What the design means for a method that can allow for sites at best.
unheeded_ui <- function(data, allows_for_sites) {
  design <- c(data$collection$design, "")[1]
  if (design == "cluster" && allows_for_sites) {
    p("Each of your sites counts as one sample.")
  } else if (design %in% c("time", "coords", "cluster")) {
    cautions_ui(paste("This method cannot allow for the way that your samples were collected, so",
                      "its intervals are too narrow."))
  } else {
    unsaid_ui(data)
  }
}

refuse_if_complete <- function(data) {
  if (horizon(data) == 0) {
    refuse(NULL, "You said that you covered ", whole_words(data), ", so nothing is left to sample.")
  }
}

# A caution if the further `effort` that was asked about goes beyond the total.
horizon_ui <- function(data, effort) {
  if (effort <= horizon(data)) {
    return(NULL)
  }
  cautions_ui(if (is_bounded(data)) {
    paste0("Another ", with_commas(signif(horizon(data), 3)), " times your effort would cover ",
           whole_words(data), ", so the forecast stops there.")
  } else {
    paste0("This looks beyond ", scope_words(data), ", so it passes the total, and is a guess.")
  })
}
