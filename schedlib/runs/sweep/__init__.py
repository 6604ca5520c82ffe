"""Run a notebook at every point of a grid of parameters. Read these in order:

1. `sweep_file` reads the grid from YAML, and refuses bad values before anything runs.
2. `points` works out each point that is not yet finished, and gathers the results.
3. `workers` runs the notebooks, on this machine or on a Dask cluster.
4. `figure` draws the summary.
"""

from .points import run_sweep

__all__ = ["run_sweep"]
