"""The mathematics. Five files are the paper; read them in this order:

1. `rules` gives l*, the position weights and the due dates: (2)-(8) and Lemmas 1-3.
2. `linear` gives the best resource in the linear model: (9), (13) and Lemma 4.
3. `convex` does the same for the convex model: (14), (18)-(22) and Lemma 6.
4. `assignment` matches jobs to positions: Lemmas 5 and 7.
5. `solver` puts them together as Algorithms 1 and 2.

They rest on `costs`, `jobs`, `learning` and `schedule`, which define the problem. A reader of the
paper can skip the rest: `prices`, `samples` and `shortlists` make large matchings fast; `custom`,
`parallel`, `split_search` and `weighted` go beyond the paper; `validation` and `sequences` check
input; and `text` and `position_table` format output.
"""
