"""What holds for all the rules of all the shipped verifications."""

from importlib import import_module
from pathlib import Path

import pytest

from pyfuncs.functions import CellError
from pyfuncs.rules.model import findings_of
from tests.support.evidence import LIQUID, REMARK, REPEAT, SERIES, cells, every, evidence, form_named
from tests.support.procedures import VERIFICATIONS
from workbooks.evidence import sent_names
from workbooks.findings import answer

each_procedure = pytest.mark.parametrize("procedure", VERIFICATIONS)

IDLE = {"repeat_integration": LIQUID, "trial_far": ("dionex-ics", "milichrom-a02")} | dict.fromkeys(
    ("baseline_channel", "baseline_rate", "baseline_quiet"), ("milichrom-a02",)
)
"""Where a rule has little to speak of: no RSD of the repeat, nothing that rests on the trial run, a cell simulator."""
RULES_OF_0EFAAC3 = 117


def test_there_are_no_more_rules_than_the_last_release_had():
    """That release counted `old_add_in` too, which is said when the rules cannot run."""
    assert len({rule.id for name in VERIFICATIONS for rule in form_named(name).rules}) + 1 <= RULES_OF_0EFAAC3


@each_procedure
def test_every_rule_has_a_case_that_fires_and_one_that_does_not(procedure):
    """A Case has both, and `Case.check` tries them in each of its procedures."""
    modules = [import_module(f"tests.workbooks.rules.{path.stem}") for path in Path(__file__).parent.glob("*_rules.py")]
    tried = {case.rule for module in modules for case in module.CASES if procedure in case.procedures}
    idle = {key for key, procedures in IDLE.items() if procedure in procedures}
    assert {rule.id for rule in form_named(procedure).rules} - tried - idle == set()
    assert IDLE.keys() <= {case.rule for module in modules for case in module.CASES}


@each_procedure
def test_a_sound_verification_has_no_findings(procedure):
    assert findings_of(form_named(procedure).rules, evidence(procedure)) == []


@each_procedure
def test_an_empty_book_has_only_remarks(procedure):
    def emptied(book):
        book.runs = {role: [] for role in book.runs}

    blank = dict.fromkeys(("noise", "value_noise", "value_drift", "trial_height", "trial_half_width", "used_end"), "")
    found = findings_of(form_named(procedure).rules, evidence(procedure, emptied, cells(has_data=0, **blank)))
    assert [one.id for one in found if one.kind is not REMARK] == []


@pytest.mark.parametrize("procedure", ["chromatec-5000", "shimadzu-i-series"])
@pytest.mark.parametrize("typo", [21122026, -21122026, 0, "х", next(iter(CellError))], ids=str)
def test_no_typo_in_an_input_stops_the_rules(procedure, typo):
    """21122026 is a date typed without its dots."""
    form = form_named(procedure)
    untimed = [every(role, injected=None) for role in (SERIES, REPEAT)]
    typed = [name for name in sent_names(form) if name in form.inputs and not name.startswith("reason_")]
    for names in (typed, ["series_start"], ["repeat_start"], ["verified_on"]):
        items = answer(form, evidence(procedure, *untimed, cells(**dict.fromkeys(names, typo))))
        assert "wrong_input:fault" in items["rules"].split(), names
