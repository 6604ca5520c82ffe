notebook: report
parameters: {jobs: jobs.csv, learning: -0.5}
grid:
  exponent: [null, 1]
