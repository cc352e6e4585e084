"""The ambient conditions. Outside their ranges no measurement is judged, but the instrument does not fail."""

from dataclasses import dataclass, replace

from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Outcome, remark
from workbooks.form import Form
from workbooks.form.checks import is_limited
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import Formula
from workbooks.operations.number import End, in_range
from workbooks.vocabulary import RANGE_UNKNOWN, InputKind, Lifetime

AMBIENT = {
    "air_temperature": ("Температура окружающего воздуха", "°C", (-50, 70)),
    "air_pressure": ("Атмосферное давление", "кПа", (50, 120)),
    "humidity": ("Относительная влажность", "%", (1.01, 100)),
    "voltage": ("Напряжение питающей сети", "В", (50, 500)),
    "frequency": ("Частота питающей сети", "Гц", (10, 500)),
}
"""Each condition's title, unit and plausible range.

A value outside that range is in another unit: a spreadsheet turns a humidity of 45% into 0,45.
"""
_ON_THE_CERTIFICATE = {
    "air_temperature": "температура воздуха",
    "air_pressure": "атмосферное давление",
    "humidity": "влажность",
}


@remark(
    "no_ranges",
    "условия поверки не проверены: допустимые значения не заданы",
    "Введите их на листе «Ввод» по методике поверки",
)
def no_ranges(keys: list[str], evidence: Evidence) -> Outcome:
    has_range = any(evidence.number(f"{key}_{end}") is not None for key in keys for end in ("min", "max"))
    return any(evidence.number(key) is not None for key in keys) and not has_range


@dataclass(frozen=True)
class Ambient(Operation):
    kind = "ambient"
    is_of_instrument = True

    def declare(self, form: Form) -> None:
        stated, is_open = form.procedure.ambient, form.procedure.open_ambient
        if form.procedure.report and not (stated or is_open):
            return
        asked = [key for key in AMBIENT if key in stated or ((is_open or not stated) and key in _ON_THE_CERTIFICATE)]
        keys = [key for key in AMBIENT if key in (*_ON_THE_CERTIFICATE, *stated) or (is_open and key == "voltage")]
        spare = Section.INSTRUMENT if form.procedure.assessment else Section.REGISTER
        for key in keys:
            title, unit, bounds = AMBIENT[key]
            is_set = key in asked or is_open
            entry = Input(
                key,
                f"{title}, {unit}",
                InputKind.NUMBER,
                "обязательно" if key in stated else "" if is_set else "методикой не задано, но нужно для выгрузки",
                lifetime=Lifetime.VERIFICATION,
                unit=unit,
                bounds=bounds,
                required=is_limited(key),
            )
            form.add_inputs(Section.EACH_TIME if is_set else spare, entry)
            if key in asked and key in _ON_THE_CERTIFICATE:
                form.add_need(key, _ON_THE_CERTIFICATE[key])
            if is_open or key in stated:
                least, most = self._open_range(form, key) if is_open else stated[key]
                has_least = least != 0 or key == "air_temperature"  # «not over 80 %» is written as 0 to 80
                check = in_range(form, key, title, unit, least if has_least else None, most, fails=False)
                form.add_check(self, replace(check, free_words=RANGE_UNKNOWN) if is_open else check)
        if is_open:
            form.rules.append(no_ranges.given(keys))

    def _open_range(self, form: Form, key: str) -> tuple[End, End]:
        title, unit, (least, most) = AMBIENT[key]
        defaults = form.procedure.ambient.get(key, (None, None))
        for end, word, default, lowest in zip(
            ("min", "max"), ("от", "до"), defaults, (min(0, least), least), strict=True
        ):
            label = f"{title}, {unit}: {word}"
            form.add_inputs(
                Section.RANGES,
                Input(f"{key}_{end}", label, InputKind.NUMBER, "", default, unit=unit, bounds=(lowest, most)),
            )
        return Formula(f"{key}_min"), Formula(f"{key}_max")

    def simulate(self, demo: Demo) -> None:
        if demo.procedure.open_ambient or not demo.procedure.ambient:
            demo.settings |= {"air_temperature": "21", "air_pressure": "99.8", "humidity": "45", "voltage": "228"}
        demo.settings |= {key: str(round(sum(ends) / 2, 1)) for key, ends in demo.procedure.ambient.items()}
