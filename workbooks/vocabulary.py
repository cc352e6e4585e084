"""The words and defined names that a template and the commands agree on. docs/workbook.md lists them."""

from enum import Enum

FORMAT = 2

YES, NO = "да", "нет"
BEST, MARKED = "лучшие", "отмеченные"
NOT_LIMITED = "не нормируется"
AUTOMATIC, MANUAL = "автоматическое", "ручное"
PRIMARY, PERIODIC = "первичная", "периодическая"
BY_PROCEDURE, BY_OWN_METHOD = "по методике поверки", "по методике измерений"

PASSED, FAILED, INFO = "соответствует", "НЕ СООТВЕТСТВУЕТ", "справочно"
NO_DATA, NO_LIMIT, NOT_MET = "нет данных", "нет нормы", "не выполнено"
NOT_JUDGED = "не оценивается"
UNIT_WANTED = "?"
"""Stands after a limit whose unit nobody has given."""

MONTH_DAYS = 31
"""Recordings and a verification date that lie further apart are probably not of one verification."""

SERVICE_SHEET = "xlchrom"
PROCEDURE_NAME = "procedure_id"
FORMAT_NAME = "xlchrom_format"
RESULTS_NAME = "xlchrom_results"
"""A hidden cell with the names of all cells that should hold a formula."""
INPUTS_NAME = "xlchrom_inputs"
"""A hidden table with a row for each input cell: its name, and its rules as JSON."""
FORMULAS_NAME = "xlchrom_formulas"
"""A hidden table with a row for each block of formulas: a reference that follows the block, and how many it has."""
ROWS_PREFIX = "xlchrom_rows_"
"""A column of working cells. Commands hide a row whose cell holds 0, and show any other, at least that many pt tall."""
SHOW_PREFIX = "xlchrom_show_"
"""Commands unhide the sheet of a cell with such a name once it holds 1."""
HISTORY_NAME, HISTORY_FIGURES_NAME, LAST_YEAR_NAME = "xlchrom_history", "xlchrom_history_figures", "xlchrom_last_year"
LINES = ("значение", "норма", "% нормы")
"""The rows that each year has on История."""
HISTORY_YEARS = 10
"""Earlier verifications that История shows."""
MEANS = {
    "standard": (5, ("_year", "_serial", "_until")),
    "etalon": (3, ("_title", "_until")),
    "auxiliary": (5, ("_title", "_serial", "_inventory", "_until")),
}
"""The kinds of means of verification: how many a workbook holds, and the endings of each one's other cells."""
VERIFIERS = 6
DOCUMENT_NEEDS = {
    "verified_on": "дата",
    "air_temperature": "температура воздуха",
    "air_pressure": "атмосферное давление",
    "humidity": "влажность",
    "verifier": "поверитель",
    "instrument": "тип хроматографа",
    "serial": "заводской номер",
    "organization": "организация",
    "standard_1": "стандартный образец или эталон",
}
"""Inputs without which a document is a draft, and their names in its heading. Any reference material or
etalon serves for `standard_1`."""
DASHES = "-–—"
BLANKS = ("", *DASHES, NO)
"""What people type for nothing."""
DRAFT_HEADING = "ПРОЕКТ. Не заполнено: "
UNAPPLIED_NAME = "xlchrom_unapplied"
"""Commands put 1 here while the table of peaks has changes that were not applied."""
REASON_PREFIX = "reason_"
SKIP_PREFIX = "xlchrom_skip_"
"""While a cell with such a name holds 1, its sheet is left out of the PDF."""

LAYERS_NAME, PEAKS_NAME = "xlchrom_layers", "xlchrom_peaks"
JOURNAL_NAME, CALIBRATION_NAME = "xlchrom_journal", "xlchrom_calibration"
TEXT_REPORT_NAME = "text_report"
"""A block of cells that is also written as a text file."""
MOST_COMPANIONS = 4
"""Other detectors that one certificate may name."""
JOURNAL_HEADINGS = ("Время", "Пользователь", "Действие", "Запись", "Файл", "Подробности", "SHA-256 файла")


COMPANION_PREFIX = "xlchrom.detector"


def companion_property(number: int, fact: str) -> str:
    """The workbook's property that holds a fact of another detector, from 1."""
    return f"{COMPANION_PREFIX}{number}.{fact}"


def peak_names(count: int) -> list[str]:
    """The input cells that hold the control peaks' names."""
    return ["peak_name", *(f"peak_name_{number}" for number in range(2, count + 1))]


class RuleKind(Enum):
    """Its value is the word on Замечания."""

    DOUBT = "сомнение"
    FAULT = "ошибка"
    REMARK = "примечание"


class InputKind(Enum):
    TEXT = "text"
    NUMBER = "number"
    POSITIVE = "positive"
    NOT_NEGATIVE = "not_negative"
    LIMIT = "limit"
    """Above zero, or the words for «not limited»."""
    DATE = "date"
    MOMENT = "moment"
    CHOICE = "choice"
