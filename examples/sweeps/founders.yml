# The paper's headline, its second estimate, and survival without resampling.
format: 1
chapter: founders
scenarios:
  paper: {}
  many-sources-and-allee: {theta: 12.94867, fecundity: 0.5}
  binomial-survival: {survival: binomial}
