"""One run's formulas: its values, whether it counts, and what is odd about it."""

from pyfuncs.functions.masks import Mask
from pyfuncs.layers import RESULTS
from pyfuncs.peaks import State
from pyfuncs.typed import with_comma
from workbooks.sheets.formulas import first_of, in_thousandths, is_yes, layer_property, quoted, run_title
from workbooks.sheets.run_table.layout import FILE, MARK, NOTED, Quantity, Table
from workbooks.vocabulary import BEST, NO, peak_names


class RunFormulas:
    def __init__(self, table: Table, row: int) -> None:
        page = table.page
        self._table, self._row, self._place = table, row, row - table.first + 1
        self._mark, self._file = (page.cell(column, row) for column in (MARK, FILE))
        self.printed = {key: page.cell(column, row) for key, column in table.columns.items()}
        self.work = {key: page.cell(table.column(key), row) for key in table.work}
        self.layer, self.values = self.work["layer"], {key: self.work[f"value_{key}"] for key in table.columns}
        self.used = f"{self.work['used']}=1"
        self._filled = f"COUNT({','.join(self.values.values())})"
        self._whole = f"{self._filled}={len(self.values)}"

    def _of_peak(self, peak: int, mask: Mask) -> str:
        return f"PeakProperty({self.layer},{self.work[f'index_{peak}']},{mask.value})"

    def measured(self, one: Quantity) -> str:
        """From the layer; for an empty one, from the sheet of pasted results."""
        pasted = f"INDEX({self._table.series}_pasted,{self._place},{list(self.values).index(one.key) + 1})"
        return f'IFERROR({self._of_peak(one.peak, one.mask)},IF(AND({self._file}="",ISNUMBER({pasted})),{pasted},""))'

    def shown(self, one: Quantity) -> str:
        own = self.work[f"own_{one.key}"]
        return f'IF(ISNUMBER({own}),{own}{"/shown_scale" * (one.style == "size")},"")'

    def _taken(self, one: Quantity) -> str:
        printed = self.printed[one.key]
        if one.style == "size":
            return in_thousandths(printed, self.work[f"own_{one.key}"])
        return f'IF(ISNUMBER({printed}),{printed},"")'

    def note(self) -> str:
        return f'MID(IF({self.work["why"]}="","","; "&{self.work["why"]})&{self.work["flags"]},3,500)'

    def working(self) -> dict[str, str]:
        """By the keys of the table's working columns."""
        table, work = self._table, self.work
        names = peak_names(table.runs.peaks)
        headings = {flag: table.page.cell(table.column(flag), table.first - 1) for flag in NOTED}
        flags = [f'IF({work[flag]}>0,"; "&{heading},"")' for flag, heading in headings.items()]
        return {
            **{f"index_{n}": f'IFERROR(PeakIndex({self.layer},used_{name}),"")' for n, name in enumerate(names)},
            **{f"own_{one.key}": self.measured(one) for one in table.quantities},
            **{f"value_{one.key}": self._taken(one) for one in table.quantities},
            **self._selection(),
            **self._flags(),
            "injected": f'IF(ISNUMBER({work["candidate"]}),{layer_property("Injected", self.layer)},"")',
            "why": f'IF({self.used},"",{self._why()})',
            "flags": "&".join(flags) + f'&IF({work["copy"]}>0," "&{run_title(work["copy"])},"")',
        }

    def _selection(self) -> dict[str, str]:
        table, work, values, runs = self._table, self.work, self.values, self._table.runs
        times = (table.column(f"value_{one.key}") for one in table.quantities if one.mask is Mask.TIME)
        off = ",".join(
            f"ABS({table.page.cell(at, self._row)}/MEDIAN({table.page.block(table.first, table.last, at)})-1)"
            for at in times
        )
        is_eligible = "FALSE" if self._place <= runs.dropped else f"AND({self._whole},{work['off_time']}=0)"
        compared = ",".join(str(column) for column in range(2, len(values) + 2))
        candidate, first = f"ISNUMBER({work['candidate']})", work[f"eligible_{table.quantities[0].key}"]
        others = {one.key: self._of_peak(one.peak, Mask.OTHER_AREA) for one in table.areas}
        best = f"MedianFilter({table.group('candidate', 'candidate')},best_runs,{compared})"
        return {
            "mark": first_of((is_yes(self._mark), "1"), (f"OR({is_yes(self._mark, NO)},{self._filled}=0)", "0")),
            "off_time": f"IF(IFERROR(100*MAX({off})>{runs.time_percent:g},FALSE),1,0)" if runs.time_percent else "0",
            **{f"eligible_{key}": f'IF({is_eligible},{value},"")' for key, value in values.items()},
            "candidate": f'IF(AND(ISNUMBER({first}),{work["mark"]}=1),{self.layer},"")',
            **{f"candidate_{key}": f'IF({candidate},{value},"")' for key, value in values.items()},
            "best": f'IF(selection={quoted(BEST)},IFERROR(INDEX({best},{self._place},1),""),"")',
            "used": f"IF({candidate},IF(selection={quoted(BEST)},COUNTIF({table.block('best')},{self.layer}),1),0)",
            **{f"used_{key}": f'IF({self.used},{value},"")' for key, value in values.items()},
            **{f"other_{key}": f'IF({self.used},IFERROR({area},{values[key]}),"")' for key, area in others.items()},
        }

    def _flags(self) -> dict[str, str]:
        table, work, layer, used = self._table, self.work, self.layer, self.used
        peaks, own = range(table.runs.peaks), {cell: work[f"own_{key}"] for key, cell in self.values.items()}
        twin, unit = layer_property("SameAs", layer, "0"), layer_property("SignalUnit", layer, "signal_unit")
        differing = ",".join(f"AND(ISNUMBER({cell}),{cell}<>{theirs})" for cell, theirs in own.items())
        is_pasted = f'AND({self._file}="",{self._filled}>0,{work["typed"]}=0)'
        above = {key: table.page.block(table.first, self._row, table.column(f"used_{key}")) for key in self.values}
        equal = "*".join(f"({block}={self.values[key]})" for key, block in above.items())
        is_alone = f'AND({used},series_method<>"",{work["tabled"]}+{work["typed"]}+{work["reviewed"]}=0)'

        def flagged(flag: State) -> str:
            return "+".join(f"MOD(INT({work[f'state_{peak}']}/{flag.value}),2)" for peak in peaks)

        def stray(mark: str) -> str:
            return f"IF(AND(NOT({self._whole}),{mark}),{layer_property('StrayPeak', layer, '0')},0)"

        return {
            **{f"state_{n}": f"IF({used},IFERROR({self._of_peak(n, Mask.STATE)},0),0)" for n in peaks},
            "typed": f"IF(OR({differing}),1,0)",
            "lost": f"IF(COUNT({','.join(own.values())})>{self._filled},1,0)",
            "tabled": f'IF(OR({layer_property("Format", layer)}="{RESULTS}",{is_pasted}),1,0)',
            "reviewed": layer_property("Reviewed", layer, "0"),
            **{name.lower(): flagged(State[name]) for name in ("CLIPPED", "CUT", "FUSED", "COARSE")},
            "apart": f"IF({is_alone},{len(peaks)}-({flagged(State.SERIES)}),0)",
            "same_row": f"IF(AND({used},{work['tabled']}+{work['typed']}>0),SUMPRODUCT({equal})-1,0)",
            "copy": f"IF({used},IF({twin}>=MIN(series_layers),{twin},0),0)",
            "other_unit": f"IF({used},IF(EXACT({unit},signal_unit),0,1),0)",
            "stray": stray(is_yes(self._mark)),
            "stray_out": stray(is_yes(self._mark, NO)),
            "peakless": f'IF(OR({self._file}="",{self._whole},{is_yes(self._mark, NO)}),0,1)'
            if self._place > table.runs.dropped
            else "0",
        }

    def _why(self) -> str:
        """The procedure's own grounds come first."""
        runs, work = self._table.runs, self.work
        is_empty = (f'AND({self._file}="",{self._filled}=0)', '""')
        if self._place <= runs.dropped:
            return first_of(is_empty, otherwise='"начальное, не учитывается"')
        late = (f"{work['off_time']}=1", quoted(f"время ушло более чем на {with_comma(runs.time_percent)} %"))
        stray = f"{work['stray']}+{work['stray_out']}"
        return first_of(
            is_empty,
            *[late] * bool(runs.time_percent),
            (f"{stray}>0", f'"пик вне окна: "&ROUND({stray},0)&" с"'),
            (f"NOT({self._whole})", f'IF({self._filled}=0,"нет контрольного пика","не хватает значений")'),
            (f"{work['mark']}<>1", '"исключено поверителем"'),
            otherwise='"не из "&best_runs&" лучших"',
        )
