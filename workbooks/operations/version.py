"""The version of a program, which must not be lower than the procedure's."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from pyfuncs.i18n import _
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, alone, doubt
from workbooks.form import Form
from workbooks.form.checks import Check, CheckKind, is_limited
from workbooks.form.entries import (
    STEP_FAILS,
    STEP_KEY,
    TEXT,
    Offer,
    ProcedureEntry,
    named,
)
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import Formula, echo, expression, first_of, or_blank, quoted
from workbooks.keys import Keys
from workbooks.vocabulary import UNNAMED, InputKind, Lifetime

_OTHER_PROGRAM = 20
"""A version this many times the minimum belongs to another program, or was typed without its point."""
_MOST_COUNTED = 20
"""Makers who count versions after the point seldom get this far, so 5.73 is taken for a fraction."""


def _as_number(version: str) -> int:
    """A version as a number that can be compared: 5.106 comes after 5.73, and 5.8 equals 5.80."""
    major, _point, minor = version.partition(".")
    return max(1, 10000 * int(major) + int(minor.ljust(2, "0")))


def _has_one_decimal(version: str) -> bool:
    return len(version.partition(".")[2]) == 1


@doubt(
    "order",
    "{title}: версии {typed} и {least} разные изготовители сравнивают по-разному",
    "Если установленная версия не старее требуемой, напишите об этом. Иначе допишите к короткой версии ноль: "
    "2.07, если она старее 2.10, или 2.70, если новее",
)
def _order_is_unclear(own: "Version", evidence: Evidence) -> Outcome:
    """Some makers count on from 2.9 to 2.10, and others from 2.10 to 2.2, as in a fraction."""
    programs = (x for name, x in own.versions if not own.programs or evidence.holds(own.program_key, name))
    least, typed = next(programs, ""), evidence.text(own.key)
    ours, theirs = (re.match(r"([0-9]+)[., ]([0-9]{1,4})", text) for text in (least, typed))
    if not (ours and theirs and ours[1] == theirs[1]):
        return None
    short, long = sorted((ours[2], theirs[2]), key=len)
    differ = (int(theirs[2]) >= int(ours[2])) != (theirs[2].ljust(2, "0") >= ours[2].ljust(2, "0"))
    is_unclear = differ and (len(short), len(long)) == (1, 2) and int(long) < _MOST_COUNTED
    return is_unclear and Found({"title": own.title, "typed": typed, "least": least}, [alone(own.key)], cell=own.key)


@dataclass(frozen=True)
class Version(Operation):
    """`versions` has each program's minimum version. With several programs, the verifier chooses one."""

    kind = "version"
    is_repeatable = True
    is_of_instrument = True
    heading = "Версии программного обеспечения"
    entries = (
        ProcedureEntry("title", "Что проверяется", hint="по столбцу на программу"),
        ProcedureEntry(
            "versions", "Программа и её наименьшая версия", named(TEXT, "ChemStation = 4.03"), "например: OpenLab = 2.6"
        ),
        STEP_FAILS,
        STEP_KEY,
    )
    offers = (
        Offer(
            "Версия программного обеспечения",
            table={"key": "software", "title": "Версия ПО", "versions": {UNNAMED: "1"}},
        ),
    )
    key: str
    title: str
    versions: tuple[tuple[str, str], ...]
    fails: bool = True

    @classmethod
    def read(cls, keys: Keys) -> Self:
        key, title, versions = keys.name("key"), keys.text("title"), keys.table("versions").all_texts()
        if not versions or not all(re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,4})?", text) for text in versions.values()):
            raise keys.mistake("versions", _('it must give each program its least version, like { Program = "5.73" }.'))
        return cls(key, title, tuple(versions.items()), keys.flag("fails", True))

    @property
    def programs(self) -> list[str]:
        """The programs that the verifier chooses from. It is empty if there is only one."""
        return [name for name, _least in self.versions] if self.versions[1:] else []

    @property
    def program_key(self) -> str:
        return f"{self.key}_program"

    def declare(self, form: Form) -> None:
        key, required = self.key, is_limited(self.key)
        if self.programs:
            label, choices = f"{self.title}: программа", dict.fromkeys(self.programs, ())
            entry = Input(
                self.program_key, label, InputKind.CHOICE, "обязательно", None, {**choices}, required=required
            )
            form.add_inputs(Section.EACH_TIME, entry)
        entry = Input(
            key, self.title, hint="как на экране; обязательно", lifetime=Lifetime.VERIFICATION, required=required
        )
        form.add_inputs(Section.EACH_TIME, entry)
        if self.programs:
            named = f'TRIM({self.program_key}&IF({key}="",""," версии "&{key}))'
            step = form.steps["used_software"]
            form.steps["used_software"] = replace(
                step, content=Formula(f'IF(software_name="",{named},{expression(step.content)})')
            )
        ratio = self._declare_steps(form)
        lacks = f'OR({key}="",{ratio}="",N({ratio})>={_OTHER_PROGRAM})'
        norm = Formula(f'"≥ "&{self._by_program(quoted)}')
        rests_on = [key, self.program_key]
        check = Check(
            key,
            self.title,
            echo(key),
            "",
            CheckKind.STEP,
            norm,
            holds=f"{ratio}>=1",
            lacks=lacks,
            fails=self.fails,
            digits=0,
            rests_on=rests_on,
            printed_unit=echo(self.program_key) if self.programs else None,
        )
        form.add_check(self, check)
        minors = (least.partition(".")[2] for _program, least in self.versions)
        if any(0 < int(minor) < _MOST_COUNTED for minor in minors if minor):
            form.rules.append(replace(_order_is_unclear.given(self), id=f"{key}_order"))

    def _by_program(self, said: Callable[[str], str]) -> str:
        cases = [(f"{self.program_key}={quoted(name)}", said(least)) for name, least in self.versions]
        return first_of(*cases) if self.programs else cases[0][1]

    def _declare_steps(self, form: Form) -> str:
        """Adds the steps that parse the typed version, and returns the name of its ratio to the minimum version.

        Anything after the version's second number is ignored.
        """
        dotted, minor, ratio = (f"{self.key}_{part}" for part in ("dotted", "minor", "ratio"))
        point, least = f'FIND(".",{dotted})', self._by_program(lambda version: str(_as_number(version)))
        is_tenths = f"LEN({minor})=1"
        if any(map(_has_one_decimal, dict(self.versions).values())):  # 2.10 may follow 2.6, and a doubt asks
            is_counted = self._by_program(lambda version: str(_has_one_decimal(version)).upper())
            is_tenths = f'OR({is_tenths},AND({is_counted},LEN({minor})=2,LEFT({minor},1)="1"))'
        number = f"10000*VALUE(LEFT({dotted},{point}-1))+VALUE({minor})*IF({is_tenths},10,1)"
        for name, label, formula in (
            (dotted, "с точками", Formula(f'SUBSTITUTE(SUBSTITUTE(TRIM({self.key}&""),",",".")," ",".")&".00."')),
            (minor, "после первой точки", Formula(f'MID({dotted},{point}+1,FIND(".",{dotted},{point}+1)-{point}-1)')),
            (ratio, "отношение к наименьшей версии", or_blank(f"({number})/{least}")),
        ):
            form.add_step(name, f"{self.title}: {label}", formula)
        return ratio

    def simulate(self, demo: Demo) -> None:
        demo.settings |= {self.program_key: self.versions[0][0], self.key: self.versions[0][1]}
