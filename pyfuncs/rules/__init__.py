"""The rules of doubt: what a careful colleague would notice in a verification's data. They never judge a check.

`model` says what a rule is, and `evidence` what it may look at. The other modules hold the rules that any procedure
may use; an operation chooses among them and adds its own. docs/verdicts.md describes the design.
"""
