"""The shipped procedures of verification, as against those that give a report."""

from workbooks.procedures import find_procedure, shipped_ids

VERIFICATIONS = [name for name in shipped_ids() if not find_procedure(name).report]
