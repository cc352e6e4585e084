"""A gas chromatograph's detection limit, on Сходимость."""

from workbooks.procedures.gas import GasProcedure, Response
from workbooks.sheets.formulas import Formula, echo, first_of, quoted, when_numbers, when_positive
from workbooks.sheets.page import Box, Page
from workbooks.sheets.series import write_term as term

PHOSPHORUS, SULPHUR = "P", "S"
_ELEMENT_SHARES = {PHOSPHORUS: 0.118, SULPHUR: 0.122}  # by mass, in methyl parathion (метафос)


def write_detection_limit(page: Page, procedure: GasProcedure) -> None:
    page.section("Предел детектирования")
    term(page, "δN", Formula('"Уровень флуктуационных шумов, "&signal_unit'), echo("noise"), "science")
    term(page, "C₀", "Массовая концентрация контрольного вещества в пробе, мг/см³", echo("concentration"))
    term(page, "V₀", "Объём вводимой пробы, см³", echo("volume"))
    term(page, "D", "Коэффициент деления потока на входе в колонку", echo("read_split"))
    mass = when_positive("concentration*volume/read_split", "concentration", "volume", "read_split")
    term(page, "G", "Масса вещества, попадающего в детектор, G = C₀·V₀/D, мг", mass, "science", "mass_mg")
    page.five_digits(page.row, page.row, page.width - 1, page.width - 1)
    area = page.shown_value(
        when_numbers("ABS(series_mean_area)", "series_mean_area").text, "control_area", 1, "box center size"
    )
    page.line(
        Box("S", 2, "box center italic"), Box(Formula('"Средняя площадь пика, "&shown_unit&"·с"'), 7, "box fit"), area
    )
    page.shown_if = 'OR(cmin_unit="г/см³",detector="")'
    term(page, "j", "Объёмная скорость газа-носителя, см³/с", when_positive("flow/60", "flow"), "0.000", "flow_per_s")
    page.shown_if = ""

    def detectors(response: Response) -> list[str]:
        return [detector.name for detector in procedure.detectors if detector.response is response]

    def is_chosen(response: Response) -> str:
        return f"OR({','.join([f'detector={quoted(name)}' for name in detectors(response)] or ['FALSE'])})"

    # Milligrams over thousandths of the signal's unit: the two thousands cancel, leaving grams.
    per_second = when_positive("2*noise*mass_mg/control_area", "noise", "mass_mg", "control_area")
    cases = [
        ("cmin_mass", Response.MASS, "", "2·δN·G/S", "г/с", Formula(f'IF(mixed_units=1,"",{per_second.text})')),
        (
            "cmin_concentration",
            Response.CONCENTRATION,
            "",
            "2·δN·G/(S·j)",
            "г/см³",
            when_positive("cmin_mass/flow_per_s", "cmin_mass", "flow_per_s"),
        ),
    ]
    for (element, share), word in zip(_ELEMENT_SHARES.items(), ("phosphorus", "sulphur"), strict=True):
        printed = f"{share:g}·2·δN·G/S".replace(".", ",")
        value = when_positive(f"{share}*cmin_mass", "cmin_mass")
        cases.append((f"cmin_{word}", Response.ELEMENT, element, printed, f"г{element}/с", value))
    chosen = []
    for name, response, element, printed, unit, value in cases:
        applies = f"AND({is_chosen(response)},element={quoted(element)})" if element else is_chosen(response)
        page.part(printed, value.text, name)
        chosen.append((f"{page.part('Применима', f'IF({applies},1,0)')}=1", name, unit, printed))
    formula = first_of(*((applies, quoted(f" = {printed}")) for applies, _name, _unit, printed in chosen))
    unit = first_of(*((applies, quoted(unit)) for applies, _name, unit, _printed in chosen), otherwise='"—"')
    limit = Formula(first_of(*((applies, name) for applies, name, _unit, _printed in chosen)))
    page.line(
        Box(Formula(f'"Предел детектирования "&detector&": Cmin"&{formula}&", "&cmin_unit'), 9, "box bold"),
        Box(limit, 1, "box bold center science", "cmin", limit="detection_limit"),
        height=17,
        working=[Box(Formula(unit), name="cmin_unit")],
    )
    page.note("Перед подстановкой G переводится в граммы, а δN и S — в одну единицу сигнала.")
