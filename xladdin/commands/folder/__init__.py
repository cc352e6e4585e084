"""Finding each file's role in a folder. What the files leave unclear is asked, never guessed.

`contents` reads the files, `kinds` tells runs from flat records and the rest, and `series` groups the runs. `sizes` and
`special_roles` find the recordings that are not replicates. `matching` gives all of them the roles that the workbook
declares, and `sorting` is what a command or a button calls.
"""
