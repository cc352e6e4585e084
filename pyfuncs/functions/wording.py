"""FigureText and Finding. They keep no state, so Excel's add-in answers them by itself, in vba/Wording.bas."""

from collections.abc import Mapping

from pyfuncs.errors import ArgumentError
from pyfuncs.functions.context import Context
from pyfuncs.functions.table import Kind, Parameter, worksheet_function
from pyfuncs.i18n import _
from pyfuncs.layers import Scalar
from pyfuncs.typed import figure_words

SEPARATOR = "¦"


@worksheet_function(
    "FigureText",
    "Число, как его печатают в протоколе: 1,68·10⁻¹². Округление не переводит его через норму",
    Parameter("Value", Kind.VALUE, "Число; текст возвращается как есть"),
    Parameter("Limit", Kind.VALUE, "Норма; не указана или не число — нормы нет", default=0),
    Parameter("Digits", Kind.INTEGER, "Сколько значащих цифр, по умолчанию 3; 0 — все, какие есть", default=3),
    reads_store=False,
)
def figure_text(context: Context, value: Scalar, limit: Scalar | int, digits: int) -> Scalar:
    """Not in Unichrom.xla. A number as Russian text, with as many more digits as keep it on its side of the limit."""
    if digits not in range(16):
        raise ArgumentError(_("«{value}» is not one of {known}.").format(value=digits, known="0…15"))
    if not isinstance(value, float):
        return value
    return figure_words(value, limit if isinstance(limit, float) and limit > 0 else None, not digits, digits)


def joined(items: Mapping[str, str]) -> str:
    """The findings as the one text that CheckData returns: `¦key=text¦key=text¦`. An empty text is left out."""
    parts = (f"{key}={' '.join(text.replace(SEPARATOR, '|').split())}" for key, text in items.items() if text)
    return SEPARATOR + "".join(part + SEPARATOR for part in parts)


def items_of(text: str) -> dict[str, str]:
    return {key: words for key, _equals, words in (part.partition("=") for part in text.split(SEPARATOR) if part)}


@worksheet_function(
    "Finding",
    "Один пункт из результата CheckData; пустой текст, если такого пункта нет",
    Parameter("Findings", Kind.TEXT, "Ячейка с формулой CheckData; в бланках она названа findings"),
    Parameter("Key", Kind.TEXT, "Имя пункта, например remarks или run.4"),
    reads_store=False,
)
def finding(context: Context, findings: str, key: str) -> str:
    """Not in Unichrom.xla. One item of what CheckData gave, by its key; an empty text if there is none."""
    if not findings.startswith(SEPARATOR):
        raise ArgumentError(_("Finding: the first argument must be the result of CheckData."))
    return findings.partition(f"{SEPARATOR}{key}=")[2].partition(SEPARATOR)[0]
