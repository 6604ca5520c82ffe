# How much does learning save the made-up workshop, under each due-date rule?
format_version: 1
notebook: report
parameters:
  jobs: made_up_workshop.csv
grid:
  rule: [CON, SLK, DIF]
  learning: [0, -0.1, -0.2, -0.3]
