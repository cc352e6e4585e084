"""A procedure for liquid and ion chromatographs, which states its own conditions and limits."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pyfuncs.i18n import _
from pyfuncs.noise import AMPLITUDES
from pyfuncs.units import parse_unit
from workbooks.procedures.keys import Keys
from workbooks.procedures.model import CHECKS, Detector, Procedure
from workbooks.procedures.solutions import Budget, Solution, read_budget, read_solutions

SIGNAL_TO_NOISE = "signal_to_noise"
_OF_MIXTURES = ("noise", "drift", "rsd_time", "rsd_area", "change_area")


@dataclass(frozen=True)
class Conditions:
    """One way to run a detector's control solution: mg/dm³, µL and cm³/min, and the rest in words."""

    substance: str
    solution: str
    concentration: float
    volume: float
    flow: float
    eluent: str
    mode: str
    baseline_mode: str


@dataclass(frozen=True)
class LiquidDetector(Detector):
    """`unit` is what the procedure prints; `per_volt` gives it for a baseline and for a peak recorded in volts.

    `limits` are by check or step. A check in `open_limits` needs a limit that the procedure does not state.
    `signal_to_noise` is `raman`, which is typed in, or `rms`, which is measured.
    """

    unit: str
    per_volt: tuple[float, float]
    limits: Mapping[str, float]
    manual_limits: Mapping[str, float]
    open_limits: tuple[str, ...]
    signal_to_noise: str
    conditions: tuple[Conditions, ...]


@dataclass(frozen=True)
class Step:
    """What the verifier enters: a `confirm`ation, a `number` or a `version`.

    A number's least value may be each detector's own. `versions` give each program's least version.
    A step that `fails` rejects the instrument; another only keeps the verification incomplete.
    """

    key: str
    kind: str
    title: str
    clause: str
    fails: bool
    unit: str = ""
    least: float | None = None
    most: float | None = None
    versions: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class LiquidBaseline:
    """`factor` multiplies noise and drift. With `slide_minutes`, a failing fragment may move on by that much.

    `program_types` give the noise type under a program that a step of versions names.
    """

    minutes: float
    window_s: float
    other_types: tuple[int, ...]
    factor: float
    slide_minutes: float
    spike: bool
    program_types: Mapping[str, int]

    @property
    def is_simulated(self) -> bool:
        """A factor means that the baseline is recorded on a stand-in for the cell, and may be unlike the runs."""
        return self.factor != 1


@dataclass(frozen=True)
class LiquidProcedure(Procedure):
    """`detection_limit` is `height`, `area` or `none`. `own_method` is the clause that allows a lab's own method."""

    detectors: tuple[LiquidDetector, ...]
    baseline: LiquidBaseline
    detection_limit: str
    clauses: Mapping[str, str]
    steps: tuple[Step, ...]
    own_method: str
    solutions: tuple[Solution, ...]
    budgets: tuple[Budget, ...]

    @property
    def all_checks(self) -> tuple[str, ...]:
        ratio = [SIGNAL_TO_NOISE] * any(detector.signal_to_noise for detector in self.detectors)
        measured = _measured(self.detection_limit, self.runs.peaks)
        place = measured.index("rsd_time")
        return (*measured[:place], *ratio, *measured[place:])

    @property
    def preset_steps(self) -> tuple[str, ...]:
        """The steps whose least value depends on the detector."""
        return tuple(step.key for step in self.steps if any(step.key in one.limits for one in self.detectors))


def _measured(detection_limit: str, peaks: int) -> list[str]:
    return [
        key for key in (CHECKS if peaks == 1 else _OF_MIXTURES) if key != "detection_limit" or detection_limit != "none"
    ]


def liquid_procedure(keys: Keys, baseline: Keys, common: dict[str, Any]) -> LiquidProcedure:
    peaks = common["runs"].peaks
    formula = keys.text("detection_limit", among=("height", "area", "none") if peaks == 1 else ("none",))
    steps = tuple(map(_step, keys.tables("steps")))
    if not any((step.key, step.kind) == ("inspection", "confirm") for step in steps):
        raise keys.mistake("steps", _("one step must be a confirmation with the key inspection."))
    solutions = read_solutions(keys.tables("solutions", optional=True))
    limited = [*_measured(formula, peaks), SIGNAL_TO_NOISE]
    known = [*limited, *(step.key for step in steps if step.kind == "number")]
    clauses = keys.table("clauses")
    others = ("baseline_length", "runs", "repeat_interval", "ambient")
    programs = [name for step in steps if step.versions[1:] for name, _least in step.versions]
    by_program = baseline.table("program_types", optional=True)
    return LiquidProcedure(
        **common,
        detectors=tuple(
            one for table in keys.tables("detectors") for one in _detectors(table, known, limited, solutions)
        ),
        baseline=LiquidBaseline(
            baseline.number("minutes"),
            baseline.number("window_s"),
            baseline.wholes("other_types", set(map(int, AMPLITUDES))),
            baseline.number("factor", 1.0),
            baseline.number("slide_minutes", 0.0),
            baseline.flag("spike"),
            {name: by_program.whole(name, set(map(int, AMPLITUDES))) for name in programs if name in by_program},
        ),
        detection_limit=formula,
        clauses={key: clauses.text(key) for key in (*limited, *others) if key in clauses},
        steps=steps,
        own_method=keys.text("own_method", ""),
        solutions=solutions,
        budgets=tuple(read_budget(table, solutions) for table in keys.tables("budgets", optional=True)),
    )


def _step(keys: Keys) -> Step:
    kind = keys.text("kind", among=("confirm", "number", "version"))
    words = (keys.name("key"), kind, keys.text("title"), keys.text("clause"), keys.flag("fails", True))
    if kind == "number":
        return Step(
            *words, keys.text("unit", ""), keys.maybe_number("least", -math.inf), keys.maybe_number("most", -math.inf)
        )
    if kind == "confirm":
        return Step(*words)
    versions = keys.table("versions").all_texts()
    if not versions or not all(re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,4})?", text) for text in versions.values()):
        raise keys.mistake("versions", _('it must give each program its least version, like { Program = "5.73" }.'))
    return Step(*words, versions=tuple(versions.items()))


def _detectors(
    keys: Keys, known: list[str], limited: list[str], solutions: tuple[Solution, ...]
) -> list[LiquidDetector]:
    unit = keys.text("unit", "")
    parsed = parse_unit(unit)
    if unit and (parsed is None or parsed.power or parsed.multiple != 1):
        raise keys.mistake(
            "unit", _("«{value}» is not one of {known}.").format(value=unit, known="е.о.п., Б, ед.рефр., См, А, Кл, В")
        )
    tables = (keys.table("limits"), keys.table("manual_limits", optional=True))
    limits, manual = (
        {key: table.number(key) for key in among if key in table}
        for table, among in zip(tables, (known, limited), strict=True)
    )
    ratio, open_limits = keys.text("signal_to_noise", "", ("", "raman", "rms")), keys.texts("open_limits", (), limited)
    if not unit and {"noise", "drift"} & {*limits, *manual, *open_limits}:
        raise keys.mistake("unit", _("this key is missing. Add it."))
    if SIGNAL_TO_NOISE in limits and not ratio:
        raise keys.mistake("signal_to_noise", _("this key is missing. Add it."))
    if not (set(limits) & set(limited) or open_limits):
        raise keys.mistake("limits", _("it must not be empty."))
    per_volt = keys.number("per_volt", 0.0)
    conditions = tuple(
        Conditions(
            one.text("substance"),
            one.text("solution", "", ["", *(solution.key for solution in solutions)]),
            one.number("concentration"),
            one.number("volume"),
            one.number("flow"),
            one.text("eluent", ""),
            one.text("mode", ""),
            one.text("baseline_mode", ""),
        )
        for one in keys.tables("conditions")
    )
    volts = (per_volt, keys.number("peak_per_volt", per_volt))
    return [
        LiquidDetector(name, tuple(aliases), unit, volts, limits, manual, open_limits, ratio, conditions)
        for name, *aliases in keys.spellings("names")
    ]
