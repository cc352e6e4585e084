"""The table of a series' runs: where its cells are, each run's formulas, and the totals."""
