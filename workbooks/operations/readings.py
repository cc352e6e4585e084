"""Readings of a reference instrument at several set points: a flow, a temperature, a wavelength, a fraction."""

import math
from dataclasses import dataclass, replace
from typing import Self

from pyfuncs.i18n import _
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, doubt, fault
from pyfuncs.typed import with_comma
from workbooks.form import Form, SheetPlan
from workbooks.form.checks import Check, is_limited
from workbooks.form.entries import FLAG, NUMBER, POSITIVE, STEP_KEY, Offer, ProcedureEntry, choice, rare, several
from workbooks.form.inputs import Choices, Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import Content, Formula, echo, first_of, or_blank, quoted
from workbooks.keys import Keys
from workbooks.layout import SheetRule, Watch
from workbooks.sheets.entry import input_box
from workbooks.sheets.heading import INSTRUMENT_FIELDS, PicturePlace, write_fields, write_pictures
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import UNNAMED, InputKind, Lifetime

_METER, _VOLUME, _MASS = "по расходомеру", "по объёму", "по массе"
_WAYS: Choices = {_METER: ("meter",), _VOLUME: ("volume", "объём"), _MASS: ("mass", "масса")}
_SPREADS = {"range": "размах", "rsd": "ОСКО"}
_USUAL_POINTS, _USUAL_READINGS, _MOST = 3, 6, 10
_FAR = 3
"""A reading that differs from its set point by this factor has another unit, or a misplaced decimal comma."""
_ADVICE = "У каждой точки должны быть заданное значение и показания, а для разброса — не меньше двух"


@dataclass(frozen=True)
class Readings(Operation):
    """A table with a column for each set point and `count` readings in each. `points` are the default set points.

    With `relative`, errors and ranges are in percent. A `timed` flow in cm³/min may also be found from a volume or a
    mass and its time. With `sloped`, the error's limit may be a·x + b, where x is the set point. A procedure states a
    and b in `allowance`.
    """

    kind = "readings"
    is_repeatable = True
    heading = "Показания при заданных значениях: расход, температура, длина волны"
    entries = (
        ProcedureEntry("title", "Величина", hint="например, расход элюента; по столбцу на каждую"),
        ProcedureEntry("unit", "Единица"),
        ProcedureEntry(
            "points", "Заданные значения", several(NUMBER), "через точку с запятой; пусто — их введут на листе"
        ),
        ProcedureEntry("relative", "Погрешность в процентах", FLAG, "пусто — в единице величины"),
        ProcedureEntry("spread", "Разброс", choice(_SPREADS), "пусто — размах"),
        ProcedureEntry("timed", "Расход можно найти по объёму или массе", FLAG, "только для см³/мин"),
        ProcedureEntry("sloped", "Норма погрешности вида a·x + b", FLAG, "a и b вводят на листе"),
        rare("allowance", "Эти a и b по методике", several(NUMBER), "например: 0,03; 0,005"),
        rare("count", "Показаний в точке, самое большее", POSITIVE, f"пусто — {_USUAL_READINGS}"),
        STEP_KEY,
    )
    offers = (
        Offer(
            "Расход: погрешность и разброс",
            ("pump_flow_error", "pump_flow_spread"),
            {"key": "pump_flow", "title": "Расход", "unit": "см³/мин", "relative": True, "timed": True},
        ),
        Offer(
            "Температура термостата: погрешность и разброс",
            ("oven_error", "oven_spread"),
            {"key": "oven", "title": "Температура термостата", "unit": "°C"},
        ),
        Offer(
            "Другая величина при заданных значениях",
            ("quantity_error", "quantity_spread"),
            {"key": "quantity", "title": UNNAMED},
        ),
    )
    key: str
    title: str
    unit: str = ""
    points: tuple[float, ...] = ()
    count: int = _USUAL_READINGS
    relative: bool = False
    spread: str = "range"
    timed: bool = False
    sloped: bool = False
    allowance: tuple[float, ...] = ()

    @classmethod
    def read(cls, keys: Keys) -> Self:
        points, allowance = (keys.numbers(key, -math.inf) if key in keys else () for key in ("points", "allowance"))
        if len(points) > _MOST:
            raise keys.mistake("points", _("it must be at most {most} numbers.").format(most=_MOST))
        if allowance and (len(allowance) != 2 or min(allowance) < 0 or not any(allowance)):
            raise keys.mistake("allowance", _("it must be two numbers, a and b, neither below zero."))
        return cls(
            keys.name("key"),
            keys.text("title"),
            keys.text("unit", ""),
            points,
            keys.whole("count", range(2, _MOST + 1), _USUAL_READINGS),
            keys.flag("relative"),
            keys.text("spread", "range", _SPREADS),
            keys.flag("timed"),
            keys.flag("sloped") or bool(allowance),
            allowance,
        )

    @property
    def columns(self) -> range:
        return range(1, max(_USUAL_POINTS, len(self.points)) + 1)

    @property
    def error_unit(self) -> str:
        return "%" if self.relative else self.unit

    @property
    def spread_unit(self) -> str:
        return "%" if self.spread == "rsd" else self.error_unit

    def readings(self, point: int, part: str = "") -> list[str]:
        """The keys of a point's cells: `oven_1_1`… for its readings, `pump_flow_time_1_1`… for their times."""
        return [f"{self.key}{part}_{point}_{number}" for number in range(1, self.count + 1)]

    def is_asked(self, evidence: Evidence) -> bool:
        return any(is_limited(f"{self.key}_{part}")(evidence) for part in ("error", "spread"))

    def declare(self, form: Form) -> None:
        key = self.key
        self._declare_inputs(form)
        for part, words, unit in (
            ("error", "наибольшая погрешность", self.error_unit),
            ("spread", f"{_SPREADS[self.spread]} показаний", self.spread_unit),
        ):
            check = Check(
                f"{key}_{part}", f"{self.title}: {words}", echo(f"{key}_{part}"), unit, rests_on=[key], may_be_zero=True
            )
            form.add_check(self, check)
        if self.sloped:
            form.offered_limits[f"{key}_error"] = f"{key}_allowed"
        form.data_counts.append(f"COUNT({key}_values)")
        form.tell_rules(*(f"{key}_{part}_{point}" for point in self.columns for part in ("mean", "count")))
        form.rules += [
            replace(rule.given(self), id=f"{key}_{rule.id}") for rule in (_incomplete, replace(_far, about=[key]))
        ]
        widths, rule = (34, *[min(16, 54 / len(self.columns))] * len(self.columns)), SheetRule(None, [f"{key}_values"])
        sheet = SheetPlan(
            f"readings_{key}",
            self.title,
            (*widths, 3) if len(widths) < 4 else widths,
            25,
            "Заданные значения и показания",
            rule=rule,
        )
        form.add_sheet(sheet, self._write)

    def _declare_inputs(self, form: Form) -> None:
        entry = Input("", "", InputKind.NUMBER, lifetime=Lifetime.VERIFICATION, is_large=True)
        inputs = []
        for point in self.columns:
            lead, default = f"{self.title}, точка {point}", self.points[point - 1] if self.points[point - 1 :] else None
            inputs.append(
                replace(
                    entry,
                    key=f"{self.key}_set_{point}",
                    label=f"{lead}: задано",
                    default=default,
                    lifetime=Lifetime.METHOD,
                )
            )
            inputs += [
                replace(entry, key=key, label=f"{lead}: показание {n}") for n, key in enumerate(self.readings(point), 1)
            ]
            times = enumerate(self.readings(point, "_time") if self.timed else (), 1)
            inputs += [
                replace(entry, key=key, label=f"{lead}: время {n}, с", kind=InputKind.POSITIVE, unit="с")
                for n, key in times
            ]
        inputs[1] = replace(
            inputs[1],
            required=lambda x: self.is_asked(x) and not any(x.number(f"{self.key}_count_{n}") for n in self.columns),
        )
        if self.timed:
            inputs.append(Input(f"{self.key}_way", f"{self.title}: как измерен", InputKind.CHOICE, "", _METER, _WAYS))
            inputs.append(
                Input(
                    f"{self.key}_density",
                    f"{self.title}: плотность, г/см³",
                    InputKind.POSITIVE,
                    bounds=(0.3, 3),
                    required=lambda x: x.holds(f"{self.key}_way", _MASS),
                )
            )
        if self.sloped and not self.allowance:
            inputs += [
                Input(f"{self.key}_{x}", f"{self.title}: {x} в норме a·x + b", InputKind.NOT_NEGATIVE) for x in "ab"
            ]
        inputs.append(Input(f"{self.key}_meter", f"{self.title}: чем измерено"))
        form.add_inputs(Section.OWN_SHEETS, *inputs)

    def _row(self, page: Page, label: Content, formula: str, style: str = "", name: str = "") -> None:
        """Writes a row with a formula for each set point.

        `{n}` is the point's number, and `{c}` its column's letter.
        """
        boxes = (
            Box(
                Formula(formula.format(n=n, c=page.cell(n).rstrip("0123456789"))),
                1,
                f"box center fit {style}",
                f"{self.key}_{name}_{n}" if name else "",
                Watch.DECISIVE,
            )
            for n in self.columns
        )
        if "size" in style:
            page.five_digits(page.block(page.row, page.row, 1, len(self.columns)))
        page.line(Box(label, 1, "box fit"), *boxes)
        if name:
            page.define(f"{self.key}_{name}s", page.block(page.row - 1, page.row - 1, 1, len(self.columns)))

    def _typed_rows(self, page: Page, label: str, part: str = "") -> int:
        """Writes the rows of input cells, and returns the first row's number, from 1."""
        for number, keys in enumerate(zip(*(self.readings(n, part) for n in self.columns), strict=True), 1):
            boxes = [input_box(page, n, page.form.inputs[key], "center") for n, key in enumerate(keys, 1)]
            page.line(Box(Formula(label.format(number)), 1, "box fit"), *boxes)
        return page.row - self.count + 1

    def _write_entry(self, page: Page, part: str) -> None:
        if entry := page.form.inputs.get(f"{self.key}_{part}"):
            label = entry.label.removeprefix(f"{self.title}: ")
            page.line(
                Box(label[0].upper() + label[1:] if part not in "ab" else label, 1, "box fit"),
                replace(input_box(page, 1, entry), span=page.width - 1),
            )

    def _write_readings(self, page: Page) -> None:
        key, unit = self.key, f", {self.unit}" if self.unit else ""
        page.line(Box(None, 1, "head small"), *(Box(f"Точка {n}", 1, "head small") for n in self.columns))
        points = [input_box(page, n, page.form.inputs[f"{key}_set_{n}"], "center bold") for n in self.columns]
        page.line(Box(f"Задано{unit}", 1, "box bold fit"), *points)
        page.define(f"{key}_points", page.block(page.row - 1, page.row - 1, 1, len(self.columns)))
        plain = f'"Показание {{0}}"&{quoted(unit.replace("{", "(").replace("}", ")"))}'
        if not self.timed:
            self._typed_rows(page, plain)
        else:
            ways = ((f'{key}_way="{_VOLUME}"', '"Объём {0}, см³"'), (f'{key}_way="{_MASS}"', '"Масса {0}, г"'))
            first = self._typed_rows(page, first_of(*ways, otherwise=plain))
            with page.shown_if([f"{key}_way~объёму", f"{key}_way~массе", "!has_data"]):
                times = self._typed_rows(page, '"Время {0}, с"', "_time")
                for row in range(self.count):
                    amount, time = f"{{c}}{first + row}", f"{{c}}{times + row}"
                    flows = (ways[0][0], f"60*{amount}/{time}"), (ways[1][0], f"60*{amount}/{time}/{key}_density")
                    self._row(
                        page,
                        f"Расход {row + 1}{unit}",
                        or_blank(f'IF(ISNUMBER({amount}),{first_of(*flows, otherwise=amount)},"")').text,
                        "size",
                    )
        page.define(f"{key}_values", page.block(page.row - self.count, page.row - 1, 1, len(self.columns)))

    def _write(self, page: Page) -> None:
        key = self.key
        write_fields(page, *INSTRUMENT_FIELDS)
        page.gap()
        for part in ("meter", "way", "density", "a", "b"):
            self._write_entry(page, part)
        page.gap()
        self._write_readings(page)
        own, mean, point = f"{{c}}{page.row - self.count + 1}:{{c}}{page.row}", f"{key}_mean_{{n}}", f"{key}_set_{{n}}"
        self._row(page, "Число показаний", f"COUNT({own})", name="count")
        self._row(page, f"Среднее, {self.unit}".removesuffix(", "), or_blank(f"AVERAGE({own})").text, "size", "mean")
        error = f"100*({mean}-{point})/ABS({point})" if self.relative else f"{mean}-{point}"
        self._row(
            page,
            f"Погрешность, {self.error_unit}".removesuffix(", "),
            or_blank(f'IF(COUNT({mean},{point})=2,ROUND({error},12),"")').text,
            "size",
            "error",
        )
        spread = f"STDEV({own})" if self.spread == "rsd" else f"(MAX({own})-MIN({own}))"
        spread = f"100*{spread}/ABS({mean})" if self.relative or self.spread == "rsd" else spread
        label = f"{'ОСКО' if self.spread == 'rsd' else 'Размах'}, {self.spread_unit}".removesuffix(", ")
        self._row(page, label, or_blank(f'IF({key}_count_{{n}}>1,ROUND({spread},12),"")').text, "size", "spread")
        greatest = self._write_allowance(page) if self.sloped else f"MAX(MAX({key}_errors),-MIN({key}_errors))"
        page.gap()
        for part, label, text, unit in (
            ("error", "Погрешность в худшей точке", greatest, self.error_unit),
            ("spread", "Наибольший разброс", f"MAX({key}_spreads)", self.spread_unit),
        ):
            value, name = or_blank(f'IF(COUNT({key}_{part}s)=0,"",{text})'), f"{key}_{part}"
            page.figure(label, value, unit, "bold size", name, title=f"{self.title}: {label.lower()}")
        if self.sloped:
            allowed = or_blank(f"INDEX({key}_limits,1,MATCH(MAX({key}_shares),{key}_shares,0))")
            page.figure(
                "Норма a·x + b в этой точке",
                allowed,
                self.error_unit,
                "size",
                f"{key}_allowed",
                title=f"{self.title}: норма в худшей точке",
            )
        page.gap()
        titles = (
            quoted(f"{words}, {unit}".removesuffix(", ").replace("{", "(").replace("}", ")"))
            for words, unit in (("Задано", self.unit), ("Погрешность", self.error_unit))
        )
        call = f"InsertPlot({key}_points,{key}_errors,0,{','.join(titles)},{{}})"
        write_pictures(page, 120, PicturePlace(call, page.width, f"{key}_picture", f"{self.title}: погрешности"))

    def _write_allowance(self, page: Page) -> str:
        """Writes each point's limit a·x + b, and returns a formula for the error that is largest relative to its limit.

        A single limit that is typed, or stated by the procedure, applies to all points instead.
        """
        key = self.key
        a, b = map(repr, self.allowance) if self.allowance else (f"N({key}_a)", f"N({key}_b)")
        own = f"ROUND({a}*ABS({key}_set_{{n}})+{b},12)"
        self._row(page, "Норма a·x + b", f'IF(AND({key}_error_{{n}}<>"",{a}+{b}>0),{own},"")', "size", "limit")
        is_stated = any(f"{key}_error" in one.limits for one in page.form.procedure.detectors)
        scale = (
            "1" if is_stated else f'IF(AND(limit_{key}_error="",{key}_limit_{{n}}<>""),MAX({key}_limit_{{n}},1E-30),1)'
        )
        self._row(
            page,
            "По чему выбрана худшая точка",
            f'IF({key}_error_{{n}}="","",ABS({key}_error_{{n}})/{scale})',
            "grey size",
            "share",
        )
        return f"ABS(INDEX({key}_errors,1,MATCH(MAX({key}_shares),{key}_shares,0)))"

    def simulate(self, demo: Demo) -> None:
        for point, value in enumerate(self.points or (10.0, 20.0), 1):
            demo.settings[f"{self.key}_set_{point}"] = repr(value)
            shares = zip(self.readings(point), (1.002, 1.004, 1.003), strict=False)
            demo.settings |= {key: f"{value * share:.6g}" for key, share in shares}
        demo.settings[f"{self.key}_meter"] = "Учебный прибор (имитация)"
        for part, unit in (("error", self.error_unit), ("spread", self.spread_unit)):
            if not (part == "error" and self.allowance):
                demo.offer_limit(
                    f"{self.key}_{part}", 1 if unit == "%" else float(f"{max(map(abs, self.points or [20])) / 100:.0e}")
                )


@fault("incomplete", "{title}: не заполнена точка {point}", _ADVICE)
def _incomplete(own: Readings, evidence: Evidence) -> Outcome:
    """Without this rule, a reading with no time would be left out of the mean unnoticed."""
    typed = {point: sum(map(evidence.is_filled, own.readings(point))) for point in own.columns}
    least = 2 if is_limited(f"{own.key}_spread")(evidence) else 1
    for point, count in typed.items() if any(typed.values()) and own.is_asked(evidence) else ():
        setting, used = evidence.number(cell := f"{own.key}_set_{point}"), evidence.number(f"{own.key}_count_{point}")
        is_whole = setting is not None and least <= count == used and (setting or not own.relative)
        if (count or setting is not None) and not is_whole:
            return Found({"title": own.title.lower(), "point": str(point)}, [own.key], cell=cell)
    return None


@doubt("far", "{title}: задано {setting}, а показания около {mean}", "Проверьте единицу, запятую и способ измерения")
def _far(own: Readings, evidence: Evidence) -> Outcome:
    for point in own.columns:
        setting, mean = (evidence.number(f"{own.key}_{part}_{point}") for part in ("set", "mean"))
        if setting and mean is not None and not 1 / _FAR < mean / setting < _FAR:
            figures = {"setting": with_comma(setting), "mean": with_comma(float(f"{mean:.4g}"))}
            return Found({"title": own.title.lower(), **figures}, [own.key], cell=own.readings(point)[0])
    return None
