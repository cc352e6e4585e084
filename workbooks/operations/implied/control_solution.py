"""A liquid chromatograph's control solution and its mode. An empty input stands for what the procedure states."""

from dataclasses import dataclass
from functools import partial

from pyfuncs.peaks.naming import PeakName
from pyfuncs.quantities import parse_quantity, split_quantity
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import MEASURED, Found, Outcome, doubt, fault, remark
from pyfuncs.typed import figure_words, folded
from pyfuncs.units import conversion_factor, parse_unit
from workbooks.form import PROTOCOL, TRIAL_SHEET, Form
from workbooks.form.checks import is_limited
from workbooks.form.inputs import Choices, Input, Section
from workbooks.form.procedure import Conditions, Operation, Setup
from workbooks.form.simulated import Demo, SimulatedInstrument
from workbooks.formulas import Formula, echo, typed_or
from workbooks.layout import Watch
from workbooks.operations.baseline import Baseline
from workbooks.operations.detection_limit import SAMPLE
from workbooks.operations.repeatability import Repeatability
from workbooks.operations.solutions import Solutions
from workbooks.rules.headers import other_concentration, other_volume
from workbooks.sheets.page import Box, Page
from workbooks.sheets.protocol import write_detail
from workbooks.vocabulary import AUTOMATIC, MANUAL
from workbooks.vocabulary import InputKind as Kind

_TERMS = {
    "concentration": ("Массовая концентрация", "мг/дм³"),
    "volume": ("Объём пробы", "мкл"),
    "flow": ("Скорость потока элюента", "см³/мин"),
}
_MODES = {"eluent": "Элюент", "baseline_mode": "Режим для шума", "mode": "Режим для пиков"}
_DOSINGS: Choices = {AUTOMATIC: ("auto", "automatic"), MANUAL: ("manual",)}
_UNITS_ADVICE = "Объём вводят в мкл, концентрацию — в мг/дм³, поток — в см³/мин"
_UNREADABLE = 999
_FILE_UNITS = {"AU": "mAU", "RIU": "µRIU", "S": "µS", "A": "pA", "C": "nC", "V": "mV"}
_HALF_WIDTH_S = 6.0
_DEMO_CONDITIONS = Conditions("кофеин в воде", "", 10, 20, 1)


def _times_off(form: Form, evidence: Evidence) -> dict[str, float]:
    """For each input of the sample, the factor by which it differs from the procedure's value, up or down."""
    setup = form.setup(evidence)
    if setup is None or setup.conditions is None:
        return dict.fromkeys(_TERMS, 1.0)
    pairs = {key: (evidence.number(f"used_{key}") or 0.0, getattr(setup.conditions, key)) for key in _TERMS}
    return {key: max(used / own, own / used) if used > 0 else _UNREADABLE for key, (used, own) in pairs.items()}


def _farthest(form: Form, evidence: Evidence, least: float) -> Found | None:
    key, times = max(_times_off(form, evidence).items(), key=lambda pair: pair[1])
    setup = form.setup(evidence)
    if times <= least or setup is None:
        return None
    stated = figure_words(getattr(setup.conditions, key), is_exact=True)
    used = figure_words(evidence.number(f"used_{key}") or 0.0, is_exact=True)
    return Found({"term": f"{_TERMS[key][0].lower()} {used} {_TERMS[key][1]} вместо {stated}"}, cell=key)


@fault(
    "solution_far",
    "концентрация по листу растворов далека от заданной методикой",
    "Навеску вводят в мг, концентрацию — в мг/дм³, долю — от 0 до 1",
    SAMPLE,
)
def solution_far(form: Form, evidence: Evidence) -> Outcome:
    return not evidence.is_filled("concentration") and _times_off(form, evidence)["concentration"] > 2


@fault("sample_units", "проба отличается от методики в сотни раз: {term}", _UNITS_ADVICE, SAMPLE)
def sample_units(form: Form, evidence: Evidence) -> Outcome:
    return _farthest(form, evidence, 200)


@doubt(
    "sample_far",
    "проба не та, что в методике или в файлах: {term}",
    f"Введите то, что было на самом деле. {_UNITS_ADVICE}",
    SAMPLE,
    [Role.SERIES.key, Role.TRIAL.key],
)
def sample_far(form: Form, evidence: Evidence) -> Outcome:
    is_said = sample_units.test(form, evidence) or solution_far.test(form, evidence)
    far = _farthest(form, evidence, 4) if evidence.resting_on(*SAMPLE) and not is_said else None
    named = evidence.resting_on(*SAMPLE) and other_concentration(evidence.number("used_concentration"), evidence)
    found = list(filter(None, (far, named or None, other_volume(evidence.number("used_volume"), evidence))))
    return bool(found) and Found({"term": "; ".join(one.details["term"] for one in found)}, cell=found[0].cell)


@remark("sample_changed", "отступление от методики: {terms}", "Проверьте эти значения на листе «Ввод»")
def sample_changed(form: Form, evidence: Evidence) -> Outcome:
    """A prepared solution is never exactly nominal, so its concentration may differ by 10 % without a remark."""
    setup, off = form.setup(evidence), _times_off(form, evidence)
    changed = [_TERMS[key][0] for key, times in off.items() if times > (1 if evidence.is_filled(key) else 1.1)]
    for key, title in _MODES.items():
        stated, typed = folded(str(_stated(key, setup))), folded(evidence.text(key))
        if stated and typed not in ("", stated):
            changed.append(title)
    return bool(changed) and Found({"terms": ", ".join(changed).lower()})


@fault("no_conditions", "для этого детектора нет условий с таким номером", "Исправьте номер условий", [MEASURED])
def no_conditions(form: Form, evidence: Evidence) -> Outcome:
    return evidence.is_filled("detector") and form.setup(evidence) is None and Found(cell="condition_set")


def _sample_words(evidence: Evidence) -> str:
    concentration, volume = evidence.number("used_concentration"), evidence.number("used_volume")
    if concentration is None or volume is None or not evidence.record.layers:
        return ""
    figures = (figure_words(one, is_exact=True) for one in (float(f"{concentration:.4g}"), volume))
    return "Проба: {} мг/дм³, {} мкл.".format(*figures)


def _stated(term: str, setup: Setup | None) -> str | float:
    value: str | float = getattr(setup.conditions, term) if setup and setup.conditions else ""
    return value


def _preset_hint(key: str) -> Formula:
    return Formula(f'IF(preset_{key}="","","пусто — по методике: "&preset_{key})')


def _write_mode(page: Page) -> None:
    prepared = "prepared_concentration" if page.form.procedure.operation(Solutions) else "preset_concentration"
    others = (
        ("Дозирование:", echo("dosing")),
        ("Элюент:", Formula("used_eluent")),
        ("Номер условий:", echo("condition_set")),
    )
    for (key, (title, unit)), (label, other) in zip(_TERMS.items(), others, strict=True):
        value = typed_or(key, prepared if key == "concentration" else f"preset_{key}")
        page.line(
            Box(f"{title}, {unit}:", 2, "fit"),
            Box(value, 1, "bold left fit line", f"used_{key}", Watch.MEASURED, title=f"{title} в расчёте, {unit}"),
            Box(label, 1, "right indent"),
            Box(other, 2, "bold left wrap line", grows=True),
        )
    for label, name in (("Режим для шума:", "used_baseline_mode"), ("Режим для пиков:", "used_mode")):
        page.line(Box(label), Box(Formula(name), 5, "small wrap", grows=True), shown_if=[name])


@dataclass(frozen=True)
class ControlSolution(Operation):
    kind = "control_solution"

    def declare(self, form: Form) -> None:
        for term in ("substance", *_TERMS, "eluent", "mode", "baseline_mode"):
            form.add_preset(term, partial(_stated, term))
        sets = dict.fromkeys(range(1, max(setup.number for setup in form.procedure.setups) + 1), ())
        form.add_inputs(
            Section.ONCE,
            Input("condition_set", "Номер условий", Kind.CHOICE, Formula("preset_substance"), 1, {**sets}),
            Input("dosing", "Дозирование", Kind.CHOICE, "автоматическое или ручное", AUTOMATIC, _DOSINGS),
        )

        def is_needed(evidence: Evidence) -> bool:
            setup = form.setup(evidence)
            return is_limited("detection_limit")(evidence) and setup is not None and setup.conditions is None

        form.add_inputs(
            Section.SAMPLE,
            Input("substance", "Контрольное вещество", hint="если не то, что указано выше"),
            *(
                Input(key, f"{title}, {unit}", Kind.POSITIVE, Formula(f"preset_{key}"), unit=unit, required=is_needed)
                for key, (title, unit) in _TERMS.items()
            ),
            *(Input(key, title, hint=_preset_hint(key)) for key, title in _MODES.items()),
        )
        for key, title in _MODES.items():
            form.add_step(f"used_{key}", title, typed_or(key, f"preset_{key}"), watch=None, is_field=True)
        substance = typed_or("substance", 'IF(preset_substance="",peak_name&"",preset_substance)')
        form.add_step("used_substance", "Контрольное вещество", substance, watch=None, is_field=True)
        form.tell_rules(*(f"used_{key}" for key in _TERMS), *_MODES)
        form.add_wording("processing", _sample_words)
        form.rules += [
            rule.given(form) for rule in (solution_far, sample_units, sample_far, sample_changed, no_conditions)
        ]
        form.add_block(TRIAL_SHEET, _write_mode, 0)
        form.add_block(PROTOCOL, lambda page: write_detail(page, "Дозирование:", echo("dosing")), 0)

    def simulate(self, demo: Demo) -> None:
        """Simulates an instrument that is well inside the procedure's limits."""
        detector, baseline, first = (
            demo.detector,
            demo.procedure.operation(Baseline),
            demo.procedure.operation(Repeatability),
        )
        conditions = detector.conditions[0] if detector.conditions else _DEMO_CONDITIONS
        stated = detector.limits.get("noise")
        printed_unit = detector.unit or (split_quantity(stated)[1] if isinstance(stated, str) else "")
        printed = parse_unit(printed_unit)
        unit = _FILE_UNITS[printed.quantity] if printed else "mAU" if "UV" in detector.aliases else "counts"
        scale = conversion_factor(printed_unit, unit) / (baseline.factor if baseline else 1) if printed else 1e3

        def limit(key: str, in_unit: str, otherwise: float) -> float:
            value = detector.limits.get(key, otherwise)
            return parse_quantity(value, in_unit) if isinstance(value, str) else value

        usual = 1e-9 if printed else 1e-3 if unit == "counts" else 3e-5
        noise, drift = scale * limit("noise", printed_unit, usual), scale * limit("drift", f"{printed_unit}/ч", usual)
        grams = 1e-9 * conditions.concentration * conditions.volume
        least = 120 * noise * grams / (limit("detection_limit", "г/см³", 1.0) * _HALF_WIDTH_S * conditions.flow)
        height, count = max(2 * least, 2000 * noise), first.runs.peaks if first else 1
        names = demo.peak_names(count, ["нафталин", "антрацен", "пирен"] if count > 1 else conditions.substance.split())
        peaks = [(148 + 25 * place, height * (1 + place / 10), _HALF_WIDTH_S) for place in range(count)]
        demo.instrument = SimulatedInstrument(
            unit, 50 * noise, noise / 12, drift / 3, peaks, 270 + 25 * max(0, count - 3), 0.2, 0.001, 0.003
        )
        demo.peaks = [PeakName(name, peak[0] + 1) for name, peak in zip(names, peaks, strict=True)]
        for key in ("noise", "drift", "detection_limit"):
            own = usual if printed else scale * usual
            demo.offer_limit(key, own if key != "detection_limit" else 120 * noise * grams / height)
        if not detector.conditions:
            demo.settings |= {key: str(getattr(conditions, key)) for key in _TERMS}
