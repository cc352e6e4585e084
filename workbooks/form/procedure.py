"""A verification procedure as data: a list of operations, and the detectors that they are done on.

docs/procedures.md describes its file.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from pyfuncs.detectors import ABSORBANCE
from pyfuncs.errors import ProcedureError
from pyfuncs.i18n import _
from pyfuncs.typed import folded
from pyfuncs.units import parse_unit
from workbooks.form.entries import EntryList, Offer, ProcedureEntry
from workbooks.keys import Keys
from workbooks.vocabulary import NOT_LIMITED

if TYPE_CHECKING:
    from workbooks.form import Form
    from workbooks.form.simulated import Demo

Limit = float | str
"""A number in the check's unit, or a text with a unit of its own."""


@dataclass(frozen=True)
class Conditions:
    """One way to run a detector's control solution: mg/dm³, µL and cm³/min, and the rest in words."""

    substance: str
    solution: str
    concentration: float
    volume: float
    flow: float
    eluent: str = ""
    mode: str = ""
    baseline_mode: str = ""


@dataclass(frozen=True)
class Detector:
    """`response` is what a gas detector answers to: `mass`, `concentration` or `element`.

    `unit` is what the procedure prints; `per_volt` gives it for a baseline and for a peak recorded in volts.
    `limits` are by check. A check in `open_limits` needs a limit that the procedure does not state.
    `signal_to_noise` is `raman`, which is typed in, or `rms`, which is measured. `unlike_runs` are the traits in
    which the procedure makes this detector's baseline differ from its runs, each with how many times.
    """

    name: str
    aliases: tuple[str, ...] = ()
    response: str = ""
    unit: str = ""
    per_volt: tuple[float, float] = (0.0, 0.0)
    limits: Mapping[str, Limit] = field(default_factory=dict)
    manual_limits: Mapping[str, Limit] = field(default_factory=dict)
    open_limits: tuple[str, ...] = ()
    signal_to_noise: str = ""
    conditions: tuple[Conditions, ...] = ()
    unlike_runs: Mapping[str, float] = field(default_factory=dict)

    @property
    def channel_words(self) -> list[str]:
        """By which a channel's name may speak of it."""
        unit = parse_unit(self.unit)
        return [self.name, *self.aliases, *(ABSORBANCE if unit and unit.quantity == "AU" else ())]


@dataclass(frozen=True)
class Setup:
    """A detector as it is verified: under one set of conditions, numbered from 1, and with one kind of dosing."""

    detector: Detector
    number: int = 1
    is_manual: bool = False

    @property
    def conditions(self) -> Conditions | None:
        return self.detector.conditions[self.number - 1] if self.detector.conditions else None


@dataclass(frozen=True, kw_only=True)
class Operation:
    """One line of a procedure's table of operations. A subclass is one module of workbooks/operations.

    `clause` is cited beside its checks, and `clauses` gives single checks their own. With `only` it is done at the
    `primary` or the `periodic` verification alone. `omit` leaves checks out. If it is `required`, its recordings are
    needed even when no limit rests on them. `needs` are the kinds of operations that it builds on. One that
    `is_of_instrument` is done once, and not for each detector. One that `takes_more_peaks` lets the verifier name
    others beside the control peaks.

    The sheet Методика has it under its `heading`, with a row for each of its `entries` and `lists`. It starts from
    the `usual` table there, and `offers` are its lines under «Другая методика…».
    """

    kind: ClassVar[str]
    needs: ClassVar[Sequence[str]] = ()
    is_repeatable: ClassVar[bool] = False
    is_of_instrument: ClassVar[bool] = False
    takes_more_peaks: ClassVar[bool] = False
    heading: ClassVar[str] = ""
    entries: ClassVar[Sequence[ProcedureEntry]] = ()
    lists: ClassVar[Sequence[EntryList]] = ()
    usual: ClassVar[Mapping[str, Any]] = {}
    offers: ClassVar[Sequence[Offer]] = ()
    clause: str = ""
    clauses: Mapping[str, str] = field(default_factory=dict)
    only: str = ""
    omit: tuple[str, ...] = ()
    required: bool = False

    @classmethod
    def read(cls, keys: Keys) -> Self:
        """From its table in the file. The keys that every operation has are read by the caller."""
        return cls()

    def declare(self, form: "Form") -> None:
        """Add its inputs, roles, checks, rules and blocks of sheets."""
        raise NotImplementedError

    def simulate(self, demo: "Demo") -> None:
        """Add what a good instrument would give: recordings and entries."""


Kind = TypeVar("Kind", bound=Operation)


@dataclass(frozen=True)
class Procedure:
    """An `assessment` only judges readiness. `instrument_limits` are the checks whose limits are in the instrument's
    own documents. With `open_ambient` the verifier gives the allowed conditions. `table` is the file, in format 2.

    One with the title of a `report` is an assessment too, and any of its operations can be switched off. `rounding`
    says whether results are rounded to their limits' last place at first; with None that is not on offer.
    """

    id: str
    title: str
    document: str
    operations: tuple[Operation, ...]
    detectors: tuple[Detector, ...]
    assessment: bool = False
    interval_months: int = 12
    instrument_limits: tuple[str, ...] = ()
    ambient: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    ambient_clause: str = ""
    open_ambient: bool = False
    table: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    report: str = ""
    rounding: bool | None = None

    def detector(self, wanted: str) -> Detector:
        """With only one detector there is no need to name it."""
        for detector in self.detectors:
            if folded(wanted) in map(folded, (detector.name, *detector.aliases)):
                return detector
        if not folded(wanted) and len(self.detectors) == 1:
            return self.detectors[0]
        message = _("{procedure} has no detector «{name}». Choose one of {known}.")
        if not wanted:
            message = _("{procedure} needs --detector, one of {known}.")
        raise ProcedureError(
            message.format(procedure=self.id, name=wanted, known=", ".join(one.name for one in self.detectors))
        )

    def operation(self, kind: type[Kind]) -> Kind | None:
        return next((one for one in self.operations if isinstance(one, kind)), None)

    @property
    def work(self) -> str:
        """What is done, as the stem that «поверка», «оценка» and «проверка» have."""
        return "проверк" if self.report else "оценк" if self.assessment else "поверк"

    @property
    def is_gas(self) -> bool:
        return any(detector.response for detector in self.detectors)

    @property
    def setups(self) -> list[Setup]:
        dosings = (False, True) if any(one.manual_limits for one in self.detectors) else (False,)
        return [
            Setup(detector, number, is_manual)
            for detector in self.detectors
            for number in range(1, max(1, len(detector.conditions)) + 1)
            for is_manual in dosings
        ]

    def stated_limit(self, setup: Setup, key: str) -> Limit:
        """An empty text where the verifier must give it."""
        limits = {**setup.detector.limits, **(setup.detector.manual_limits if setup.is_manual else {})}
        return limits.get(key, "" if key in (*setup.detector.open_limits, *self.instrument_limits) else NOT_LIMITED)
