"""The clause that lets a periodic verification follow the lab's own method of measurement, with its limits."""

from dataclasses import dataclass

from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, fault
from workbooks.form import Form
from workbooks.form.inputs import Choices, Input, Section, yes_no
from workbooks.form.procedure import Operation
from workbooks.formulas import Formula, quoted
from workbooks.operations.confirm import confirmation
from workbooks.vocabulary import BY_OWN_METHOD, BY_PROCEDURE, DOCUMENT_NAME, PERIODIC, InputKind, Lifetime

_ROUTES: Choices = {BY_PROCEDURE: ("procedure",), BY_OWN_METHOD: ("method",)}
_IF_FOLLOWED = "если поверка идёт по ней"


def _is_followed(evidence: Evidence) -> bool:
    return evidence.holds("route", BY_OWN_METHOD)


@fault("method_not_periodic", "по методике измерений проводят только периодическую поверку", "Исправьте вид поверки")
def not_periodic(evidence: Evidence) -> Outcome:
    return (
        _is_followed(evidence) and not evidence.holds("verification_kind", PERIODIC) and Found(cell="verification_kind")
    )


@fault("no_method", "не указана методика измерений", "Укажите документ")
def no_method(evidence: Evidence) -> Outcome:
    return _is_followed(evidence) and not evidence.text("method_document") and Found(cell="method_document")


def _words(evidence: Evidence) -> str:
    document = evidence.text("method_document")
    return f"Характеристики определены по методике измерений: {document}." if _is_followed(evidence) else ""


@dataclass(frozen=True)
class OwnMethod(Operation):
    kind = "own_method"
    is_of_instrument = True
    heading = "Периодическая поверка допускается по методике измерений"

    def declare(self, form: Form) -> None:
        form.waiver = f"route={quoted(BY_OWN_METHOD)}"
        form.add_inputs(
            Section.INSTRUMENT,
            Input(
                "route",
                "Характеристики определяются",
                InputKind.CHOICE,
                self.clause,
                BY_PROCEDURE,
                _ROUTES,
                Lifetime.VERIFICATION,
            ),
            Input("method_document", "Методика измерений", hint=_IF_FOLLOWED),
            yes_no(
                "method_accuracy", "Нормативы контроля методики измерений выполнены", _IF_FOLLOWED, None, _is_followed
            ),
        )
        form.add_check(
            self, confirmation("method_accuracy", "Нормативы методики измерений выполнены", applies=form.waiver)
        )
        cited = quoted(f", {self.clause}; " if self.clause else "; ")
        document = Formula(f'{DOCUMENT_NAME}&IF({form.waiver},{cited}&method_document,"")')
        form.add_step("used_document", form.steps["used_document"].label, document, is_field=True)
        form.tell_rules("method_document")
        form.add_wording("processing", _words)
        form.rules += [not_periodic, no_method]
