"""Running notebooks with papermill, and the files that a run leaves. Read these in order:

1. `runner` executes one notebook, and `files` and `line_ends` write and hash what it produced.
2. `series` runs or copies all the notebooks, and `worksheets` writes sheets for a class.
3. `problem` loads a report's jobs, `records` lays out record.json, `page` makes the HTML page, and
   `report` writes the folder.
4. `verify/` checks a stored folder.
5. `sweep/` makes many runs on a grid. `study_limits` holds the limits of notebook 7's parameters.
"""
