"""Two options of a procedure: a report in place of a certificate, and rounding of results before they are judged.

A report says which operations were not done, and where its limits come from.
"""

import re
from dataclasses import dataclass, replace
from functools import partial

from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, remark
from pyfuncs.typed import NO, YES
from workbooks.form import Form
from workbooks.form.checks import Check
from workbooks.form.inputs import Input, Section, yes_no
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import Formula, words_of
from workbooks.vocabulary import Lifetime

_SOURCE, _ROUNDING = "limits_source", "rounding"
_WRITTEN = re.compile(r"(\d+)(?:[.,](\d+))?\s*%?")


@remark("not_done", "не выполнялось и в заключении не учтено: {operations}", "Это задано на листе «Ввод»")
def not_done(form: Form, evidence: Evidence) -> Outcome:
    labels = [form.inputs[key].label for key in form.switches if evidence.holds(key, NO)]
    return bool(labels) and Found({"operations": ", ".join(label[0].lower() + label[1:] for label in labels)})


@remark("rounded", "перед сравнением результаты округлены до последнего разряда нормы", "Это задано на листе «Ввод»")
def rounded(evidence: Evidence) -> Outcome:
    return evidence.holds(_ROUNDING, YES)


def _sources_words(form: Form, evidence: Evidence) -> str:
    own = [f"{x.title} — {text}" for x in form.characteristics if (text := evidence.text(f"source_{x.key}"))]
    return f"Источник норм: {'; '.join(filter(None, (evidence.text(_SOURCE), *own))) or 'не указан'}."


def _written(form: Form, check: Check, evidence: Evidence) -> str:
    """The limit with all its decimal places, if results are rounded to it. A numeric cell would turn 2,0 into 2."""
    key = check.key
    if not evidence.holds(_ROUNDING, YES) or evidence.number(f"norm_{key}") is None:
        return ""
    if not evidence.is_filled(f"limit_{key}"):
        is_offered = (
            key in form.offered_places and evidence.cells[form.offered_limits[key]] == evidence.cells[f"norm_{key}"]
        )
        return f"{evidence.number(f'norm_{key}'):.{form.offered_places[key]}f}".replace(".", ",") if is_offered else ""
    found = _WRITTEN.fullmatch(cell.strip()) if isinstance(cell := evidence.cells[f"limit_{key}"], str) else None
    return ",".join(filter(None, found.groups())) if found else ""


@dataclass(frozen=True)
class ReportOptions(Operation):
    kind = "report"

    def declare(self, form: Form) -> None:
        if form.procedure.report:
            self._declare_sources(form)
            form.rules.append(not_done.given(form))
        if form.procedure.rounding is not None:
            self._declare_rounding(form)

    def _declare_sources(self, form: Form) -> None:
        form.add_inputs(Section.SOURCES, Input(_SOURCE, "Все нормы", hint="документ и пункт; печатается в отчёте"))
        own = [Input(f"source_{x.key}", f"{x.title}: источник", hint="если другой") for x in form.characteristics]
        form.add_inputs(Section.SOURCES, *own)
        form.tell_rules(_SOURCE, *(one.key for one in own))
        form.add_wording("processing", partial(_sources_words, form))

    def _declare_rounding(self, form: Form) -> None:
        label, hint = "Округлять результат до последнего разряда нормы", "как в фармакопеях: 2,04 при норме 2,0 годится"
        entry = yes_no(_ROUNDING, label, hint, YES if form.procedure.rounding else NO)
        form.add_inputs(Section.LIMITS, replace(entry, lifetime=Lifetime.METHOD))
        form.rules.append(rounded)
        for check in (one for one in form.characteristics if one.unit in ("", "%")):
            key, written = check.key, f"written_{check.key}"
            form.add_wording(written, partial(_written, form, check))
            form.add_step(written, f"{check.title}: норма, до разряда которой округляют", words_of(written))
            places = f'LEN({written})-IFERROR(FIND(",",{written}),LEN({written}))'
            value = f'IF(OR({written}="",value_{key}=""),value_{key},ROUND(value_{key},{places}))'
            form.add_step(f"compared_{key}", f"{check.title}: что сравнивают с нормой", Formula(value))
            form.checks[key] = replace(check, is_rounded=True)

    def simulate(self, demo: Demo) -> None:
        demo.settings[_SOURCE] = "выдуманы для демонстрации"
