"""What a lab's script calls."""

import inspect
import shutil
import subprocess
import sys
from datetime import date

import numpy as np
import pytest

from pyfuncs import XlchromError
from tests.support.books import type_into
from tests.support.jobs import GAS_SETTINGS, named
from tests.support.needs import ROOT
from xladdin import cli, load, read_book, verify

pytestmark = pytest.mark.usefixtures("no_pictures")


def verified(job, **more):
    files = {"series": job.series, "repeat": [job.repeat], "noise": job.noise, "output": job.folder / "api.xlsx"}
    return verify("stb-1287", **{"detector": "FID", "peaks": {"пропан": 60}, "inputs": GAS_SETTINGS} | files | more)


def test_the_tables_hold_what_the_command_prints_and_the_book_gives_them_again(job):
    typed = {"inspection": True, "Verified_On": date(2026, 5, 7), "serial": np.int64(7), "run_5": False, "owner": None}
    result = verified(job, inputs=GAS_SETTINGS | typed | {"volume": np.float32(0.5)})
    printed = job.verify(verified_on="07.05.2026", run_5="нет").json
    assert (result.verdict, named(result.path, "serial")) == ("pass", "7")
    assert result.checks.replace({np.nan: None}).to_dict("index") == printed["checks"]
    assert result.doubts["id"].tolist() == [one["id"] for one in printed["doubts"]]
    runs = result.runs.set_index("layer")
    assert (len(runs), runs.used.sum(), runs.note[5], runs.file[16]) == (24, 20, "исключено поверителем", "repeat1.csv")
    assert runs.area[[4, 5]].tolist() == pytest.approx([4012, 3988], rel=1e-4)
    again = read_book(result.path)
    assert all(getattr(again, key).equals(getattr(result, key)) for key in ("checks", "runs", "doubts"))


def test_it_takes_every_option_of_the_command():
    spelt = {"settings": "inputs", "smoothing": "filter", "dates": "date_order", "job_file": "save_job"}
    options = {spelt.get(name, name) for name in inspect.signature(cli.verify).parameters} - {"as_json"}
    assert options == set(inspect.signature(verify).parameters)


@pytest.mark.parametrize(
    "bad",
    [
        {"inputs": {"volume": float("nan")}}, {"inputs": {"volume": [1]}}, {"inputs": {"volum": 1}}, {"inputs": ["a"]},
        {"peaks": {}}, {"peaks": {"x": "soon"}}, {"series": 5}, {"series": []}, {"decimal": ";"}, {"output": ""},
        {"noise": "none.csv"}, {"detector": "X"},
    ],
    ids=str,
)  # fmt: skip
def test_bad_input_raises_our_error_and_writes_nothing(job, bad):
    with pytest.raises(XlchromError):
        verified(job, **bad)
    assert not list(job.folder.glob("*.xlsx"))


@pytest.mark.parametrize(
    ("bad", "words"), [({"noise": iter(())}, "empty"), ({"series": []}, "empty"), ({"layers": {3.5: "a"}}, "layer's")]
)
def test_a_load_of_nothing_is_refused(bad, words):
    with pytest.raises(XlchromError, match=words):
        load("absent.xlsx", **bad)


def test_a_stale_or_typed_book_of_the_first_format_does_not_pass(tmp_path):
    book = shutil.copy(ROOT / "tests/fixtures/format-1/verification.xlsx", tmp_path / "old.xlsx")
    result = read_book(book)
    assert (result.verdict, result.warnings, result.runs.groupby("series").size().tolist()) == ("pass", [], [10, 10])
    type_into(book, "limit_rsd_area", 0.01)
    assert read_book(book).verdict == "fail"
    assert "its data give" in read_book(book).warnings[0]
    type_into(book, "verdict_code", "pass")
    assert read_book(book).verdict == "incomplete"


def test_importing_and_a_worksheet_function_load_no_heavy_library():
    script = """
import sys, pyfuncs, xladdin
from xladdin import read_book, verify
from xladdin.excel import udfs
from xladdin.calc import server
pyfuncs.measure_noise(pyfuncs.Trace([0, 1] * 50, 1.0), 4, 30)
print(sorted({"pandas", "scipy", "matplotlib", "PIL"} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stdout == "[]\n"
