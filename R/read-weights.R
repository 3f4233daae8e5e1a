# Every weight by which a table of no known format is understood. A candidate scores the sum of its
# evidence, each from 0 to 1 (or -1 to 1 where it is `signed`), times these weights. The best is
# taken only if it leads by `clear_margin`; otherwise the reader asks.

clear_margin <- 1

reading_weights <- list(
  # The layout: a wide table with its species in the columns or the rows, or long records.
  layout = rbind(
    #                  columns  rows  long
    prior           = c(0,      0,   -1.5),
    species_headers = c(1.1,   -1.1, -1.1), # the numeric columns are named like species
    clear_species   = c(2,      0,   -3),   # and several of them beyond doubt
    unit_headers    = c(-1.1,   1.1,  0),   # they are named like units
    species_labels  = c(-1.1,   1.1,  1.1), # signed: the rows are named like species
    taxon_corner    = c(-0.9,   0.9,  0.9), # the labels are headed "species", "genus" or the like
    unit_corner     = c(0.9,   -0.9, -0.9), # or "site", "date" or the like
    row_numbers     = c(0.2,   -0.2,  0),   # the rows are only numbered
    uneven          = c(0.45,  -0.45, 0),   # signed: the columns' totals vary more than the rows'
    no_block        = c(-2,    -2,    2),   # fewer than two columns could be a block of counts
    zeros           = c(0,      0,   -1.5), # the block has the zeros of a survey
    many_sparse     = c(0,      0,   -1.5), # in many columns
    series          = c(0,      0,   -1.5), # its headers are siblings, such as T1, T2, T3
    row_total       = c(0,      0,   -3),   # another column is its sum
    named_count     = c(0,      0,    3.5), # a column that is no such sum is headed "count"
    repeats         = c(0,      0,    2),   # species come in several rows
    keyed           = c(0,      0,    2.5), # and another column says where or when
    mixed           = c(0,      0,    3),   # and the block is scattered, or of several kinds
    no_names        = c(0,      0,   -9)    # no column could name species
  ),
  # Layouts that are candidates only where there is evidence for them.
  summary = c(
    times_words = 18,      # once_or_more: "once" and "more than once"
    histories = 17,        # histories: a column of strings such as "0110", headed so
    frequency_labels = 16, # frequencies: headed k and f, or labelled f1, f2
    units_label = 14,      # incidence_frequencies: a first row labelled "units"
    name_columns = 12,     # lists: every column holds species' names
    rising = 0.5,          # frequencies: of two columns of numbers, one rises from 1 or 2
    falling = 2,           # while the other falls
    bare = 2,              # and they have no headers, or V1 and V2
    about_others = -4      # or are headed like species or units
  ),
  # Whether a column of a wide table holds counts: it does if it scores above 0.
  cell = c(
    numbers = 2, words = -4,
    spoilt = 5,        # its words are few or hold digits, and it stands or is named like counts
    named_right = 3,   # named like a species, or like a unit where the columns are units
    other_role = -4,   # headed as a measurement, a trait or the like
    unit_word = -0.5,  # the same where the columns are units, which may be called Lake or Soil
    series = 4,        # the share of the numeric columns that are its siblings, despite that header
    between = 2.5,      # it has zeros, and counts named in the same style on both sides
    sparse = 0.5,      # it has zeros
    never_zero = -1,   # it has none, though the others have
    everywhere = -1.5, # in many rows, as a unit that held every species or an oddly named edge
    steady = -3,       # its values hardly vary, like years or coordinates
    serial = -4,       # it numbers the rows
    measured = -3.5,   # fractions or negative numbers beside whole counts
    chemical = -5,     # hardly ever zero, and one of several headed like Ca, Mg or NO3
    measure_word = -4, # never zero, under a header that ends like "Humdepth"
    dense_run = -1.2,  # one of several side by side, with fractions and no zeros, in a sparse table
    answers = -3,      # yes and no beside numbers
    foreign = -1,      # named in another style than the columns that are clearly named
    crowd = -2,        # and one of ten or more such
    apart = -2         # it stands before those columns, or is cut off from them
  ),
  # The column that names the species. It is `sure` from 1.3, and `possible` from -1.5.
  species = c(
    headed = 4,
    best_header = 1,   # of several so headed, the earliest in the vocabulary
    header_word = 1.2, # "nest_species"
    latin_twin = 5,    # it gives the Latin name for each name in a column so headed
    genus = 1.5, lineage = -2, other_role = -5,
    names = 3,         # signed: its contents look like species
    blank = -3, constant = -2,
    coarser = -1,      # it tells fewer names apart than another
    numbers = -1.4,
    richness = -9      # numbers beside a block of counts, which are each row's number of species
  ),
  # The column of counts in records, or none.
  count = c(
    none = 1, headed = 5, best_header = 1.5,
    header_word = 2.5, # "spcover"
    tally = 1.5,       # a species has one row in each unit, or the commonest value is 1
    alone = 1.5,       # and the table has few other columns
    measured = -2,
    of_unit = -5,      # one value for each unit
    serial = -8        # it numbers the individuals
  ),
  # The columns that name the units of records.
  unit = c(
    place = 9, time = 3,
    one_row_each = 2.5, # a species has one row in each unit
    none = 0.25,        # all one sample, where no column keeps its records together
    header_word = 2, unit_labels = 2, words = 1
  )
)

# The lead that it takes to overrule the convention that a data frame's species are its columns.
clearly_in_rows <- 1.649
sure_species <- 1.3
possible_species <- -1.5
# A column of a wide table that scores this near to 0 draws a warning.
doubtful_cell <- 0.6

# Each piece of evidence has a value for every candidate, or one for all.
weigh <- function(decision, ...) {
  evidence <- list(...)
  Reduce(`+`, Map(`*`, evidence, reading_weights[[decision]][names(evidence)]))
}

# The best candidate, then those that it does not clearly beat.
contenders <- function(score) {
  best <- order(-score)
  best[score[best] > score[best[1]] - clear_margin + 1e-9]
}

# 0 up to `from`, rising to 1 at `to`.
ramp <- function(x, from, to) {
  pmin(pmax((x - from) / (to - from), 0), 1)
}
