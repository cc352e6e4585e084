"""What the rules may look at: a workbook's recordings, its inputs and its measured values. Never a status."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import Enum

from pyfuncs.functions.values import Cell
from pyfuncs.layers import Layer, Record
from pyfuncs.roles import Role
from pyfuncs.rules.runs import Series, Statistic
from pyfuncs.typed import LAST_DAY, from_serial, to_serial


@dataclass(frozen=True)
class Figure:
    """A check's value and limit, as its cells hold them.

    `rests_on` are the keys of the roles, inputs and other checks that it depends on. `may_be_zero` marks a figure, such
    as drift, that can be near zero by chance, so that a small value is not suspicious.
    """

    key: str
    title: str
    value: float | None = None
    limit: float | None = None
    unit: str = ""
    rests_on: Collection[str] = ()
    may_be_zero: bool = False
    statistic: Statistic | None = None
    is_limited_below: bool = False

    @property
    def is_failing(self) -> bool:
        if self.value is None or self.limit is None:
            return False
        return self.value < self.limit if self.is_limited_below else abs(self.value) > self.limit

    @property
    def times_from_limit(self) -> float:
        """How many times the value is above or below its limit. Infinity if either is missing or zero."""
        ratio = abs(self.value / self.limit) if self.value and self.limit else 0.0
        return max(ratio, 1 / ratio) if ratio else math.inf


class EditKind(Enum):
    TYPED = "typed"
    """A constant was typed over a measured value, and is used."""
    CHANGED = "changed"
    """A cell's result differs from our formula's, or a constant was typed over a limit or a status."""
    VERDICT = "verdict"
    """A constant was typed over the verdict."""
    LOST = "lost"
    """A cell that the calculation needs was deleted, or lies on another. `theirs` says which."""
    OWN_CHECK = "own_check"
    """A lab's own check may be wrongly judged. `theirs` says why."""


@dataclass(frozen=True)
class Edit:
    """A lab's change to a formula of ours. It is `row` rows down in the block `name`, and `cell` is its address."""

    kind: EditKind
    name: str
    row: int = 0
    cell: str = ""
    theirs: str = ""
    ours: str = ""
    is_formula: bool = False


@dataclass(frozen=True)
class Evidence:
    """What is known of one detector. `others` are the records of the workbook's other detectors.

    `cells` and `columns` are by defined name. Asking for one that the workbook did not send is an error.
    """

    record: Record
    cells: Mapping[str, Cell] = field(default_factory=dict)
    layers: Mapping[Role, Sequence[int]] = field(default_factory=dict)
    series: Mapping[Role, Series] = field(default_factory=dict)
    checks: Mapping[str, Figure] = field(default_factory=dict)
    edits: Sequence[Edit] = ()
    others: Sequence[Record] = ()
    columns: Mapping[str, Sequence[Cell]] = field(default_factory=dict)

    def number(self, name: str) -> float | None:
        value = self.cells[name]
        return value if isinstance(value, float) else None

    def text(self, name: str) -> str:
        """A cell's content as text, whether it was typed as text or as a number."""
        value = self.cells[name]
        return f"{value:.15g}" if isinstance(value, float) else value.strip() if isinstance(value, str) else ""

    def is_filled(self, name: str) -> bool:
        return self.cells[name] not in (None, "")

    def holds(self, name: str, word: str) -> bool:
        return self.text(name).casefold() == word.casefold()

    def day(self, name: str) -> date | None:
        days = self.number(name)
        return from_serial(days).date() if days and 1 <= days <= LAST_DAY else None

    def recording(self, role: Role) -> Layer | None:
        """The role's first layer, if that is loaded."""
        return next((self.record.layers.get(number) for number in self.layers.get(role, ())), None)

    @property
    def beside_the_series(self) -> list[Layer]:
        """The recordings that are neither replicates of the sample nor the reference run."""
        roles = (role for role in self.layers if not role.is_replicates and role is not Role.REFERENCE)
        return [one for role in roles for number in self.layers[role] if (one := self.record.layers.get(number))]

    def signal(self, role: Role) -> Layer | None:
        """The role's first layer, if that is loaded and is a chromatogram and not a row of results."""
        layer = self.recording(role)
        return layer if layer and layer.has_signal else None

    def injected(self, role: Role) -> float | None:
        """When the role's first layer was injected, as a spreadsheet's day number."""
        layer = self.recording(role)
        return to_serial(layer.source.injected) if layer and layer.source.injected else None

    def resting_on(self, *keys: str) -> list[Figure]:
        return [check for check in self.checks.values() if not set(keys).isdisjoint(check.rests_on)]

    def called(self, numbers: Iterable[int]) -> str:
        """Layers as the sheets name them."""
        return ", ".join(self.record.role_of(number) or f"слой {number}" for number in numbers)

    def signals(self, keys: Collection[str] = ()) -> list[str]:
        """The digests of the recordings in these roles, or in all but the reference run."""
        roles = [role for role in self.layers if role.key in keys or not (keys or role is Role.REFERENCE)]
        layers = (self.record.layers.get(number) for role in roles for number in self.layers[role])
        return [layer.signal_digest for layer in layers if layer and not layer.stand_in]
