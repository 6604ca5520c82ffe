"""What a student and a teacher need beyond the solver. Each part can be read alone.

- `check/` gives feedback on answers and on students' functions. It uses `review`, which says what
  is wrong with a schedule.
- `ladder` lends our version of each rung of Write it yourself.
- `answer_keys` computes the answers to the exercises of notebooks 9 to 11.
- `worked/` writes worked solutions, and draws the problems for worksheets.
"""
