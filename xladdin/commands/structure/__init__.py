"""How a workbook is laid out: its format, its detectors, the roles of its layers; and storing and undoing a change."""
