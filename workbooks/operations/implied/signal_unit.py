"""The signal's unit, and the factors that take it to the one in which the procedure states its limits."""

from dataclasses import dataclass

from pyfuncs.layers import LAST_UNIT
from pyfuncs.roles import UNICHROM_ROLES, Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, fault, remark
from pyfuncs.units import conversion_factor, parse_unit
from workbooks.form import Form
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation, Setup
from workbooks.formulas import Formula, first_of, layer_property, or_blank, typed_or
from workbooks.operations.repeatability import Repeatability
from workbooks.rules.limits import FROM_THE_SHEET
from workbooks.vocabulary import InputKind, Lifetime

_RECORDED = {"noise": "шума", "peak": "пиков"}


@fault(
    "unconverted",
    "единица «{signal}» не переводится в «{printed}»: задайте множитель",
    "Введите, сколько единиц методики в одной единице файла, по настройке выхода детектора (unit_factor)",
)
def unconverted(evidence: Evidence) -> Outcome:
    details = {"signal": evidence.text("signal_unit"), "printed": evidence.text("printed_unit")}
    return evidence.number("needs_factor") != 0 and Found(details, cell="unit_factor")


@remark("factor_typed", "множитель единицы задан поверителем", FROM_THE_SHEET)
def factor_typed(evidence: Evidence) -> Outcome:
    return bool(evidence.number("unit_factor")) and evidence.number("unit_factor") == evidence.number("noise_factor")


@remark("range_typed", "шкала детектора задана поверителем", FROM_THE_SHEET)
def range_typed(evidence: Evidence) -> Outcome:
    return any(evidence.number(f"{what}_range") is not None for what in _RECORDED)


def _of_signal(form: Form, name: str, otherwise: str = '""') -> Formula:
    """A formula for a property of the first loaded layer. A rule checks that the other layers agree."""
    for role in (*(x for x in form.layers if x not in UNICHROM_ROLES), Role.NOISE, Role.SERIES, Role.TRIAL):
        if role in form.layers:
            otherwise = layer_property(
                name, f"MIN({role.layers_name})" if role.is_series else role.layers_name, otherwise
            )
    return Formula(otherwise)


def _base_unit(setup: Setup) -> str:
    unit = parse_unit(setup.detector.unit)
    return unit.quantity if unit else ""


def _unit_size(setup: Setup) -> float:
    """The size of the procedure's unit in base units: 0.001 for «мВ»."""
    return conversion_factor(setup.detector.unit, base) if (base := _base_unit(setup)) else 1.0


def _declare_table_factors(form: Form) -> tuple[str, str]:
    """Adds the factors for heights and areas, and returns the formulas of their units.

    The tables use the procedure's unit, or the signal's unit while that cannot be converted.
    """
    series = form.procedure.operation(Repeatability)
    per_second, area = ("*used_flow*1000/60", "мкл") if series and series.areas_by_volume else ("", "с")
    label = "Множитель для {} в таблицах: из тысячных долей единицы сигнала"
    form.add_step("height_factor", label.format("высоты"), Formula('IF(peak_factor="",1,peak_factor)/1000'))
    form.add_step("area_factor", label.format("площади"), or_blank(f"height_factor{per_second}"))
    form.tell_rules("height_factor", "area_factor")
    return 'IF(peak_factor="",signal_unit,printed_unit)', f'printed_height_unit&"·{area}"'


@dataclass(frozen=True)
class SignalUnit(Operation):
    kind = "signal_unit"

    def declare(self, form: Form) -> None:
        last_year = form.record_property(f"{LAST_UNIT}_words", '"усл. ед."')
        form.add_step("signal_unit", "Единица сигнала", _of_signal(form, "SignalUnit", last_year), is_field=True)
        form.add_step("peak_unit", "Единица высоты: её тысячная доля", _of_signal(form, "PeakUnit", '"10⁻³ усл. ед."'))
        form.add_step("area_unit", "Единица площади", Formula('peak_unit&"·с"'), watch=None)
        form.tell_rules("signal_unit", "noise_factor", "peak_factor")
        unit: Formula = Formula("signal_unit")
        factors: dict[str, Formula | float] = dict.fromkeys(_RECORDED, 1)
        if any(detector.unit for detector in form.procedure.detectors):
            unit, factors = Formula('IF(preset_unit="",signal_unit,preset_unit)'), {**self._declare_conversion(form)}
        form.add_step("printed_unit", "Единица сигнала по методике", unit)
        for what, words in _RECORDED.items():
            form.add_step(
                f"{what}_factor", f"Множитель для {words}: из единицы сигнала в единицу методики", factors[what]
            )
        units = ("peak_unit", "area_unit") if form.procedure.is_gas else _declare_table_factors(form)
        for (quantity, words), own in zip({"height": "высоты", "area": "площади"}.items(), units, strict=True):
            form.add_step(f"printed_{quantity}_unit", f"Единица {words} в таблицах", Formula(own), is_field=True)

    def _declare_conversion(self, form: Form) -> dict[str, Formula]:
        """A baseline and a peak may be recorded on different ranges, so each has its own factor."""
        form.add_preset("unit", lambda setup: setup.detector.unit)
        form.add_preset("base_unit", _base_unit)
        form.add_step("base_unit", "Единица сигнала без приставки", _of_signal(form, "BaseUnit"))
        form.add_step("base_factor", "Множитель для перевода в неё", _of_signal(form, "UnitFactor"))
        is_needed = f'noise_factor="",{form.record_property("LayerCount", "0")}>0' + (
            f",NOT({form.waiver})" if form.waiver else ""
        )
        form.add_step("needs_factor", "1, если единица не переводится сама", Formula(f"IF(AND({is_needed}),1,0)"))
        hint = Formula('"сколько «"&printed_unit&"» в одном «"&signal_unit&"»"')
        label, shown = "Множитель единицы, если она не переводится сама", ["needs_factor", "unit_factor"]
        entry = Input(
            "unit_factor",
            label,
            InputKind.POSITIVE,
            hint,
            lifetime=Lifetime.VERIFICATION,
            is_large=True,
            of_files=True,
            shown_if=shown,
        )
        form.add_inputs(Section.PROCESSING, entry)
        form.tell_rules("needs_factor", "printed_unit")
        form.rules += [unconverted, factor_typed]
        has_ranges = any(any(detector.per_volt) for detector in form.procedure.detectors)
        if has_ranges:
            self._declare_ranges(form)
        factors, converted = {}, "base_factor"
        if any(_unit_size(setup) != 1 for setup in form.procedure.setups):
            converted += "/" + form.add_preset("unit_size", _unit_size)
        for what in _RECORDED:
            per_volt = typed_or(f"{what}_range", f"preset_{what}_per_volt").text
            cases = [('preset_unit=""', "1"), ("base_unit=preset_base_unit", converted)]
            cases += [(f'AND(base_unit="V",N({per_volt})>0)', f"base_factor*{per_volt}")] if has_ranges else []
            factors[what] = Formula(first_of(*cases, ("N(unit_factor)>0", "unit_factor")))
        return factors

    def _declare_ranges(self, form: Form) -> None:
        form.add_preset("noise_per_volt", lambda setup: setup.detector.per_volt[0])
        form.add_preset("peak_per_volt", lambda setup: setup.detector.per_volt[1])
        for what, words in _RECORDED.items():
            key, preset = f"{what}_range", f"preset_{what}_per_volt"
            label, shown = f"Шкала при записи {words}, ед. на вольт", [preset, "base_unit~V", key]
            form.add_inputs(
                Section.PROCESSING,
                Input(key, label, InputKind.POSITIVE, Formula(preset), is_large=True, shown_if=shown),
            )
        form.rules.append(range_typed)
