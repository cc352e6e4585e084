"""The baseline's noise and drift: what the procedure prescribes, the inputs, the checks and the rules."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from types import MappingProxyType
from typing import Self

from pyfuncs.i18n import _
from pyfuncs.noise import AMPLITUDES, NoiseType
from pyfuncs.roles import Role
from pyfuncs.rules import baseline as baseline_rules
from pyfuncs.rules import edits, traits
from pyfuncs.rules.evidence import Evidence
from workbooks.form import TRIAL_SHEET, Form
from workbooks.form.checks import Bound, Check, CheckKind
from workbooks.form.entries import (
    Offer,
)
from workbooks.form.inputs import Input, Section, yes_no
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo, Injections
from workbooks.formulas import Formula, echo, first_of, layer_property, quoted, typed_or, words_of
from workbooks.keys import Keys
from workbooks.operations import baseline_entries, baseline_method
from workbooks.operations.baseline_sheet import write_baseline
from workbooks.operations.repeatability import Repeatability
from workbooks.operations.version import Version
from workbooks.vocabulary import InputKind as Kind
from workbooks.vocabulary import Lifetime

_NOISE_TYPES = set(map(int, AMPLITUDES))
_DEMO_S = 600


@dataclass(frozen=True)
class Baseline(Operation):
    """Noise and drift, from a baseline that lasts `minutes`, or `half_widths` of the control peak.

    With `window_s`, the noise window moves by its own length. Without it, the window is one half-width and moves by
    `step_s`. `compare_type` is another interpretation of the procedure's noise, printed for comparison. `other_types`
    are allowed too, and `program_types` gives the noise type for each program that a `version` operation names. If the
    method is `fixed`, another type, a shorter window or a filter is a fault instead of a doubt.

    `factor` multiplies noise and drift, and with `conversion` the verifier enters a divisor. With `slide_minutes`, a
    fragment that fails may be moved along the record in such steps. With `spike`, one spike may be left out.
    `all_figures` prints every type of noise.

    `unlike_runs` names the traits in which the baseline is meant to differ from the runs; a detector may add its own. A
    `zeroed` detector is set to zero before each record. With `of_every_detector`, even a detector with no limit of
    noise needs a baseline, and a short or missing one is then a remark.
    """

    kind = "baseline"
    heading = "Шум и дрейф нулевого сигнала"
    entries = baseline_entries.ENTRIES
    usual = MappingProxyType({"minutes": 30, "window_s": 20, "noise_type": 1, "drift_type": 6})
    offers = (Offer("Уровень шумов", "noise", is_usual=True), Offer("Дрейф нулевого сигнала", "drift", is_usual=True))
    noise_type: int
    drift_type: int
    minutes: float = 0.0
    half_widths: float = 0.0
    window_s: float = 0.0
    step_s: float = 0.0
    compare_type: int | None = None
    other_types: tuple[int, ...] = ()
    program_types: Mapping[str, int] = field(default_factory=dict)
    fixed: bool = False
    factor: float = 1.0
    conversion: bool = False
    slide_minutes: float = 0.0
    spike: bool = False
    all_figures: bool = False
    unlike_runs: traits.Expected = field(default_factory=dict)
    zeroed: bool = False
    of_every_detector: bool = False

    @classmethod
    def read(cls, keys: Keys) -> Self:
        if "minutes" in keys and "half_widths" in keys:
            raise keys.mistake("half_widths", _("give either this key or {other}, not both.").format(other="minutes"))
        length = "half_widths" if "half_widths" in keys and "slide_minutes" not in keys else "minutes"
        programs = keys.table("program_types", optional=True)
        return cls(
            keys.whole("noise_type", _NOISE_TYPES),
            keys.whole("drift_type", (int(NoiseType.DRIFT), int(NoiseType.CHROMATEC_DRIFT))),
            minutes=keys.number("minutes") if length == "minutes" else 0.0,
            half_widths=keys.number("half_widths", 0.0),
            window_s=keys.number("window_s", 0.0),
            step_s=keys.number("step_s", 0.0),
            compare_type=keys.whole("compare_type", _NOISE_TYPES) if "compare_type" in keys else None,
            other_types=keys.wholes("other_types", _NOISE_TYPES),
            program_types={name: programs.whole(name, _NOISE_TYPES) for name in programs.content},
            fixed=keys.flag("fixed"),
            factor=keys.number("factor", 1.0),
            conversion=keys.flag("conversion"),
            slide_minutes=keys.number("slide_minutes", 0.0),
            spike=keys.flag("spike"),
            all_figures=keys.flag("all_figures"),
            unlike_runs=keys.factors("unlike_runs", traits.BASELINE_TRAITS),
            zeroed=keys.flag("zeroed"),
            of_every_detector=keys.flag("of_every_detector"),
        )

    @property
    def allowed_types(self) -> list[int]:
        """The noise types that are allowed besides the procedure's own."""
        return [kind for kind in (self.compare_type, *self.other_types) if kind is not None]

    @property
    def rests_on(self) -> list[str]:
        """The roles that noise and drift depend on. They include the trial run if its half-width sets a length."""
        return [Role.NOISE.key] if self.window_s and self.minutes else [Role.NOISE.key, Role.TRIAL.key]

    def is_converted(self, form: Form) -> bool:
        """Whether the protocol gives noise and drift in another unit than the signal's, or with a factor."""
        return self.conversion or self.factor != 1 or any(one.unit for one in form.procedure.detectors)

    def declare(self, form: Form) -> None:
        form.add_role(Role.NOISE)
        self._declare_inputs(form)
        self._declare_steps(form)
        self._declare_checks(form)
        form.retired_reasons.append("baseline_level")
        form.tell_rules("noise", "drift", "used_begin", "used_end", "used_window", "used_step", "used_noise_type")
        form.marked_as_typed += ["noise", "drift"]
        form.rules += [
            *baseline_rules.RULES,
            *(traits.of_baseline(partial(self._expected, form)) if form.procedure.operation(Repeatability) else ()),
            edits.typed("noise_typed", ["noise"], "шум введён вручную"),
            edits.typed("drift_typed", ["drift"], "дрейф введён вручную"),
        ]
        baseline_method.declare(form, self)
        form.trial_pictures[Role.NOISE] = 'InsertPicture(noise_layer,"Нулевой сигнал",{},N(used_begin),N(used_end))'
        form.add_block(TRIAL_SHEET, partial(write_baseline, own=self), 30)

    def _expected(self, form: Form, evidence: Evidence) -> traits.Expected:
        setup = form.setup(evidence)
        zeroed = {"level": math.inf} if self.zeroed else {}
        return {**zeroed, **self.unlike_runs, **(setup.detector.unlike_runs if setup else {})}

    def _declare_inputs(self, form: Form) -> None:
        end = f"пусто — {self.minutes:g} мин" if self.slide_minutes else "пусто — до конца записи"
        window = f"пусто — {self.window_s:g}" if self.window_s else "пусто — полуширина контрольного пика"
        step = "пусто — равен окну" if self.window_s else "пусто — одна точка"
        types = {int(kind): () for kind in AMPLITUDES}
        default = None if self.program_types else self.noise_type
        form.add_inputs(
            Section.PROCESSING,
            Input(
                "noise_begin",
                "Начало фрагмента для шума, с",
                Kind.NUMBER,
                "пусто — с начала записи",
                lifetime=Lifetime.VERIFICATION,
                unit="с",
            ),
            Input(
                "noise_end",
                "Конец фрагмента для шума, с",
                Kind.NOT_NEGATIVE,
                end,
                lifetime=Lifetime.VERIFICATION,
                unit="с",
            ),
            Input("noise_window", "Окно шума, с", Kind.POSITIVE, window, unit="с"),
            Input("noise_step", "Шаг окна, с", Kind.NOT_NEGATIVE, step, self.step_s or None),
            Input(
                "noise_type",
                "Способ определения шума (код)",
                Kind.CHOICE,
                words_of("noise_hint"),
                default,
                {**types},
                required=not self.fixed and not self.program_types,
            ),
        )
        if self.spike:
            form.add_inputs(
                Section.PROCESSING,
                yes_no("spike", "Исключать один случайный выброс", "об этом будет сказано в протоколе", "да"),
            )
        if self.conversion:
            form.add_inputs(
                Section.PROCESSING,
                Input(
                    "conversion",
                    "Коэффициент пересчёта K",
                    Kind.POSITIVE,
                    "на него делятся шум и дрейф",
                    1,
                    is_large=True,
                    of_files=True,
                    required=True,
                ),
                Input("converted_unit", "Единица сигнала после деления на K", hint="например, А или В"),
            )

    def _declare_steps(self, form: Form) -> None:
        for name, label, fact in (
            ("start", "Начало", "StartTime"),
            ("end", "Конец", "EndTime"),
            ("interval", "Шаг", "Interval"),
        ):
            form.add_step(
                f"record_{name}", f"{label} записи нулевого сигнала, с", Formula(layer_property(fact, "noise_layer"))
            )
        versions = [one for one in form.procedure.operations if isinstance(one, Version)]
        programs = {name: one.program_key for one in versions for name in one.programs}
        for name in self.program_types.keys() - programs.keys():
            message = _("this program is not listed in any «version» operation. Add it there.")
            raise Keys({}).mistake(f"program_types.{name}", message)
        cases = ((f"{programs[name]}={quoted(name)}", str(kind)) for name, kind in self.program_types.items())
        stated = Formula(first_of(*cases, otherwise=str(self.noise_type))) if self.program_types else self.noise_type
        form.add_step("stated_noise_type", "Способ определения шума по методике (код)", stated)
        used = echo("noise_type") if form.inputs["noise_type"].required else typed_or("noise_type", "stated_noise_type")
        form.add_step("used_noise_type", "Способ определения шума в расчёте (код)", used)
        form.tell_rules("stated_noise_type")
        unit = "printed_unit"
        if self.conversion:
            unit = 'IF(converted_unit<>"",converted_unit,printed_unit&IF(conversion=1,"","/K"))'
        form.add_step("noise_unit", "Единица шума", Formula(unit))
        if not all(detector.unit for detector in form.procedure.detectors):
            _declare_plain_unit(form)
        if self.minutes:  # a record of 30 minutes ends a sample or two before the thirtieth
            form.add_step(
                "baseline_slack",
                "Допуск на длительность записи: две точки, мин",
                Formula("(2*N(record_interval)+0.000001)/60"),
            )
            form.tell_rules("baseline_slack")
        if self.slide_minutes:
            self._declare_slide(form)

    def _declare_slide(self, form: Form) -> None:
        factor = "noise_factor" if self.factor == 1 else f"noise_factor/{self.factor!r}"
        limits = f"used_noise_type,norm_noise/{factor},{self.drift_type},norm_drift/{factor}"
        lengths = f"{60 * self.minutes:g},{60 * self.slide_minutes:g}"
        start = f"GetQuietStart(noise_layer,used_window,used_step,{lengths},{limits})"
        shift = Formula(f"IF(AND(N(noise_begin)=0,N(noise_end)=0),IFERROR({start}-record_start,0),0)")
        form.add_step("slide_s", "Сдвиг фрагмента до первого участка с шумом и дрейфом в норме, с", shift)

    def _declare_checks(self, form: Form) -> None:
        noise, drift = (f"converted_{name}" if self.is_converted(form) else name for name in ("noise", "drift"))
        rests_on = self.rests_on
        alive = Formula(f'IF(N({noise})>0,{noise},"")')  # a dead detector has no noise, and must not pass by it
        form.add_check(
            self, Check("noise", "Уровень флуктуационных шумов", alive, Formula("noise_unit"), rests_on=rests_on)
        )
        unit = Formula('noise_unit&"/ч"')
        form.add_check(
            self, Check("drift", "Дрейф нулевого сигнала", echo(drift), unit, rests_on=rests_on, may_be_zero=True)
        )
        length = Check(
            "baseline_length",
            "Длительность записи шума",
            echo("baseline_minutes" if self.minutes else "baseline_half_widths"),
            "мин" if self.minutes else "полуширин",
            CheckKind.CONDITION,
            self.minutes or self.half_widths,
            Bound.LEAST,
            "value_baseline_length+baseline_slack>=norm_baseline_length" if self.minutes else "",
            fails=False,
            asks_for=Role.NOISE,
        )
        form.add_check(self, length)

    def simulate(self, demo: Demo) -> None:
        demo.recordings[Role.NOISE] = Injections([0.0], 60 * self.minutes or _DEMO_S)


def _declare_plain_unit(form: Form) -> None:
    plain = Formula(f"IF(noise_unit=signal_unit,{layer_property('PlainUnit', 'noise_layer', 'noise_unit')},noise_unit)")
    form.add_step("plain_unit", "Она же в протоколе, без множителя: «мкВ» вместо «25 мкВ»", plain)
    factor = Formula("IF(plain_unit=noise_unit,1,ReadValue(noise_unit,plain_unit))")
    form.add_step("plain_factor", "Этот множитель", factor)
