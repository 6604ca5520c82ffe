"""Worked solutions, and problems for worksheets. Read these in order:

1. `exact` and `exact_problem` turn a problem's numbers into fractions.
2. `five_steps` does the steps of Algorithms 1 and 2 in fractions, and `tableaux` the Hungarian
   method.
3. `document` fills the templates in `wording/` with those numbers.
4. `explain` puts a worked solution together.
5. `worksheet` draws problems that a student can solve by hand.
"""
