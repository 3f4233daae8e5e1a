# The weights and cut-offs that choose among the readings of a table of no known format. A candidate
# scores the sum of its evidence, each from 0 to 1 (or -1 to 1 where it is `signed`), times these
# weights. The best is taken only if it leads by `clear_margin`; otherwise the reader asks.

clear_margin <- 1
# A column that no header vouches for is a guess, and must lead the other columns by this much.
guess_margin <- 3.25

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
    row_numbers     = c(0.2,   -0.2,  0),   # the rows are only numbered, or not labelled at all
    same_labels     = c(0,     -3,    0),   # or most repeat a label, which a species would not
    few_unnamed     = c(-2.5,   0,    0),   # a few columns, named like no species, have many rows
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
    between = 2.5,     # it has zeros, and counts named in the same style on both sides
    sparse = 0.5,      # it has zeros
    never_zero = -1,   # it has none, though the others have
    everywhere = -1.5, # in many rows, as a unit that held every species or an oddly named edge
    in_order = 1.5,    # but it is named like the next, and opens or ends an alphabetical list
    steady = -3,       # its values hardly vary, like years or coordinates
    serial = -4,       # it numbers the rows
    measured = -3.5,   # fractions or negative numbers beside whole counts
    chemical = -5,     # hardly ever zero, and one of several headed like Ca, Mg or NO3
    measure_word = -4, # never zero, under a header that ends like "Humdepth"
    dense_run = -1.2,  # one of several side by side, with fractions and no zeros, in a sparse table
    answers = -3,      # yes and no, or + and -, beside numbers
    foreign = -1,      # named in another style than the columns that are clearly named
    crowd = -2,        # and one of ten or more such
    trailing = -1,     # it has zeros and an unknown name in lower case, after Latin names
    apart = -2         # it stands before the clear columns, or is cut off from them
  ),
  # The column that names the species.
  species = c(
    headed = 4,
    best_header = 1,   # of several so headed, the earliest in the vocabulary
    header_word = 1.2, # "nest_species"
    latin_twin = 5,    # it gives the Latin name for each name in a column so headed
    binomials = 3.5,   # headed "taxonomy", it holds Latin binomials, and the rows have no ids
    genus = 1.5, lineage = -2, other_role = -5,
    names = 3,         # signed: its contents look like species
    blank = -3, constant = -2,
    coarser = -1,      # it tells fewer names apart than another
    group_of = -6,     # its single words, such as Polychaeta, each stand over several other names
    numbers = -1.4,
    richness = -9      # numbers beside a block of counts, which are each row's number of species
  ),
  # The column of counts in records, or none.
  count = c(
    none = 1, headed = 5, best_header = 1.5,
    header_word = 2.5, # "spcover"
    tally = 1.5,       # a species has one row in each unit, or the commonest value is 1
    alone = 1.5,       # and the table has few other columns
    measured = -1.25,
    number_of = 1,     # or such a tally is headed like "n_flowers"
    measure_word = -2, # "CAP (cm)", "amount_rain"
    mere_flag = -2,    # yes or no, among many columns, and unlikely to mark absences
    scaled = -1.5,     # it has no 1, though another so headed has
    of_species = -5,   # one value for each species
    of_unit = -5,      # one value for each unit
    serial = -8        # it numbers the rows, throughout or afresh in each group
  ),
  # The columns that name the units of records.
  unit = c(
    place = 9, time = 3,
    one_row_each = 2.5, # a species has one row in each unit
    renumbered = 1.5,   # places are numbered, so plot 1 of two habitats is two plots
    none = 0.25,        # all one sample, where no column keeps its records together
    header_word = 2, unit_labels = 2, words = 1
  )
)

# The lead that it takes to overrule the convention that a data frame's species are its columns.
clearly_in_rows <- 1.649

# Where evidence begins to count. A pair is a ramp(). Plain majorities, and the least numbers of
# rows or columns that make a pattern, stay with their evidence.
cutoff <- list(
  # Scores.
  far_ahead = 4,           # the margins by which records must beat a block, given `species_in`
  sure_species = 1.3, possible_species = -1.5,
  doubtful_cell = 0.6,     # a column of a wide table that scores this near to 0 draws a warning
  unsure_repeats = 0.4,    # the worth of repeats in a column that only possibly names species
  mere_place = 0.6,        # the worth as a key of a place whose species do not repeat
  # Names, on the scale of name_scores(), for one name or as the mean of a column.
  latin_names = 0.9, clear_name = 0.8, likely_name = 0.5, likely_names = 0.45, faint_name = 0.25,
  higher_taxa = 0.3,       # the most that a column of genera or families can score
  surely_names = 0.75,     # the least at which a lone column is not checked for prose
  # Shares of a column's cells.
  sparse = 0.2, very_sparse = 0.3, mostly_zero = 0.5, rarely_zero = 0.25, zeros = c(0, 0.25),
  ones = 0.1,              # of those above 0, that are 1 in a column of counts
  fractions = 0.3, filled = 0.9, epithets = 0.7,
  steady = 0.9,            # its least value over its greatest
  serial = c(up = 0.3, down = 0.1), # steps of 1, and steps back
  # Shares or numbers of the rows.
  falling = c(2, 7),       # over which frequencies fall
  repeats = c(0.1, 0.4),   # whose species has come before, in the table or in its unit
  same_labels = c(0.6, 0.9), # whose label has come before
  typed = 0.6, times = 0.7, # that read as "Robin 3", or as "once" and "more than once"
  sums = 0.8,              # in which a total agrees with the rest
  stray = 0.01,            # that may lack a unit, or repeat a species within a file's own key
  # Shares or numbers of the columns.
  usual_style = 0.9, fellows = 0.7, stray_measures = 0.05, mixed = c(0.15, 0.4),
  many_sparse = c(2, 6), crowd = 10,
  few = 3,                 # that are too few for the species of a wide table, unless named so
  header = 0.7,            # that a header fills, of those that the rows below it do
  descriptors = 0.6,       # that hold words, in a row that describes them
  sequel = 0.2,            # of a later sheet's species, that the first sheet has too
  enough_places = 10,      # from which a finer key is only mentioned
  # Ratios.
  uneven = c(1.3, 3),      # of the variation of the columns' totals and the rows'
  nested = 1.1, twins = 1.15, # of the values that two columns have together and alone
  runs = 1.5               # of a column's runs to its values
)

# Each piece of evidence has a value for every candidate, or one for all.
weigh <- function(decision, ...) {
  evidence <- list(...)
  Reduce(`+`, Map(`*`, evidence, reading_weights[[decision]][names(evidence)]))
}

# The best candidate, then those that it does not clearly beat.
contenders <- function(score, is_guess = logical(length(score))) {
  best <- order(-score)
  margin <- ifelse(is_guess[best[1]] & is_guess[best], guess_margin, clear_margin)
  best[score[best] > score[best[1]] - margin + 1e-9]
}

# 0 at the first of `ends`, rising to 1 at the second.
ramp <- function(x, ends) {
  pmin(pmax((x - ends[1]) / diff(ends), 0), 1)
}
