"""The tables that commands write on the sheets, and which rows and sheets they show."""
