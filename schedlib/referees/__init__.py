"""Checks that work from objective (1) alone, and share no formula with the solver.

Read `evaluate` first, which prices any schedule. `brute_force` tries every sequence, `certificate`
proves a schedule optimal from its dual prices, and `measure` finds the position weights of any
objective.
"""
