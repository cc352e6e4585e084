"""A liquid chromatograph's detection limit, on Сходимость."""

from workbooks.procedures.liquid import LiquidProcedure
from workbooks.sheets.formulas import Formula, echo, when_numbers, when_positive
from workbooks.sheets.page import Box, Page
from workbooks.sheets.series import write_term as term


def write_detection_limit(page: Page, procedure: LiquidProcedure) -> None:
    if procedure.detection_limit == "none":
        return
    page.shown_if = "OR(has_data=0,COUNT(norm_detection_limit,cmin)>0)"
    page.section("Предел детектирования")
    # Where the unit cannot be converted it cancels out, so the signal's own serves.
    factors = ('IF(noise_factor="",1,noise_factor)', 'IF(peak_factor="",1,peak_factor)')
    unit = 'IF(noise_factor="",signal_unit,printed_unit)'
    noise = when_positive(f"{procedure.baseline.factor!r}*noise*{factors[0]}", "noise")
    term(page, "Δx", Formula(f'"Уровень флуктуационных шумов, "&{unit}'), noise, "science", "cmin_noise")
    term(page, "C", "Массовая концентрация контрольного вещества, мг/дм³", echo("printed_concentration"))
    term(page, "Vдоз", "Объём пробы, мкл", echo("used_volume"))
    mass = when_positive("1E-9*used_concentration*used_volume", "used_concentration", "used_volume")
    term(page, "G", "Масса контрольного вещества, G = 10⁻⁹·C·Vдоз, г", mass, "science", "mass_g")
    term(page, "V", "Скорость потока элюента, см³/мин", echo("used_flow"))
    term(
        page,
        "k",
        Formula(f'"Множитель для пиков, из «"&signal_unit&"» в «"&{unit}&"»"'),
        Formula(factors[1]),
        "science",
    )
    if procedure.detection_limit == "height":
        height = when_numbers(f"ABS(trial_height)/1000*{factors[1]}", "trial_height")
        term(page, "H", Formula(f'"Высота пика при опробовании, "&{unit}'), height, "science", "cmin_height")
        width = when_positive("trial_half_width/60", "trial_half_width")
        term(page, "μ₀,₅", "Ширина этого пика на половине высоты, мин", width, "0.000", "cmin_width")
        printed, size, terms = "2·Δx·G/(H·μ₀,₅·V)", "(cmin_height*cmin_width)", ["cmin_height", "cmin_width"]
    else:
        area = when_numbers(f"ABS(series_mean_area)/1000*{factors[1]}", "series_mean_area")
        term(page, "S", Formula(f'"Средняя площадь пика, "&{unit}&"·с"'), area, "science", "cmin_area")
        printed, size, terms = "2·Δx·G·60/(S·V)", "(cmin_area/60)", ["cmin_area"]
    limit = when_positive(f"2*cmin_noise*mass_g/{size}/used_flow", "cmin_noise", "mass_g", "used_flow", *terms)
    page.line(
        Box(f"Предел детектирования Cmin = {printed}, г/см³", 9, "box bold"),
        Box(
            Formula(f'IF(mixed_units=1,"",{limit.text})'), 1, "box bold center science", "cmin", limit="detection_limit"
        ),
        height=17,
        working=[Box("г/см³", name="cmin_unit")],
    )
    page.shown_if = ""
