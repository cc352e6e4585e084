"""The one set of buttons. Excel's ribbon and Calc's menu and toolbar are built from `GROUPS`."""

import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pyfuncs.errors import XlchromError
from pyfuncs.i18n import _, language
from xladdin.book.open_books import OpenBooks
from xladdin.buttons import documents, explaining, loading, processing, records, selfcheck
from xladdin.buttons.desk import Bench, CancelledError, Desk, LiveBook
from xladdin.commands.filling import catch_up
from xladdin.commands.plan import Role
from xladdin.commands.storing import store_pending
from xladdin.commands.undoing import undone_on_failure


@dataclass(frozen=True)
class Button:
    """`icon` is one of Office's own. A button without one is small, and stays off Calc's toolbar."""

    id: str
    label: str
    tip: str
    action: Callable[[Bench], None]
    icon: str = ""


def _loader(role: Role, from_folder: bool = False) -> Callable[[Bench], None]:
    return partial(loading.load_role, role=role, from_folder=from_folder)


GROUPS = {
    "Книга": (
        Button("new", "Новая поверка", "Создать книгу по методике и детектору", documents.new_verification, "FileNew"),
        Button(
            "upgrade", "На новый бланк", "Перенести данные книги на бланк этой версии, в новый файл", records.upgrade
        ),
    ),
    "Загрузить": (
        Button("trial", "Опробование", "Загрузить хроматограмму опробования", _loader(Role.TRIAL), "ImportTextFile"),
        Button(
            "noise",
            "Нулевой сигнал",
            "Загрузить запись шума и дрейфа",
            _loader(Role.NOISE),
            "ChartTypeLineInsertGallery",
        ),
        Button("series", "Серия", "Загрузить файлы первой серии", _loader(Role.SERIES), "FileOpen"),
        Button("repeat", "Повтор", "Загрузить файлы повторной серии", _loader(Role.REPEAT), "Repeat"),
        Button("series_folder", "Серия из папки", "Загрузить первую серию из папки", _loader(Role.SERIES, True)),
        Button("repeat_folder", "Повтор из папки", "Загрузить повторную серию из папки", _loader(Role.REPEAT, True)),
        Button("layers", "В слои по номеру", "Загрузить файлы в любые слои", loading.load_layers),
    ),
    "Пики": (
        Button(
            "peak", "Контрольный пик", "Выбрать контрольный пик из найденных", loading.name_control_peak, "FindDialog"
        ),
        Button(
            "tables", "Слои и пики", "Вывести на листы таблицы слоёв и пиков", processing.show_tables, "TableInsert"
        ),
        Button("apply", "Применить правки", "Применить правки из таблицы пиков", processing.apply_edits),
        Button(
            "integration", "Интегрирование", "Настройки поиска пиков, или пики из файла", processing.set_integration
        ),
        Button("filter", "Фильтр", "Цифровая фильтрация всех слоёв", processing.set_filter),
        Button("calibrate", "Градуировка", "Построить градуировку пика", processing.calibrate),
        Button("property", "Свойство", "Задать свойство книги или слоя", processing.set_property),
    ),
    "Архив": (
        Button("journal", "Журнал", "Показать, кто и когда менял данные книги", records.show_journal),
        Button("check", "Проверить книгу", "Сверить результаты с хроматограммами в книге", records.check_book),
        Button("export", "Выгрузить слои", "Записать хроматограммы в файлы", records.export),
    ),
    "Результат": (
        Button("recalculate", "Пересчитать", "Пересчитать все формулы книги", documents.recalculate, "CalculateNow"),
        Button(
            "explain",
            "Объяснить ошибку",
            "Почему в выбранной ячейке ошибка или пусто",
            explaining.explain,
            "ErrorChecking",
        ),
        Button("pdf", "Сохранить PDF", "Сохранить листы книги в PDF", documents.save_pdf, "FileSaveAsPdfOrXps"),
        Button(
            "join", "Другие детекторы", "Вписать в свидетельство детекторы из других книг", documents.join_detectors
        ),
        Button("metro", "Отчёт METRO", "Сохранить текстовый отчёт Милихрома", documents.save_text_report),
        Button(
            "selfcheck",
            "Самопроверка",
            "Проверить все функции и загрузку данных на этом компьютере",
            selfcheck.self_check,
        ),
    ),
}
BUTTONS = {button.id: button for buttons in GROUPS.values() for button in buttons}


def press(button_id: str, desk: Desk, books: OpenBooks) -> None:
    """Run a button. Whatever goes wrong ends in one Russian message."""
    _run(lambda: BUTTONS[button_id].action(Bench(desk, books)), desk)


def before_save(book: LiveBook, desk: Desk, books: OpenBooks) -> None:
    """Store what the workbook's Update formulas have changed. A failure is told, and does not stop the save."""

    def finish() -> None:
        store_pending(book, books[book.key()])
        with undone_on_failure(book) as undoing:
            catch_up(undoing)
        documents.set_outdated_pdf_aside(book, desk)

    _run(finish, desk)


def _run(action: Callable[[], None], desk: Desk) -> None:
    with language("ru"):
        try:
            action()
        except CancelledError:
            return
        except XlchromError as error:
            desk.tell(str(error)[:1].upper() + str(error)[1:] if str(error)[:1] > "z" else str(error), True)
        except Exception:
            log = Path(tempfile.gettempdir()) / "xlchrom-error.log"
            with suppress(OSError):
                log.write_text(traceback.format_exc(), encoding="utf-8")
            message = _(
                "The command could not be finished, and the workbook is as it was. Leave any cell that you are "
                "editing, unprotect the sheets, and try again. Details for the developers are in {path}."
            )
            desk.tell(message.format(path=log), True)
