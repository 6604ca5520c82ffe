# Do the findings of the sensitivity notebook hold for other sizes and seeds?
format_version: 1
notebook: sensitivity
parameters:
  replications: 15
grid:
  n_jobs: [8, 16, 32]
  seed: [1, 2]
