"""A job table in, jobs out. `reader.read_table` takes a table through these stages, in this order.

======= ======================================= =========================== ======================
Stage   Decides                                 Start at                    With
======= ======================================= =========================== ======================
bytes   the kind of source, and its encoding    `sources.open_grids`        decoding
cells   where each cell begins and ends         `delimited.text_grids`,     cells
                                                `workbooks.workbook_grids`
header  the delimiter or sheet, the header, and `layout.locate_table`       headers, table
        which way the jobs run
rows    which rows are jobs                     `rows.only_jobs`            headerless, footers,
                                                                            summaries
columns which column holds what                 `columns.choose_columns`    headers
numbers the decimal mark, units and values      `values.read_numbers`       quantities, units
======= ======================================= =========================== ======================

From the header stage on, each passes a `Table` to the next. No row that could be a job is left out
in silence, and a guess never refuses a well-formed table. A message that gives advice has a test
that follows the advice. `timing_log` takes a log of past work through the same stages.
"""
