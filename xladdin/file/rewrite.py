"""Formulas as formualizer must be given them to compute what a spreadsheet would.

Only a copy in memory is rewritten. The changes are these:

- A call of ours is told its cell, and which of its arguments were left out.
- A reference whose place matters (InsertPicture's position) is passed as that place.
- Comparisons, LOWER, UPPER, SEARCH, FIXED and TEXT go through formualizer_workarounds.py.
- A defined name that calls one of our functions is written out, since formualizer cannot call from a name.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

from pyfuncs.functions import FUNCTIONS, Kind
from xladdin.book import Area
from xladdin.file.formualizer_workarounds import (
    COMPARE,
    COMPARISONS,
    ELEMENT,
    FIXED,
    LOWER,
    NUMBER_FORMAT,
    TEXT,
    UPPER,
)
from xladdin.file.formula_names import bare_name
from xladdin.file.formula_text import Call, Expression, parse, render

OMITTED = "\ue000"
"""What a skipped argument is passed as. formualizer itself would pass 0."""

CALL = "XLC_CALL"
_SAFE_OPERAND = re.compile(r'0|"[ !#-~]*"')  # what formualizer compares rightly by itself
_CASE_FUNCTIONS = {"LOWER": LOWER, "UPPER": UPPER}
_FAULTY = {"ISFORMULA"}  # formualizer has it, and answers wrongly
_FIXED_DEFAULTS: list[Expression] = [["2"], ["FALSE"]]
_DEEPEST_NAMES = 8
_MAY_CHANGE = re.compile(r"[()<=>]")
_REFERENCE = re.compile(
    r"""("[^"]*"|'[^']*'|\[[^]]*\])|(?<![\w.$])(\$?[A-Z]{1,3}\$?[0-9]+|[a-z][a-z0-9_]*)(?![\w.(!\[])"""
)
_NEEDS_NAMES = re.compile("INSERT|SUMPRODUCT", re.IGNORECASE)
_ONE_AT_A_TIME = re.compile(
    "LEN|LEFT|RIGHT|MID|TRIM|EXACT|FIND|SEARCH|SUBSTITUTE|VALUE|IS(?!REF)[A-Z]+|ABS|SIGN|ROUND.*|INT|MOD|SQRT|POWER|LN|LOG.*|EXP"
)
"""Given a range, formualizer looks at its first cell alone, or gives an error that a spreadsheet would not."""
_SLOT = "_xlc_cell_"


class Rewriter:
    """For one sheet. `named` holds the definitions that call our functions, by name in lower case."""

    def __init__(
        self, sheet: str, named: Mapping[str, str], locate: Callable[[str], Area | None], rows_hidden: bool
    ) -> None:
        self._rows_hidden = rows_hidden
        self._sheet, self._named, self._locate = sheet, named, locate

    def formula(self, text: str) -> str:
        """Raises ValueError for a formula that cannot be read or calls a function that formualizer lacks."""
        plain = None if self._named else _without_names(self._sheet, self._rows_hidden, text)
        return self._formula(text) if plain is None else plain

    def _formula(self, text: str) -> str:
        expression = parse(text)
        rewritten = render(self._expression(expression, 0))
        calls = [part for part in expression if isinstance(part, Call)]
        # Outside an array formula a spreadsheet shows an array's first element; formualizer would spill it.
        if any(bare_name(call.name) in FUNCTIONS and FUNCTIONS[bare_name(call.name)].gives_array for call in calls):
            return f"{ELEMENT}({rewritten},1,1)"
        return rewritten

    def element(self, text: str, row: int, column: int) -> str:
        """One cell of an array formula."""
        self._is_array(parse(text))
        return f"{ELEMENT}({render(self._expression(parse(text), 0))},{row},{column})"

    def _is_array(self, expression: Expression) -> bool:
        """Whether it has several cells. Raises ValueError where formualizer would not take them one by one."""
        found = False
        for part in expression:
            if isinstance(part, Call):
                name, given = bare_name(part.name), [self._is_array(argument) for argument in part.arguments]
                if any(given) and _ONE_AT_A_TIME.fullmatch(name):
                    raise ValueError(name)
                found |= any(given) and name in ("", "IF", *_CASE_FUNCTIONS)
            elif area := Area.parse(part) or self._locate(part):
                found |= area.height * area.width > 1
        return found

    def _expression(self, expression: Expression, depth: int) -> Expression:
        parts: Expression = []
        for part in expression:
            if isinstance(part, Call):
                parts.append(self._call(part, depth))
            elif part.casefold() in self._named and depth < _DEEPEST_NAMES:
                parts.append(Call("", [self._expression(parse(self._named[part.casefold()]), depth + 1)]))
            else:
                parts.append(part)
        signs = [place for place, part in enumerate(parts) if isinstance(part, str) and part in COMPARISONS]
        if not signs:
            return parts
        left, sign, right = parts[: signs[-1]], str(parts[signs[-1]]), parts[signs[-1] + 1 :]
        if len(signs) > 1 or any(_SAFE_OPERAND.fullmatch(render(side).strip()) for side in (left, right)):
            return parts
        return [Call(COMPARE, [[_quoted(sign)], left, right])]

    def _call(self, call: Call, depth: int) -> Call:
        name = bare_name(call.name)
        arguments = [self._expression(argument, depth) for argument in call.arguments]
        if name == "SUMPRODUCT":
            self._is_array([call])
        if name == "SEARCH":
            arguments[:2] = [[Call(LOWER, [argument])] for argument in arguments[:2]]
        if name == "FIXED" and 1 <= len(arguments) <= 3:
            filled: list[Expression] = [one if render(one).strip() else ["0"] for one in arguments]
            return Call(FIXED, [*filled, *_FIXED_DEFAULTS[len(filled) - 1 :]])
        if name == "TEXT":
            if len(arguments) != 2 or not NUMBER_FORMAT.fullmatch(render(arguments[1]).strip()[1:-1]):
                raise ValueError(name)
            return Call(TEXT, arguments)
        if name in ("SUBTOTAL", "AGGREGATE") and self._rows_hidden:  # formualizer does not know which
            raise ValueError(name)
        if name in _CASE_FUNCTIONS:
            return Call(_CASE_FUNCTIONS[name], [[Call("", [argument]), "&", '""'] for argument in arguments])
        if name not in FUNCTIONS:
            if name and not _is_built_in(call.name.upper()):
                raise ValueError(name)  # or an IFERROR around it would give a quiet wrong answer
            return Call(call.name, arguments)
        given = [render(argument).strip() or _quoted(OMITTED) for argument in arguments]
        if given == [_quoted(OMITTED)]:
            given = []
        for place, parameter in enumerate(FUNCTIONS[name].parameters[: len(given)]):
            if parameter.kind is Kind.POSITION:
                given[place] = self._position(given[place])
        return Call(CALL, [[text] for text in (_quoted(name), _quoted(self._sheet), "ROW()", "COLUMN()", *given)])

    def _position(self, reference: str) -> str:
        """`row:column:sheet`. The numbers come from formualizer, which moves them in a shared formula."""
        area = Area.parse(reference, self._sheet) or self._locate(reference)
        sheet = area.sheet if area else self._sheet
        return f'MIN(ROW({reference}))&":"&MIN(COLUMN({reference}))&":"&{_quoted(sheet)}'


@lru_cache(maxsize=50_000)
def _without_names(sheet: str, rows_hidden: bool, text: str) -> str | None:
    """None for a formula whose rewriting depends on where the workbook's names stand."""
    if _NEEDS_NAMES.search(text) or _SLOT in text + sheet:
        return None
    if not _MAY_CHANGE.search(text):
        return text
    shape, references = _shape(text)
    first, *rest = _remembered(sheet, rows_hidden, shape).split(_SLOT)
    return first + "".join(next(references) + piece for piece in rest)


def _shape(text: str) -> tuple[str, Iterator[str]]:
    # A table's rows differ in their references and names alone, and those keep their order. So each shape is done once.
    pieces = _REFERENCE.split(text)
    references = filter(None, pieces[2::3])
    pieces[2::3] = [piece and _SLOT for piece in pieces[2::3]]
    return "".join(filter(None, pieces)), references


@lru_cache(maxsize=20_000)
def _remembered(sheet: str, rows_hidden: bool, text: str) -> str:
    return Rewriter(sheet, {}, lambda _name: None, rows_hidden)._formula(text)


def one_thread() -> Any:
    """formualizer's settings. Its threads would only queue for Python's lock, which doubles the time."""
    import formualizer

    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    return formualizer.WorkbookConfig(eval_config=settings)


@cache
def _is_built_in(name: str) -> bool:
    import formualizer

    if ":" in name:  # the end of a range, as in A1:INDEX(…)
        return _is_built_in(name.rpartition(":")[2])
    probe = formualizer.Workbook(config=one_thread())
    probe.add_sheet("probe")
    try:
        probe.set_formula("probe", 1, 1, f"={name}(1)")
        answer = probe.evaluate_cell("probe", 1, 1)
    except Exception as error:
        return "#NAME?" not in str(error)
    return name.rpartition(".")[2] not in _FAULTY and not (isinstance(answer, dict) and answer.get("kind") == "Name")


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
