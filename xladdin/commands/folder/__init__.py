"""Finding each file's role in a folder. What the files leave open is a question, never a guess.

`survey` reads the files, `kinds` tells runs from flat records and the rest, and `series` groups the runs. `sizes`
and `apart` find what is no replicate. `matching` gives them the roles that the workbook declares,
and `sorting` is what a command or a button calls.
"""
