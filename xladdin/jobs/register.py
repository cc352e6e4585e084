"""The register: a workbook with a row for each instrument."""

import io
import math
import os
import textwrap
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from pyfuncs.readers.containers import ZIP_FAULTS
from pyfuncs.readers.xlsx import has_name
from pyfuncs.text import readable
from pyfuncs.typed import digits_for, folded
from xladdin.book.saving import write_atomically
from xladdin.commands.verdict.results import CheckResult, Results
from xladdin.jobs.report import Report
from xladdin.papers.conflicts import Verification

REGISTER_NAME = "xlchrom_register"
_SOON_DAYS = 60
_TOP, _DUE_WIDTH = 2, 22
_TALLEST_PT = 409
_COLUMNS = {
    "Хроматограф": (16, ""),
    "Заводской номер": (12, ""),
    "Владелец": (14, ""),
    "Детектор": (12, ""),
    "Заключение": (15, ""),
    "Дата поверки": (11, "dd.mm.yyyy"),
    "Действительно до": (15, "dd.mm.yyyy"),
    "Ближе всего к норме": (24, ""),
    "Фактически": (12, ""),
    "Норма": (10, ""),
    "Единица": (10, ""),
    "Запас, % нормы": (9, "0.0"),
    "Примечания": (44, ""),
    "Файл": (26, ""),
    "Было в прошлый раз": (12, ""),
    "Изменение, %": (11, "+0.0;-0.0;0"),
}
_COLOURS = {"pass": "#E2EFDA", "fail": "#F8CBAD", "incomplete": "#FFF2CC", "error": "#F8CBAD"}


@dataclass(frozen=True)
class RegisterRow:
    """The outcome of one job or workbook, `source`. A row with an `error` has nothing else."""

    source: Path
    error: str = ""
    book: Path | None = None
    results: Results | None = None
    instrument: str = ""
    serial: str = ""
    owner: str = ""
    detector: str = ""
    verified_on: date | None = None
    valid_until: date | None = None
    warnings: Sequence[str] = ()
    last_year: Mapping[str, float] = field(default_factory=dict)
    verification: Verification | None = None
    remark: str = ""
    """A remark that comes from comparing this row with the others, as on shared recordings."""

    @property
    def closest(self) -> CheckResult | None:
        return self.results.closest.plain if self.results and self.results.closest else None

    @property
    def change(self) -> tuple[float, float] | None:
        """The closest characteristic's value at the last verification, and by how many % it has grown since."""
        one = self.closest
        if (
            self.results
            and one
            and isinstance(one.value, float)
            and (was := self.last_year.get(self.results.closest_key))
        ):
            return was, 100 * (abs(one.value / was) - 1)
        return None

    @property
    def verdict(self) -> str:
        return self.results.verdict if self.results else "error"

    @property
    def words(self) -> str:
        if self.results is None:
            return "ошибка"
        return f"{self.results.words} (ИМИТАЦИЯ)" if self.results.simulated else self.results.words

    @property
    def notes(self) -> str:
        if self.results is None:
            return self.error
        results = self.results
        lacking = [one.title for one in results.every_check.values() if one.status == "missing" and one.key != "data"]
        wanted = f"Не выполнено или не введено: {', '.join(lacking)}" if lacking else ""
        return "\n".join(
            filter(
                None,
                (
                    self.remark[:1].upper() + self.remark[1:],
                    results.reasons,
                    wanted,
                    results.faults,
                    results.remarks,
                    *self.warnings,
                ),
            )
        )

    def as_json(self) -> dict[str, object]:
        closest = self.results and self.results.closest
        return {
            "source": str(self.source),
            "book": self.book and str(self.book),
            "verdict": self.verdict,
            "error": self.error or None,
            "simulated": bool(self.results and self.results.simulated),
            "serial": self.serial,
            "closest_check": closest and closest.key,
            "detector": self.detector,
            "margin_percent": closest and closest.margin,
            "valid_until": self.valid_until and self.valid_until.isoformat(),
            "change_percent": self.change and self.change[1],
        }


def entry_of(report: Report, source: Path) -> RegisterRow:
    return RegisterRow(
        source,
        book=report.path,
        results=report.results,
        warnings=report.all_warnings,
        last_year=report.last_year,
        **vars(report.identity),
    )


def is_register(path: Path) -> bool:
    with suppress(*ZIP_FAULTS, KeyError), zipfile.ZipFile(path) as archive:
        return has_name(archive, REGISTER_NAME)
    return False


def check_target(path: Path) -> None:
    if path.suffix.lower() != ".xlsx" or (path.exists() and not is_register(path)):
        message = _("The register cannot be written to {path}. Name a new .xlsx file, or an earlier register.")
        raise WorkbookError(message.format(path=path))


def _row(entry: RegisterRow, folder: Path) -> list[Any]:
    one, path = entry.closest, (entry.book or entry.source).absolute()
    closest = [one.title, one.value, one.limit, one.unit, one.margin] if one else [""] * 5
    file = os.path.relpath(path, folder) if path.drive == folder.drive else str(path)
    who = [entry.instrument, entry.serial, entry.owner, entry.detector]
    return [
        *who,
        entry.words,
        entry.verified_on,
        entry.valid_until,
        *closest,
        readable(entry.notes),
        readable(file),
        *(entry.change or (None, None)),
    ]


def _format_of(value: object, limit: object, title: str) -> str:
    """A number format with enough digits to keep the value on its own side of its limit."""
    if not isinstance(value, float):
        return "@"
    if title == "Норма":
        return "General" if value >= 1e-3 else "0.0########E+00"
    digits = digits_for(value, limit)
    if abs(value) < 1e-3:
        return f"0.{'0' * (digits - 1)}E+00"
    return f"0.{'0' * (digits - 1 - math.floor(math.log10(abs(value))))}".rstrip(".")


def due_soon(entries: Sequence[RegisterRow]) -> list[RegisterRow]:
    """The instruments whose latest verification expires within two months, or has expired; the most urgent first."""

    def who(one: RegisterRow) -> set[tuple[str, ...]]:
        return {(folded(one.serial), folded(one.instrument), name) for name in one.detector.split(", ")}

    def is_superseded(one: RegisterRow) -> bool:
        """Whether all its detectors have later verifications, passed or failed."""
        judged = (x for x in entries if one.serial and x.verdict in ("pass", "fail"))
        later = [x for x in judged if x.verified_on and one.verified_on and x.verified_on > one.verified_on]
        return who(one) <= {detector for x in later for detector in who(x)}

    due = [one for one in entries if one.valid_until and (one.valid_until - date.today()).days < _SOON_DAYS]
    return sorted((one for one in due if not is_superseded(one)), key=lambda one: one.valid_until or date.min)


def _write_due(book: Any, entries: Sequence[RegisterRow], heading: object, cell: dict[str, Any]) -> None:
    sheet, text, day = (
        book.add_worksheet("Скоро срок"),
        book.add_format(cell),
        book.add_format(cell | {"num_format": "dd.mm.yyyy"}),
    )
    title = f"Срок поверки истёк или истекает в ближайшие {_SOON_DAYS} дней (на {date.today():%d.%m.%Y})"
    if not entries:
        title += ": таких приборов нет"
    sheet.write_string(0, 0, title, book.add_format({"bold": True}))
    sheet.write_row(1, 0, ("Хроматограф", "Заводской номер", "Владелец", "Действительно до", "Осталось дней"), heading)
    sheet.set_column(0, 4, _DUE_WIDTH)
    for row, one in enumerate(entries, 2):
        is_simulated = bool(one.results and one.results.simulated)
        who = (f"{one.instrument} (ИМИТАЦИЯ)" if is_simulated else one.instrument, one.serial, one.owner)
        sheet.set_row(row, min(_TALLEST_PT, 4 + 12 * max(1, *(len(textwrap.wrap(words, _DUE_WIDTH)) for words in who))))
        for column, words in enumerate(who):
            sheet.write_string(row, column, words, text)
        sheet.write(row, 3, one.valid_until, day)
        sheet.write(row, 4, ((one.valid_until or date.today()) - date.today()).days, text)
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 0)


def _height_pt(values: Sequence[object]) -> float:
    """The height that a row needs for its text, since not every program fits rows on opening."""
    texts = (
        (text, width) for text, (width, _digits) in zip(values, _COLUMNS.values(), strict=True) if isinstance(text, str)
    )
    lines = max(sum(len(textwrap.wrap(line, width)) for line in text.split("\n")) for text, width in texts)
    return min(_TALLEST_PT, 4 + 12 * lines)


def write_register(entries: Sequence[RegisterRow], path: Path) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True}) as book:
        sheet, last = book.add_worksheet("Реестр"), _TOP + len(entries)
        cell = {"font_name": "Arial", "font_size": 9, "border": 1, "valign": "top", "text_wrap": True}
        sheet.write_string(0, 0, "Реестр поверок хроматографов", book.add_format({"bold": True, "font_size": 14}))
        note = (
            f"Отрицательный запас — норма нарушена. Срок выделен, если до него меньше {_SOON_DAYS} дней или он истёк. "
            "Реестр каждый раз составляется заново: правки в нём не сохранятся."
        )
        sheet.write_string(1, 0, note, book.add_format({"font_size": 9, "font_color": "#595959"}))
        heading = book.add_format(cell | {"bold": True, "bg_color": "#F2F2F2", "align": "center"})
        sheet.set_row(0, 22)
        sheet.set_row(_TOP, 40)
        for column, (title, (width, _digits)) in enumerate(_COLUMNS.items()):
            sheet.set_column(column, column, width)
            sheet.write_string(_TOP, column, title, heading)
        for row, entry in enumerate(entries, _TOP + 1):
            values = _row(entry, path.absolute().parent)
            sheet.set_row(row, _height_pt(values))
            for column, (value, (title, (_width, digits))) in enumerate(zip(values, _COLUMNS.items(), strict=True)):
                look = {"bold": True, "bg_color": _COLOURS[entry.verdict]} if title == "Заключение" else {}
                write = sheet.write_string if value and isinstance(value, str) else sheet.write
                write(
                    row,
                    column,
                    value,
                    book.add_format(
                        cell
                        | look
                        | {"num_format": digits or _format_of(value, values[list(_COLUMNS).index("Норма")], title)}
                    ),
                )
        due, first = list(_COLUMNS).index("Действительно до"), f"$G{_TOP + 2}"
        soon = {"type": "formula", "criteria": f"=AND(ISNUMBER({first}),{first}-TODAY()<{_SOON_DAYS})"}
        red = book.add_format({"bold": True, "font_color": "#C00000"})
        sheet.conditional_format(_TOP + 1, due, last, due, soon | {"format": red})
        sheet.autofilter(_TOP, 0, last, len(_COLUMNS) - 1)
        sheet.freeze_panes(_TOP + 1, 2)
        sheet.repeat_rows(_TOP)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        sheet.fit_to_pages(1, 0)
        book.define_name(REGISTER_NAME, f"=Реестр!$A${_TOP + 1}:$P${last + 1}")
        _write_due(book, due_soon(entries), heading, cell)
    write_atomically(path, data.getvalue())
