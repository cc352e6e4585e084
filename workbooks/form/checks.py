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
    """The kinds of checks, in the order of the protocol's table."""

    CHARACTERISTIC = 1
    """A metrological characteristic. Its limit is the procedure's or the verifier's."""
    STEP = 2
    """Something that the verifier enters: an inspection, a reading, a version."""
    CONDITION = 3
    """A requirement on the verification itself, such as the number of runs."""


class Bound(Enum):
    """Whether a limit is a maximum or a minimum. The value is the sign that the protocol prints before it."""

    MOST = "≤"
    LEAST = "≥"


@dataclass(frozen=True)
class Check:
    """One check. Its cells are named `value_<key>`, `norm_<key>`, `unit_<key>`, `title_<key>` and `status_<key>`.

    A characteristic takes its limit from the procedure or the verifier, so it sets no `norm`. A typed limit above
    `greatest_limit` is refused. The value is compared with the limit as `bound` says, unless the formula `holds`
    replaces that comparison. The formula `lacks` is true while there is no value. `digits` is the number of printed
    digits, and 0 prints the value as entered. With `is_optional`, a missing value makes the check informative.

    `rests_on` lists the roles, inputs and checks that it depends on. While a fault or an unanswered doubt concerns one
    of them, the check is not judged. A condition that `asks_for` a role's recordings applies only while a limited check
    depends on that role, unless it `is_required`.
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
    """A text to print in the protocol's column of units, such as a program's name."""
    free_words: str = NOT_LIMITED
    """What the protocol prints in place of the limit when there is none."""
    items: Sequence[str] = ()
    """The points that the procedure lists under this check. They are printed after its title."""
    is_rounded: bool = False
    """Whether `compared_<key>` is judged: the value, rounded to the last place of the limit in `written_<key>`."""
    is_required: bool = False
    clause: str = ""
    applies: str = ""

    @property
    def is_characteristic(self) -> bool:
        return self.kind is CheckKind.CHARACTERISTIC

    @property
    def unit_follows_files(self) -> bool:
        """Whether its unit is the files' unit.

        Its limit then needs a unit, unless the procedure gives the detector's.
        """
        return isinstance(self.unit, Formula) and "noise_unit" in self.unit.text

    @property
    def is_from_findings(self) -> bool:
        """Whether its value comes from the rules. The rules cannot read such a value, as that would be circular."""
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
    """The condition that a role has at least `least` recordings. It applies while a limited check depends on them."""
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
    """A test of whether the check applies and is not «не нормируется». It serves as an Input's `required`."""
    return lambda evidence: key in evidence.checks and evidence.cells[f"norm_{key}"] != NOT_LIMITED
