"""A series of injections: its table, the choice of runs, and the mean and RSD of those chosen."""

from dataclasses import dataclass

from pyfuncs.functions.masks import Mask
from pyfuncs.layers import RESULTS
from pyfuncs.peaks import State
from pyfuncs.typed import with_comma
from workbooks.procedures.model import Runs
from workbooks.sheets.entry import Input, input_box, yes_no
from workbooks.sheets.formulas import (
    NOTHING,
    Formula,
    first_of,
    in_words,
    layer_property,
    or_blank,
    phrases,
    quoted,
    typed_over,
    when_numbers,
)
from workbooks.sheets.page import Box, Content, Page
from workbooks.sheets.styles import DOUBTFUL, STRUCK
from workbooks.vocabulary import BEST, YES, peak_names


@dataclass(frozen=True)
class Quantity:
    """One measured column. `peak` counts the control peaks from 0."""

    key: str
    mask: Mask
    heading: Content
    brief: Content
    style: str
    peak: int = 0


def _area(words: str) -> Formula:
    return Formula(f'"{words}, "&peak_unit&"·с"')


ONE_PEAK = (
    Quantity("time", Mask.TIME, "Время выхода, с", "t, с", "0.00"),
    Quantity("height", Mask.AMPLITUDE, Formula('"Высота пика, "&peak_unit'), Formula('"h, "&peak_unit'), "size"),
    Quantity("area", Mask.AREA, _area("Площадь пика"), _area("S"), "size"),
)
THREE_PEAKS = tuple(
    quantity
    for peak, n in enumerate("123")
    for quantity in (
        Quantity(f"time_{n}", Mask.TIME, f"Время пика {n}, с", f"t{n}, с", "0.00", peak),
        Quantity(f"area_{n}", Mask.AREA, _area(f"Площадь пика {n}"), _area(f"S{n}"), "size", peak),
    )
)
_LAYER, _MARK, _FILE, _FIRST_VALUE, _NOTE = 0, 1, 2, 3, 9
_FLAGS = {
    "typed": ("Введён вручную", '"введено вручную"'),
    "tabled": ("Из таблицы", '"из таблицы результатов"'),
    "reviewed": ("Разметка вручную", '"размечено вручную"'),
    "clipped": ("Пик срезан", '"пик срезан"'),
    "cut": ("Пик оборван", '"пик оборван"'),
    "fused": ("Пик слит", '"пик не разделён"'),
    "coarse": ("Мало точек", '"мало точек на пике"'),
    "apart": ("Размечен отдельно", '"размечен отдельно"'),
    "copy": ("Копия слоя", '"копия слоя "&{}'),
    "other_unit": ("Иная единица", '"иная единица"'),
    "stray": ("Пик вне окна", ""),
}


def quantities(runs: Runs) -> tuple[Quantity, ...]:
    return ONE_PEAK if runs.peaks == 1 else THREE_PEAKS


def widths(runs: Runs) -> tuple[float, ...]:
    return (5, 6.5, 18, 9, 7, 11, 7, 12, 7, 18) if runs.peaks == 1 else (5, 6.5, 14, 8, 11, 8, 11, 8, 11, 18)


@dataclass(frozen=True)
class RunRow:
    """References to one run's cells, for another sheet. `values` are by a quantity's key."""

    layer: str
    values: dict[str, str]
    used: str
    note: str


def mark_input(layer: int) -> Input:
    return yes_no(f"run_{layer}", "", "", YES)


class RunTable:
    """`series` starts the defined names: `series_mean_area`, `repeat_rsd_time`, `series_count`."""

    def __init__(self, page: Page, series: str, layers: range, runs: Runs) -> None:
        self._page, self._series, self._layers, self._runs = page, series, layers, runs
        self._quantities = quantities(runs)
        self._areas = [one for one in self._quantities if one.mask is Mask.AREA]
        self._span = (_NOTE - _FIRST_VALUE) // len(self._quantities)  # with room, a deviation follows each value
        self._first, self._last = page.row + 1, page.row + len(layers)
        self._work = {
            **{f"index_{peak}": "Индекс пика" for peak in range(runs.peaks)},
            "candidate": "Допущен слой",
            **{f"candidate_{one.key}": one.key for one in self._quantities},
            "best": "Лучшие слои",
            "used": "Учтён",
            **{f"used_{one.key}": f"{one.key} учтённое" for one in self._quantities},
            **{f"other_{one.key}": f"{one.key} при иной разметке" for one in self._areas},
            **{f"state_{peak}": "Состояние пика" for peak in range(runs.peaks)},
            **{flag: heading for flag, (heading, _note) in _FLAGS.items()},
            "injected": "Время ввода",
        }

    def _column(self, work: str) -> int:
        return self._page.working(list(self._work).index(work))

    def _block(self, work: str, last_work: str = "") -> str:
        return self._page.block(self._first, self._last, self._column(work), self._column(last_work or work))

    def write(self) -> list[RunRow]:
        page, series, first, last = self._page, self._series, self._first, self._last
        headings = [Box(text, 1, "head small") for text in ("Слой", "В расчёт", "Файл")]
        for one, letter in zip(self._quantities, "THS" * 2, strict=False):
            headings += [Box(one.heading, 1, "head small"), Box(f"d{letter} от средн., %", 1, "head small")][
                : self._span
            ]
        working = [Box(text, 1, "wrap") for text in self._work.values()]
        page.line(*headings, Box("Примечание", 1, "head small"), height=36, working=working)
        rows = [self._write_run(layer) for layer in self._layers]
        for name, column in (("layers", _LAYER), ("marks", _MARK), ("files", _FILE), ("notes", _NOTE)):
            page.define(f"{series}_{name}", page.block(first, last, column))
        page.define(f"{series}_used", self._block("used"))
        page.highlight(first, last, _NOTE, _NOTE, f'{page.cell(_NOTE, first)}<>""', DOUBTFUL)
        page.highlight(first, last, _FILE, _FILE, f"{page.cell(self._column('used'), first)}=0", STRUCK)
        self._write_totals()
        return rows

    def _write_totals(self) -> None:
        page, series, injected = self._page, self._series, self._block("injected")
        totals = dict.fromkeys(self._work, Box())
        totals |= {flag: Box(Formula(f'COUNTIF({self._block(flag)},">0")'), name=f"{series}_{flag}") for flag in _FLAGS}
        started, ended = (
            Box(Formula(f'IF(COUNT({injected})>0,{extreme}({injected}),"")'), 1, "moment fit", f"{series}_{name}")
            for extreme, name in (("MIN", "started"), ("MAX", "ended"))
        )
        layers = (
            f"{page.cell(_LAYER, row)}*(2*{page.cell(self._column('used'), row)}-1)"
            for row in range(self._first, self._last + 1)
        )
        totals["used"] = Box(Formula('&" "&'.join(layers)), 1, "fit", f"{series}_drawn")
        means, deviations = [], []
        for one in self._quantities:
            used, mean = self._block(f"used_{one.key}"), f"{series}_mean_{one.key}"
            means.append(Box(or_blank(f"AVERAGE({used})"), self._span, f"box bold center fit {one.style}", mean))
            deviation = Formula(f'IF({series}_count<2,"",IFERROR(100*STDEV({used})/ABS({mean}),""))')
            deviations.append(Box(deviation, self._span, "box bold center 0.000", f"{series}_rsd_{one.key}"))
        totals |= {f"other_{one.key}": self._other(one, "mean") for one in self._areas}
        label = Box("Учтено измерений, n", 1, "box small center")
        page.line(Box("Среднее", 3, "box bold"), *means, label, working=list((totals | {"injected": started}).values()))
        count = Box(Formula(f"SUM({self._block('used')})"), 1, "box bold center", f"{series}_count")
        spreads = dict.fromkeys(self._work, Box()) | {"injected": ended}
        spreads |= {f"other_{one.key}": self._other(one, "rsd") for one in self._areas}
        page.line(Box("ОСКО (ОСКОСЗ), %", 3, "box bold"), *deviations, count, working=list(spreads.values()))
        self._write_other()

    def _other(self, area: Quantity, figure: str) -> Box:
        """The mean or the RSD of the counted runs under another integration."""
        block = self._block(f"other_{area.key}")
        text = f"AVERAGE({block})" if figure == "mean" else f"100*STDEV({block})/ABS(AVERAGE({block}))"
        formula = Formula(f'IF({self._series}_count<2,"",IFERROR({text},""))')
        return Box(formula, name=f"{self._series}_other_{figure}_{area.key}")

    def _write_other(self) -> None:
        series = self._series
        rsds, means = (
            '&"; "&'.join(in_words(f"ROUND(ABS({text.format(series, one.key)}),2)") for one in self._areas)
            for text in ("{0}_other_rsd_{1}", "100*({0}_other_mean_{1}/{0}_mean_{1}-1)")
        )
        working = [Box(Formula(f'IFERROR({text},"")'), 1, "fit") for text in (rsds, means)]
        rsds, means = (self._page.cell(self._page.working(place)) for place in range(2))
        words = f'"При иной разметке пика ОСКО площади было бы "&{rsds}&" %, а среднее отличалось бы на "&{means}&" %."'
        shown = Formula(f'IF(OR({rsds}="",{series}_tabled>0),{NOTHING},{words})')
        self._page.line(Box(shown, self._page.width, "small grey fit"), height=12, working=working)

    def _write_run(self, number: int) -> RunRow:
        page, series, place = self._page, self._series, self._page.row - self._first + 1
        layer, mark, file = (page.cell(column) for column in (_LAYER, _MARK, _FILE))
        columns = {one.key: _FIRST_VALUE + self._span * n for n, one in enumerate(self._quantities)}
        values = {key: page.cell(column) for key, column in columns.items()}
        work = {key: page.cell(self._column(key)) for key in self._work}
        measured = {q.key: f"PeakProperty({layer},{work[f'index_{q.peak}']},{q.mask.value})" for q in self._quantities}
        filled, used = f"COUNT({','.join(values.values())})", f"{work['used']}=1"
        candidate, whole = f"ISNUMBER({work['candidate']})", f"{filled}={len(values)}"
        barred = self._barred(place, columns)
        allowed = ",".join([whole, f"{mark}={quoted(YES)}", *(f"NOT({condition})" for condition, _why in barred)])
        compared = ",".join(str(column) for column in range(2, len(values) + 2))
        candidates = self._block("candidate", f"candidate_{self._quantities[-1].key}")
        for column, key in enumerate(values, 1):
            pasted = f"INDEX({series}_pasted,{place},{column})"
            measured[key] = f'IFERROR({measured[key]},IF(AND({file}="",ISNUMBER({pasted})),{pasted},""))'
        twin, unit = layer_property("SameAs", layer, "0"), layer_property("SignalUnit", layer, "signal_unit")

        states = [work[f"state_{peak}"] for peak in range(self._runs.peaks)]

        def flagged(flag: State) -> str:
            return "+".join(f"MOD(INT({state}/{flag.value}),2)" for state in states)

        def of_peak(peak: int, mask: Mask) -> str:
            return f"PeakProperty({layer},{work[f'index_{peak}']},{mask.value})"

        formulas = {
            **{
                f"index_{n}": f'IFERROR(PeakIndex({layer},{name}),"")'
                for n, name in enumerate(peak_names(self._runs.peaks))
            },
            "candidate": f'IF(AND({allowed}),{layer},"")',
            **{f"candidate_{key}": f'IF({candidate},{value},"")' for key, value in values.items()},
            "best": f'IFERROR(INDEX(MedianFilter({candidates},best_runs,{compared}),{place},1),"")',
            "used": f"IF({candidate},IF(selection={quoted(BEST)},COUNTIF({self._block('best')},{layer}),1),0)",
            **{f"used_{key}": f'IF({used},{value},"")' for key, value in values.items()},
            **{
                f"other_{one.key}": f'IF({used},IFERROR({of_peak(one.peak, Mask.OTHER_AREA)},{values[one.key]}),"")'
                for one in self._areas
            },
            **{f"state_{n}": f"IF({used},IFERROR({of_peak(n, Mask.STATE)},0),0)" for n in range(self._runs.peaks)},
            "typed": typed_over({values[key]: own for key, own in measured.items()}),
            "tabled": (
                f'IF(OR({layer_property("Format", layer)}="{RESULTS}",AND({file}="",{filled}>0,{work["typed"]}=0)),1,0)'
            ),
            "reviewed": layer_property("Reviewed", layer, "0"),
            "clipped": flagged(State.CLIPPED),
            "cut": flagged(State.CUT),
            "fused": flagged(State.FUSED),
            "coarse": flagged(State.COARSE),
            "apart": (
                f'IF(AND({used},series_method<>"",{work["tabled"]}+{work["typed"]}+{work["reviewed"]}=0),'
                f"{len(states)}-({flagged(State.SERIES)}),0)"
            ),
            "copy": f"IF(AND({used},{twin}>=MIN(series_layers)),{twin},0)",
            "other_unit": f"IF(AND({used},NOT(EXACT({unit},signal_unit))),1,0)",
            "stray": f"IF(AND(NOT({whole}),{mark}={quoted(YES)}),{layer_property('StrayPeak', layer, '0')},0)",
            "injected": f'IF({candidate},{layer_property("Injected", layer)},"")',
        }
        dropped = first_of(
            (f'AND({file}="",{filled}=0)', '""'),
            *barred,
            (f"{work['stray']}>0", f'"пик вне окна: "&ROUND({work["stray"]},0)&" с"'),
            (f"{filled}=0", '"нет контрольного пика"'),
            (f"NOT({whole})", '"не хватает значений"'),
            (f"{mark}<>{quoted(YES)}", '"исключено поверителем"'),
            otherwise='"не из "&best_runs&" лучших"',
        )
        marks = ((f"{work[flag]}>0", text.format(work[flag])) for flag, (_heading, text) in _FLAGS.items() if text)
        boxes = [
            Box(number, 1, "box center"),
            input_box(page, _MARK, mark_input(number), "center"),
            Box(Formula(layer_property("FileName", layer)), 1, "box small fit"),
        ]
        for one in self._quantities:
            value, mean = values[one.key], f"{series}_mean_{one.key}"
            deviation = Formula(f'IF({used},{when_numbers(f"100*({value}-{mean})/{mean}", value, mean).text},"")')
            boxes += [
                Box(Formula(measured[one.key]), 1, f"box right fit {one.style}"),
                Box(deviation, 1, "box right grey 0.00"),
            ][: self._span]
        outside = {key: page.outside(cell) for key, cell in values.items()}
        row = RunRow(page.outside(layer), outside, page.outside(work["used"]), page.outside(page.cell(_NOTE)))
        cells = [Box(Formula(formulas[key]), 1, "moment fit" * (key == "injected")) for key in self._work]
        page.line(*boxes, Box(Formula(phrases((f"NOT({used})", dropped), *marks)), 1, "box small fit"), working=cells)
        return row

    def _barred(self, place: int, columns: dict[str, int]) -> list[tuple[str, str]]:
        """The procedure's own grounds for leaving a run out, each with its words."""
        page, runs = self._page, self._runs
        grounds = [("TRUE", '"начальное, не учитывается"')] * (place <= runs.dropped)
        if runs.time_percent:
            times = (columns[one.key] for one in self._quantities if one.mask is Mask.TIME)
            off = ",".join(f"ABS({page.cell(at)}/MEDIAN({page.block(self._first, self._last, at)})-1)" for at in times)
            words = quoted(f"время ушло более чем на {with_comma(runs.time_percent)} %")
            grounds.append((f"IFERROR(100*MAX({off})>{runs.time_percent:g},FALSE)", words))
        return grounds


def selection_note(runs: Runs) -> Formula:
    rule = "с наименьшей суммой квадратов относительных отклонений t, H и S от средних"
    best = f'"Отбор: до "&best_runs&" измерений {rule}."'
    marked = f"Отбор: все измерения, отмеченные словом «{YES}»" + f", кроме первых {runs.dropped}" * bool(runs.dropped)
    return Formula(f'IF(AND(selection={quoted(BEST)},best_runs<{runs.most}),{best},"{marked}.")')
