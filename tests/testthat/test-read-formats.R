tabbed <- function(...) gsub("~", "\t", c(...), fixed = TRUE)
totals <- function(x) colSums(as.matrix(x))

test_that("Darwin Core takes each record's count from where it is, and knows today's absences", {
  lines <- tabbed(
    "eventID~scientificName~individualCount~organismQuantity~organismQuantityType~occurrenceStatus",
    "a~Pica pica~3~250~grams~detected", "a~Parus major~~7~individuals~present",
    "b~Sitta europaea~~~~notDetected", "b~Parus major~1~~~http://rs.gbif.org/status/NOT_DETECTED"
  )
  expect_counts(read_lines(lines), rbind(a = c(`Pica pica` = 3, `Parus major` = 7), b = 0))
  expect_warning(read_lines(sub("present", "doubtful", lines)), "unknown status \"doubtful\"")
})

test_that("copies of a shared checklist make one unit, in any order", {
  rows <- c("Pica pica~2~S1~G1", "Pica pica~3~S2~G1", "Parus major~1~S2~G1", "Pica pica~1~S3~")
  header <- "SCIENTIFIC NAME~OBSERVATION COUNT~SAMPLING EVENT IDENTIFIER~GROUP IDENTIFIER"
  for (order in list(1:4, 4:1, c(3, 4, 1, 2))) {
    expect_counts(read_lines(tabbed(header, rows[order])),
                  rbind(S1 = c(`Pica pica` = 3, `Parus major` = 1), S3 = c(1, 0)))
  }
})

test_that("Camtrap DP counts animals in events, and keeps empty deployments", {
  lines <- c("deploymentID,eventID,observationLevel,observationType,scientificName,count",
             "d1,e1,event,animal,Sus scrofa,2", "d1,e1,media,animal,Sus scrofa,2",
             "d1,e2,event,human,Homo sapiens,1", "d2,e3,event,blank,,",
             "d3,e4,event,animal,Meles meles,1", "d3,e5,event,animal,Mustela,1")
  expect_counts(read_lines(lines),
                rbind(d1 = c(`Sus scrofa` = 2, `Meles meles` = 0), d2 = 0, d3 = 0:1))
  expect_input_error(as_abundance(read_lines(sub("event,", "media,", lines))), "many times")
})

test_that("a mothur count table is the same in full and compressed", {
  expected <- cbind(s1 = c(A = 1, B = 2), s2 = c(0, 4))
  header <- "Representative_Sequence~total~A~B"
  expect_counts(read_lines(tabbed(header, "s1~3~1~2", "s2~4~0~4")), expected)
  packed <- tabbed("#Compressed Format", "#1,A~2,B", header, "s1~3~1,1~2,2", "s2~4~2,4")
  expect_counts(read_lines(packed), expected)
  expect_input_error(read_lines(sub("2,4", "2,3", packed)), "row 5 do not make its total")
  expect_equal(totals(read_lines(tabbed("Representative_Sequence~total", "s1~3", "s2~4"))),
               colSums(expected))
})

test_that("a Kraken report gives the clades of one rank", {
  path <- system.file("extdata", "soil.kreport", package = "unseen")
  expect_equal(unname(totals(read_survey(path, quiet = TRUE))), c(90, 7, 1, 41, 2, 1))
  genera <- c(Bacillus = 104, Pseudomonas = 46, Streptomyces = 1)
  expect_equal(totals(read_survey(path, rank = "genus", quiet = TRUE)), genera)
  minimizers <- sub("\t([A-Z][0-9]?)\t", "\t900\t80\t\\1\t", readLines(path))
  expect_equal(totals(read_lines(minimizers, rank = "genus")), genera)
  expect_input_error(read_survey(path, rank = "family"), "no taxon at the rank of family")
})

test_that("Bracken gives its new estimates, for one sample or several", {
  start <- "name~taxonomy_id~taxonomy_lvl~"
  one <- tabbed(paste0(start, "kraken_assigned_reads~added_reads~new_est_reads~fraction"),
                "Bacillus~1386~G~5~2~7~0.7", "Listeria~1637~G~3~0~3~0.3")
  expect_equal(totals(read_lines(one)), c(Bacillus = 7, Listeria = 3))
  expect_match(account(read_lines(one)), "level \"G\", not species")
  several <- tabbed(paste0(start, "a_num~a_frac~b_num~b_frac"), "Aa bb~1~S~3~0.75~0~0",
                    "Aa cc~2~S~1~0.25~2~1")
  expect_equal(unname(as.matrix(read_lines(several))), rbind(c(3, 1), c(0, 2)))
})

test_that("a format is known whatever the order of its columns", {
  tables <- list(
    c("label~Group~numOtus~Otu1~Otu2", "0.03~A~2~4~1", "0.03~B~2~0~2"),
    c("name~taxonomy_id~taxonomy_lvl~added_reads~new_est_reads", "Aa bb~7~S~1~5", "Aa cc~8~S~0~2"),
    c("count~freq~cdr3nt~v~j", "6~0.9~TGTA~V1~J1", "1~0.1~TGTA~V2~J1"),
    c("clade_name~a~b", "k__B~100~100", "k__B|s__x~40~100", "k__B|s__y~60~0")
  )
  for (lines in tables) {
    reversed <- vapply(strsplit(lines, "~"), function(x) paste(rev(x), collapse = "\t"), "")
    expect_counts(read_lines(reversed), as.matrix(read_lines(tabbed(lines))))
    expect_equal(ncol(read_lines(reversed)), 2)
  }
})

test_that("profiles of clades give one rank, as presences unless they hold reads", {
  clades <- c("k__B", "k__B|g__A", "k__B|g__A|s__A_x", "k__B|g__A|s__A_x|t__SGB1",
              "k__B|g__A|s__A_y")
  shares <- c(100, 100, 60, 60, 40)
  single <- tabbed("#mpa_v30", "#SampleID~Metaphlan_Analysis",
                   "#clade_name~NCBI_tax_id~relative_abundance~additional_species",
                   paste0(clades, "~2|1~", shares, "~"))
  old <- tabbed("ID~a~b", "#SampleID~Metaphlan2_Analysis~Metaphlan2_Analysis",
                paste(clades, shares, c(100, 100, 100, 100, 0), sep = "~"))
  expect_equal(totals(read_lines(single)), stats::setNames(c(1, 1), clades[c(3, 5)]))
  expect_input_error(as_abundance(read_lines(single)), "proportions")
  expect_counts(read_lines(old),
                matrix(c(1, 1, 1, 0), 2, dimnames = list(c("a", "b"), clades[c(3, 5)])))
  expect_equal(colnames(read_lines(old, rank = "genus")), clades[2])
  reads <- read_lines(tabbed(paste(clades, c(30, 28, 20, 20, 1), sep = "~")))
  expect_equal(summary(as_abundance(reads))$individuals, 21)
})

lineages <- c("d__B;f__F;g__A", "d__B;f__F;g__soil_group", "d__B;f__G;g__C", "d__B;__;__",
              "Unassigned;__;__")

test_that("QIIME 2's taxa are told from its metadata, and `rank` joins lineages", {
  lines <- wide_lines(cbind(renamed(beetles, species = lineages), Dose = 0:3), "index")
  expect_counts(read_lines(lines), renamed(beetles, species = lineages))
  families <- c(`d__B;f__F` = 13, `d__B;f__G` = 1)
  expect_equal(totals(read_lines(lines, rank = "family")), families)
  otus <- t(renamed(beetles, species = 1:5))
  biom <- as_lines(cbind(`#OTU ID` = 1:5, otus, taxonomy = lineages), "\t")
  expect_equal(totals(read_lines(biom, rank = "family")), families)
  expect_input_error(read_lines(wide_lines(beetles), rank = "genus"), "does not give that rank")
})

test_that("`rank` takes the column of that name", {
  family <- c("One", "One", "Two", "Two", "")
  records <- as_records(beetles)
  records$family <- family[match(records$species, colnames(beetles))]
  for (lines in list(as_lines(records), wide_lines(t(beetles), "species", ",", family = family))) {
    expect_equal(totals(read_lines(lines, rank = "family")), c(One = 13, Two = 8))
  }
})

test_that("repertoires count clonotypes", {
  airr <- c("sequence_id,v_call,j_call,junction,duplicate_count,repertoire_id,junction_length",
            "1,V1,J1,TGTA,5,p,4", "2,V1,J1,TGTA,2,p,4", "3,V2,J1,TGTC,1,q,4")
  expect_counts(read_lines(airr), rbind(p = c(TGTA = 7, TGTC = 0), q = 0:1))
  expect_equal(totals(read_lines(paste0(airr, c(",cell_id", ",a", ",b", ",c")))),
               c(TGTA = 2, TGTC = 1))
  rows <- c("6~0.6~TGTA~C~V1~D1~J1", "3~0.3~TGTA~C~V2~D1~J1", "1~0.1~TGTC~C~V1~D1~J1")
  for (header in c("count~freq~cdr3nt~cdr3aa~v~d~j",
                   "Clones~Proportion~CDR3.nt~CDR3.aa~V.name~D.name~J.name")) {
    expect_equal(unname(totals(read_lines(tabbed(header, rows)))), c(6, 3, 1))
  }
})

test_that("BIOM as JSON is read as biomformat wrote it", {
  skip_if_not_installed("biomformat")
  path <- saved_as("", ".biom")
  soil <- data.frame(soil = c("clay", "clay", "peat", "peat"), plot = "a")
  biomformat::write_biom(biomformat::make_biom(t(beetles), soil), path)
  expect_counts(read_survey(path, quiet = TRUE), beetles)
  expect_input_error(read_survey(path, unit = "soil"), "`unit` cannot be used")
  biomformat::write_biom(biomformat::make_biom(t(beetles / 8)), path)
  expect_input_error(as_abundance(read_survey(path, quiet = TRUE)), "proportions")
  expect_input_error(read_lines(readBin(path, "raw", file.size(path) - 9)), "cut short")
})

test_that("biomformat's examples agree with its own reading", {
  skip_if_not_installed("biomformat")
  skip_if_not_installed("rhdf5")
  folder <- system.file("extdata", package = "biomformat")
  for (path in dir(folder, "otu_table", full.names = TRUE)) {
    expected <- if (grepl("hdf5", path)) {
      rhdf5::h5read(path, "observation/matrix/data")
    } else {
      as.matrix(biomformat::biom_data(biomformat::read_biom(path)))
    }
    x <- read_survey(path, quiet = TRUE)
    expect_equal(sort(x$count), sort(as.vector(expected[expected > 0])), label = basename(path))
    expect_equal(dim(x), c(6, 5))
    if (grepl("rich", path)) {
      expect_setequal(x$metadata$BODY_SITE, c("gut", "skin"))
      expect_equal(ncol(read_survey(path, rank = "phylum", quiet = TRUE)), 4)
    }
  }
})

test_that("a QIIME 2 artifact gives its table, empty samples included, or says what it is", {
  skip_if_not_installed("rhdf5")
  skip_if(Sys.which("zip") == "")
  withr::local_dir(withr::local_tempdir())
  dir.create("id/data", recursive = TRUE)
  path <- "id/data/feature-table.biom"
  rhdf5::h5createFile(path)
  for (group in c("observation", "sample", "sample/matrix")) rhdf5::h5createGroup(path, group)
  parts <- list(`observation/ids` = c("x", "y"), `sample/ids` = c("a", "b", "c"),
                `sample/matrix/indptr` = c(0L, 2L, 2L, 3L), `sample/matrix/indices` = c(0L, 1L, 1L),
                `sample/matrix/data` = c(5, 1, 2))
  for (name in names(parts)) rhdf5::h5write(parts[[name]], path, name)
  artifact <- function(type) {
    writeLines("QIIME 2", "id/VERSION")
    writeLines(c("uuid: id", paste("type:", type)), "id/metadata.yaml")
    utils::zip("table.qza", "id", "-qr")
    read_survey("table.qza", quiet = TRUE)
  }
  expect_counts(artifact("FeatureTable[Frequency]"), rbind(a = c(x = 5, y = 1), b = 0, c = c(0, 2)))
  expect_input_error(as_abundance(artifact("FeatureTable[PresenceAbsence]")), "PresenceAbsence")
  expect_input_error(artifact("Phylogeny[Rooted]"), "Phylogeny.*not supported")
})

test_that("MARK histories give an animal for each frequency", {
  caught <- function(x) unname(sort(totals(x)))
  x <- read_lines(c("/* voles;", "three nights */", "101 2;", "/* lost */ 010 -1 ;", "111 1;"))
  expect_equal(caught(x), c(1, 2, 2, 3))
  expect_equal(summary(as_incidence(x))$units, 3)
  expect_equal(caught(read_lines(c("101 1 0 2.5;", "010 0 2 3.1;"))), c(1, 1, 2))
  unclear <- c("101 1 0;", "010 1 1;")
  expect_equal(lapply(answers(unclear), caught), list(`1 group` = 1:2, `2 groups` = c(1, 1, 2)))
  expect_input_error(read_lines(c("A0B 1;", "0AA 1;")), "states.*not supported")
  expect_input_error(read_lines(c(rep("101 1;", 9), "1011 1;")), "history 10")
})

test_that("formats that cannot be confirmed are refused by name", {
  triplets <- tabbed("Title", "2~2", "1~1~4", "2~2~1", "-1~-1~-1")
  expect_input_error(read_lines(triplets), "older EstimateS")
  expect_equal(sum(read_lines(replace(triplets, 1, tabbed("Title~*SampleSet*~3")))$count), 5)
  expect_input_error(read_lines(tabbed("taxlevel~rankID~taxon~total", "0~0~Root~9")), "mothur")
  expect_input_error(read_lines(tabbed("%~reads~taxReads~kmers~taxName", "9~9~1~4~root")), "Uniq")
  expect_input_error(read_lines(tabbed("C~r1~562~150~562:13 0:4", "U~r2~0~150~0:116")), "--report")
})

test_that("MARK's live-dead pairs and summaries are refused, and even occasions are not", {
  pairs <- c("110000 4;", "101001 2;", "001010 7;", "100000 9;")
  expect_input_error(read_lines(pairs), "live-dead")
  expect_equal(dim(read_lines(c(pairs, "010100 1;"))), c(6, 23))
  expect_input_error(read_lines(c("recovery matrix group=1;", "10 13;", "58;", "231 649;")), "MARK")
})

test_that("a column of capture histories is read as MARK's are", {
  expected <- summary(as_histories(c("0110", "1000", "0011"), c(2, 1, 3)))
  patterns <- read_lines(c("history,freq", "0110,2", "1000,1", "0011,3"))
  animals <- read_lines(c("id,ch", paste0(1:6, ",", rep(c("0110", "1000", "0011"), c(2, 1, 3)))))
  expect_equal(summary(as_incidence(patterns)), expected)
  expect_equal(summary(as_incidence(animals)), expected)
  expect_input_error(read_lines(c("ch,freq", "1010,2", "110,1")), "row 3.*\n.*leading zeros")
  expect_equal(dim(read_lines(c("site,CH,BT", "A,10,1", "B,0,2", "C,100,3"))), c(3, 2))
})

test_that("Cell Ranger's reads are not taken for cells", {
  contigs <- tabbed("barcode~contig_id~reads~raw_clonotype_id", "AAC-1~c1~900~clonotype1")
  expect_input_error(read_lines(contigs), "clonotypes.csv")
  clonotypes <- c("clonotype_id,frequency,proportion,cdr3s_aa", "clonotype1,3,0.6,TRB:CASSF",
                  "clonotype2,1,0.2,TRB:CAWF", "clonotype3,1,0.2,TRB:CASRF")
  expect_equal(read_lines(clonotypes)$count, c(3, 1, 1))
})

test_that("a status is known whatever its punctuation, and a stray quote fuses no short rows", {
  x <- expect_silent(read_lines(c("eventID,scientificName,occurrenceStatus",
                                  "E1,Pica pica,Present.", "E1,Parus major,absent.")))
  expect_equal(colnames(x), "Pica pica")
  lines <- tabbed("gbifID~eventID~species~locality~individualCount~remarks",
                  "1~E1~Pica pica~\"The Glade~1", "2~E1~Parus major~pond 3\"~2~checked")
  expect_equal(read_lines(lines)$count, c(1, 2))
})
