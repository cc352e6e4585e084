"""The parts of Опробование that every kind of procedure has: its heading, files and control peak."""

from pyfuncs.functions.masks import Mask
from pyfuncs.layers import LAST_UNIT
from workbooks.procedures.model import NOISE_LAYER, REFERENCE_LAYER, TRIAL_LAYER
from workbooks.sheets import runs
from workbooks.sheets.formulas import (
    Formula,
    book_property,
    echo,
    first_of,
    layer_property,
    or_blank,
    quoted,
    typed_over,
)
from workbooks.sheets.heading import Plot, instrument_fields, write_fields, write_heading, write_pictures
from workbooks.sheets.page import Box, Page

WIDTHS = (19, 15, 17, 17, 17, 17)


def write_head(page: Page) -> None:
    write_heading(page, "Опробование", "Исследование статистических характеристик шума")
    write_fields(page, (1, 2, 2, 1), *instrument_fields()[:3], ("Дата:", _date(), "date"))
    write_fields(page, (1, 2, 1, 2), instrument_fields()[3], ("Колонка:", echo("column_type")))


def _date() -> Formula:
    return Formula(f'IF(verified_on="",{layer_property("Injected", "trial_layer")},verified_on)')


def write_files(page: Page) -> None:
    page.section("Файлы")
    stand_in = f'IF({layer_property("StandIn", "trial_layer", "0")}=1," (измерение из серии)","")'
    for layer, role, label, remark in (
        (REFERENCE_LAYER, "reference", "Образцовая хроматограмма:", '""'),
        (TRIAL_LAYER, "trial", "Опробование:", stand_in),
        (NOISE_LAYER, "noise", "Нулевой сигнал:", '""'),
    ):
        file = Formula(f"{layer_property('FileName', f'{role}_layer', quoted('—'))}&{remark}")
        number = Box(layer, name=f"{role}_layer")
        is_due = f'{page.cell(2)}<>"—"' * (role == "reference")
        page.line(Box(label, 2), Box(file, 4, "fit line"), working=[number], shown_if=is_due)


def write_peak(page: Page, picture_pt: int, with_means: bool = True) -> None:
    page.section("Контрольный пик")
    headings = (*(one.heading for one in runs.ONE_PEAK), "Полуширина пика, с")
    page.line(
        Box("Контрольное вещество", 2, "head"),
        *(Box(heading, 1, "head") for heading in headings),
        height=26,
        working=[
            Box(text, 1, "wrap")
            for text in (
                "Индекс пика",
                "Введён вручную",
                "Единица сигнала",
                "Единица высоты",
                "Разные единицы",
                "Единица таблиц",
                "В ней тысячных",
            )
        ],
    )
    names = [f"trial_{quantity}" for quantity in (*(one.key for one in runs.ONE_PEAK), "half_width")]
    measured = [
        f"PeakProperty(trial_layer,trial_index,{mask.value})"
        for mask in (*(one.mask for one in runs.ONE_PEAK), Mask.HALF_WIDTH)
    ]
    # With results but no chromatogram, the series' means and a typed half-width serve.
    spare = [
        *(f"series_mean_{one.key}" if with_means else '""' for one in runs.ONE_PEAK),
        'IF(half_width="","",half_width)',
    ]
    measured = [f'IFERROR({own},IF(trial_index=-1,"",{other}))' for own, other in zip(measured, spare, strict=True)]
    other = f"NOT(EXACT({layer_property('SignalUnit', 'noise_layer', 'signal_unit')},signal_unit))"
    remark = first_of(("trial_typed=1", '" (введено вручную)"'), ("trial_index=-1", '" (пик не найден)"'))
    own_cells = {name: page.part("По хроматограмме", own) for name, own in zip(names, measured, strict=True)}
    page.five_digits(page.row, page.row, 3, 4)
    page.line(
        Box(Formula(f"peak_name&{remark}"), 2, "box center wrap", grows=True),
        *(
            page.shown_value(own, name, 1, "box center size")
            if style == "size"
            else Box(Formula(own), 1, f"box center {style}", name)
            for own, style, name in zip(measured, (*(one.style for one in runs.ONE_PEAK), "0.00"), names, strict=True)
        ),
        working=[
            Box(or_blank("PeakIndex(trial_layer,used_peak_name)"), name="trial_index"),
            Box(Formula(typed_over(own_cells)), name="trial_typed"),
            Box(_unit("SignalUnit", book_property(LAST_UNIT + "_words", quoted("усл. ед."))), name="signal_unit"),
            Box(_unit("PeakUnit", quoted("10⁻³ усл. ед.")), name="peak_unit"),
            Box(Formula(f"IF(OR({other},series_other_unit+repeat_other_unit>0),1,0)"), name="mixed_units"),
            Box(Formula(book_property("ShownUnit", "signal_unit")), name="shown_unit"),
            Box(Formula(book_property("ShownScale", "1000")), name="shown_scale"),
        ],
    )
    page.gap()
    baseline = Plot("noise_layer", "Нулевой сигнал", 3, ("N(used_begin)", "N(used_end)"))
    write_pictures(page, picture_pt, Plot("trial_layer", "Опробование", 3), baseline)


def _unit(name: str, text: str) -> Formula:
    """The unit of the first layer that is there. The checks see to it that all others agree."""
    for layer in ("noise_layer", "MIN(series_layers)", "trial_layer"):
        text = layer_property(name, layer, text)
    return Formula(text)
