"""A lab's own forms, as files that another program has made."""

import io

import xlsxwriter
from PIL import Image

LOGO = (200, 30, 30)


def logo():
    Image.new("RGB", (120, 40), LOGO).save(file := io.BytesIO(), "PNG")
    return file


def write_form(path, title="Наш протокол", **formulas):
    """With a logo, a merged heading, a rich text, a conditional format, a header of its own, and these cells."""
    with xlsxwriter.Workbook(path) as book:
        sheet, bold = book.add_worksheet(title), book.add_format({"bold": True, "font_color": "#123456"})
        sheet.insert_image("A1", "logo.png", {"image_data": logo()})
        sheet.set_column("A:C", 24)
        sheet.merge_range("A4:C4", "ФОРМА 7.8 СМК", book.add_format({"align": "center", "border": 2, "font_size": 14}))
        sheet.write_rich_string("A5", "Заводской ", bold, "номер")
        sheet.write_formula("B5", "=serial", bold)
        sheet.write_formula("B6", "=verified_on", book.add_format({"num_format": "yyyy\\-mm\\-dd"}))
        sheet.conditional_format("B5", {"type": "no_blanks", "format": book.add_format({"bg_color": "#abcdef"})})
        sheet.set_header("&RФорма 7.8, издание 3")
        sheet.write_comment("C6", "заполняет поверитель")
        for cell, formula in formulas.items():
            sheet.write_formula(cell, formula)
    return path
