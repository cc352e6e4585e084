"""The one set of buttons. Excel's ribbon and Calc's menu and toolbar are built from `GROUPS`."""

import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pyfuncs.errors import XlchromError
from pyfuncs.i18n import _, language, os_reason
from pyfuncs.text import readable
from xladdin.book.open_books import OpenBooks
from xladdin.buttons import (
    detectors,
    documents,
    explaining,
    folder,
    forms,
    lab,
    loading,
    peak_review,
    procedures,
    processing,
    reasons,
    records,
    selection,
    selfcheck,
    starting,
)
from xladdin.buttons.desk import Bench, CancelledError, Desk, LiveBook
from xladdin.commands.structure.plan import Role
from xladdin.commands.structure.storing import store_pending
from xladdin.commands.structure.undoing import undone_on_failure
from xladdin.commands.upkeep import catch_up


@dataclass(frozen=True)
class Button:
    """One button. `icon` names an Office icon; a button without one is small, and stays off Calc's toolbars.

    The `usual` buttons lead from last year's workbook to the issued documents, and make up Calc's first toolbar.
    """

    id: str
    label: str
    tip: str
    action: Callable[[Bench], None]
    icon: str = ""
    usual: bool = False


def _for_one_detector(action: Callable[[Bench], None]) -> Callable[[Bench], None]:
    """Make an action apply to one detector, which is chosen first if the workbook has several."""
    return lambda bench: action(bench.about_one_detector())


def _loader(role: Role, from_folder: bool = False) -> Callable[[Bench], None]:
    return _for_one_detector(partial(loading.load_role, role=role, from_folder=from_folder))


GROUPS = {
    "Книга": (
        Button(
            "new", "Новая поверка", "Создать книгу по методике и детекторам", starting.new_verification, "FileNew", True
        ),
        Button(
            "next",
            "Новая по образцу",
            "Начать с прошлогодней книги или своего бланка",
            starting.new_from_model,
            "Copy",
            True,
        ),
        Button("lab", "Лаборатория", "Данные лаборатории, которые берёт каждая новая книга", lab.edit_lab),
        Button("means_list", "Список средств", "Открыть таблицу средств поверки лаборатории", lab.open_means_table),
        Button("means", "Средства поверки", "Выбрать из списка лаборатории для этой поверки", lab.pick_means),
        Button("unhide", "Показать всё", "Показать скрытые листы и строки бланка", documents.unhide),
        Button(
            "upgrade", "На новый бланк", "Перенести данные книги на бланк этой версии, в новый файл", records.upgrade
        ),
    ),
    "Методика и детекторы": (
        Button(
            "apply_procedure",
            "Применить методику",
            "Перестроить книгу по листу «Методика»",
            procedures.apply_sheet,
            "Refresh",
        ),
        Button(
            "add_detector",
            "Добавить детектор",
            "Добавить в книгу ещё один детектор прибора",
            detectors.add_detector,
            "SheetInsert",
        ),
        Button(
            "remove_detector", "Убрать детектор", "Убрать из книги детектор с его данными", detectors.remove_detector
        ),
        Button("save_procedure", "Сохранить методику", "В список лаборатории или в файл", procedures.save_procedure),
        Button(
            "change_procedure",
            "Сменить методику",
            "Перенести данные книги на другую методику",
            procedures.move_to_another,
        ),
    ),
    "Свои формы": (
        Button(
            "field",
            "Вставить поле",
            "Вставить значение, таблицу или рисунок в свою форму",
            forms.put_field,
            "FieldList",
        ),
        Button(
            "papers",
            "Состав документов",
            "Из каких листов состоят протокол, свидетельство и извещение",
            forms.compose_papers,
        ),
        Button("form", "Форма из файла", "Перенести в книгу свою форму из другого файла", forms.bring_form),
        Button("example", "Пример расчёта", "Открыть лист с простыми формулами: шум, ОСКО, предел", forms.open_example),
    ),
    "Загрузить": (
        Button(
            "folder", "Загрузить папку", "Найти в папке все хроматограммы поверки", folder.load_folder, "FileOpen", True
        ),
        Button("trial", "Опробование", "Загрузить хроматограмму опробования", _loader(Role.TRIAL), "ImportTextFile"),
        Button(
            "noise",
            "Нулевой сигнал",
            "Загрузить запись шума и дрейфа",
            _loader(Role.NOISE),
            "ChartTypeLineInsertGallery",
        ),
        Button("series", "Серия", "Загрузить файлы первой серии", _loader(Role.SERIES), "ImportTextFile"),
        Button("repeat", "Повтор", "Загрузить файлы повторной серии", _loader(Role.REPEAT), "Repeat"),
        Button("series_folder", "Серия из папки", "Загрузить первую серию из папки", _loader(Role.SERIES, True)),
        Button("repeat_folder", "Повтор из папки", "Загрузить повторную серию из папки", _loader(Role.REPEAT, True)),
        Button("layers", "В слои по номеру", "Загрузить файлы в любые слои", loading.load_layers),
        Button(
            "selection",
            "Из выделения",
            "Загрузить выделенные столбцы времени и сигнала",
            selection.load_selection,
        ),
    ),
    "Пики": (
        Button(
            "peak",
            "Контрольный пик",
            "Выбрать контрольный пик из найденных",
            _for_one_detector(loading.name_control_peak),
            "FindDialog",
        ),
        Button(
            "tables",
            "Пики",
            "Показать пики одной хроматограммы",
            _for_one_detector(peak_review.show_tables),
            "TableInsert",
            True,
        ),
        Button(
            "onward",
            "Следующий ввод",
            "Показать пики следующей хроматограммы",
            _for_one_detector(peak_review.show_next),
            "MailMergeGoToNextRecord",
            True,
        ),
        Button(
            "apply",
            "Применить правки",
            "Применить правки из таблицы пиков",
            _for_one_detector(peak_review.apply_edits),
            "AcceptInvitation",
            True,
        ),
        Button(
            "correct",
            "Исправить пик",
            "Разделить пик, объединить два или провести базовую линию",
            _for_one_detector(peak_review.correct_peak),
            "SplitCells",
            True,
        ),
        Button(
            "integration",
            "Интегрирование",
            "Настройки поиска пиков, или пики из файла",
            _for_one_detector(processing.set_integration),
        ),
        Button("filter", "Фильтр", "Цифровая фильтрация всех хроматограмм", _for_one_detector(processing.set_filter)),
        Button("calibrate", "Градуировка", "Построить градуировку пика", _for_one_detector(processing.calibrate)),
        Button(
            "property",
            "Свойство",
            "Задать свойство книги или хроматограммы",
            _for_one_detector(processing.set_property),
        ),
    ),
    "Архив": (
        Button("journal", "Журнал", "Показать, кто и когда менял данные книги", records.show_journal),
        Button(
            "issue_journal",
            "Оформить с журналом",
            "Оформить документы и записать журнал отдельным PDF",
            partial(documents.issue, with_journal=True),
        ),
        Button("check", "Проверить книгу", "Сверить результаты с хроматограммами в книге", records.check_book),
        Button("export", "Выгрузить хроматограммы", "Записать хроматограммы в файлы", records.export),
    ),
    "Результат": (
        Button(
            "issue",
            "Оформить",
            "Проверить и сохранить книгу, записать протокол и свидетельство в PDF",
            documents.issue,
            "FileSaveAsPdfOrXps",
            True,
        ),
        Button("reason", "Обосновать", "Ответить на сомнение в данных", reasons.give_reason, "ReviewNewComment"),
        Button("recalculate", "Пересчитать", "Пересчитать все формулы книги", documents.recalculate, "CalculateNow"),
        Button(
            "explain",
            "Объяснить ошибку",
            "Почему в выбранной ячейке ошибка или пусто",
            explaining.explain,
            "ErrorChecking",
        ),
        Button("pdf", "Сохранить PDF", "Сохранить листы книги в PDF", documents.save_pdf, "FileSaveAsPdfOrXps"),
        Button("join", "Другие детекторы", "Перенести сюда детекторы из других книг", detectors.join_detectors),
        Button(
            "customer",
            "Копия для заказчика",
            "Сохранить документы книгой без формул и данных",
            documents.save_customer_copy,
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
    bench = Bench(desk, books)

    def work() -> None:
        try:
            bench.progress(f"{BUTTONS[button_id].label}…", 0)
            BUTTONS[button_id].action(bench)
        finally:
            bench.progress("", 1)

    _run_reporting_errors(work, desk)


def before_save(book: LiveBook, desk: Desk, books: OpenBooks) -> None:
    """Store what the workbook's Update formulas have changed. A failure is reported, and does not stop the save."""

    def finish() -> None:
        store_pending(book, books[book.key()])
        with undone_on_failure(book) as undoing:
            catch_up(undoing)
        documents.set_outdated_pdf_aside(book, desk)

    _run_reporting_errors(finish, desk)


def _run_reporting_errors(action: Callable[[], None], desk: Desk) -> None:
    with language("ru"):
        try:
            action()
        except CancelledError:
            return
        except XlchromError as error:
            text = readable(str(error))
            desk.tell(text[:1].upper() + text[1:] if text[:1] > "z" else text, True)
        except Exception as error:
            log = Path(tempfile.gettempdir()) / "xlchrom-error.log"
            with suppress(OSError):
                log.write_text(traceback.format_exc(), encoding="utf-8")
            message = _(
                "The command could not be finished ({reason}), and the workbook is as it was. Try again; if it fails "
                "again, send the developers {path}."
            )
            reason = (
                f"{error.filename or ''} {os_reason(error)}".strip()
                if isinstance(error, OSError)
                else _("a fault in xlchrom or in the spreadsheet")
            )
            desk.tell(message.format(reason=reason, path=log), True)
