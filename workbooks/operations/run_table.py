"""The table of a series' runs, with its means and RSDs. Every cell of the calculation is printed."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pyfuncs.roles import Role
from pyfuncs.rules.runs import SeriesColumn, SeriesPlan
from pyfuncs.typed import NO, YES
from workbooks.evidence import run_column
from workbooks.form import Form
from workbooks.form.fields import Field, FieldColumn, FieldKind
from workbooks.form.inputs import yes_no
from workbooks.formulas import Content, Formula, expression, layer_property, or_blank
from workbooks.layout import Watch
from workbooks.operations.pasted import pasted_cell
from workbooks.operations.quantities import MASKS, Terms, symbol
from workbooks.sheets.entry import input_box
from workbooks.sheets.heading import PicturePlace, write_pictures
from workbooks.sheets.page import Box, Page, address
from workbooks.sheets.styles import DOUBTFUL, STRUCK, UNSEEN
from workbooks.vocabulary import FINDINGS_NAME, peak_names

_IS_YES = f'"{YES}"'
_ROWS_OFFERED = 20
"""The rows of the table field. A lab's form may later be used with a procedure that has a longer series."""


def column_widths(plan: SeriesPlan) -> dict[str, float]:
    """The columns' widths by key, from the left. Only a procedure that chooses the best runs has `admitted`."""
    widths = {"number": 2.6, "file": 11, "mark": 5.6, "layer": 4.4}
    widths |= {"admitted": 7.2} if plan.best < plan.most else {}
    time = 10.6 if plan.peaks == 1 and plan.best == plan.most else 6.6
    widths |= {column.key: time if column.quantity == "time" else 9.4 for column in plan.columns}
    widths |= {"shift": 7} if plan.time_percent else {}
    return widths | {"used": 5} | {f"deviation_{column.key}": 4.3 for column in plan.columns} | {"note": 11}


def place_of(key: str, plan: SeriesPlan) -> int:
    return list(column_widths(plan)).index(key)


def _mark(form: Form, layer: int) -> str:
    """The name of a run's yes-or-no cell. It is `run_4` for the first run of every detector."""
    return f"run_{layer - form.place.layer_offset}"


def declare_table(form: Form, role: Role, plan: SeriesPlan) -> None:
    """Declares the series' role, each run's yes-or-no cell, and the columns that the rules read."""
    form.series[role] = plan
    form.add_inputs(
        None, *(replace(yes_no(_mark(form, n), "", "", YES), layer=n) for n in form.add_role(role, plan.most))
    )
    sent = [key for key in column_widths(plan) if key in ("mark", "admitted", "shift", "used")]
    sent += [column.key for column in plan.columns]
    form.told_columns += [run_column(role, key) for key in sent]
    form.marked_as_typed += [run_column(role, column.key) for column in plan.columns]
    terms = Terms.of_form(form)
    for one in (one for one in plan.columns if terms.is_scaled(one.quantity)):
        label = f"{role.heading.capitalize()}, среднее в тысячных долях единицы сигнала: {terms.title(one).lower()}"
        mean = Formula(terms.unscaled(one.quantity, terms.mean(role, one.key)))
        form.add_step(f"{role.key}_mean_{one.key}", label, mean, watch=Watch.SHOWN)

    def signed_layers(key: str, word: str) -> Callable[[Page], Formula]:
        def formula(page: Page) -> Formula:
            layers, flags = page.named(role.layers_name), page.named(run_column(role, key))
            rows = ((layers.row(n).outside(""), flags.row(n).outside("")) for n in range(plan.most))
            return Formula('&" "&'.join(f"{layer}*IF({flag}={word},1,-1)" for layer, flag in rows))

        return formula

    form.housekeeping[f"{role.key}_drawn"] = signed_layers("used", _IS_YES)
    if "admitted" in sent:
        form.housekeeping[f"{role.key}_admitted"] = signed_layers("admitted", "1")


def admitted_layers(form: Form, role: Role) -> str:
    """The name of a cell that lists the series' layer numbers, with a minus before each run that is not admitted."""
    return f"{role.key}_admitted" if f"{role.key}_admitted" in form.housekeeping else f"{role.key}_drawn"


class RunTable:
    """Writes the table from the page's next row. Its names start with the role's key, as in `series_mean_area`."""

    def __init__(self, page: Page, role: Role) -> None:
        self._page, self._role, self._plan = page, role, page.form.series[role]
        self._at = {key: place for place, key in enumerate(column_widths(self._plan))}
        self._terms, self._first = Terms.of_form(page.form), page.row + 2
        self._last = self._first + self._plan.most - 1
        self._mean_row, self._extra_row = self._last + 1, self._last + 3

    def write(self) -> None:
        page, role = self._page, self._role
        self._write_headings()
        shown = [run_column(role, "used"), f"{role.key}_notes", f"!{role.key}_count"]
        for place, layer in enumerate(page.form.layers[role]):
            page.line(*self._run(place, layer), shown_if=shown)
        self._name_columns()
        self._write_totals()
        self._write_helpers()
        self._offer()

    def _cell(self, key: str, fixed: str = "") -> str:
        return fixed + self._page.cell(self._at[key])

    def _column(self, key: str, mark: str = "") -> str:
        return self._page.block(self._first, self._last, self._at[key]).address(mark)

    def _under(self, key: str, row: int) -> str:
        """The address of a column's cell in this row, with the row fixed: `F$21`."""
        return address(self._at[key], row, "$")[1:]

    def _write_headings(self) -> None:
        columns, head = self._plan.columns, "head small"
        titles: dict[str, str] = {
            "number": "№",
            "file": "Файл",
            "mark": "В расчёт",
            "layer": "Слой",
            "admitted": "Допущен",
        }
        titles |= {column.key: self._heading(column) for column in columns} | {"shift": "Уход времени", "used": "Учтён"}
        left = [key for key in self._at if key in titles]
        deviations = Box("Отклонение от среднего, %", len(columns), head)
        self._page.line(*(Box(titles[key], 1, head) for key in left), deviations, Box("Примечание", 1, head), height=24)
        units: dict[str, Content] = {
            "shift": "%",
            **{column.key: self._terms.unit(column.quantity) for column in columns},
        }
        units |= {f"deviation_{column.key}": symbol(column) for column in columns}
        self._page.line(*(Box(units.get(key), 1, "head small fit") for key in self._at), height=12)

    def _heading(self, column: SeriesColumn) -> str:
        """A column's heading, shortened where the column is too narrow for «удерживания»."""
        if self._plan.peaks == 1 and (self._terms.is_gas or self._plan.best == self._plan.most):
            return self._terms.title(column)
        return f"{self._terms.title(column).split()[0]} {symbol(column)}"

    def _run(self, place: int, layer: int) -> list[Box]:
        page, plan, at = self._page, self._plan, self._cell("layer", "$")
        values = ",".join(self._cell(column.key) for column in plan.columns)
        span = f"{self._cell(plan.columns[0].key)}:{self._cell(plan.columns[-1].key)}"
        is_admitted = f"AND(TRIM({self._cell('mark')})={_IS_YES},COUNT({values})={len(plan.columns)}"
        is_admitted += f",N({self._cell('shift')})<={plan.time_percent:g})" if plan.time_percent else ")"
        is_counted = self._is_among_the_best(at) if "admitted" in self._at else is_admitted
        used = f'"{NO}"' if place < plan.dropped else f'IF({is_counted},{_IS_YES},"{NO}")'
        times = [column.key for column in plan.columns if column.quantity == "time"]
        shifts = ",".join(f"ABS({self._cell(key)}/{self._under(key, self._extra_row)}-1)" for key in times)
        boxes = {
            "number": Box(place + 1, 1, "box center"),
            "file": Box(Formula(layer_property("FileName", at)), 1, "box small tight fit"),
            "mark": input_box(page, self._at["mark"], page.form.inputs[_mark(page.form, layer)], "center small"),
            "layer": Box(layer, 1, "box center"),
            "admitted": Box(None if place < plan.dropped else Formula(f'IF({is_admitted},1,"")'), 1, "box center grey"),
            "shift": Box(or_blank(f"100*MAX({shifts})"), 1, "box center grey 0.00"),
            "used": Box(Formula(f'IF(COUNT({span})=0,"",{used})'), 1, "box center"),
            "note": Box(or_blank(f'Finding({FINDINGS_NAME},"run."&{at})'), 1, "box small tight wrap", grows=True),
        }
        for number, column in enumerate(plan.columns):
            boxes[column.key] = Box(
                self._measured(column, place, number), 1, f"box center fit {self._terms.style(column.quantity)}"
            )
            deviation = f"100*({self._cell(column.key)}/{self._under(column.key, self._mean_row)}-1)"
            formula = Formula(f'IF({self._cell("used", "$")}={_IS_YES},{deviation},"")')
            boxes[f"deviation_{column.key}"] = Box(formula, 1, "box center fit grey 0.00")
        return [replace(boxes[key], style=f"{boxes[key].style} small") for key in self._at]

    def _measured(self, column: SeriesColumn, place: int, number: int) -> Formula:
        """The formula for a run's figure: from its layer, or else from the sheet of pasted results."""
        layer, name = self._cell("layer", "$"), f"used_{peak_names(self._plan.peaks)[column.peak]}"
        pasted = pasted_cell(self._page.form, self._role, place, number)
        own = f"PeakProperty({layer},PeakIndex({layer},{name}),{MASKS[column.quantity].value})"
        either = f'IFERROR({own},IF({pasted}="","",{pasted}))'
        is_scaled = self._terms.is_scaled(column.quantity)
        return or_blank(self._terms.scaled(column.quantity, either)) if is_scaled else Formula(either)

    def _is_among_the_best(self, layer: str) -> str:
        """A formula for whether MedianFilter keeps this run.

        MedianFilter skips rows with no number under «Допущен». That column is 1 in all other rows, so it affects no
        score.
        """
        page, last = self._page, self._at[self._plan.columns[-1].key]
        table = page.block(self._first, self._last, self._at["layer"], last).address()
        compared = page.block(self._numbers_row, self._numbers_row, self._at["admitted"], last).address()
        return f"ISNUMBER(MATCH({layer},INDEX(MedianFilter({table},kept_runs,{compared}),0,1),0))"

    @property
    def _numbers_row(self) -> int:
        return self._extra_row + 1 if self._plan.time_percent else self._extra_row

    def _name_columns(self) -> None:
        page, role = self._page, self._role
        blocks = {key: page.block(self._first, self._last, place) for key, place in self._at.items()}
        for name, key in ((role.layers_name, "layer"), (f"{role.key}_files", "file"), (f"{role.key}_notes", "note")):
            page.define(name, blocks[key])
        page.define(run_column(role, "mark"), blocks["mark"])
        for column in self._plan.columns:
            page.define(run_column(role, column.key), blocks[column.key], Watch.MEASURED)
            if self._terms.style(column.quantity) == "size":
                page.five_digits(replace(blocks[column.key], bottom=self._mean_row))
        for key in (key for key in self._at if key in ("admitted", "shift", "used") or key.startswith("deviation_")):
            page.define(run_column(role, key), blocks[key], Watch.DECISIVE)
        used, note = (f"${page.cell(self._at[key], self._first)}" for key in ("used", "note"))
        page.highlight(blocks["note"], f'{note}<>""', DOUBTFUL)
        page.highlight(blocks["file"], f"{used}<>{_IS_YES}", STRUCK)
        page.highlight(
            blocks["mark"], f'AND({page.cell(self._at["mark"], self._first)}={_IS_YES},{used}&{note}="")', UNSEEN
        )

    def _write_totals(self) -> None:
        page, key, columns, used = self._page, self._role.key, self._plan.columns, self._column("used", "$")
        series = self._role.heading.capitalize()
        means = (
            Box(
                or_blank(f"AVERAGEIF({used},{_IS_YES},{self._column(one.key)})"),
                1,
                f"box bold center small fit {self._terms.style(one.quantity)}",
                self._terms.mean(self._role, one.key),
                Watch.MEASURED,
            )
            for one in columns
        )
        count = Box(
            Formula(f"COUNTIF({used},{_IS_YES})"),
            1,
            "box bold center small",
            f"{key}_count",
            Watch.DECISIVE,
            title=f"{series}: учтено измерений",
        )
        label = Box("— учтено измерений, n", len(columns) + 1, "small")
        write_row(
            page, self._plan, "Среднее, X", [*means, *([None] if self._plan.time_percent else []), count, label], "bold"
        )
        for one in columns:  # a lab's form has one name for the printed mean, in whichever procedure
            name, printed = f"{key}_average_{one.key}", self._terms.mean(self._role, one.key)
            if name != printed:
                page.define(name, page.named(printed))
            title = f"{series}, среднее: {self._terms.title(one).lower()}"
            page.offer(Field.of_cell(FieldKind.RESULT, title, name, _offered_format(one)))
        deviations = (
            Box(
                or_blank(f'IF({key}_count<2,"",SQRT(SUMSQ({self._column(f"deviation_{one.key}")})/({key}_count-1)))'),
                1,
                "box bold center small fit 0.000",
                f"{key}_rsd_{one.key}",
                Watch.MEASURED,
                rsd_check(self._role, one.key),
                title=f"{series}, ОСКО, %: {self._terms.title(one).lower()}",
            )
            for one in columns
        )
        write_row(page, self._plan, "ОСКО, %", list(deviations), "bold")

    def _write_helpers(self) -> None:
        page, plan = self._page, self._plan
        if plan.time_percent:
            medians = (
                Box(or_blank(f"MEDIAN({self._column(one.key)})"), 1, "box center small grey 0.00", watch=Watch.DECISIVE)
                if one.quantity == "time"
                else Box(None, 1, "box")
                for one in plan.columns
            )
            write_row(page, plan, "Медиана времени", list(medians), "grey")
        if "admitted" in self._at:
            first, last = self._at["layer"], self._at[plan.columns[-1].key]
            counts = (
                Formula(f"COLUMNS({address(first, self._first - 1, '$')}:{address(place, self._first - 1)})")
                for place in range(first + 1, last + 1)
            )
            label = Box("Столбцы, которые сравнивает MedianFilter", first + 1, "small grey right fit")
            page.line(
                label, *(Box(count, 1, "small grey center") for count in counts), height=12, shown_if=["!has_data"]
            )

    def _offer(self) -> None:
        """Offers the table to «Вставить поле». A run that is not counted keeps its row, with the reason."""
        role, terms = self._role, self._terms
        used, notes = run_column(role, "used"), f"{role.key}_notes"

        def copied(name: str) -> str:
            return f'IF({{FIRST}}="","",INDEX({name},{{ROW}}))'

        number = f'IFERROR(IF(INDEX({used},{{ROW}})&INDEX({notes},{{ROW}})="","",{{ROW}}),"")'
        columns = [FieldColumn('"№"', number, 4), FieldColumn('"Файл"', copied(f"{role.key}_files"), 16)]
        for one in self._plan.columns:
            heading = f'"{terms.title(one)}, "&{expression(terms.unit(one.quantity))}'
            columns.append(FieldColumn(heading, copied(run_column(role, one.key)), 13, _offered_format(one)))
        columns += [FieldColumn('"Учтён"', copied(used), 7), FieldColumn('"Примечание"', copied(notes), 16)]
        title, rows = f"{role.heading.capitalize()}: измерения", range(1, max(self._plan.most, _ROWS_OFFERED) + 2)
        self._page.offer(Field(FieldKind.TABLE, title, f"{role.key}_table", used, columns, rows))


def _offered_format(column: SeriesColumn) -> str:
    return "0.00" if column.quantity == "time" else "[>=100]0.0;[>=0.01]0.0000;0.0000E+00"


def rsd_check(role: Role, key: str) -> str:
    return f"rsd_{key}" if role is Role.SERIES else f"{role.key}_rsd_{key}"


def write_row(page: Page, plan: SeriesPlan, label: str, boxes: Sequence[Box | None], style: str = "") -> None:
    """A labelled row whose boxes stand under the measured columns."""
    page.line(Box(label, place_of(plan.columns[0].key, plan), f"box fit {style}"), *boxes)


def write_overlays(page: Page, role: Role) -> None:
    names = peak_names(page.form.series[role].peaks)
    widths, spans, start = page.declared.widths, [], 0
    for number in range(1, len(names) + 1):
        ends = range(start + 1, len(widths) + 1)
        end = min(ends, key=lambda end: abs(sum(widths[:end]) - number * sum(widths) / len(names)))
        spans.append(end - start)
        start = end
    pictures = (
        PicturePlace(
            f"InsertOverlay({role.key}_drawn,used_{name},{{}})",
            span,
            f"{role.key}_picture{name.removeprefix('peak_name')}",
            f"{role.heading.capitalize()}: наложение хроматограмм" + (f", пик {number}" if names[1:] else ""),
        )
        for number, (name, span) in enumerate(zip(names, spans, strict=True), 1)
    )
    write_pictures(page, 130, *pictures)
