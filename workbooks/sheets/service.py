"""The hidden sheet that tells the commands what the workbook is and how its inputs are typed."""

import json
from collections.abc import Mapping, Sequence

from workbooks.procedures import Procedure
from workbooks.sheets.baseline import noise_words
from workbooks.sheets.checks import companion
from workbooks.sheets.entry import Input
from workbooks.sheets.formulas import NOTHING, Formula, book_property, first_of
from workbooks.sheets.page import Box, Content, Page
from workbooks.vocabulary import (
    FORMAT,
    FORMAT_NAME,
    FORMULAS_NAME,
    INPUTS_NAME,
    MOST_COMPANIONS,
    PROCEDURE_NAME,
    RESULTS_NAME,
    UNAPPLIED_NAME,
    peak_names,
)

WIDTHS = (24, 80, 24)
_RELEASED_PARTS = range(2, 6)


def _used_peak_names(count: int) -> dict[str, str]:
    """A name that was just retyped still stands for its peak, until a command renames that."""
    is_clear = f"{book_property('NamedPeaks', '0')}={count}"
    return {
        f"used_{name}": first_of(
            (f'{name}=""', '""'),
            (f"AND(IFERROR(PeakIndex(trial_layer,{name}),0)<0,{is_clear})", book_property(f"NamedPeak{place}")),
            otherwise=name,
        )
        for place, name in enumerate(peak_names(count), 1)
    }


def write_service(
    page: Page, procedure: Procedure, inputs: Sequence[Input], printed: Sequence[Page], facts: Mapping[str, str]
) -> None:
    """`facts` are formulas to be had under their names."""
    simulated = "+".join(
        [book_property("Simulated", "0"), *(companion(n + 1, "simulated", "0") for n in range(MOST_COMPANIONS))]
    )
    blocks = [block for one in printed for block in one.formula_blocks()]
    results, checks = ("+".join(filter(None, [one.edited(kind) for one in printed])) for kind in (False, True))
    banner = first_of(
        (
            'ISERROR(SpectrumProperty("Version"))',
            '"Расчёт невозможен: нет надстройки xlchrom или данные книги повреждены"',
        ),
        ("simulated=1", '"ИМИТАЦИЯ: хроматограммы смоделированы, документ не для подписи"'),
        otherwise=NOTHING,
    )
    formulas = {
        "simulated": f"MIN(1,{simulated})",
        "has_data": f"IF({book_property('LayerCount', '0')}+COUNT(series_values,repeat_values)>0,1,0)",
        "noise_words": noise_words(),
        "filter_points": book_property("FilterPoints", "0"),
        "series_method": book_property("SeriesMethod", '""'),
        "edited_checks": f"IFERROR({checks},1)",
        "edited_results": f"IFERROR(edited_checks+{results},1)",
        "banner": banner,
        **_used_peak_names(procedure.runs.peaks),
        **facts,
        **{name: text for entry in inputs for name, text in entry.readings().items()},
    }
    cells: tuple[tuple[str, Content], ...] = (
        (FORMAT_NAME, FORMAT),
        (PROCEDURE_NAME, procedure.id),
        (RESULTS_NAME, " ".join([*(name for one in printed for name in one.results), *formulas])),
        (UNAPPLIED_NAME, 0),
        ("best_runs", procedure.runs.best),
        *((name, Formula(text)) for name, text in formulas.items()),
    )
    for name, content in cells:
        page.line(Box(name), Box(content, name=name, guarded=False))
    for name in (f"{whole}_{part}" for whole in ("data_faults", "remarks") for part in _RELEASED_PARTS):
        page.define(name, page.block(page.row, page.row, 1))  # format 1 kept these texts in parts; the first has all
    page.gap()
    first = page.row
    for entry in inputs:
        page.line(Box(entry.key), Box(json.dumps(_declared(entry), ensure_ascii=False)))
    page.define(INPUTS_NAME, page.block(first, page.row - 1, 0, 1))
    first = page.row
    for block, count in blocks:
        page.line(Box(Formula(f"ROWS({block})")), Box(count))
    page.define(FORMULAS_NAME, page.block(first, page.row - 1, 0, 1))
    page.sheet.hide()


def _declared(entry: Input) -> dict[str, object]:
    rules: dict[str, object] = {"kind": entry.kind.value}
    if entry.choices:
        rules["choices"] = [[value, *others] for value, others in entry.choices.items()]
    if entry.each_time:
        rules["reset"] = entry.default
    more = {"unit": entry.unit, "of_files": entry.of_files, "roles": entry.roles, "layer": entry.layer}
    more["reads_units"] = bool(entry.read_in)
    return rules | {key: value for key, value in more.items() if value}


def write_labels(page: Page, labels: Mapping[str, Input]) -> None:
    """Sorting moves labels and values, but not the names. It shows as a label that stands in another's place."""
    first = page.row
    every = page.block(first, first + len(labels) - 1, 0)
    for label, entry in labels.items():
        moved = f"IFERROR(IF({label}={page.cell(0)},0,SUMPRODUCT(1*({every}={label}))),0)"
        page.line(Box(entry.label), Box(Formula(moved)))
    page.define("moved_labels", page.block(first, page.row - 1, 1))
