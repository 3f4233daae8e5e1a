# The weights and cut-offs that choose among the readings of a table of no known format. A candidate
# scores the sum of its evidence, each from 0 to 1 (or -1 to 1 where it is `signed`), times these
# weights. The best is taken only if it leads by `clear_margin`; otherwise the reader asks.

clear_margin <- 1
# A column that no header vouches for is a guess, and must lead the other columns by this much.
guess_margin <- 2
doubtful_margin <- 2
faint_margin <- 3

reading_weights <- list(
  # The layout: a wide table with its species in the columns or the rows, or long records.
  layout = rbind(
    headed_species = c(-1.25, -0.25, 0.5),
    mostly_text = c(0, 0, 2.5),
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
    species_block   = c(1,      0,   -0.5), # many columns look like the counts of a species
    unit_block      = c(0,      1,   -0.5), # or of a unit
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
  cell = rbind(
    between = c(1, 0.25),
    dense_measure = c(-1, -0.5),
    prior         = c(0.75, 0.75),
    text          = c(-1, -1),
    words         = c(-4.5, -4.5),
    species_name  = c(1.25, -0.5),
    unit_name     = c(-0.5, 1.75),
    unnamed       = c(-0.25, 0),
    unit_role     = c(-4, -0.5),
    other_role    = c(-4, -3),
    series        = c(4, 4),
    siblings      = c(0.5, 0.5),
    measure_name  = c(-1.5, -0.75),
    place_word    = c(-0.5, 0),
    id_word       = c(-1, -1),
    chemical      = c(-4, 0),
    odd           = c(-1, 0),
    odd_first     = c(-1, 0),
    unnumbered    = c(0, -1),
    after_total   = c(0, -3),
    in_order      = c(0.5, 0.5),
    sparse        = c(0.75, 0.25),
    skewed        = c(1, 0.5),
    denser        = c(-0.25, -1),
    never_zero    = c(-0.5, -1.5),
    no_small      = c(-0.75, -0.25),
    measured      = c(-2.5, -3),
    negative      = c(-2, -2),
    answers       = c(-2.5, -2.5),
    steadier      = c(-3, -2),
    row_number    = c(-4, -4),
    runs          = c(-0.75, -0.5)
  ),
  bond = c(neighbours = 1.5, both_numbers = 0.75, same_style = 0.5),
  # The column that names the species.
  species = c(
    few = -1,
    organism_word = 1,
    qualified = -1.25,
    headed = 4,
    best_header = 1,   # of several so headed, the earliest in the vocabulary
    header_word = 1.2, # "nest_species"
    latin_twin = 5,    # it gives the Latin name for each name in a column so headed
    binomials = 3.5,   # headed "taxonomy", it holds Latin binomials, and the rows have no ids
    genus = 1.5, lineage = -0.5, uneven = 0.75, runs = -0.5, measure_word = -1, other_role = -5,
    names = 3,         # signed: its contents look like species
    blank = -3, constant = -2,
    coarser = -1,      # it tells fewer names apart than another
    group_of = -6,     # its single words, such as Polychaeta, each stand over several other names
    numbers = -1.4,
    richness = -9      # numbers beside a block of counts, which are each row's number of species
  ),
  count = c(
    flat = -0.75,
    lone_flag = 0.75,
    size_word = -1.5,
    prior = -1.75, count_role = 4, total_role = 2.5, cover_role = 2.25, best_header = 1, count_word = 2.25,
    cover_word = 1, number_of = 0.75, part_word = 1.5, other_role = -2, measure_word = -2, id_word = -1.5, time_word = -1,
    tally = 2, alone = 1.5, grid = 2, status = -2, measured = -1.5, negative = -3, scaled = -1.5,
    ones = 0.75, skewed = 1, varied = 0.5, no_small = 0, flag = -1, zeros = -1, blanks = -1.5, of_unit = -5, of_species = -4,
    runs = -1, serial = -9, steady = -3
  ),
  unit = c(
    slight = -1.5,
    pooled_times = -1,
    none = 1, none_listed = 3, none_for_frame = -2, places = 5.5, split = 5.5, times = 3.25, renumbered = 1.75,
    one_row_each = 1.75, describes = 0.5, few = -1.25, tiny = -2, gaps = -2.25, leading = 0.5, unit_labels = 1.25,
    species_labels = -1.25, text = 0.75, runs = 1.75, place_word = 1.5, id_word = 0.25, time_word = 0, measure_word = -1,
    detail = -3.5, count_word = -2, skewed = -1, beside_places = 0.5, finest = 0.5, taxonomic = -2, ones = -1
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
  block = c(1, 4), enough_values = c(2, 12), varied = c(0.02, 0.2), skewed = c(0.3, 0.8), runs = c(0.25, 0.75), few_units = c(2, 8), tiny_units = c(0.3, 0.8),
  ones = c(1.2, 2.5),              # of those above 0, that are 1 in a column of counts
  fractions = c(0, 0.5), filled = 0.9, epithets = 0.7,
  fractional_columns = c(0.1, 0.4), text_columns = c(4, 12), steady = 0.0005,            # its least value over its greatest
  serial = c(0.3, 0.7), # steps of 1, and steps back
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
  enough_places = 4,      # from which a finer key is only mentioned
  # Ratios.
  uneven = c(1.3, 3),      # of the variation of the columns' totals and the rows'
  nested = 1.1, twins = 1.15 # of the values that two columns have together and alone
)

# Each piece of `evidence` has a value for every candidate, or one for all.
weigh <- function(weights, evidence) {
  Reduce(`+`, Map(`*`, evidence, weights[names(evidence)]))
}

# What the columns `j` show of the evidence that a decision weighs, and any more that is given.
column_evidence <- function(sheet, decision, j, ...) {
  wanted <- rownames(as.matrix(reading_weights[[decision]]))
  c(subset_each(sheet[setdiff(intersect(wanted, names(sheet)), names(list(...)))], j), list(...))
}

# The best candidate, then those that it does not beat by the margin.
contenders <- function(score, margin = clear_margin) {
  best <- order(-score)
  best[(score > max(score) - margin + 1e-9)[best]]
}

# Between two columns that no header vouches for, the lead must be greater.
guess_margins <- function(score, is_guess) {
  ifelse(is_guess & is_guess[which.max(score)], guess_margin, clear_margin)
}

# 0 at the first of `ends`, rising to 1 at the second.
ramp <- function(x, ends) {
  pmin(pmax((x - ends[1]) / diff(ends), 0), 1)
}
