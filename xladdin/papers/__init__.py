"""What a finished workbook is used for: the audit, joining, upgrading and ФГИС «Аршин»."""
