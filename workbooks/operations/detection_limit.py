"""The detection limit: the least amount whose peak would be twice the noise."""

from dataclasses import dataclass
from typing import Self

from pyfuncs.i18n import _
from pyfuncs.roles import Role
from pyfuncs.rules.traits import TRIAL_HEIGHT, trial_unlike
from workbooks.form import Form
from workbooks.form.checks import Check
from workbooks.form.entries import Offer, ProcedureEntry, choice
from workbooks.form.procedure import Operation
from workbooks.formulas import Formula, echo, first_of, or_blank, when_numbers
from workbooks.keys import Keys
from workbooks.operations.baseline import Baseline
from workbooks.operations.quantities import Terms
from workbooks.operations.repeatability import Repeatability
from workbooks.sheets.page import Page

SAMPLE = ("concentration", "volume", "flow")
"""The inputs that give the injected amount. Any figure per amount of substance depends on them."""
_FORMULAS = {
    "response": "газовый: 2·δN·G/S",
    "area": "жидкостный по площади: 2·Δx·G·60/(S·V)",
    "height": "жидкостный по высоте: 2·Δx·G/(H·μ·V)",
}
_GAS = {"mass": "2·δN·G/S", "concentration": "2·δN·G/(S·j)", "element": "2·δN·G·k/S"}
ELEMENT_SHARES = {"P": 0.118, "S": 0.122}  # by mass, in methyl parathion (метафос)


@dataclass(frozen=True)
class DetectionLimit(Operation):
    """The detection limit, from the first control peak. `by` chooses the formula.

    With `response`, the formula follows the gas detector's type of response. For a liquid detector, `area` uses the
    series' mean area and `height` uses the trial run's height. The default is `response` for gas detectors and `area`
    for liquid ones.
    """

    kind = "detection_limit"
    needs = ("baseline", "repeatability")
    heading = "Предел детектирования"
    entries = (
        ProcedureEntry(
            "by", "Формула", choice(_FORMULAS), "пусто — для газовых по отклику детектора, иначе по площади"
        ),
    )
    offers = (Offer(heading, "detection_limit"),)
    by: str = ""

    @classmethod
    def read(cls, keys: Keys) -> Self:
        return cls(keys.text("by", "response", ("response", "area", "height")).replace("response", ""))

    def declare(self, form: Form) -> None:
        is_gas = not self.by and form.procedure.is_gas
        detectors = [x for x in form.procedure.detectors if not is_gas or self.kind in (*x.limits, *x.open_limits)]
        if any(bool(detector.response) != is_gas for detector in detectors):
            message = _("a detection limit needs either `by`, or a `response` of every detector, but not both.")
            raise Keys({}).mistake("detection_limit", message)
        peak = [Role.TRIAL.key, TRIAL_HEIGHT] if self.by == "height" else [Role.SERIES.key]
        baseline = form.procedure.operation(Baseline)
        rests_on = [*(baseline.rests_on if baseline else ()), *peak, *SAMPLE]
        unit = Formula("cmin_unit") if is_gas else "г/см³"
        form.add_check(
            self,
            Check("detection_limit", "Предел детектирования", echo("cmin"), unit, rests_on=rests_on, greatest_limit=1),
        )
        if is_gas:
            cases = (
                ('preset_response="mass"', '"г/с"'),
                ('preset_response="concentration"', '"г/см³"'),
                ('preset_response="element"', '"г"&element&"/с"'),
            )
            form.add_step("cmin_unit", "Единица предела детектирования", Formula(first_of(*cases, otherwise='"—"')))
            formulas = ((f'preset_response="{key}"', f'"{words}"') for key, words in _GAS.items())
            printed = Formula(first_of(*formulas, otherwise='"2·δN·G·k/(S·j)"'))
            form.add_step("cmin_formula", "Его формула для этого детектора", printed, watch=None)
        if self.by == "height":
            form.rules.append(trial_unlike)
        form.add_block(Role.SERIES.key, _write_for_gas if is_gas else self._write_for_liquid)

    def _write_for_liquid(self, page: Page) -> None:
        """Writes the calculation. A signal's unit that cannot be converted is used as it is, since it cancels out."""
        baseline = page.form.procedure.operation(Baseline)
        factor = f"{baseline.factor!r}*" if baseline and baseline.factor != 1 else ""
        unit = 'IF(noise_factor="",signal_unit,printed_unit)'
        series = page.form.procedure.operation(Repeatability)
        with page.shown_if(["!has_data", "cmin", "status_detection_limit<>word_info"]):
            page.section(_title(page))
            noise = Formula(f'IF(N(noise)>0,{factor}noise*IF(noise_factor="",1,noise_factor),"")')
            page.figure(
                "Уровень флуктуационных шумов, Δx",
                noise,
                Formula(unit),
                "science",
                "cmin_noise",
                title="Шум для предела детектирования",
            )
            page.figure("Массовая концентрация контрольного вещества, C", Formula("used_concentration"), "мг/дм³")
            page.figure("Объём пробы, Vдоз", Formula("used_volume"), "мкл")
            mass = when_numbers("used_concentration*used_volume/10^9", "used_concentration", "used_volume")
            page.figure("Масса контрольного вещества, G = 10⁻⁹·C·Vдоз", mass, "г", "science", "mass_g")
            page.figure("Скорость потока элюента, V", Formula("used_flow"), "см³/мин")
            if self.by == "height":
                height = when_numbers("ABS(trial_height)", "trial_height")
                page.figure("Высота пика при опробовании, H", height, Formula(unit), "size", "cmin_height")
                page.figure("Полуширина этого пика, μ", echo("trial_half_width"), "с", "0.00")
                printed, limit = "2·Δx·G·60/(H·μ·V)", "2*cmin_noise*mass_g*60/(cmin_height*trial_half_width*used_flow)"
            else:
                area = when_numbers(f"ABS({_mean_area(page)})", _mean_area(page))
                printed, limit, per = "2·Δx·G·60/(S·V)", "2*cmin_noise*mass_g*60/(cmin_area*used_flow)", "с"
                if series and series.areas_by_volume:
                    printed, limit, per = "2·Δx·G·1000/S", "2*cmin_noise*mass_g*1000/cmin_area", "мкл"
                page.figure("Средняя площадь пика, S", area, Formula(f'{unit}&"·{per}"'), "size", "cmin_area")
            _write_result(page, printed, limit, "г/см³")


def _mean_area(page: Page) -> str:
    return Terms.of_form(page.form).mean(Role.SERIES, page.form.series[Role.SERIES].keys_of("area")[0])


def _title(page: Page) -> str:
    return "Предел детектирования" + (" по пику 1" if page.form.series[Role.SERIES].peaks > 1 else "")


def _write_for_gas(page: Page) -> None:
    page.section(_title(page))
    page.figure("Уровень флуктуационных шумов, δN", Formula("noise"), Formula("signal_unit"), "science")
    page.figure("Массовая концентрация контрольного вещества в пробе, C₀", echo("concentration"), "мг/см³")
    page.figure("Объём вводимой пробы, V₀", echo("volume"), "см³")
    page.figure("Коэффициент деления потока на входе в колонку, D", Formula("read_split"))
    mass = or_blank(when_numbers("concentration*volume/read_split", "concentration", "volume", "read_split").text)
    page.figure("Масса вещества, попадающего в детектор, G = C₀·V₀/D", mass, "мг", "science", "mass_mg")
    page.figure("Средняя площадь пика, S", Formula(_mean_area(page)), Formula("area_unit"), "size")
    shares = first_of(*((f'element="{element}"', repr(share)) for element, share in ELEMENT_SHARES.items()))
    share = Formula(f'IF(preset_response="element",{shares},IF(preset_response="","",1))')
    by_element, by_flow = (["!detector", f"preset_response~{word}"] for word in ("element", "concentration"))
    page.figure("Массовая доля определяемого элемента в веществе, k", share, name="element_share", shown_if=by_element)
    flow = Formula('IF(preset_response="concentration",IF(N(flow)>0,flow/60,""),1)')
    page.figure("Объёмная скорость газа-носителя, j", flow, "см³/с", "0.000", "flow_per_s", shown_if=by_flow)
    # Milligrams over thousandths of the signal's unit: the two thousands cancel, leaving grams.
    limit = f"2*noise*mass_mg*element_share/(ABS({_mean_area(page)})*flow_per_s)"
    _write_result(page, Formula("cmin_formula"), limit, Formula("cmin_unit"))
    page.note("G дано в миллиграммах, а S — в тысячных долях единицы шума, поэтому результат получается в граммах.")


def _write_result(page: Page, printed: Formula | str, limit: str, unit: Formula | str) -> None:
    value, title = or_blank(f'IF(N(noise)>0,{limit},"")'), "Предел детектирования, Cmin"
    label = Formula(f'"{title} = "&{printed.text}') if isinstance(printed, Formula) else f"{title} = {printed}"
    page.figure(label, value, unit, "bold science", "cmin", "detection_limit", title=title)
