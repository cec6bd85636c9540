# How do the targets move with the two inputs that the paper had to assume?
format: 1
chapter: lionfish
grid:
  steepness: [0.6, 0.75, 0.9]
  natural_mortality: [0.2, 0.3]
