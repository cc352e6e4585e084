"""CheckData, the one worksheet function that must know procedures. Importing this module enters it in the table."""

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import Context, Kind, Parameter, Rows
from pyfuncs.functions.table import worksheet_function
from pyfuncs.functions.wording import joined
from pyfuncs.i18n import _, language
from workbooks.layout import unreadable_service_sheet

_LONGEST_CELL = 32_000


@worksheet_function(
    "CheckData",
    "Проверяет данные поверки по правилам и возвращает все замечания одним текстом, для функции Finding",
    Parameter("Procedure", Kind.RANGE, "Ячейки с методикой, на скрытом листе бланка"),
    Parameter("Facts", Kind.RANGE, "Таблица имён и значений, на том же листе"),
    Parameter("Columns", Kind.RANGES, "Попарно: имя столбца таблицы и сам столбец"),
)
def check_data(context: Context, procedure: Rows, facts: Rows, columns: list[Rows]) -> str:
    """Not in Unichrom.xla. Runs a template's rules on its cells and its layers, and gives all findings as one text.

    A template calls it once, on its hidden sheet.
    """
    from workbooks.evidence import evidence_of  # a workbook with no procedure does not wait for the operations
    from workbooks.findings import answer
    from workbooks.procedures import carried_form

    problem = unreadable_service_sheet()
    if len(columns) % 2 or len(facts[0]) != 4:
        raise problem
    blocks = {str(name[0][0]): rows for name, rows in zip(columns[::2], columns[1::2], strict=True)}
    form = carried_form(row[0] for row in procedure)
    try:
        with language("ru"):
            text = joined(answer(form, evidence_of(form, context.record(), facts, blocks)))
    except KeyError as error:  # a row of the hidden table, or of Расчёт, is gone
        raise WorkbookError(
            _("The cell named «{key}» was deleted from the workbook. Restore it, or start from a template.").format(
                key=error.args[0]
            )
        ) from error
    if len(text) > _LONGEST_CELL:
        raise WorkbookError(_("A cell holds at most 32,767 characters. Shorten the text."))
    return text
