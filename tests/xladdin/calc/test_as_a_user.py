"""Calc in a window under Xvfb, worked with the mouse and the keyboard."""

import os
import shutil
import subprocess
import time

import pytest

from tests.support.display import virtual_display
from tests.support.jobs import xlchrom
from tests.support.needs import chromatogram
from tests.support.user import User, until
from xladdin.file import FileBook

pytestmark = pytest.mark.xdist_group("calc")


def test_a_verifier_loads_the_real_series_marks_a_run_and_saves(installation, tmp_path):
    (tmp_path / "runs").mkdir()
    for run in chromatogram("replicates-gc-fid-tcd").glob("*.D"):
        shutil.copy(run / "FID1A.ch", tmp_path / "runs" / f"{run.stem}.ch")
    book = tmp_path / "book.xlsx"
    xlchrom("new", "stb-1287-readiness", "--detector", "FID", "-o", book)
    rsd = "result = shown(named(document, 'series_rsd_area')[0, 0])"
    with virtual_display() as display, installation.running("ru-RU", display) as calc:
        user = User(display)
        calc("document = load(path)", path=book)
        main = user.at("book.xlsx")
        user("windowmove", main, 0, 0, "windowsize", main, 1400, 1000)
        time.sleep(1)
        user("mousemove", *until(lambda: calc("result = on_screen(document, 'Серия')"), "the toolbar"), "click", 1)
        user.at("серия")
        user.type_line(f"{tmp_path / 'runs'}/")
        time.sleep(1)
        user("click", 1, "key", "ctrl+a", "key", "Return")
        user.answer("Up", "Up", "Up", "Return")  # the largest, at 243 s, is selected, and no noise is listed
        user.answer("Return")  # the name
        until(lambda: calc("result = document.CurrentController.hasInfobar('xlchrom')"), "the loading")
        assert calc(rsd) == pytest.approx(1.448, abs=0.05)

        calc("document.CurrentController.select(named(document, 'run_4'))")
        user.at("book.xlsx")
        user.type_line("нет")
        until(lambda: calc("result = named(document, 'series_count')[0, 0].Value") == 5, "five runs")
        seen = calc(rsd)
        assert seen == pytest.approx(1.02, abs=0.05)  # of ChemStation's areas of the other five
        if picture := os.environ.get("XLCHROM_SCREENSHOT"):
            time.sleep(1)
            subprocess.run(["import", "-window", "root", picture], env=user.environment, check=True)
        user("key", "ctrl+s")
        until(lambda: not calc("result = document.isModified()"), "the save")
        assert calc(f"document.close(True); document = load(path); document.calculateAll(); {rsd}", path=book) == seen
    saved = FileBook.open(book)
    assert saved.read(saved.locate("run_4")) == [["нет"]]
    assert xlchrom("calc", book, "--json").values["rsd_area"] == pytest.approx(seen, rel=1e-9)
