"""The words and defined names that a template and the commands agree on. docs/workbook.md lists them."""

from enum import Enum

from pyfuncs.version import VERSION

FORMAT = 3
PROGRAM = f"xlchrom {VERSION}"

BEST, MARKED = "лучшие", "отмеченные"
NOT_LIMITED = "не нормируется"
RANGE_UNKNOWN = "не задано"
"""Printed as the norm of a condition whose range nobody has entered."""
AUTOMATIC, MANUAL = "автоматическое", "ручное"
PRIMARY, PERIODIC, UNSCHEDULED = "первичная", "периодическая", "внеочередная"
BY_PROCEDURE, BY_OWN_METHOD = "по методике поверки", "по методике измерений"

STATUS_WORDS = {
    "word_passed": "соответствует",
    "word_failed": "НЕ СООТВЕТСТВУЕТ",
    "word_info": "справочно",
    "word_no_data": "нет данных",
    "word_no_limit": "нет нормы",
    "word_not_judged": "не оценивается",
    "word_not_met": "не выполнено",
}
"""What a new workbook has in these named cells. A lab may reword them, so formulas and commands read the cells."""
UNNAMED = "не указано"
"""The placeholder in a new procedure for a text that its author has not typed yet."""
UNNAMED_DOCUMENT = "методика лаборатории без обозначения"
"""What a changed copy of a shipped procedure cites, until it has a name of its own."""
UNIT_WANTED = "?"
"""Stands after a limit whose unit nobody has given."""


SERVICE_SHEET = "xlchrom"
PROCEDURE_NAME = "procedure_id"
FORMAT_NAME = "xlchrom_format"
PROCEDURE_TEXT_NAME = "xlchrom_procedure"
"""The workbook's own procedure: `Form.carried`, as JSON in a column of hidden cells."""
LAYOUT_NAME = "xlchrom_layout"
"""The workbook's `layout.Layout`, as JSON in a column of hidden cells."""
PROCEDURE_SHEET_NAME, PROCEDURE_KEYS_NAME = "xlchrom_procedure_entries", "xlchrom_procedure_keys"
"""The entries of Методика, and the hidden column with each row's key."""
PROCEDURE_DIGEST_NAME = "xlchrom_procedure_digest"
"""A hash of the entries of Методика as the workbook was built. It shows whether they were edited."""
DOCUMENT_NAME = "procedure_document"
"""The one cell, on that sheet, that names the document for all papers."""
DETECTORS_NAME = "detector_names"
FINDINGS_NAME = "findings"
"""The one cell that calls CheckData."""
EDITS_NAME = "xlchrom_edits"
"""Commands put here, as JSON, the changes that a lab made to our formulas."""
CHECK_COLUMNS = {
    "title": "check_titles",
    "unit": "check_units",
    "norm": "check_norms",
    "value": "check_values",
    "status": "statuses",
}
"""The protocol's table of checks, with its heading and the row under it, so that a row inserted anywhere counts."""
INSTRUMENT_TABLE = "instrument_"
"""The prefix of the names of a second such table, which has the checks that several detectors share."""
OWN_PREFIX = "own_"
"""The key of a check that a lab added is this prefix and a number."""
INPUTS_NAME = "xlchrom_inputs"
"""A hidden table with a row for each input cell: its name, and its rules as JSON."""
HISTORY_NAME, HISTORY_KEYS_NAME = "xlchrom_history", "xlchrom_history_keys"
LINES = ("значение", "норма", "% нормы")
"""The rows that each year has on История."""
HISTORY_YEARS = 10
"""How many earlier verifications История shows."""
MEANS = {
    "standard": (5, ("_title", "_year", "_serial", "_until")),
    "etalon": (3, ("_title", "_until")),
    "auxiliary": (5, ("_title", "_serial", "_inventory", "_until")),
}
"""For each kind of reference standard or instrument: how many a workbook holds, and its cells' name endings."""
VERIFIERS = 6
DRAFT_HEADING = "ПРОЕКТ. Не заполнено: "
PAPERS_NAME = "xlchrom_papers"
"""A hidden cell that says, as JSON, which sheets a lab has chosen for its papers."""
FORM_PREFIX, TABLE_PREFIX = "xlchrom_form_", "xlchrom_table_"
"""The prefixes of the names for a lab's sheet that is part of a paper, and for a table from «Вставить поле»."""
NOTES_NAME = "paper_notes"
"""The cell with the faults, remarks and reasons of all detectors, as one text."""
PROGRAM_NAME = "computed_by"
"""Commands put here the name and the version of this program."""
UNAPPLIED_NAME = "xlchrom_unapplied"
"""Commands put 1 here while the table of peaks has changes that were not applied."""
LAYERS_NAME, PEAKS_NAME = "xlchrom_layers", "xlchrom_peaks"
JOURNAL_NAME, CALIBRATION_NAME = "xlchrom_journal", "xlchrom_calibration"
TEXT_REPORT_NAME = "text_report"
"""A block of cells that is also written as a text file."""
MOST_COMPANIONS = 4
"""How many other detectors one certificate may name."""
JOURNAL_HEADINGS = ("Время", "Пользователь", "Действие", "Запись", "Файл", "Подробности", "SHA-256 файла")


COMPANION_PREFIX = "xlchrom.detector"


VERDICT_WORDS = ("word_fit", "word_unfit", "word_incomplete")
OF_THE_WORKBOOK = (
    *STATUS_WORDS, *VERDICT_WORDS, "xlchrom_words", "verdict", "verdict_code", "judged_code", "issued_code",
    "valid_until", "xlchrom_own_procedure", "xlchrom_store", FORMAT_NAME, PROCEDURE_NAME, LAYOUT_NAME, JOURNAL_NAME,
    PROCEDURE_SHEET_NAME, PROCEDURE_KEYS_NAME, PROCEDURE_DIGEST_NAME, DOCUMENT_NAME, PAPERS_NAME, NOTES_NAME,
    PROGRAM_NAME,
)  # fmt: skip
"""The cells that a workbook has once for all its detectors, besides those that operations declare so."""


def companion_property(number: int, fact: str) -> str:
    """The workbook's property that holds a fact of another detector, from 1."""
    return f"{COMPANION_PREFIX}{number}.{fact}"


def longest_interval(stated_months: int) -> int:
    """The longest plausible verification interval, in months. A greater number was meant in days or weeks."""
    return max(48, stated_months)


def peak_names(count: int) -> list[str]:
    """The input cells that hold the control peaks' names."""
    return ["peak_name", *(f"peak_name_{number}" for number in range(2, count + 1))]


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


class Lifetime(Enum):
    """How long an input's value stays valid. `next`, templates, jobs and the lab's profile all follow this."""

    LAB = "lab"
    """For every workbook of the lab. Its profile keeps it."""
    METHOD = "method"
    """For any instrument that is verified from the same model workbook: limits, the sample, the processing."""
    INSTRUMENT = "instrument"
    """For one serial number."""
    VERIFICATION = "verification"
    """For one verification."""
