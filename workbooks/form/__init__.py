"""The Form: the inputs, roles, checks, rules and sheets that a procedure's operations declare.

The sheet builder, the rules and the commands work from a Form, and know no operation by name. A workbook has one Form
for each detector. A cell that concerns the whole instrument is declared in every Form, but built only once.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from pyfuncs.errors import ProcedureError
from pyfuncs.functions import Cell
from pyfuncs.i18n import _
from pyfuncs.roles import FIRST_FREE_LAYER, Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Outcome, Rule
from pyfuncs.rules.runs import SeriesPlan
from pyfuncs.typed import NO, YES
from workbooks.form.checks import Check
from workbooks.form.inputs import Input, Section, yes_no
from workbooks.form.place import Place
from workbooks.form.procedure import Operation, Procedure, Setup
from workbooks.formulas import Content, Formula
from workbooks.layout import Conditions, SheetRule, Watch
from workbooks.vocabulary import INSTRUMENT_TABLE, MANUAL, OF_THE_WORKBOOK, PERIODIC, PRIMARY, UNSCHEDULED, Lifetime

if TYPE_CHECKING:
    from workbooks.sheets.page import Page

Block = Callable[["Page"], None]
Wording = Callable[[Evidence], str]
TRIAL_SHEET, PROTOCOL = "trial", "protocol"
"""The keys of Опробование and of the protocol. Blocks that are added to the latter stand above its table of checks."""

_CHECK_CELLS = ("value", "norm", "unit", "title", "status", "obstacle", "printed_value", "printed_norm", "printed_unit")
_KINDS_OF_VERIFICATION = {
    "primary": f'AND(verification_kind<>"{PERIODIC}",verification_kind<>"{UNSCHEDULED}")',
    "periodic": f'verification_kind<>"{PRIMARY}"',
}
"""The condition for each value of `only`. An unscheduled verification has the operations of a periodic one."""
_NAME_IN_A_FORMULA = re.compile(r"""("[^"]*"|'[^']*')|(?<![\w.$])([a-z][a-z0-9_]*)(?![\w(!])""")


@dataclass(frozen=True)
class SheetPlan:
    """A sheet to be built.

    Sheets are ordered by `rank`: measurements from 20, the protocol at 50, and the other papers after it. A sheet with
    a `subtitle` gets the usual heading and signature. `Page.figure` puts its numbers in `value_column`.
    """

    key: str
    title: str
    widths: Sequence[float]
    rank: int
    subtitle: Formula | str = ""
    value_column: int = 1
    is_landscape: bool = False
    rule: SheetRule = field(default_factory=SheetRule)


@dataclass(frozen=True)
class Step:
    """A labelled cell of «Расчёт», for a step of the calculation that no page prints.

    With `is_field`, «Вставить поле» offers it for a lab's own forms.
    """

    label: str
    content: Content
    style: str = ""
    watch: Watch | None = Watch.DECISIVE
    is_field: bool = False


@dataclass(frozen=True)
class Todo:
    """An item of the to-do list on Ввод. `cell` is the defined name that it links to."""

    words: str
    cell: str = ""


@dataclass(frozen=True)
class Need:
    """An input without which the papers are drafts. The draft's heading names it by `words`.

    By default the input is lacking while its cell is blank; `is_lacking` replaces that test.
    """

    words: str
    is_lacking: Callable[[Evidence], bool] | None = None


def _unless_off(switch: str, test: Callable[[Evidence], Outcome], evidence: Evidence) -> Outcome:
    return None if evidence.holds(switch, NO) else test(evidence)


class Form:
    def __init__(self, procedure: Procedure, place: Place | None = None) -> None:
        self.procedure, self.place = procedure, place or Place()
        self.shared: set[str] = set(OF_THE_WORKBOOK)
        """The names of the cells that all detectors share."""
        self.shared_rules: set[str] = set()
        self.shared_sheets: set[str] = set()
        self.own_rows: dict[str, list[list[Cell]]] = {}
        """The checks that a lab added, by the protocol's table. Each row has the cells of CHECK_COLUMNS."""
        self.is_own = False
        """Whether the procedure is a lab's, and not one of those shipped."""
        self.sections: dict[Section, list[Input]] = {section: [] for section in Section}
        self.inputs: dict[str, Input] = {}
        self.layers: dict[Role, list[int]] = {}
        self.series: dict[Role, SeriesPlan] = {}
        self.checks: dict[str, Check] = {}
        self._places: dict[str, int] = {}
        self.rules: list[Rule] = []
        self.retired_reasons: list[str] = []
        """The ids of doubts that only earlier releases have. Their reason cells stay, since scripts set them."""
        self.steps: dict[str, Step] = {}
        self.sheets: dict[str, SheetPlan] = {}
        self._blocks: list[tuple[int, str, Block]] = []
        self.presets: dict[str, Callable[[Setup], str | float]] = {}
        self.tags: dict[str, Callable[[Setup], object]] = {}
        self.wordings: dict[str, list[Wording]] = {}
        self.todos: list[Callable[[Evidence], list[Todo]]] = []
        self.needs: dict[str, Need] = {}
        self.told: dict[str, str] = {}
        self.told_columns: list[str] = []
        self.marked_as_typed: list[str] = []
        """The cells for which a rule already remarks that a number was typed over the formula."""
        self.limit_keys: list[str] = []
        """The keys, besides those of the characteristics, that a detector's `limits` may have."""
        self.trial_pictures: dict[Role, str] = {}
        """Calls of InsertPicture for the row of pictures on Опробование."""
        self.housekeeping: dict[str, Callable[[Page], Formula]] = {}
        """Hidden formulas, such as lists of layers, by name. Each is made once all the pages are written."""
        self.switches: list[str] = []
        """The inputs by which a report's operations are switched off."""
        self.offered_limits: dict[str, str] = {}
        """By check: the name of a cell whose number serves as the limit where the procedure states none."""
        self.offered_places: dict[str, int] = {}
        """By check: the decimal places of such a limit. Its cell must be passed to `tell_rules`."""
        self.data_counts: list[str] = []
        """Formulas that count typed measurements, so that a workbook with no chromatogram can still have data."""
        self.needed_peaks = 1
        """How many peaks must be named. Any further cells for names are optional."""
        self.waiver = ""
        """A formula. While it is true, no characteristic has a limit, and the instrument can pass without them."""

    @contextmanager
    def of_instrument(self) -> Iterator[None]:
        """The inputs, steps, checks, rules and sheets that are added inside exist once, for all detectors."""
        cells, checks, rules, sheets = {*self.inputs, *self.steps}, set(self.checks), len(self.rules), set(self.sheets)
        yield
        self.shared |= {*self.inputs, *self.steps} - cells
        self.shared |= {f"{cell}_{key}" for key in self.checks.keys() - checks for cell in _CHECK_CELLS}
        self.shared_rules |= {rule.id for rule in self.rules[rules:]}
        self.shared_sheets |= self.sheets.keys() - sheets

    @contextmanager
    def switched(self, operation: Operation) -> Iterator[None]:
        """In a report, gives the operation a yes-or-no switch. «нет» turns off the checks and rules added inside."""
        checks, rules = set(self.checks), len(self.rules)
        yield
        own = [key for key in self.checks if key not in checks]
        if not (self.procedure.report and own and any(one is operation for one in self.procedure.operations)):
            return
        key, label = f"do_{getattr(operation, 'key', operation.kind)}", getattr(operation, "title", operation.heading)
        entry = replace(yes_no(key, label, "нет — не выполняется", YES), lifetime=Lifetime.METHOD)
        self.add_inputs(Section.SCOPE, entry)
        self.switches.append(key)
        for check in map(self.checks.__getitem__, own):
            is_on = f'TRIM({key})<>"{NO}"'
            self.checks[check.key] = replace(check, applies=f"AND({is_on},{check.applies})" if check.applies else is_on)
        self.rules[rules:] = [replace(one, test=partial(_unless_off, key, one.test)) for one in self.rules[rules:]]

    def is_shared(self, name: str) -> bool:
        return name in self.shared or name.startswith(INSTRUMENT_TABLE)

    def builds(self, name: str) -> bool:
        """Whether the cell is on this detector's sheets. Shared cells are on the first detector's sheets."""
        return not (self.place.index and self.is_shared(name))

    def name(self, name: str) -> str:
        """The defined name that this detector's cell has in the workbook."""
        return name if self.is_shared(name) else name + self.place.suffix

    def renamed(self, formula: str) -> str:
        """The formula, with this detector's ending on each defined name that is not shared."""
        return (
            _NAME_IN_A_FORMULA.sub(lambda match: match[1] or self.name(match[2]), formula)
            if self.place.index
            else formula
        )

    def record_property(self, name: str, otherwise: str) -> str:
        """A formula for a property of this detector's record as a whole."""
        whose = f",{-1 - self.place.index}" if self.place.index else ""
        return f'IFERROR(SpectrumProperty("{name}"{whose}),{otherwise})'

    def _refuse_twice(self, key: str, known: Sequence[str]) -> None:
        if key in known:
            raise ProcedureError(_("the key «{key}» is already taken in the workbook. Choose another.").format(key=key))

    def add_inputs(self, section: Section | None, *inputs: Input) -> None:
        """Adds input cells. With no `section`, the operation must put them on a sheet itself."""
        for one in inputs:
            self._refuse_twice(one.key, list(self.inputs))
            self.inputs[one.key] = one
        if section:
            self.sections[section] += inputs

    def require(self, key: str, required: Callable[[Evidence], bool]) -> None:
        """Makes another operation's input required while `required` is true."""
        self.inputs[key] = entry = replace(self.inputs[key], required=required)
        self.sections = {x: [entry if one.key == key else one for one in own] for x, own in self.sections.items()}

    def add_role(self, role: Role, count: int = 1) -> list[int]:
        """Reserves `count` layers for the role's recordings, and returns their numbers."""
        offset = self.place.layer_offset
        free = max([offset + FIRST_FREE_LAYER, *(numbers[-1] + 1 for numbers in self.layers.values())])
        first = offset + role.layer if role.layer else free
        self.layers[role] = list(range(first, first + count))
        return self.layers[role]

    def add_check(self, operation: Operation, check: Check) -> None:
        self._refuse_twice(check.key, list(self.checks))
        if check.key not in operation.omit:
            applies = _KINDS_OF_VERIFICATION.get(operation.only, check.applies)
            clause = operation.clauses.get(check.key, operation.clause)
            self.checks[check.key] = replace(check, clause=clause, applies=applies, is_required=operation.required)
            listed = [place for place, one in enumerate(self.procedure.operations) if one is operation]
            self._places[check.key] = next(iter(listed), len(self.procedure.operations))

    def add_step(
        self,
        name: str,
        label: str,
        content: Content,
        style: str = "",
        watch: Watch | None = Watch.DECISIVE,
        is_field: bool = False,
    ) -> None:
        self.steps[name] = Step(label, content, style, watch, is_field)

    def add_sheet(self, sheet: SheetPlan, *blocks: Block) -> None:
        self.sheets[sheet.key] = sheet
        self._blocks += [(0, sheet.key, block) for block in blocks]

    def add_block(self, sheet_key: str, block: Block, rank: int = 50) -> None:
        """A sheet's blocks stand in the order of `rank`, and then in that of the operations."""
        self._blocks.append((rank, sheet_key, block))

    def blocks(self, sheet_key: str) -> list[Block]:
        return [block for _rank, key, block in sorted(self._blocks, key=lambda one: one[0]) if key == sheet_key]

    def add_preset(self, name: str, value: Callable[[Setup], str | float]) -> str:
        """Adds a value that the procedure states by detector, conditions and dosing. Returns the name of its cell."""
        self.presets[name] = value
        return f"preset_{name}"

    def shown_for(self, tag: str, holds: Callable[[Setup], object]) -> Conditions:
        """The conditions that show a row only for setups where `holds` is true, or until a detector is chosen."""
        self.tags[tag] = holds
        return [f"preset_tags~{tag}", "!detector"]

    def add_wording(self, key: str, wording: Wording) -> None:
        """Adds a text that Python composes and `formulas.words_of` shows. Texts with the same key are joined."""
        self.wordings.setdefault(key, []).append(wording)

    def add_need(self, key: str, words: str, is_lacking: Callable[[Evidence], bool] | None = None) -> None:
        self.needs[key] = Need(words, is_lacking)
        self.tell_rules(key)

    def tell_rules(self, *names: str, **formulas: str) -> None:
        """Sends further cells, or results of formulas, to the rules and wordings. None may depend on a status.

        All checks, and all inputs except optional free text, are sent without this.
        """
        self.told |= dict.fromkeys(names, "") | formulas

    @property
    def carried(self) -> dict[str, object]:
        """What a workbook stores so that this Form can be restored: the procedure, and the keys that have cells."""
        return {
            "procedure": self.procedure.table,
            "detectors": self.place.detectors,
            "place": self.place.index,
            "keys": [*self.inputs, *self.checks],
            "rules": [x.id for x in self.rules],
        }

    def keep_only(self, keys: Collection[str], rules: Collection[str]) -> None:
        """Drops the inputs, checks and rules that a saved workbook has no cells for. `upgrade` adds them to it."""
        self.inputs = {key: one for key, one in self.inputs.items() if key in keys}
        self.sections = {section: [x for x in own if x.key in keys] for section, own in self.sections.items()}
        self.checks = {key: one for key, one in self.checks.items() if key in keys}
        self.rules = [rule for rule in self.rules if rule.id in rules]

    def setup(self, evidence: Evidence) -> Setup | None:
        """The setup that the inputs select. None if no detector is chosen, or it has no such set of conditions."""
        number = evidence.cells.get("condition_set", 1)
        setups = [
            x for x in self.procedure.setups if evidence.holds("detector", x.detector.name) and x.number == number
        ]
        is_manual = "dosing" in evidence.cells and evidence.holds("dosing", MANUAL)
        return (setups[-1] if is_manual else setups[0]) if setups else None

    @property
    def ordered_checks(self) -> list[Check]:
        """The checks by kind, and within a kind in the order of the procedure's operations."""
        return sorted(self.checks.values(), key=lambda check: (check.kind, self._places[check.key]))

    @property
    def tables(self) -> dict[str, list[Check]]:
        """The checks of each protocol table that this detector builds, by the prefix of the table's column names.

        With several detectors, the first one also builds a table of the checks that concern the whole instrument.
        """
        printed = [check for check in self.ordered_checks if check.is_printed]
        if not self.place.is_among_others:
            return {"": printed}
        shared = [check for check in printed if self.is_shared(f"status_{check.key}")]
        own = {"": [check for check in printed if check not in shared]}
        return own if self.place.index else {INSTRUMENT_TABLE: shared} | own

    def checks_of(self, operation: Operation) -> list[Check]:
        return [
            one
            for key, one in self.checks.items()
            if self.procedure.operations[self._places[key] :][:1] == (operation,)
        ]

    @property
    def characteristics(self) -> list[Check]:
        return [check for check in self.ordered_checks if check.is_characteristic]
