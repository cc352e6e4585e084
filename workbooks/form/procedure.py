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
    """One set of conditions for a detector's control solution.

    `concentration` is in mg/dm³, `volume` in µL and `flow` in cm³/min.
    """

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
    """A detector that the procedure covers. A gas detector's `response` is to `mass`, `concentration` or an `element`.

    `unit` is the procedure's unit of signal. For files in volts, `per_volt` says how many such units one volt is, for
    the baseline and for peaks. `limits` are by the check's key, and the verifier must enter those in `open_limits`.
    `signal_to_noise` is `raman` for a typed ratio, or `rms` for a measured one. `unlike_runs` names the traits in which
    the procedure makes the baseline differ from the runs, each with the allowed factor.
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
        """The words by which a channel's name may refer to this detector."""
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
    """One line of a procedure's table of operations. Each subclass is a module of workbooks/operations.

    A subclass sets these. `kind` is its name in a procedure file. `needs` lists the kinds that must be declared before
    it. With `is_repeatable`, a file may list it twice. With `is_of_instrument`, it is done once for all detectors.
    `takes_more_peaks` lets the verifier name peaks besides the control peaks.

    On the sheet Методика it appears under its `heading`, with a row for each of its `entries` and `lists`. `usual` has
    the keys that it starts with there, and `offers` are its lines under «Другая методика…».

    A procedure file may set these for any operation. `clause` is cited beside its checks, and `clauses` gives single
    checks their own. `only` limits it to the `primary` or the `periodic` verification. `omit` leaves checks out. With
    `required`, its recordings are needed even when no limited check depends on them.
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
        """Reads the operation's own keys from the procedure file. A key that nothing reads is reported as a mistake."""
        return cls()

    def declare(self, form: "Form") -> None:
        """Add its inputs, roles, checks, rules and blocks of sheets."""
        raise NotImplementedError

    def simulate(self, demo: "Demo") -> None:
        """Add the recordings and inputs of a good instrument to the demo."""


Kind = TypeVar("Kind", bound=Operation)


@dataclass(frozen=True)
class Procedure:
    """A procedure. `table` is the content of its file, in format 2.

    An `assessment` only judges readiness, and gives no certificate. A procedure with a `report` title is also an
    assessment, and any of its operations can be switched off. `instrument_limits` lists the checks whose limits come
    from the instrument's documents. With `open_ambient`, the verifier enters the allowed ambient conditions. `rounding`
    is the default for rounding results to their limits' last place, and None does not offer that choice.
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
        """The detector with this name or alias. The name may be empty if the procedure has only one."""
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
        """The stem of «поверка», «оценка» or «проверка», whichever this procedure is."""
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
        """The limit that the procedure states for a check, or an empty text if the verifier must enter it."""
        limits = {**setup.detector.limits, **(setup.detector.manual_limits if setup.is_manual else {})}
        return limits.get(key, "" if key in (*setup.detector.open_limits, *self.instrument_limits) else NOT_LIMITED)
