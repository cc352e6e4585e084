"""The rows of Опробование that measure the baseline, whatever the kind of procedure."""

from collections.abc import Sequence

from pyfuncs.noise import NoiseType
from workbooks.procedures import Procedure
from workbooks.sheets.formulas import Formula, first_of, layer_property, or_blank, phrases, quoted, typed_over
from workbooks.sheets.page import Box, Content, Page
from workbooks.sheets.styles import DOUBTFUL

NOISE_METHODS = {
    NoiseType.PEAK_TO_PEAK: "амплитуда шума: среднее по окнам наибольшего отклонения точки от середины соседних",
    NoiseType.CHROMATEC_PEAK_TO_PEAK: "средний по окнам размах отклонений от прямой",
    NoiseType.RMS: "среднее по окнам СКО отклонений от прямой",
    NoiseType.STB: "Δx = 1,96·√(Σ(xᵢ − x̄)²/(n − 1)) по всему фрагменту, без вычитания дрейфа",
    NoiseType.NOISE: "Δx = 1,96·√(Σ(xᵢ − x̄)²/(n − 1)) в скользящем окне после вычитания прямой, среднее по окнам",
    NoiseType.NOISE_BAND: "полоса шума: Δx = 1,96·СКО в скользящем окне, умноженное на 2√3",
    NoiseType.GREATEST_PEAK_TO_PEAK: "наибольший по окнам размах отклонений от прямой",
    NoiseType.WHOLE_PEAK_TO_PEAK: "размах отклонений от прямой по всему фрагменту",
}
DRIFT_METHODS = {
    NoiseType.DRIFT: "наклон прямой, проведённой по фрагменту методом наименьших квадратов",
    NoiseType.CHROMATEC_DRIFT: "размах сигнала на фрагменте, делённый на его длительность",
}

NOISE_WORDS = {
    NoiseType.PEAK_TO_PEAK: "амплитуда",
    NoiseType.CHROMATEC_PEAK_TO_PEAK: "средний размах",
    NoiseType.RMS: "СКО",
    NoiseType.STB: "1,96·СКО без вычитания дрейфа",
    NoiseType.NOISE: "1,96·СКО в скользящем окне",
    NoiseType.NOISE_BAND: "полоса шума",
    NoiseType.GREATEST_PEAK_TO_PEAK: "наибольший размах",
    NoiseType.WHOLE_PEAK_TO_PEAK: "размах по всему фрагменту",
}
DRIFT_WORDS = {NoiseType.DRIFT: "наклон прямой", NoiseType.CHROMATEC_DRIFT: "размах за час"}

COVERED_S = "MAX(0,MIN(used_end,record_end)-MAX(used_begin,record_start))"
"""How much of the fragment the record holds."""
HAS_FRAGMENT = "COUNT(used_begin,used_end,record_end)=3"


def noise_words() -> str:
    """The chosen way of measuring noise."""
    names = (quoted(NOISE_WORDS.get(NoiseType(number), "?")) for number in range(1, max(NOISE_WORDS) + 1))
    return f'IFERROR(CHOOSE(used_noise_type,{",".join(names)}),"?")'


def figure(
    page: Page,
    label: Content,
    value: Content,
    style: str,
    name: str = "",
    *working: Box,
    limit: str = "",
    shown_if: str = "",
) -> None:
    boxes = Box(label, 5, "box fit"), Box(value, 1, f"box center fit {style}", name, limit=limit)
    page.line(*boxes, working=working, shown_if=shown_if)


def arguments(step: str) -> str:
    """The layer, window, step, begin and end of a noise function."""
    return f"noise_layer,N(used_window),N({step}),N(used_begin),N(used_end)"


def write_fragment(page: Page, begin: str, end: str, window: str, has_window: str = "") -> None:
    """The arguments are formulas for what holds while the input cells are empty."""

    def of_record(name: str, own: str) -> Box:
        return Box(Formula(layer_property(name, "noise_layer")), name=own)

    page.section("Шум и дрейф нулевого сигнала")
    # The same allowance as Trace.covers, since a record seldom ends on a round time.
    beyond = "MAX(record_start-used_begin,used_end-record_end)>MAX(1,2*record_interval)"
    outside = Box(Formula(f"IF(ISNUMBER(record_end),IFERROR(IF({beyond},1,0),1),0)"), name="fragment_outside")
    stretch = [layer_property(name, "noise_layer", "0") for name in ("FlatTo", "FlatFrom")]
    share = f"MAX(0,MIN({stretch[0]},used_end)-MAX({stretch[1]},used_begin)-20*record_interval)/(used_end-used_begin)"
    flat = Box(Formula(f"IFERROR({share},0)"), name="flat_share")
    first = Formula(f'IF(OR(noise_begin="",noise_begin=0),{begin},noise_begin)')
    working: Sequence[Box] = (of_record("StartTime", "record_start"), Box("начало записи"), outside, Box("вне записи"))
    figure(page, "Начало фрагмента, с", first, "0.0", "used_begin", *working)
    last = Formula(f'IF(OR(noise_end="",noise_end=0),{end},noise_end)')
    working = (of_record("EndTime", "record_end"), Box("конец записи"), flat, Box("доля без шума"))
    figure(page, "Конец фрагмента, с", last, "0.0", "used_end", *working)
    width, interval = Formula(f'IF(noise_window="",{window},noise_window)'), of_record("Interval", "record_interval")
    working = (interval, Box("шаг записи"))
    figure(page, "Окно, на котором определяется шум, с", width, "0.00", "used_window", *working, shown_if=has_window)


def write_noise_and_drift(page: Page, noise: str, drift: str, style: str) -> None:
    """In the signal's own unit. They may be judged as they stand, so their digits follow their limits."""

    def typed(name: str, own: str) -> tuple[Box, Box]:
        return Box(Formula(typed_over({name: own})), name=f"{name}_typed"), Box("введён вручную")

    kinds = ",".join(f"used_noise_type={kind.value}" for kind in NOISE_METHODS)
    level = Formula(f'IF({page.part("Это тип шума", f"OR({kinds})")},IFERROR({noise},""),"")')
    title = Formula('"Уровень флуктуационных шумов δN, "&signal_unit')
    figure(page, title, level, style, "noise", *typed("noise", noise), limit="noise")
    title = Formula('"Дрейф нулевого сигнала, "&signal_unit&"/ч"')
    figure(page, title, or_blank(drift), style, "drift", *typed("drift", drift), limit="drift")


def write_notes(page: Page, procedure: Procedure, more: Sequence[tuple[str, str]]) -> None:
    remarks = phrases(
        ("noise_typed=1", '"шум введён вручную"'),
        ("drift_typed=1", '"дрейф введён вручную"'),
        ("fragment_outside=1", '"фрагмент выходит за пределы записи"'),
        *more,
    )
    page.highlight(page.row, page.row, 0, 0, f'{page.cell(0)}<>""', DOUBTFUL)
    page.across(Formula(remarks), "bold fit", name="noise_remarks")
    cases = [(f"used_noise_type={kind.value}", quoted(text)) for kind, text in NOISE_METHODS.items()]
    method = "&".join(page.part("Описание типа", first_of(*cases[at : at + 2])) for at in range(0, len(cases), 2))
    page.note(Formula(f'"Шум: "&{method}&"."'))
    page.note(f"Дрейф: {DRIFT_METHODS[NoiseType(procedure.drift_type)]}.")
