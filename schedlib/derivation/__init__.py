"""Equations (4)-(22): checked against the definitions, typeset, and compared with the paper.

The lessons derive each equation and hand it to `equations.equation`. To see how it is checked,
read these in order:

1. `equations` checks a claimed formula, and only then shows it.
2. `claims` reads the formula, either written out in full or one position at a time.
3. `evidence` compares each reading with the definitions.
4. `refusals` says which checks each equation must pass, and finds a counterexample.
5. `typeset` writes the formula as LaTeX.

To see how it is compared with the paper, read these:

1. `our_copy` holds the formulas as our copy of the paper has them.
2. `verdicts` puts those formulas through the same checks.
3. `errata` and `concordance` list the entries of notebook 6 and the paper's statements.
4. `printed_algorithm` follows Algorithm 1 to the letter, negative times and all.
"""
