# What headers and names suggest. The words themselves are in inst/vocabulary.dcf, best first.

reader_cache <- new.env(parent = emptyenv())

# Cell values and symbols are matched as typed; all else is folded and loses its spaces.
vocabulary <- function(entry) {
  if (is.null(reader_cache$words)) {
    entries <- read.dcf(system.file("vocabulary.dcf", package = "unseen"))[1, ]
    Encoding(entries) <- "UTF-8"
    words <- strsplit(gsub("\n", " ", entries, fixed = TRUE), ", ", fixed = TRUE)
    folded <- !names(words) %in% c("present", "absent", "missing", "chemical")
    words[folded] <- lapply(words[folded], name_key)
    reader_cache$words <- words
  }
  unlist(reader_cache$words[entry], use.names = FALSE)
}

fold_names <- function(x, split_camel_case = TRUE) {
  from_core(fold_names_(enc2utf8(as.character(x)), split_camel_case, list(progress = FALSE)))
}

name_key <- function(x) {
  gsub(" ", "", fold_names(x, FALSE), fixed = TRUE)
}

is_word <- function(x, entry) {
  name_key(x) %in% vocabulary(entry)
}

without_brackets <- function(x) {
  sub("(.)\\s*[([].*[])]$", "\\1", x, perl = TRUE)
}

# Thousands of names may differ only in a serial number, and are then judged as one.
without_serials <- function(x) {
  gsub("[0-9]{3,}", "000", x, perl = TRUE)
}

column_roles <- c(
  "total", "summary", "species", "genus", "epithet", "lineage", "trait", "count", "cover",
  "status", "rank", "sample", "place", "time", "group", "index"
)

# The role that each header names ("" for none), and its rank among headers of that role.
# Every word of a header must be known, so that "Water Rail" and "Plot 7" name no role.
header_roles <- function(header) {
  words <- vocabulary(column_roles)
  role_of_word <- rep(column_roles, lengths(reader_cache$words[column_roles]))
  folded <- fold_names(without_brackets(header))
  key <- gsub(" ", "", folded, fixed = TRUE)
  rank <- match(key, words)
  # "sitecode" and "trapno" are written as one word, as are their Chinese and Japanese kin.
  stem <- sub("(?<=.{4})(id|code|name|number|num|no|nr)$", "", key, perl = TRUE)
  stem <- sub("(\u7de8\u865f|\u7f16\u53f7|\u756a\u53f7)$", "", stem, perl = TRUE)
  rank[is.na(rank)] <- match(stem[is.na(rank)], words) + 0.5
  role <- role_of_word[rank]

  phrases <- which(is.na(rank) & nzchar(folded) & !grepl("[0-9]", folded, perl = TRUE))
  tokens <- strsplit(folded[phrases], " ", fixed = TRUE)
  known <- c(words, vocabulary(c("detail", "qualifier", "filler", "organism")))
  owner <- rep(seq_along(tokens), lengths(tokens))
  for (i in setdiff(seq_along(tokens), owner[!unlist(tokens) %in% known])) {
    core <- tokens[[i]][!tokens[[i]] %in% vocabulary("filler")]
    # "Insect genus" is a genus, but "Tree cover" describes the site.
    plain <- setdiff(core, vocabulary("organism"))
    if (length(plain) == 1 && role_of_word[match(plain, words)] %in% taxon_roles) core <- plain
    rank[phrases[i]] <- match(paste(core, collapse = ""), words) + 0.5
    role[phrases[i]] <- role_of_word[rank[phrases[i]]]
    if (is.na(role[phrases[i]]) && (length(core) > 0 || "id" %in% tokens[[i]])) {
      role[phrases[i]] <- phrase_role(role_of_word[match(core, words)], core)
      rank[phrases[i]] <- length(words)
    }
  }
  role[is.na(role)] <- ""
  role[role == "" & names_a_measurement(header, folded) & !is_clade(header)] <- "detail"
  is_id <- role %in% c("", "count") & grepl("[a-z]{3} id$", folded)
  role[is_id | header %in% c("#", "\u2116")] <- "index"
  role[header == "%"] <- "summary"
  role[role == "" & grepl("^(grand )?total | total$", folded, perl = TRUE)] <- "total"
  role[in_series(folded, role) | shares_ending(folded, role)] <- ""
  list(role = role, rank = rank)
}

# For headers such as "nest_species", in which only some of the words are known: a function that
# says which of them hold a word of some entries.
word_finder <- function(folded) {
  words <- strsplit(folded, " ", fixed = TRUE)
  owner <- rep(seq_along(words), lengths(words))
  words <- unlist(words)
  function(entries, except = NULL) {
    is_among(seq_along(folded), owner[words %in% setdiff(vocabulary(entries), vocabulary(except))],
             length(folded))
  }
}

# Finds the longer words of `entry` at either end of a key, as in "spcover".
affix_pattern <- function(entry, template = "^(%1$s)|(%1$s)$", shortest = 5) {
  words <- setdiff(vocabulary(entry), c(vocabulary(c("filler", "label")), "value", "records"))
  sprintf(template, paste(words[nchar(words) >= shortest], collapse = "|"))
}

is_rate <- function(header) {
  per <- "(/|(?<![a-z])per[ _.]) ?[0-9]* ?(k?m[23\u00b2\u00b3]|ha|m?l)"
  power <- "(?<![a-z])(k?m-[23]|(ha|m?l)-1)"
  # A count "per 1 m2 quadrat" is what the quadrat held.
  pattern <- sprintf("%%|(%s|%s)(?![a-z]|[ _.](quadrat|plot|sample))", per, power)
  grepl(pattern, tolower(header), perl = TRUE)
}

is_cover <- function(header) {
  grepl(affix_pattern("cover"), name_key(header), perl = TRUE) |
    word_finder(fold_names(header))("cover")
}

# "grass_cover" and "Distance to road", but not "Litter Frog", "Baetis group" or the code "Typ.lat".
names_a_measurement <- function(header, folded) {
  words <- vocabulary(c("detail", "cover", "trait", "summary"))
  words <- words[nchar(words) >= 5]
  last <- sub(".* ", "", folded, perl = TRUE)
  is_taxon <- last == "group"
  is_taxon[is_taxon] <- name_scores(sub(".group$", "", header[is_taxon])) > 0
  !is_taxon & (last %in% words | sub(" .*", "", folded, perl = TRUE) %in% words) &
    !last %in% vocabulary("creature") & !grepl("^[A-Z][a-z]+ [A-Z][a-z]+$", header, perl = TRUE)
}

phrase_role <- function(roles, tokens) {
  is_qualifier <- tokens %in% vocabulary("qualifier")
  if (length(tokens) == 0) {
    "index"
  } else if (all(is_qualifier) || any(is.na(roles) & !is_qualifier & is_word(tokens, "organism"))) {
    ""
  } else if (any(roles %in% c("total", "summary"))) {
    "total"
  } else if (all(roles %in% c("species", "count", "status")) && "count" %in% roles) {
    "count"
  } else if (all(roles %in% c("sample", "place"))) {
    "place"
  } else if (all(roles %in% "species")) {
    "species"
  } else {
    "detail"
  }
}

# "Plot N" among "Plot A" and "Plot B" is one more plot, as "N" is among single letters.
in_series <- function(folded, role) {
  stem <- sub("(^| )[a-z]{1,2}$", "\\1#", folded, perl = TRUE)
  plain <- stem[role == "" & endsWith(stem, "#")]
  role != "" & stem %in% plain[duplicated(plain)] & !grepl("(^| )id$", folded, perl = TRUE)
}

# Where most headers end in one word for an amount, as "POAANN_cover" does, it describes the cells.
# It does not in "litter_cover", nor beside columns that are plainly species.
shares_ending <- function(folded, role) {
  last <- sub("^.* |^[^ ]*$", "", folded, perl = TRUE)
  is_amount <- last %in% vocabulary(c("count", "cover")) & role %in% c("", "detail")
  shares <- is_amount & tabulate(match(last, last))[match(last, last)] >= max(5, length(last) / 2)
  if (!any(shares)) {
    return(shares)
  }
  stem <- sub(" [^ ]*$", "", folded, perl = TRUE)
  shares & !is_word(stem, c("detail", "qualifier", "ground", "time")) &
    sum(name_scores(folded[!shares]) > cutoff$likely_name) < 2
}

latin_ending <- "(a|us|um|is|i|ae|ens|ans|es|or|er|x|o|ops|on|ys|as|os|ense|[ai][lr]e)"

# How much each name looks like a species (up to 1) or like a sampling unit (down to -1).
name_scores <- function(x) {
  plain <- fold_names(x, FALSE)
  words <- fold_names(x)
  has <- function(pattern, text = plain) grepl(pattern, text, perl = TRUE)
  first <- sub(" .*", "", words, perl = TRUE)
  last <- sub(".* ", "", words, perl = TRUE)
  binomial <- has(paste0("^[a-z]+ (x |cf |aff )?[a-z]{2,}", latin_ending, "( |$)"))
  noun <- sub(".* ", "", sub("( [0-9]+)+$", "", words, perl = TRUE), perl = TRUE)
  binomial <- binomial &
    !noun %in% vocabulary(c("species", "count", "detail", "measure", unit_roles))
  is_creature <- function(word) word %in% vocabulary("creature")

  # Later lines overrule earlier ones.
  score <- numeric(length(x))
  score[has("^[a-z]{3,}a$")] <- 0.2
  score[has("^[A-Z]{4,8}$|^[A-Z][a-z]{2,3}[._ ]?[A-Z][a-z]{2,3}$", x)] <- 0.3
  score[has("^[a-z]{2,}(us|um|is|ella|ops|oides|aster|myces|bacter|monas|[aiey]x|ion)$")] <- 0.7
  score[has("^[a-z]$")] <- -0.3
  score[has("^[0-9 ]+$|^x[0-9]+$")] <- -0.4
  score[has("^[a-z]{1,3} [0-9]+( [a-z0-9]{1,3})*$", words) & !has("^x[0-9]+$")] <- -0.5
  score[has("^[0-9]{1,3} ?[a-z]$")] <- -0.5
  score[has("^[sv] ?[0-9]+$")] <- -0.25
  score[has("^ms ?[0-9]+$")] <- 0 # morphospecies, or samples
  score[binomial] <- ifelse(has("^[A-Z][a-z]+ [A-Z][a-z]", x), 0.5, 0.6)[binomial]
  score[binomial & has("^[A-Z][a-z]*[ ._]+[a-z]", x)] <- 1
  score[!binomial & first %in% vocabulary("scene") | last %in% vocabulary("scene")] <- -0.8
  score[score < 1 & first %in% vocabulary(c("sample", "place", "time"))] <- -1
  score[has("^x?(19|20)[0-9]{2}( |$)|^x?[0-9]{1,2} [0-9a-z]{1,3} [0-9]{2,4}$")] <- -1
  score[has("^([sed]r[rsx]|sam[ned]a?)[0-9]{5,}| (jpe?g|png|wav|mp[34]|fastq|gz)$")] <- -1
  score[score < 1 & (is_creature(last) | is_creature(sub("s$", "", last)))] <- 0.8
  score[score == 0 & is_creature(first)] <- 0.5
  numbered <- "^(z?otu|[ae]?sv|m?spp?|spec|species|taxon|taxa|morpho[a-z]*|denovo|especi?e|art)"
  score[has(paste0(numbered, "( ?[0-9]+| (?!id|no|nr)[a-z]{1,2}$)")) | has("^sp[A-Z]$", x)] <- 1
  score[has("[a-z] spp?( |[0-9]|$)|[a-z](idae|aceae|inae|ptera)( |[0-9]|$)", words)] <- 1
  score[score < 1 & has("[a-z](poda|chaeta|phyta|mycota|oidea|iformes|ineae|morpha)$")] <- 0.8
  # Sequences, their hashes, lineages, and the accessions of UNITE, BOLD, MaarjAM and MetaPhlAn.
  score[has("^[acgtn]{30,}$|^[0-9a-f]{32,64}( |$)") | has("^[dkpcofgs]__", x) |
          has("^(SH[0-9]{6,}[.]|BOLD[:._][A-Z]{3}[0-9]|VTX?[0-9]{5}|SGB[0-9])", x)] <- 1
  score
}

# The mean score of up to 200 names spread over the set.
species_likeness <- function(x) {
  x <- spread(x[nzchar(x)], 200)
  if (length(x) == 0) 0 else mean(set_scores(x))
}

# Scores in company: many words of one length are abbreviations such as "Achimill" or "PlaPol".
set_scores <- function(x) {
  score <- name_scores(x)
  size <- nchar(x)
  usual <- which.max(tabulate(size, 12))
  is_code <- size == usual & grepl("^[[:alpha:]]+[._ ]?[[:alpha:]]+$", x) & score >= 0
  if (sum(is_code) >= max(8, 0.7 * length(x)) && usual >= 3) {
    score[is_code] <- pmax(score[is_code], if (usual >= 5) 0.7 else 0.3)
  }
  score
}
