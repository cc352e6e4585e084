"""The example operation of docs/architecture.md works as the page says: one module, and one line that lists it."""

import re
import sys

import pytest

from tests.support.jobs import named, sets, texts, write_run, xlchrom
from tests.support.needs import ROOT
from workbooks import operations

PROCEDURE = """
format = 2
id = "retention"
title = "Хроматографы учебные"
document = "МП 2-2026"
operations = [{ kind = "retention_factor", clause = "п. 4.2" }]
detectors = [{ names = "УФ", limits = { retention_factor = 2 } }]
"""
KEY, RETENTION_S = "retention_factor", 150.0


@pytest.fixture
def procedure(tmp_path, monkeypatch):
    """The path of a procedure that uses the example, which is an operation for the length of the test."""
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    ((module, source),) = re.findall(r"^```python (\w+)\.py\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    (line,) = re.findall(r'Add the line `"(.*?)",`', page)
    (tmp_path / f"{module}.py").write_text(source, encoding="utf-8")
    (tmp_path / "retention.toml").write_text(PROCEDURE, encoding="utf-8")
    monkeypatch.setattr(operations, "__path__", [*operations.__path__, str(tmp_path)])
    operations.OPERATIONS.append(operations.listed_operation(line))
    yield tmp_path / "retention.toml"
    operations.OPERATIONS.pop()
    del sys.modules[f"{operations.__name__}.{module}"]
    delattr(operations, module)


def verify(procedure, **settings):
    trial = write_run(procedure.with_name("trial.csv"), RETENTION_S, 800, 4000, unit="mAU")
    options = ["--trial", trial, "--peak", "кофеин@150", "-o", procedure.with_name("book.xlsx"), "--json"]
    return xlchrom("verify", procedure, *options, *sets(**settings))


def test_a_retained_peak_passes_and_has_its_line_in_the_json_and_the_protocol(procedure):
    done, book = verify(procedure, hold_up=40), procedure.with_name("book.xlsx")
    check = done.json["checks"][KEY]
    assert done.json["verdict"] == "pass"
    assert check["value"] == pytest.approx((150 - 40) / 40, rel=1e-4)
    assert check["limit"] == 2
    assert check["status"] == "pass"
    assert "Фактор удерживания (п. 4.2)" in texts(book, "Свидетельство")
    assert named(book, f"printed_value_{KEY}") == "2,75"
    assert named(book, f"printed_norm_{KEY}") == "≥ 2"
    assert named(book, f"status_{KEY}") == "соответствует"


def test_a_peak_that_is_retained_too_little_fails(procedure):
    done = verify(procedure, hold_up=60)
    assert done.values[KEY] == pytest.approx((150 - 60) / 60, rel=1e-4)
    assert done.json["verdict"] == "fail"


def test_with_no_hold_up_time_the_verification_is_incomplete(procedure):
    done = verify(procedure)
    assert done.json["verdict"] == "incomplete"
    assert "Введите: Мёртвое время, с" in texts(procedure.with_name("book.xlsx"), "Ввод")


def test_its_rule_keeps_an_impossible_hold_up_time_from_failing_the_instrument(procedure):
    done = verify(procedure, hold_up=200)
    assert done.blocking == {"hold_up_late"}
    assert done.json["verdict"] == "incomplete"


def test_its_demo_passes(procedure):
    assert xlchrom("demo", procedure, "-o", procedure.with_name("demo")).code == 0
