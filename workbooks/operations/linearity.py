"""Линейность: the control peak's area against the amount, over standards of several sizes."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Self

from pyfuncs.i18n import N_
from pyfuncs.peaks import Peak, State
from pyfuncs.peaks.naming import index_of
from pyfuncs.roles import Role
from pyfuncs.rules import edits
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, doubt, fault
from pyfuncs.typed import YES
from workbooks.form import Form, SheetPlan
from workbooks.form.checks import Bound, Check, enough_recordings, is_limited
from workbooks.form.entries import POSITIVE, Offer, rare
from workbooks.form.inputs import Input, Section, yes_no
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo, Injections
from workbooks.formulas import Formula, echo, layer_property, or_blank
from workbooks.keys import Keys
from workbooks.layout import SheetRule, Watch
from workbooks.operations.quantities import MASKS, Terms
from workbooks.sheets.entry import input_box
from workbooks.sheets.heading import PicturePlace, write_instrument, write_pictures
from workbooks.sheets.page import Box, Page
from workbooks.sheets.table import TableColumn, write_table
from workbooks.vocabulary import InputKind, Lifetime

KEY = "linearity"
STANDARDS = Role(
    KEY,
    N_("the standards of linearity"),
    "растворы для линейности",
    "уровень № {}",
    hints=r"\blin\b|linear|линейн|calib|\bcal\b|калибр|градуир|level|уров",
    any_size=True,
)
_FEWEST, _USUAL, _MOST = 3, 12, 50
_OTHER_AMOUNT, _OTHER_AREA = 1.05, 1.02
_CHECKS = {
    "linearity_r2": "Линейность: коэффициент детерминации r²",
    "linearity_rsd": "Линейность: ОСКО отношения площади к количеству",
    "linearity_deviation": "Линейность: наибольшее отклонение от прямой",
}
_DEMO_AMOUNTS = 0.2, 0.5, 1.5, 2.5, 4.0


@dataclass(frozen=True)
class _Standard:
    layer: int
    amount: float | None
    area: float | None
    peak: Peak | None


def _standards(evidence: Evidence) -> list[_Standard]:
    """The standards in the table: every row that has a file, an amount or an area."""
    found = []
    for number, *cells in zip(*(evidence.columns[f"{KEY}_{x}"] for x in ("layers", "amounts", "areas")), strict=False):
        if isinstance(number, float):
            layer, (amount, area) = evidence.record.layers.get(int(number)), (_number(cell) for cell in cells)
            index = index_of(layer.measured, evidence.text("used_peak_name")) if layer else None
            if layer or amount is not None or area is not None:
                peak = layer.measured[index] if layer and index is not None else None
                found.append(_Standard(int(number), amount, area, peak))
    return found


def _number(cell: object) -> float | None:
    return cell if isinstance(cell, float) else None


@fault(
    "linearity_run",
    "линейность: {runs}",
    "Каждому уровню нужны свой файл с целым пиком и количество. Срезанный пик снимите при меньшем количестве",
    [KEY],
)
def unusable(evidence: Evidence) -> Outcome:
    standards, digests, problems = _standards(evidence), set[str](), dict[str, list[int]]()
    for one in (
        standards if any(one.area is not None or one.layer in evidence.record.layers for one in standards) else ()
    ):
        layer = evidence.record.layers.get(one.layer)
        signs = {
            "нет файла": layer is None and one.area is None,
            "пик не найден": one.area is None,
            "пик срезан или оборван": one.peak and one.peak.state & (State.CLIPPED | State.CUT),
            "файл повторяется": layer and layer.signal_digest in digests,
            "не введено количество": one.amount is None,
        }
        if layer:
            digests.add(layer.signal_digest)
        if problem := next((words for words, holds in signs.items() if holds), ""):
            problems.setdefault(problem, []).append(one.layer)
    words = "; ".join(f"{problem} ({evidence.called(layers)})" for problem, layers in problems.items())
    return bool(problems) and Found({"runs": words}, cell="amount_1")


@doubt(
    "linearity_order",
    "линейность: большему количеству отвечает меньшая площадь ({runs})",
    "Количества вводят в порядке файлов на листе «Линейность». Сверьте их",
    [KEY],
    [KEY],
)
def out_of_order(evidence: Evidence) -> Outcome:
    points = sorted((one.amount, abs(one.area), one.layer) for one in _standards(evidence) if one.amount and one.area)
    for (less, larger, one), (more, smaller, other) in combinations(points, 2):
        if more > _OTHER_AMOUNT * less and larger > _OTHER_AREA * smaller:
            return Found({"runs": evidence.called([one, other])}, cell="amount_1", subject=[x[::2] for x in points])
    return None


@dataclass(frozen=True)
class Linearity(Operation):
    """A straight line by least squares, with an intercept and no weights. The table has `most` rows."""

    kind = KEY
    heading = "Линейность"
    entries = (rare("most", "Строк в таблице", POSITIVE, f"пусто — {_USUAL}; до {_MOST}"),)
    offers = tuple(Offer(title, key) for key, title in _CHECKS.items())
    most: int = _USUAL

    @classmethod
    def read(cls, keys: Keys) -> Self:
        return cls(keys.whole("most", range(_FEWEST, _MOST + 1), _USUAL))

    def declare(self, form: Form) -> None:
        form.add_role(STANDARDS, self.most)
        self._declare_amounts(form)
        for key, title in _CHECKS.items():
            lacks = f"OR(NOT(ISNUMBER(value_{key})),amounts_unconfirmed=1)"
            check = Check(key, title, echo(key), "%", lacks=lacks, rests_on=[KEY], greatest_limit=100)
            is_r2 = key == "linearity_r2"
            form.add_check(
                self, replace(check, unit="", bound=Bound.LEAST, digits=6, greatest_limit=1) if is_r2 else check
            )
        count = Formula("linearity_count")
        form.add_check(self, enough_recordings("linearity_runs", "Растворов для линейности", count, _FEWEST, STANDARDS))
        form.told_columns += ["linearity_amounts", "linearity_areas"]
        form.marked_as_typed.append("linearity_areas")
        form.data_counts.append("COUNT(linearity_areas)")
        form.rules += [unusable, out_of_order]
        form.rules.append(edits.typed("linearity_typed", ["linearity_areas"], "площади для линейности введены вручную"))
        widths, rule = (3, 15, 5, 8, 8, 8, 10, 10, 10, 8), SheetRule(None, ["linearity_areas"])
        form.add_sheet(
            SheetPlan(KEY, self.heading, widths, 40, "Площадь пика и количество вещества", 7, rule=rule), _write
        )

    def _declare_amounts(self, form: Form) -> None:
        keys = [f"amount_{number}" for number in range(1, self.most + 1)]
        amount = Input("", "", InputKind.POSITIVE, lifetime=Lifetime.VERIFICATION, is_large=True, roles=[KEY])
        amounts = (replace(amount, key=key, label=f"Количество, уровень № {n}") for n, key in enumerate(keys, 1))
        form.add_inputs(Section.OWN_SHEETS, *amounts)
        is_taken = f'COUNT(linearity_amounts)>COUNT(linearity_typed),TRIM(amounts_confirmed)<>"{YES}"'
        label = "1, если количества взяты из файлов и не подтверждены"
        form.add_step("amounts_unconfirmed", label, Formula(f"IF(AND({is_taken}),1,0)"))
        form.tell_rules("amounts_unconfirmed")
        confirmed = yes_no(
            "amounts_confirmed",
            "Количества, взятые из файлов, верны",
            "",
            required=lambda x: is_limited("linearity_runs")(x) and x.number("amounts_unconfirmed") == 1,
        )
        unit = Input("amount_unit", "Единица количества")
        form.add_inputs(Section.OWN_SHEETS, replace(confirmed, roles=[KEY]), unit)
        form.tell_rules("amounts_confirmed")

    def simulate(self, demo: Demo) -> None:
        amounts = _DEMO_AMOUNTS[: self.most]
        demo.recordings[STANDARDS] = Injections(amounts)
        demo.settings |= {f"amount_{number}": f"{10 * one:g}" for number, one in enumerate(amounts, 1)}
        demo.settings["amount_unit"] = "мг/дм³"
        for key, limit in zip(_CHECKS, (0.999, 2, 10), strict=True):
            demo.offer_limit(key, limit)


def _columns(page: Page) -> list[TableColumn]:
    form, size = page.form, "size"
    area = Terms.of_form(form).scaled(
        "area", f"PeakProperty({{layers}},PeakIndex({{layers}},used_peak_name),{MASKS['area'].value})"
    )
    from_file = 'IF(AND(ISNUMBER({stated}),MAX(linearity_stated)>MIN(linearity_stated)),{stated},"")'
    return [
        TableColumn("number", "№", lambda place: place + 1),
        TableColumn("files", "Файл", layer_property("FileName", "{layers}"), "left"),
        TableColumn("layers", "Слой", lambda place: form.layers[STANDARDS][place]),
        TableColumn("stated", "Кол-во в файле", layer_property("Amount", "{layers}"), "grey"),
        TableColumn(
            "typed",
            "Кол-во введено",
            lambda place: input_box(page, 4, form.inputs[f"amount_{place + 1}"], "center small"),
        ),
        TableColumn("amounts", "Кол-во, x", f'IF({{typed}}="",{from_file},{{typed}})', watch=Watch.DECISIVE),
        TableColumn("areas", Formula('"Площадь S, "&printed_area_unit'), or_blank(area).text, size, Watch.MEASURED),
        TableColumn(
            "responses", "S/x", 'IF(COUNT({amounts},{areas})=2,IFERROR({areas}/{amounts},""),"")', size, Watch.DECISIVE
        ),
        TableColumn(
            "fitted",
            "По прямой",
            'IF(COUNT({amounts},linearity_slope)=2,linearity_slope*{amounts}+linearity_intercept,"")',
            size,
            Watch.DECISIVE,
        ),
        TableColumn(
            "residuals",
            "Остаток, %",
            'IF(COUNT({areas},{fitted})=2,IFERROR(100*({areas}/{fitted}-1),""),"")',
            "0.00",
            Watch.DECISIVE,
        ),
    ]


def _write(page: Page) -> None:
    write_instrument(page)
    page.gap()
    shown = ["linearity_files", "linearity_typed", "linearity_areas", "!linearity_count"]
    write_table(page, KEY, _columns(page), len(page.form.layers[STANDARDS]), shown)
    for key, conditions in (("amount_unit", []), ("amounts_confirmed", ["amounts_unconfirmed", "amounts_confirmed"])):
        entry = page.form.inputs[key]
        page.line(Box(entry.label, 7, "box"), input_box(page, 7, entry, "center"), shown_if=conditions)
    page.section("Прямая S = a·x + b по методу наименьших квадратов")
    page.figure("Учтено растворов", Formula("COUNT(linearity_responses)"), "", "", "linearity_count")
    is_whole = f"linearity_count>={_FEWEST},COUNT(linearity_amounts,linearity_areas)=2*linearity_count"
    points = "linearity_areas,linearity_amounts"
    slope = or_blank(f'IF(AND({is_whole}),SLOPE({points}),"")')
    page.figure("Наклон a", slope, "", "size", "linearity_slope", title="Линейность: наклон")
    for label, name, text, unit, style in (
        ("Свободный член b", "intercept", f"INTERCEPT({points})", "", "size"),
        ("Коэффициент детерминации r²", "r2", f"RSQ({points})", "", "bold 0.000000"),
        (
            "ОСКО отношения S/x",
            "rsd",
            "100*STDEV(linearity_responses)/ABS(AVERAGE(linearity_responses))",
            "%",
            "bold 0.000",
        ),
        (
            "Наибольшее отклонение от прямой",
            "deviation",
            "MAX(MAX(linearity_residuals),-MIN(linearity_residuals))",
            "%",
            "bold 0.000",
        ),
    ):
        value, name = or_blank(f'IF(linearity_slope="","",{text})'), f"{KEY}_{name}"
        page.figure(label, value, unit, style, name, name, title=f"Линейность: {label[0].lower()}{label[1:]}")
    page.gap()
    amount = '"Количество"&IF(amount_unit="","",", "&amount_unit)'
    line = f'InsertPlot(linearity_amounts,linearity_areas,linearity_fitted,{amount},"Площадь, "&printed_area_unit,{{}})'
    residuals = f'InsertPlot(linearity_amounts,linearity_residuals,0,{amount},"Отклонение, %",{{}})'
    write_pictures(page, 160, PicturePlace(line, page.width, "linearity_picture", "Линейность: прямая"))
    write_pictures(
        page, 100, PicturePlace(residuals, page.width, "linearity_residuals_picture", "Линейность: отклонения")
    )
