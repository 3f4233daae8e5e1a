# The words that printouts and plots of the SpadeR functions use.

similarity_titles <- c(
  sorensen = "Sorensen", jaccard = "Jaccard", horn = "Horn", morisita = "Morisita",
  regional_overlap = "Regional overlap", chao_jaccard = "Chao-Jaccard",
  chao_sorensen = "Chao-Sorensen", gst = "Gst", weighted_horn = "Horn, size-weighted",
  absolute_horn = "Horn, absolute", absolute_morisita = "Morisita, absolute",
  absolute_regional_overlap = "Regional overlap, absolute", bray_curtis = "Bray-Curtis"
)

spade_glossary <- list(
  richness = c(
    homogeneous = paste("Homogeneous: supposes that the rare species are equally easy to find, and",
                        "is too low when they are not."),
    homogeneous_mle = "Homogeneous (MLE): maximum likelihood, supposing that of every species.",
    chao1 = "Chao1: a lower bound, from the species seen once and twice.",
    chao2 = "Chao2: a lower bound, from the species found in one unit and in two.",
    chao1_bc = "Chao1-bc: the same, with less bias when species are equally easy to find.",
    chao2_bc = "Chao2-bc: the same, with less bias when species are equally easy to find.",
    ichao1 = "iChao1: a higher bound, which also uses the species seen three and four times.",
    ichao2 = "iChao2: a higher bound, which also uses the species in three and four units.",
    ace = "ACE: from the coverage of the rare species, and how much their counts vary.",
    ice = "ICE: from the coverage of the infrequent species, and how much their counts vary.",
    ace1 = "ACE-1: ACE with a larger allowance for that, for very uneven communities.",
    ice1 = "ICE-1: ICE with a larger allowance for that, for very uneven communities.",
    jackknife1 = "Jackknives: order 1 uses the species seen once, and order 2 those seen twice too."
  ),
  shared = c(
    homogeneous = "Homogeneous: supposes that the rare shared species are equally easy to find.",
    ace_shared = "ACE-shared: also allows for how much their counts vary (Chao et al. 2000).",
    chao1_shared = paste("Chao1-shared: a lower bound, from the shared species seen once and twice",
                         "(Pan et al. 2009). The -bc row is its bias-corrected form."),
    chao2_shared = paste("Chao2-shared: a lower bound, from the shared species in one unit and in",
                         "two (Pan et al. 2009). The -bc row is its bias-corrected form.")
  ),
  diversity = c(
    mle = "MLE, Empirical: the value in the sample itself, which understates diversity.",
    jackknife = "Jackknife: removes part of that bias by leaving out one individual at a time.",
    chao_shen = "Chao & Shen: weights each species by the inverse of its chance of being seen.",
    chao_wang_jost = "Chao et al. (2013): nearly unbiased, from the accumulation curve's slopes.",
    mvue = "MVUE: the unbiased estimator of Simpson's index.",
    chao_jost = paste("ChaoJost: the effective number of species at order q, allowing for unseen",
                      "ones. A higher q favours common species. Below q = 1 it is a lower bound.")
  ),
  prediction = c(
    chao_shen = "Chao & Shen: the unseen species of ACE or ICE, found at the present rate.",
    chao = "Colwell et al.: the same with Chao1 or Chao2; the extrapolation of iNEXT.",
    solow_polasky = "Solow & Polasky: a quick form, from the species seen once and twice.",
    good_toulmin = paste("Efron & Thisted: Good and Toulmin's series, unbiased but unstable once",
                         "the further survey is larger than the first."),
    smoothed_good_toulmin = "Orlitsky et al.: that series, smoothed so that it reaches further.",
    boneh = "Boneh et al.: stable at any effort, but usually too low."
  ),
  similarity = c(
    paste("q sets the weight of common species: 0 counts presence alone, 1 weights each species by",
          "its abundance, and 2 favours the dominant ones."),
    "C measures are the overlap of an average community, and U measures that of the pooled ones.",
    "Empirical values ignore undetected species; estimated values allow for them.",
    "ChaoJaccard and ChaoSorensen compare the abundance that belongs to shared species.",
    "Absolute measures also fall when the samples differ in size, so they need equal effort.",
    "Every measure runs from 0, for nothing in common, to 1."
  ),
  genetics = paste("Each row is 0 for identical subpopulations. 1-C2N is Jost's D. Gst stays near",
                   "0 at a diverse locus even if no allele is shared, and its estimate can be",
                   "negative."),
  figures = c(
    N = "Communities", Stotal = "Distinct species seen", D12 = "Shared species seen",
    B = "Bootstrap replicates", nboot = "Bootstrap replicates",
    f11 = "Shared, and seen once in both", "f1+" = "Shared, and seen once in the first",
    "f+1" = "Shared, and seen once in the second", "f2+" = "Shared, and seen twice in the first",
    "f+2" = "Shared, and seen twice in the second", f22 = "Shared, and seen twice in both",
    "f1+rare" = "Rare shared, and seen once in the first",
    "f+1rare" = "Rare shared, and seen once in the second",
    "f2+rare" = "Rare shared, and seen twice in the first",
    "f+2rare" = "Rare shared, and seen twice in the second",
    n1_rare = "First sample, less abundant shared species",
    n2_rare = "Second sample, less abundant shared species",
    D12_rare = "Rare shared species (at most 10 in each)", C12_rare = "Their estimated coverage",
    CCV_1 = "Their covariation in the first", CCV_2 = "Their covariation in the second",
    CCV_12 = "Their joint covariation"
  )
)
