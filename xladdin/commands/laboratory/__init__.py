"""What a lab keeps outside any workbook: its profile, its reference standards and its pattern of document numbers."""
