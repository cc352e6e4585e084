"""Сходимость and Воспроизводимость: the two series, and how far the second's means moved from the first's."""

from collections.abc import Callable

from workbooks.procedures import Procedure
from workbooks.sheets import runs
from workbooks.sheets.formulas import Formula, echo, in_words, when_numbers
from workbooks.sheets.heading import (
    Overlay,
    instrument_fields,
    write_fields,
    write_heading,
    write_pictures,
    write_signature,
)
from workbooks.sheets.page import Box, Content, Page
from workbooks.vocabulary import peak_names


def write_term(
    page: Page, symbol: str, meaning: Content, value: Formula, style: str = "", name: str = "", limit: str = ""
) -> None:
    """One term of a formula."""
    page.line(
        Box(symbol, 2, "box center italic"),
        Box(meaning, 7, "box fit"),
        Box(value, 1, f"box center {style}", name, limit=limit),
    )


def _write_table(page: Page, procedure: Procedure, series: str, layers: range) -> list[runs.RunRow]:
    write_fields(page, (3, 2, 3, 2), *instrument_fields())
    page.gap()
    rows = runs.RunTable(page, series, layers, procedure.runs).write()
    page.note(runs.selection_note(procedure.runs))
    return rows


def _write_overlays(page: Page, procedure: Procedure, series: str) -> None:
    names = [f"used_{name}" for name in peak_names(procedure.runs.peaks)]
    spans = (page.width,) if len(names) == 1 else (4, 3, 3)
    write_pictures(page, 130, *(Overlay(f"{series}_drawn", *pair) for pair in zip(names, spans, strict=True)))


def write_repeatability(page: Page, procedure: Procedure, write_results: Callable[[Page], None]) -> list[runs.RunRow]:
    write_heading(page, "Сходимость", "Относительное среднее квадратическое отклонение (ОСКО) выходного сигнала")
    rows = _write_table(page, procedure, "series", procedure.series_layers)
    page.note("ОСКО = 100/X · √(Σ(xᵢ − X)²/(n − 1)), где X — среднее времени выхода, высоты или площади пика.")
    _write_overlays(page, procedure, "series")
    write_results(page)
    write_signature(page, (3, 3, 3), procedure.assessment)
    return rows


def write_reproducibility(page: Page, procedure: Procedure, write_change: Callable[[Page], None]) -> list[runs.RunRow]:
    subtitle = Formula(f'"ОСКО и изменение выходного сигнала через "&{in_words("repeat_hours")}&" ч"')
    write_heading(page, "Воспроизводимость", subtitle)
    rows = _write_table(page, procedure, "repeat", procedure.repeat_layers)
    _write_overlays(page, procedure, "repeat")
    write_change(page)
    page.skip_in_pdf("repeat", Formula('IF(COUNT(repeat_values)+COUNTIF(repeat_notes,"?*")>0,0,1)'))
    write_signature(page, (3, 3, 3), procedure.assessment)
    return rows


def hours_between() -> Box:
    # Rounding takes out only the error of date arithmetic, which could make 8 h into 7.999999999.
    hours = when_numbers("ROUND(24*(repeat_started-series_started),6)", "repeat_started", "series_started")
    return Box(hours, name="hours_between")


def write_change(page: Page) -> None:
    """For one control peak."""
    page.section("Изменение выходного сигнала")
    headings = (Box(one.heading, 2, "head small") for one in runs.ONE_PEAK)
    page.line(Box(None, 3, "head"), *headings, Box("Начало серии", 1, "head small"), height=24)
    for series, when in (("series", "Ранее"), ("repeat", "Повторно")):
        page.five_digits(page.row, page.row, 5, 8)
        page.line(
            Box(f"{when}: среднее", 3, "box"),
            *(Box(echo(f"shown_{series}_mean_{one.key}"), 2, f"box center {one.style}") for one in runs.ONE_PEAK),
            Box(echo(f"{series}_started"), 1, "box center moment", rows=2),
        )
        deviations = (
            Box(
                echo(f"{series}_rsd_{one.key}"),
                2,
                "box center 0.000",
                limit=f"{'repeat_' * (series == 'repeat')}rsd_{one.key}",
            )
            for one in runs.ONE_PEAK
        )
        page.line(Box(f"{when}: ОСКО, %", 3, "box"), *deviations)
    changes = []
    for one in runs.ONE_PEAK:
        before, after = f"series_mean_{one.key}", f"repeat_mean_{one.key}"
        change = when_numbers(f"100*({before}-{after})/{before}", before, after)
        changes.append(Box(change, 2, "box bold center 0.000", f"change_{one.key}", limit=f"change_{one.key}"))
    later = Formula(f'IF(ISNUMBER(hours_between),"через "&{in_words("ROUND(hours_between,1)")}&" ч","")')
    title = Box("Изменение (воспроизводимость), %", 3, "box bold fit")
    page.line(title, *changes, Box(later, 1, "box center"), height=17, working=[hours_between()])
    page.note("Изменение = 100·(X − Xt)/X, где X и Xt — средние первой и повторной серий.")
