# The weights and cut-offs that choose among the readings of a table of no known format. A candidate
# scores the sum of its evidence, each from 0 to 1 (or -1 to 1 where it is `signed`), times these
# weights. The best is taken only if it leads by a margin; otherwise the reader asks.

reading_margin <- list(
  clear = 1,
  guess = 2,    # between two columns that no header vouches for
  doubtful = 2, # within which a guess draws a warning, and a rival is offered in a question
  faint = 3     # the same, for a rival whose header says nothing against it
)

reading_weights <- list(
  # The layout: a wide table with its species in the columns or the rows, or long records.
  layout = rbind(
    #                  columns  rows  long
    prior           = c(0,      0,   -1.5),
    species_headers = c(1.1,   -1.1, -1.1), # the numeric columns are named like species
    clear_species   = c(2,      0,   -3),   # and several of them beyond doubt
    unit_headers    = c(-1.1,   1.1,  0),   # they are named like units
    species_block   = c(1,      0,   -0.5), # many score well as a species' cells (see `cell`)
    unit_block      = c(0,      1,   -0.5), # or as a unit's
    species_labels  = c(-1.1,   1.1,  1.1), # signed: the rows are named like species
    taxon_corner    = c(-0.9,   0.9,  0.9), # the labels are headed "species", "genus" or the like
    headed_species  = c(-2,    -0.25, 0.5), # and by "species" itself
    unit_corner     = c(0.9,   -0.9, -0.9), # or "site", "date" or the like
    row_numbers     = c(0.2,   -0.2,  0),   # the rows are only numbered, or not labelled at all
    same_labels     = c(0,     -3,    0),   # or most repeat a label, which a species would not
    few_unnamed     = c(-2.5,   0,    0),   # a few columns, named like no species, have many rows
    uneven          = c(0.45,  -0.45, 0),   # signed: the columns' totals vary more than the rows'
    no_block        = c(-2,    -2,    2),   # fewer than two columns could be a block of counts
    mostly_text     = c(0,      0,    3),   # of many columns, most hold words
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
  # Whether a column of a wide table holds counts: it does if it scores above 0, with what its
  # neighbours add. "The others" are the columns that are named most like species, or else all.
  cell = rbind(
    #      species in: columns  rows
    prior         = c(0.75,  0.75),
    text          = c(-1,   -1),
    words         = c(-4.5, -4.5),  # its cells hold no digits
    species_name  = c(1.25, -0.5),  # it is named like a species
    unit_name     = c(-0.5,  1.75), # or like a unit
    unnamed       = c(-0.25, 0),    # less like a species than the others
    unit_role     = c(-4,   -0.5),  # headed "plot" or "day", as a unit may be called
    other_role    = c(-4,   -3),    # or as a measurement, a trait or the like
    series        = c(4,     4),    # but most columns are its siblings, as of "Patient_1"
    siblings      = c(0.5,   0.5),  # the share that are
    measure_name  = c(-1.5, -0.75), # unlike the others, its header has "mean", "count" or the like
    chemical      = c(-4,    0),    # hardly ever zero, and one of several headed like Ca or NO3
    odd           = c(-1,    0),    # it lies outside the others, and is named in another style
    odd_first     = c(-1,    0),    # and before them, as what describes a unit usually is
    stranger      = c(-1.5,  0),    # it lies outside them, is unnamed, and is never 0 or 1
    between       = c(1,     0.25), # it lies among them, and is mostly zero
    unnumbered    = c(0,    -1),    # their names have digits, and its has none
    after_total   = c(0,    -3),    # and it follows a total, as scores and indices do
    sparse        = c(0.75,  0.25), # it has zeros
    never_zero    = c(-0.5, -2),    # it has none, though the others have
    dense_measure = c(-1,   -0.5),  # and it has fractions
    measured      = c(-2.5, -3),    # it has fractions, and they have not
    negative      = c(-2,   -2),
    skewed        = c(1,     0.5),  # a few values are far above the rest
    no_small      = c(-0.75, -0.25), # it has no 1 or 2
    answers       = c(-2.5, -2.5),  # yes and no, or + and -, beside numbers
    steadier      = c(-3,   -2),    # its values hardly vary, like years or coordinates
    row_number    = c(-4,   -4),
    runs          = c(-0.75, -0.5)  # equal values come together
  ),
  # The most that a column of a wide table can gain or lose by the next one.
  bond = c(neighbours = 1.5, numbers = 0.75, same_style = 0.5),
  # The column that names the species.
  species = c(
    headed = 4,
    best_header = 1,   # of several so headed, the earliest in the vocabulary
    qualified = -1.25, # but as "plant species", which may be a host
    header_word = 1.2, # "nest_species"
    genus = 1.5, lineage = -0.5, other_role = -5,
    other_word = -1,   # a word for a place, a time or a measurement
    names = 3,         # signed: its contents look like species
    latin_twin = 5,    # it gives the Latin name for each name in a column so headed
    binomials = 3.5,   # headed "taxonomy", it holds Latin binomials, and the rows have no ids
    group_of = -6,     # its names, such as Polychaeta, each stand over several others
    uneven = 0.75,     # some names are far commoner than others
    blank = -3, few = -1, constant = -2,
    coarser = -1,      # it tells fewer names apart than another
    numbers = -1.4,
    richness = -9      # numbers beside a block of counts, which are each row's number of species
  ),
  # The column of counts in records. To have none scores 0.
  count = c(
    prior = -2,
    count_role = 4, total_role = 2.5, cover_role = 2.25, other_role = -2, # what its header names
    best_header = 1,
    count_word = 2.25, cover_word = 1, time_word = -1, id_word = -1.5, # or only mentions
    measure_word = -2, size_word = -1.5, # "amount_rain", and besides that "CAP (cm)"
    number_of = 1,     # "n_flowers"
    part_word = 1.5,   # "males"
    sums_parts = 3,    # it is the sum of such columns
    leading = -1.25,   # it stands before the units and the species
    tally = 2,         # a species has one row in each unit, at each time
    alone = 1.5,       # and the table has few other columns
    grid = 2,          # every species has a row in every unit, and this column has zeros
    zeros = -1,        # it has zeros otherwise
    text = -1.5, blanks = -1.5, negative = -3, measured = -1.5,
    ones = 1, peaked = 0.75,   # 1 is commoner than other values, or far commoner
    varied = 0.5, skewed = 1,  # its values vary, or a few are far above the rest
    scaled = -1.5,     # it has no 1, though a column headed like counts has
    flag = -1,         # it holds only 0 and 1, or no and yes
    lone_flag = 1,     # but no other does, and a species has one row in each unit
    status = -2,       # another column is headed "present"
    of_unit = -5, of_species = -4, # one value for each
    runs = -1, steady = -3, serial = -9
  ),
  # The columns that name the units of records.
  unit = c(
    places = 5.5, times = 3.25,
    renumbered = 1.75,   # places are numbered, so plot 1 of two habitats is two plots
    over_places = -1,    # dates would pool the places
    none = 1,            # all one sample
    checklist = 3,       # and each species has one row
    frame = -2,          # for a constructor, which cannot be told otherwise
    one_row_each = 2.25, # a species has one row in each unit
    few = -1.25,         # they are few dates; half as much if they are something else
    tiny = -2,           # most have a record or two
    gaps = -2.25,        # many records have none
    # For a column that is headed like no place or date:
    runs = 1.75,         # it keeps its records together
    beside_places = 0.75, # it divides places that are too few
    place_word = 1.5, measure_word = -1, count_word = -2, detail = -5.5,
    text = 0.75, unit_labels = 1.25, species_labels = -1.25,
    leading = 0.75,      # it stands before the species
    ones = -1, skewed = -1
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
  block = c(1, 4),         # the log of the summed scores of a block's columns
  # Shares of a column's cells.
  sparse = 0.2, mostly_zero = 0.5, rarely_zero = 0.25, zeros = c(0, 0.25),
  fractions = c(0, 0.5), filled = 0.9, epithets = 0.7,
  serial = c(0.3, 0.7),    # that are 1 more than the cell above
  runs = c(0.25, 0.75),    # of the changes that chance would bring, that are missing
  # The spread of a column's values: the log of their mean over their geometric mean.
  steady = 0.0005, varied = c(0.02, 0.2), skewed = c(0.3, 0.8),
  # Shares or numbers of the rows.
  falling = c(2, 7),       # over which frequencies fall
  repeats = c(0.1, 0.4),   # whose species has come before, in the table or in its unit
  same_labels = c(0.6, 0.9), # whose label has come before
  typed = 0.6, times = 0.7, # that read as "Robin 3", or as "once" and "more than once"
  sums = 0.8,              # in which a total agrees with the rest
  stray = 0.01,            # that may lack a unit, or break a pattern
  enough_values = c(2, 12), serial_rows = c(4, 8), many_rows = c(10, 50), # to trust a pattern
  few_units = c(2, 8), tiny_units = c(0.3, 0.8), # their number, and their share of the rows
  enough_places = 4,       # from which a finer key is only mentioned
  # Shares or numbers of the columns.
  mixed = c(0.15, 0.4), many_sparse = c(2, 6), crowd = 10, text_columns = c(4, 12),
  together = 0.25,         # that are named like species, from the first such to the last
  fractional = c(0.1, 0.4), # that have fractions, in a table of cover or proportions
  few = 3,                 # that are too few for a wide table, unless named like its parts
  header = 0.7,            # that a header fills, of those that the rows below it do
  descriptors = 0.6,       # that hold words, in a row that describes them
  sequel = 0.2,            # of a later sheet's species, that the first sheet has too
  # Ratios.
  ones = c(1.2, 2.5), peaked = c(4, 12), # of the cells that are 1 to those of an average value
  uneven = c(1.3, 3),      # of the variation of the columns' totals and the rows'
  nested = 1.1, twins = 1.15, # of the values that two columns have together and alone
  finer = 1.5              # of the names in a column to those of the groups above them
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

# The best candidate, then those that it does not beat by `lead`.
contenders <- function(score, lead = reading_margin$clear) {
  best <- order(-score)
  best[(score > max(score) - lead + 1e-9)[best]]
}

guess_margins <- function(score, is_guess) {
  ifelse(is_guess & is_guess[which.max(score)], reading_margin$guess, reading_margin$clear)
}

# 0 at the first of `ends`, rising to 1 at the second.
ramp <- function(x, ends) {
  pmin(pmax((x - ends[1]) / diff(ends), 0), 1)
}
