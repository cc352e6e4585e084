"""A workbook's cells as the values that the schema of ФГИС «Аршин» allows. Every fault is kept, with its cell."""

import re
from datetime import date

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.typed import DASHES, NO, YES, parse_number, with_comma
from xladdin.book import Area, Book, date_of, text_of

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def one_line(text: str) -> str:
    return " ".join(_NOT_XML.sub(" ", text).split())


class Fields:
    """Reads cells for the upload. A method that finds a fault adds it to `faults`, and returns an empty text."""

    def __init__(self, book: Book) -> None:
        self.book, self.faults, self.warnings = book, list[str](), list[str]()

    def fault(self, name: str, problem: str) -> str:
        area = self.book.locate(name)
        left = self.book.read(Area(area.sheet, area.row, 1, 1, area.column))[0][:-1] if area else []
        label = next((f"«{cell}», " for cell in reversed(left) if isinstance(cell, str) and cell.strip()), "")
        self.faults.append(
            f"{area.corner} ({label}{name}): {problem}"
            if area
            else f"{name}: " + _("this cell was deleted from the workbook. Restore it.")
        )
        return ""

    def text(self, name: str, most: int = 128, required: bool = True) -> str:
        text = one_line(text_of(self.book, name))
        if not text.strip(DASHES):
            text = ""
        if len(text) > most:
            return self.fault(name, _("it may have at most {most} characters.").format(most=most))
        return self.fault(name, _("it is empty. Fill it in.")) if required and not text else text

    def matching(self, name: str, pattern: str, rule: str, required: bool = True) -> str:
        text = self.text(name, required=required)
        return self.fault(name, rule) if text and not re.fullmatch(pattern, text) else text

    def year(self, name: str, required: bool = True) -> str:
        return self.matching(name, "(19|20)[0-9]{2}", _("it must be a year, such as 2021."), required)

    def choice(self, name: str, codes: dict[str, str]) -> str:
        text = self.text(name).casefold()
        if text and text not in codes:
            return self.fault(name, _("«{value}» is not one of {known}.").format(value=text, known=", ".join(codes)))
        return codes.get(text, "")

    def flag(self, name: str) -> str:
        return self.choice(name, {YES: "true", NO: "false"})

    def quantity(self, name: str, unit: str, least: float, most: float) -> str:
        try:
            text = self.text(name)
            if text and not least <= parse_number(text) <= most:
                message = _("it must be from {least:g} to {most:g} {unit}.")
                return self.fault(name, message.format(least=least, most=most, unit=unit))
            return text and f"{with_comma(parse_number(text))} {unit}"
        except ArgumentError as error:
            return self.fault(name, str(error))

    def past_day(self, name: str) -> str:
        day = date_of(self.book, name)
        if self.text(name) and not (day and date(2000, 1, 1) <= day <= date.today()):
            return self.fault(name, _("it must be a date, and not after today."))
        return day.isoformat() if day else ""
