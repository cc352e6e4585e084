import re

import pytest

from pyfuncs.errors import ProcedureError
from tests.support.jobs import named, xlchrom
from tests.support.needs import ROOT, shared
from tests.support.procedures import VERIFICATIONS
from workbooks.procedures import FOLDER, find_procedure

FORMAT_1 = ROOT / "tests/fixtures/format-1/shipped"
pytestmark = pytest.mark.usefixtures("no_pictures")


def changed(tmp_path, *changes, source="stb-1287", encoding="utf-8", folder=FORMAT_1):
    text = (folder / f"{source}.toml").read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    (tmp_path / "own.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    return str(tmp_path / "own.toml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("least = 10", "leest = 10", r"runs\.leest: .*least"),
        ("least = 10", "least = 13", r"runs\.least: .*2…12"),
        ("noise_type = 4", "noise_type = 6", r"baseline\.noise_type"),
        ("half_widths = 30", 'half_widths = "30"', r"baseline\.half_widths: .*number"),
        ("half_widths = 30", "half_widths = 30,5", "line .* TOML"),
        ('response = "concentration"', 'response = "heat"', r"detectors\[2\]\.response"),
        ('aliases = ["TCD"]', 'aliases = ["fid"]', "detectors: ДТП"),
        ('"rsd_area"', '"rsd_aria"', "checks: «rsd_aria»"),
        ("[repeat]", "[repeat]\nminutes = 5", r"repeat\.minutes"),
        ("format = 1", "format = 3", "newer"),
    ],
)
def test_a_mistake_is_reported_by_key(tmp_path, old, new, message):
    with pytest.raises(ProcedureError, match=f"own.toml.*{message}"):
        find_procedure(changed(tmp_path, (old, new)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("least = 10", "leest = 10", r"operations\[4\]\.runs\.leest: .*least"),
        ("noise_type = 4", "noise_type = 6", r"operations\[2\]\.noise_type"),
        ('kind = "stability"', 'kind = "stabilty"', r"operations\[\d\]\.kind: .*stability"),
        ('"rsd_area"', '"rsd_aria"', "instrument_limits: «rsd_aria»"),
        ("format = 2", "format = 3", "newer"),
    ],
)
def test_a_mistake_in_a_list_of_operations_is_reported_by_key(tmp_path, old, new, message):
    with pytest.raises(ProcedureError, match=f"own.toml.*{message}"):
        find_procedure(changed(tmp_path, (old, new), folder=FOLDER))


@pytest.mark.parametrize("name", VERIFICATIONS)
def test_a_released_file_of_format_1_translates_to_the_shipped_procedure(name):
    assert find_procedure(str(FORMAT_1 / f"{name}.toml")) == find_procedure(name)


def test_the_shared_example_of_format_2_runs(tmp_path):
    done = xlchrom("demo", shared("examples/procedure-format-2.toml"), "-o", tmp_path)
    assert done.code == 0
    assert "(pass)" in done.out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_saved_by_notepad_reads_the_same(tmp_path, encoding):
    assert find_procedure(changed(tmp_path, encoding=encoding)) == find_procedure("stb-1287")


def test_a_labs_own_procedure_builds_its_own_book(job):
    own = changed(
        job.folder, ("least = 10", "least = 12"), ("best = 10", "best = 12"), ('document = "', 'document = "=\\"')
    )
    done = job.verify(procedure=own, run_4="нет")
    assert done.code == 3
    assert done.blocking == {"series_short"}
    assert named(job.book, "norm_runs") == 12


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("noise = 2e-5", "nose = 2e-5", r"detectors\[1\]\.limits\.nose: .*noise"),
        ("noise = 2e-5", 'noise = "2e-5"', r"detectors\[1\]\.limits\.noise: .*number"),
        ('unit = "Б"', 'unit = "25 mAU"', r"detectors\[1\]\.unit"),
        ('solution = "sucrose"', 'solution = "sugar"', r"detectors\[5\]\.conditions\[2\]\.solution"),
        ('from = "anthracene_20"', 'from = "sucrose"', r"solutions\[2\]\.from"),
        ("[15, 30]", "[30, 15]", r"ambient\.air_temperature"),
        ('key = "inspection"', 'key = "viewing"', "steps: .*inspection"),
        ('key = "start_up"', 'key = "A1"', r"steps\[2\]\.key"),
        ('"5.73"', '"пять"', r"steps\[4\]\.versions"),
    ],
)
def test_a_mistake_in_a_liquid_procedure_is_reported_by_key(tmp_path, old, new, message):
    with pytest.raises(ProcedureError, match=f"own.toml.*{message}"):
        find_procedure(changed(tmp_path, (old, new), source="shimadzu-i-series"))


def test_a_step_may_not_take_a_name_that_the_workbook_uses(tmp_path):
    own = changed(tmp_path, ('key = "leak_test"', 'key = "serial"'), source="dionex-ics")
    assert "serial» is already taken" in xlchrom("new", own, "--detector", "ED", "-o", tmp_path / "a.xlsx").err


def test_the_example_in_the_docs_is_a_working_procedure(tmp_path):
    text = re.search(r"```toml[^\n]*\n(.*?)```", (ROOT / "docs/procedures.md").read_text(encoding="utf-8"), re.DOTALL)[
        1
    ]
    (tmp_path / "own.toml").write_text(text, encoding="utf-8")
    done = xlchrom("demo", tmp_path / "own.toml", "-o", tmp_path)
    assert done.code == 0
    assert "(pass)" in done.out
    assert "Точность расхода" in done.out
