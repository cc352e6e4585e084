"""The conditions of verification. Outside their ranges nothing measured counts, but the instrument does not fail."""

from dataclasses import dataclass

from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Outcome, remark
from workbooks.form import Form
from workbooks.form.checks import is_limited
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import Formula
from workbooks.operations.number import End, in_range
from workbooks.vocabulary import InputKind, Lifetime

AMBIENT = {
    "air_temperature": ("Температура окружающего воздуха", "°C", (-50, 70)),
    "air_pressure": ("Атмосферное давление", "кПа", (50, 120)),
    "humidity": ("Относительная влажность", "%", (1.01, 100)),
    "voltage": ("Напряжение питающей сети", "В", (50, 500)),
    "frequency": ("Частота питающей сети", "Гц", (10, 500)),
}
"""With the bounds outside which an entry is in another unit: a humidity of 0,45 is what a spreadsheet makes of 45%."""
_ON_THE_CERTIFICATE = ("air_temperature", "air_pressure", "humidity")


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
        keys = [key for key in AMBIENT if key in (*_ON_THE_CERTIFICATE, *stated) or (is_open and key == "voltage")]
        for key in keys:
            title, unit, bounds = AMBIENT[key]
            hint = "обязательно" if key in stated else ""
            entry = Input(
                key,
                f"{title}, {unit}",
                InputKind.NUMBER,
                hint,
                lifetime=Lifetime.VERIFICATION,
                unit=unit,
                bounds=bounds,
                required=is_limited(key),
            )
            form.add_inputs(Section.EACH_TIME, entry)
            if is_open or key in stated:
                least, most = self._open_range(form, key) if is_open else stated[key]
                has_least = least != 0 or key == "air_temperature"  # «not over 80 %» is written as 0 to 80
                form.add_check(self, in_range(form, key, title, unit, least if has_least else None, most, fails=False))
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
        demo.settings |= {"air_temperature": "21", "air_pressure": "99.8", "humidity": "45", "voltage": "228"}
        demo.settings |= {key: str(round(sum(ends) / 2, 1)) for key, ends in demo.procedure.ambient.items()}
