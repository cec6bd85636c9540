# The nine rows of the paper's Table 3.
format: 1
chapter: anchovy
grid:
  productivity: [0.5, 1, 1.5]
  discount_rate: [0.01, 0.1, 0.2]
