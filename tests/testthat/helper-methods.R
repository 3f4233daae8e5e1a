# The methods that need no fitted model and that suit a type of data.
classical_methods <- function(type) {
  methods <- richness_methods()
  methods <- methods[seq_len(match("superduplicates", methods$method)), ]
  methods$method[methods$data %in% c("both", type, if (type == "incidence") "table")]
}
