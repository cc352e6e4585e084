"""Whole jobs on closed files: a verification, job files, batches, the register and the demo."""
