"""A reading that the verifier enters, such as the time of warming up. It may be limited on either side."""

import math
from dataclasses import dataclass
from typing import Self

from pyfuncs.i18n import _
from pyfuncs.typed import figure_words
from workbooks.form import Form
from workbooks.form.checks import Bound, Check, CheckKind, is_limited
from workbooks.form.entries import (
    FLAG,
    NUMBER,
    STEP_FAILS,
    STEP_KEY,
    Offer,
    ProcedureEntry,
    rare,
)
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import FREE, Content, Formula, echo, expression
from workbooks.keys import Keys
from workbooks.vocabulary import NOT_LIMITED, UNNAMED, InputKind, Lifetime

End = Formula | float | None
"""One end of a range: a cell that may hold no number, a number, or no end."""


def _norm(least: End, most: End) -> Content:
    if least is None or most is None:
        return next((end for end in (least, most) if end is not None), NOT_LIMITED)
    if isinstance(least, float) and isinstance(most, float):
        return "…".join(figure_words(end, is_exact=True) for end in (least, most))
    ends = [expression(end) for end in (least, most)]
    words = '&"…"&'.join(f'IF(ISNUMBER({end}),FigureText({end},0,0),"")' for end in ends)
    return Formula(f"IF(COUNT({','.join(ends)})=0,{FREE},{words})")


def in_range(form: Form, key: str, title: str, unit: str, least: End, most: End, fails: bool) -> Check:
    """The check that an entered number lies between `least` and `most`."""
    value, ends = f"value_{key}", [(end, sign) for end, sign in ((least, ">="), (most, "<=")) if end is not None]
    if any(isinstance(end, Formula) for end, _sign in ends):
        each = (f"OR(NOT(ISNUMBER({expression(end)})),{value}{sign}{expression(end)})" for end, sign in ends)
        form.add_step(
            f"{key}_in_range", f"{title}: 1, если в допустимых пределах", Formula(f"IF(AND({','.join(each)}),1,0)")
        )
        holds = f"{key}_in_range=1"
    else:
        holds = f"AND({','.join(f'{key}{sign}{expression(end)}' for end, sign in ends)})" if ends else "1=1"
    bound, lacks = Bound.LEAST if most is None else Bound.MOST, f'OR(NOT(ISNUMBER({value})),norm_{key}="")'
    return Check(
        key, title, echo(key), unit, CheckKind.STEP, _norm(least, most), bound, holds, lacks, fails, 0, rests_on=[key]
    )


@dataclass(frozen=True)
class Number(Operation):
    """A number that the verifier enters. With `is_positive` it must be above zero, as a warm-up time must.

    A detector's `limits` may give the minimum under the same `key`. Each detector then has its own reading.
    """

    kind = "number"
    is_repeatable = True
    heading = "Величины, которые поверитель вводит числом"
    entries = (
        ProcedureEntry("title", "Величина", hint="например, отклонение расхода; по столбцу на каждую"),
        ProcedureEntry("unit", "Единица"),
        ProcedureEntry("least", "Не менее", NUMBER),
        ProcedureEntry("most", "Не более", NUMBER, "если обе границы пусты, величина только печатается"),
        rare("positive", "Ноль — ошибка ввода", FLAG),
        STEP_FAILS,
        STEP_KEY,
    )
    offers = (
        Offer("Другая величина, вводимая числом: расход, температура", table={"key": "reading", "title": UNNAMED}),
    )
    key: str
    title: str
    unit: str = ""
    least: float | None = None
    most: float | None = None
    fails: bool = True
    is_positive: bool = False

    @classmethod
    def read(cls, keys: Keys) -> Self:
        least, most = (keys.maybe_number(end, -math.inf) for end in ("least", "most"))
        if least is not None and most is not None and least > most:
            raise keys.mistake("least, most", _("it must be two numbers: the minimum, then the maximum."))
        return cls(
            keys.name("key"),
            keys.text("title"),
            keys.text("unit", ""),
            least,
            most,
            keys.flag("fails", True),
            keys.flag("positive"),
        )

    def declare(self, form: Form) -> None:
        form.limit_keys.append(self.key)
        if any(self.key in detector.limits for detector in form.procedure.detectors):
            preset = form.add_preset(f"limit_{self.key}", lambda x: form.procedure.stated_limit(x, self.key))
            self._declare(form, Formula(preset))
        else:
            with form.of_instrument():
                self._declare(form, self.least)

    def _declare(self, form: Form, least: End) -> None:
        label, required = f"{self.title}, {self.unit}".removesuffix(", "), is_limited(self.key)
        entry = Input(
            self.key,
            label,
            InputKind.POSITIVE if self.is_positive else InputKind.NUMBER,
            lifetime=Lifetime.VERIFICATION,
            unit=self.unit,
            required=required,
        )
        form.add_inputs(Section.EACH_TIME, entry)
        form.add_check(self, in_range(form, self.key, self.title, self.unit, least, self.most, self.fails))

    def simulate(self, demo: Demo) -> None:
        demo.settings[self.key] = str(demo.detector.limits.get(self.key) or self.most or self.least or 60)
