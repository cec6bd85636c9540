# The paper's stock-recruitment curve beside three others.
format: 1
chapter: swordfish
scenarios:
  paper: {}
  consistent-b0: {b0: 85198}
  lower-steepness: {b0: 85198, steepness: 0.7}
  higher-mortality: {natural_mortality_scale: 1.25}
