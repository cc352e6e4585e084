"""The rules of doubt: each is declared once, with the checks that rest on it. docs/verdicts.md has the design."""

from workbooks.sheets.rules import baseline, entries, series, times

COMMON = (series.declare, baseline.declare, times.declare, entries.declare)
