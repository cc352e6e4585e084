"""The folder's questions and summary, and the gate, in a real window. XLCHROM_DIALOGS=DIR takes their pictures."""

import math
import os
import statistics
import time

import pytest

from tests.support.display import virtual_display
from tests.support.folders import put, series
from tests.support.jobs import FILED, GasJob, xlchrom
from tests.support.user import User, until
from tests.support.verifier import PRESS, Verifier
from xladdin.jobs.demo import run_demo

pytestmark = pytest.mark.xdist_group("calc")


@pytest.fixture(scope="module")
def verifier(installation, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gate")
    variables = {"XLCHROM_CONFIG": str(folder / "config"), "TMPDIR": str(folder)}
    with virtual_display() as display, installation.running("ru-RU", display, **variables) as calc:
        verifier = Verifier(User(display), calc)
        verifier.folder = folder
        yield verifier


def answer(verifier, name, *keys):
    if "XLCHROM_DIALOGS" in os.environ:
        verifier.shoot(name, verifier.user.at("^xlchrom$"), "XLCHROM_DIALOGS")
    verifier.user.answer(*keys, "Return")


def finished(verifier):
    until(lambda: verifier.calc("result = done.wait(0.1)"), "the button to end")
    assert not (verifier.folder / "xlchrom-error.log").exists()


def test_a_doubtful_run_is_asked_about_and_another_is_unticked(verifier):
    runs, book = verifier.folder / "runs", verifier.folder / "new.xlsx"
    put(runs / "шум.csv", -2, (), 400)
    put(runs / "холостой.csv", -1, ())
    series(runs, "a", 0)
    put(runs / "a11.csv", None, ((40, 4, 56),))
    xlchrom("new", "stb-1287", "--detector", "FID", "--set", "selection=marked", "-o", book)
    verifier.open(book)
    verifier.calc(PRESS, button="folder")
    verifier.pick("Папка с", runs)
    answer(verifier, "question")
    answer(verifier, "summary", *["Down"] * 9)
    answer(verifier, "place", "Home")
    answer(verifier, "corrected")
    finished(verifier)
    verifier.window("new.xlsx")
    files = verifier("result = [row[0] for row in named(document, 'series_files').DataArray if row[0]]")
    assert files == [f"a{n}.csv" for n in range(1, 12)]
    assert (verifier.value("run_4"), verifier.value("series_count")) == ("нет", "10")


def test_the_papers_buttons_refuse_an_interval_in_days_and_then_write(verifier):
    job = GasJob(verifier.folder / "job")
    assert job.verify(**FILED, interval_months=365).code == 0
    verifier.open(job.book)
    for button in ("issue", "pdf", "customer"):
        verifier.window("book.xlsx")
        verifier.calc(PRESS, button=button)
        answer(verifier, f"refused-{button}")
        finished(verifier)
    assert not list(job.folder.glob("*.pdf"))
    verifier("named(document, 'interval_months')[0, 0].Value = 12")
    for button, name in (("pdf", "whole.pdf"), ("customer", "copy.xlsx"), ("issue", "")):
        verifier.window("book.xlsx")
        verifier.calc(PRESS, button=button)
        if name:
            verifier.pick("Сохран", job.folder / name)
        finished(verifier)
    written = {one.name for one in job.folder.iterdir()}
    assert {"whole.pdf", "copy.xlsx", "book.protocol.pdf", "book.certificate.pdf"} <= written


def test_the_text_report_passes_the_gate(verifier):
    book = run_demo(verifier.folder / "metro", "milichrom-a02").path
    verifier.open(book)
    verifier.calc(PRESS, button="metro")
    verifier.pick("Сохран", book.with_name("report.txt"))
    until(book.with_name("report.txt").exists, "the report")
    while verifier.calc("result = not done.wait(0.5)"):
        if verifier.user.windows("^xlchrom$"):
            answer(verifier, "metro")
    finished(verifier)


def test_a_pasted_signal_is_loaded_while_a_second_command_is_turned_away(verifier):
    xlchrom("new", "stb-1287", "--detector", "FID", "-o", book := verifier.folder / "pasted.xlsx")
    verifier.open(book)
    verifier("""
document.Sheets.insertNewByName("Вставка", 0)
sheet = document.Sheets[0]
sheet["B1:C401"].DataArray = (("Время, с", "Сигнал, нА"), *((n / 2, 5 + n % 2 / 1000) for n in range(400)))
view.setActiveSheet(sheet)
view.select(sheet["B1:C1048576"])""")
    verifier.calc(PRESS, button="selection")
    first = verifier.user.at("^xlchrom$")
    verifier.calc("first = done\n" + PRESS.replace("done", "second"), button="journal")
    until(lambda: verifier.user.windows("^xlchrom$")[1:], "the second dialog")
    for window in set(verifier.user.windows("^xlchrom$")) - {first}:
        verifier.user("windowfocus", window, "mousemove", "--window", window, 20, 20, "key", "Return")
    until(lambda: verifier.calc("result = second.wait(0.1)"), "the second button to end")
    answer(verifier, "selection", "Down")
    finished(verifier)
    verifier.window("pasted.xlsx")
    swing = "sheet['E1'].Formula = '=GETNOISEEX(3;1.5;0;0;0;1)'; result = shown(sheet['E1'][0, 0])"
    assert verifier(swing) == pytest.approx(0.001)


def test_a_peak_is_split_in_every_run(verifier):
    job = GasJob(verifier.folder / "split")
    job.verify()
    verifier.open(job.book.rename(job.folder / "split.xlsx"))
    verifier.calc(PRESS, button="correct")
    answer(verifier, "which-run")
    answer(verifier, "which-peak")
    answer(verifier, "which-way")
    verifier.user.at("^xlchrom$")
    verifier.user.type_line("63")
    time.sleep(1)
    answer(verifier, "which-runs")
    while verifier.calc("result = not done.wait(0.5)"):
        if verifier.user.windows("^xlchrom$"):
            answer(verifier, "split")
    finished(verifier)
    verifier.window("split.xlsx")
    verifier.shoot("split", variable="XLCHROM_DIALOGS")
    share = statistics.NormalDist(60.18, 4000 / 800 / math.sqrt(2 * math.pi)).cdf(63)
    assert verifier("result = named(document, 'series_mean_area')[0, 0].Value") == pytest.approx(4000 * share, rel=0.01)
