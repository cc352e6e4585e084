"""The Desk protocol in Excel: its own file dialogs, and Windows' dialogs for the rest."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xladdin.excel import dialogs
from xladdin.excel.book import ExcelBook

_FILE_PICKER, _FOLDER_PICKER = 3, 4  # msoFileDialogFilePicker, msoFileDialogFolderPicker
_KEEP_LINKS = 0  # Workbooks.Open neither updates links nor asks


class ExcelDesk:
    """The desk for one command. It keeps one ExcelBook for each workbook, so that no cache misses another's change."""

    def __init__(self, application: Any) -> None:
        self._application, self._folder, self._notice = application, "", ""
        self._books: dict[str, ExcelBook] = {}

    def book(self, workbook: Any) -> ExcelBook:
        if (name := str(workbook.Name)) not in self._books:
            self._books[name] = ExcelBook(workbook)
        return self._books[name]

    def active_book(self) -> ExcelBook | None:
        workbook = self._application.ActiveWorkbook
        return None if workbook is None else self.book(workbook)

    def open_book(self, path: Path) -> ExcelBook:
        self._books.pop(path.name, None)
        return self.book(self._application.Workbooks.Open(str(path), _KEEP_LINKS))

    def tell(self, text: str, is_problem: bool) -> None:
        dialogs.tell(self._application.Hwnd, text, is_problem)

    def confirm(self, question: str) -> bool:
        return dialogs.confirm(self._application.Hwnd, question)

    def choose(self, prompt: str, options: Sequence[str]) -> int | None:
        return dialogs.choose(self._application.Hwnd, prompt, options)

    def choose_with(self, prompt: str, options: Sequence[str], chosen: int, picture: bytes) -> int | None:
        return dialogs.choose(self._application.Hwnd, prompt, options, chosen, picture)

    def tick(self, prompt: str, options: Sequence[str], ticked: Sequence[int]) -> list[int] | None:
        return dialogs.tick(self._application.Hwnd, prompt, options, ticked)

    def let_go(self, book: ExcelBook) -> None:
        book.close()

    def notify(self, text: str) -> None:
        self._notice = text
        self.progress("", 1)

    def progress(self, text: str, share: float) -> None:
        """Show progress in the status bar, which the add-in gives back to Excel at the user's next entry."""
        words = f"{text} {share:.0%}" if text else self._notice
        self._application.StatusBar = f"xlchrom: {words}"[:250] if words else False

    def start_in(self, folder: Path) -> None:
        self._folder = f"{folder}\\"

    def open_names(self) -> list[str]:
        return [workbook.Name for workbook in self._application.Workbooks]

    def print_file(self, path: Path) -> Path | None:
        updating, self._application.ScreenUpdating = self._application.ScreenUpdating, False
        try:
            book = self.open_book(path)
            try:
                book.export_pdf(path.with_suffix(".pdf"), [])
            finally:
                book.close()
        finally:
            self._application.ScreenUpdating = updating
        return path.with_suffix(".pdf") if path.with_suffix(".pdf").is_file() else None

    def version(self) -> str:
        return f"Excel {self._application.Version}.{self._application.Build}, {self._application.OperatingSystem}"

    def ask(self, prompt: str, default: str) -> str | None:
        return dialogs.ask(self._application.Hwnd, prompt, default)

    def _pick(self, kind: int, title: str, many: bool) -> list[Path]:
        dialog = self._application.FileDialog(kind)
        dialog.Title, dialog.InitialFileName = title, self._folder
        if kind == _FILE_PICKER:
            dialog.AllowMultiSelect = many
            dialog.Filters.Clear()
        if not dialog.Show():
            return []
        items = dialog.SelectedItems
        return [Path(items.Item(number)) for number in range(1, items.Count + 1)]

    def pick_files(self, title: str, many: bool) -> list[Path]:
        return self._pick(_FILE_PICKER, title, many)

    def pick_folder(self, title: str) -> Path | None:
        return next(iter(self._pick(_FOLDER_PICKER, title, False)), None)

    def pick_target(self, title: str, suggestion: Path) -> Path | None:
        kind = f"{suggestion.suffix[1:].upper()} (*{suggestion.suffix}),*{suggestion.suffix}"
        chosen = self._application.GetSaveAsFilename(str(suggestion), kind, 1, title)
        return Path(chosen) if isinstance(chosen, str) else None  # False when cancelled
