"""The Desk and Book protocols for Calc: each call goes over the channel to the extension."""

import base64
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import Any

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import FUNCTIONS, CellError, Omitted, Rows
from pyfuncs.i18n import _
from workbooks.procedures import Procedure
from xladdin.book import Area, Book
from xladdin.calc.extension.channel import Connection, RemoteError
from xladdin.file.formula_names import TOKEN, rename_calls
from xladdin.file.templates import blank_book


def from_json(value: Any) -> Any:
    if isinstance(value, list):
        return [from_json(item) for item in value]
    if isinstance(value, dict):
        return CellError(value["error"]) if "error" in value else Omitted.ARGUMENT
    return float(value) if isinstance(value, int) and not isinstance(value, bool) else value


def to_json(value: object) -> object:
    if isinstance(value, list):
        return [to_json(item) for item in value]
    return {"error": value.value} if isinstance(value, CellError) else value


def _for_calc(formula: str) -> str:
    """The formula as Calc's API spells it. It must have no reference to another sheet."""
    formula = rename_calls(formula, FUNCTIONS, lambda name: f"org.xlchrom.Functions.{FUNCTIONS[name].name}")
    return TOKEN.sub(lambda token: ";" if token[0] == "," else token[0], formula)


class _Remote:
    """Something in Calc, known to the extension by its `key`."""

    def __init__(self, channel: Connection, key: str) -> None:
        self._channel, self._key = channel, key

    def _call(self, method: str, *arguments: object) -> Any:
        return self._channel.call(
            self._key, method, *(astuple(one) if isinstance(one, Area) else one for one in arguments)
        )

    def _try_call(self, method: str, *arguments: object) -> Any:
        """Call, and return None on failure: a protected sheet may refuse, or an older extension lack the method."""
        with suppress(RemoteError):
            return self._call(method, *arguments)


class CalcBook(_Remote):
    def names(self) -> list[str]:
        return list(self._call("names"))

    def locate(self, name: str) -> Area | None:
        return Area(*found) if (found := self._call("locate", name)) else None

    def sheets(self) -> list[str]:
        return list(self._call("sheets"))

    def read(self, area: Area) -> Rows:
        return list(from_json(self._call("read", area)))

    def formulas(self, area: Area) -> list[list[str]]:
        return list(self._call("formulas", area))

    def write(self, corner: Area, rows: Rows) -> None:
        self._change("write", corner.sheet, corner, rows)

    def _change(self, method: str, sheet: str, *arguments: object) -> None:
        """Make a change. Calc gives no reason for a refusal, so we then ask whether protection was the cause."""
        try:
            self._call(method, *arguments)
        except RemoteError:
            if not self._try_call("is_protected", sheet):
                raise
            if sheet:
                raise WorkbookError(_("The sheet «{title}» is protected. Unprotect it.").format(title=sheet)) from None
            raise WorkbookError(
                _("The workbook's structure is protected, so no sheet can be added. Unprotect it.")
            ) from None

    def add_sheet(self, title: str, hidden: bool) -> None:
        self._change("add_sheet", "", title, hidden)

    def remove_sheet(self, title: str) -> None:
        self._call("remove_sheet", title)

    def define(self, name: str, area: Area | None) -> None:
        self._call("define", name, area)

    def tidy_table(self, area: Area) -> None:
        self._call("tidy_table", area)

    def raise_row(self, cell: Area, height_pt: float) -> None:
        self._try_call("raise_row", cell, height_pt)

    def hide_rows(self, area: Area, hidden: bool) -> None:
        self._try_call("hide_rows", area, hidden)

    def show_sheet(self, title: str) -> None:
        self._try_call("show_sheet", title)

    def hide_sheet(self, title: str) -> None:
        self._try_call("hide_sheet", title)

    def blank(self, procedure: Procedure, detectors: Sequence[str] = ()) -> Book:
        return blank_book(procedure, detectors)

    def print_area(self, title: str) -> Area | None:
        return Area(*found) if (found := self._try_call("print_area", title)) else None

    def set_print_area(self, area: Area) -> None:
        self._try_call("set_print_area", area)

    def picture_rows(self, title: str) -> list[int]:
        return list(self._try_call("picture_rows", title) or ())

    def enter(
        self, corner: Area, rows: Sequence[Sequence[str]], number_formats: Sequence[str], widths: Sequence[float]
    ) -> None:
        spelt = [["=" + _for_calc(formula) for formula in row] for row in rows]
        self._change("enter", corner.sheet, corner, spelt, list(number_formats), list(widths))

    def save(self) -> None:
        self._call("save")

    def recalculate(self) -> None:
        self._call("recalculate")

    def key(self) -> str:
        return self._key

    def path(self) -> Path | None:
        return Path(found) if (found := self._call("path")) else None

    def active_cell(self) -> Area | None:
        return Area(*found) if (found := self._call("active_cell")) else None

    def selection(self) -> list[Area]:
        return [Area(*found) for found in self._call("selection")]

    def recalculate_cell(self, cell: Area) -> None:
        self._call("recalculate_cell", cell)

    def show(self, cell: Area) -> None:
        self._call("show", cell)

    def export_pdf(self, path: Path, omitted: Sequence[str]) -> None:
        self._call("export_pdf", str(path), list(omitted))

    def save_copy(self, path: Path) -> None:
        self._call("save_copy", str(path))


class CalcDesk(_Remote):
    def __init__(self, channel: Connection) -> None:
        super().__init__(channel, "desk")

    def active_book(self) -> CalcBook | None:
        return CalcBook(self._channel, key) if (key := self._call("active_book")) else None

    def open_book(self, path: Path) -> CalcBook:
        return CalcBook(self._channel, self._call("open_book", str(path)))

    def tell(self, text: str, is_problem: bool) -> None:
        self._call("tell", text, is_problem)

    def confirm(self, question: str) -> bool:
        return bool(self._call("confirm", question))

    def choose(self, prompt: str, options: Sequence[str]) -> int | None:
        return None if (choice := self._call("choose", prompt, list(options))) is None else int(choice)

    def choose_with(self, prompt: str, options: Sequence[str], chosen: int, picture: bytes) -> int | None:
        try:
            choice = self._call("choose", prompt, list(options), chosen, base64.b64encode(picture).decode())
        except RemoteError:  # an extension of the first release
            return self.choose(prompt, options)
        return None if choice is None else int(choice)

    def tick(self, prompt: str, options: Sequence[str], ticked: Sequence[int]) -> list[int] | None:
        answer = self._call("tick", prompt, list(options), list(ticked))
        return None if answer is None else [int(place) for place in answer]

    def let_go(self, book: CalcBook) -> None:
        self._call("let_go", book.key())

    def notify(self, text: str) -> None:
        if not self._try_call("notify", text):
            self.tell(text, False)

    def progress(self, text: str, share: float) -> None:
        self._try_call("progress", text, share)

    def start_in(self, folder: Path) -> None:
        self._try_call("start_in", str(folder))

    def version(self) -> str:
        return "LibreOffice Calc"

    def open_names(self) -> list[str]:
        return list(self._try_call("open_names") or ())

    def print_file(self, path: Path) -> Path | None:
        self._call("print_file", str(path))
        return path.with_suffix(".pdf") if path.with_suffix(".pdf").is_file() else None

    def ask(self, prompt: str, default: str) -> str | None:
        return None if (text := self._call("ask", prompt, default)) is None else str(text)

    def pick_files(self, title: str, many: bool) -> list[Path]:
        return [Path(path) for path in self._call("pick_files", title, many)]

    def pick_folder(self, title: str) -> Path | None:
        return Path(path) if (path := self._call("pick_folder", title)) else None

    def pick_target(self, title: str, suggestion: Path) -> Path | None:
        return Path(path) if (path := self._call("pick_target", title, str(suggestion))) else None
