"""A check: one row of the protocol, with a value, a norm and a status."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum

from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.runs import Statistic
from workbooks.formulas import Content, Formula
from workbooks.vocabulary import NOT_LIMITED


class CheckKind(IntEnum):
    """In the order of the protocol's table."""

    CHARACTERISTIC = 1
    """A metrological characteristic. Its limit is the procedure's or the verifier's."""
    STEP = 2
    """Something that the verifier enters: an inspection, a reading, a version."""
    CONDITION = 3
    """What must hold for the figures to count. It never fails the instrument."""


class Bound(Enum):
    """A value is the sign that the protocol prints before a numeric norm."""

    MOST = "≤"
    LEAST = "≥"


@dataclass(frozen=True)
class Check:
    """Its cells are named `value_<key>`, `norm_<key>`, `unit_<key>`, `title_<key>` and `status_<key>`.

    A characteristic has no `norm` of its own, and `greatest_limit` is the most that a typed limit can mean. `holds` is
    the comparison, if it is not the plain one of the value with its `bound`; `lacks` says that there is nothing to
    compare. `digits` are those printed, and 0 means as entered. One that `is_optional` is informative with no value.

    It is not judged while a finding blocks something that it `rests_on`: a role, an input or another check. A condition
    that `asks_for` a role's recordings applies only while some limit rests on them, unless it `is_required`.
    """

    key: str
    title: str
    value: Formula
    unit: Formula | str = ""
    kind: CheckKind = CheckKind.CHARACTERISTIC
    norm: Content = None
    bound: Bound = Bound.MOST
    holds: str = ""
    lacks: str = ""
    fails: bool = True
    digits: int = 3
    is_optional: bool = False
    rests_on: Sequence[str] = ()
    statistic: Statistic | None = None
    may_be_zero: bool = False
    greatest_limit: float | None = None
    asks_for: Role | None = None
    is_printed: bool = True
    printed_unit: Formula | None = None
    """What stands in the protocol's column of units, if that is no unit."""
    free_words: str = NOT_LIMITED
    """What the protocol prints as the norm while there is none."""
    items: Sequence[str] = ()
    """What the procedure lists under it, printed after its title."""
    is_rounded: bool = False
    """Then `compared_<key>` is compared, and `written_<key>` has the limit whose last place that was rounded to."""
    is_required: bool = False
    clause: str = ""
    applies: str = ""

    @property
    def is_characteristic(self) -> bool:
        return self.kind is CheckKind.CHARACTERISTIC

    @property
    def unit_follows_files(self) -> bool:
        """Then a bare number is no limit, unless the procedure names the detector's unit."""
        return isinstance(self.unit, Formula) and "noise_unit" in self.unit.text

    @property
    def is_from_findings(self) -> bool:
        """Then the rules cannot read its value, for that would be circular."""
        return "Finding(" in self.value.text

    @property
    def printed_title(self) -> str:
        title = f"{self.title} ({self.clause})" if self.clause else self.title
        return f"{title}: {'; '.join(self.items)}" if self.items else title

    @property
    def lacks_value(self) -> str:
        return self.lacks or f"NOT(ISNUMBER(value_{self.key}))"

    @property
    def comparison(self) -> str:
        value, norm = f"{'compared' if self.is_rounded else 'value'}_{self.key}", f"norm_{self.key}"
        return self.holds or (f"{value}>={norm}" if self.bound is Bound.LEAST else f"ABS({value})<={norm}")


def enough_recordings(key: str, title: str, count: Formula, least: int, role: Role, is_printed: bool = True) -> Check:
    """The condition that a role has so many recordings. It is asked while some limit rests on them."""
    return Check(
        key,
        title,
        count,
        "",
        CheckKind.CONDITION,
        least,
        Bound.LEAST,
        fails=False,
        digits=0,
        is_printed=is_printed,
        asks_for=role,
    )


def is_limited(key: str) -> Callable[[Evidence], bool]:
    """For an input that is required only while this check asks something of the instrument."""
    return lambda evidence: key in evidence.checks and evidence.cells[f"norm_{key}"] != NOT_LIMITED
