"""The folder's questions and summary, and the gate, in a real window. XLCHROM_DIALOGS=DIR takes their pictures."""

import os
from pathlib import Path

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
    if folder := os.environ.get("XLCHROM_DIALOGS"):
        verifier.shoot(Path(folder) / f"{name}.png", verifier.user.at("^xlchrom$"))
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
