"""The docs' examples run, their links lead somewhere, and the generated page is current."""

import doctest
import importlib
import re
import shlex
import shutil

import openpyxl
import pytest

from pyfuncs.i18n import language
from tests.support.jobs import xlchrom
from tests.support.needs import ROOT
from tests.support.pictures_off import pictures_off
from xladdin.book import Area
from xladdin.file import FileBook

pytestmark = pytest.mark.xdist_group("test_docs")

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for package in ("pyfuncs", "workbooks", "xladdin")
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>>" in path.read_text(encoding="utf-8")
]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """What a plain `xlchrom demo` says and writes. Many pages start with it."""
    folder = tmp_path_factory.mktemp("demo")
    with pictures_off(), pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return xlchrom("demo"), folder


def copied(demo, folder):
    done, written = demo
    shutil.copytree(written, folder, dirs_exist_ok=True)
    return done


def test_the_function_reference_is_current():
    assert (ROOT / "docs/functions.md").read_text(encoding="utf-8") == xlchrom("reference").out


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_python_examples_in_the_docs(page, tmp_path, monkeypatch, no_pictures):
    monkeypatch.chdir(tmp_path)
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0


@pytest.mark.parametrize("module", MODULES)
def test_examples_in_docstrings(module):
    assert doctest.testmod(importlib.import_module(module)).failed == 0


def blocks(page):
    return re.findall(r"^```(\w*) ?(.*)\n((?s:.*?))^```", page.read_text(encoding="utf-8"), re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_commands_in_the_docs(page, demo, tmp_path, monkeypatch, no_pictures):
    monkeypatch.chdir(tmp_path)
    spoken = "ru" if page.parent.name == "ru" else "en"
    for kind, name, text in blocks(page):
        if name:
            (tmp_path / name).write_text(text, encoding="utf-8")
        if kind != "console":
            continue
        for example in re.split(r"^\$ xlchrom ", text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, *expected = example.splitlines()
            if command == "demo" and spoken == "en":
                done = copied(demo, tmp_path)
            else:
                with language(spoken):
                    done = xlchrom(*shlex.split(command))
            code = int(expected.pop()[6:-1]) if expected and expected[-1].startswith("(exit") else 0
            assert done.code == code, (command, done.err)
            assert [piece for piece in expected if piece not in done.out + done.err] == []


def test_only_installing_is_shown_without_being_run_here():
    lines = [
        line for page in PAGES for kind, _name, text in blocks(page) if kind != "console" for line in text.split("\n")
    ]
    assert [line for line in lines if re.match(r"(\$ )?xlchrom (?!(un)?install )", line)] == []


def test_formulas_in_the_guide(demo, tmp_path, no_pictures):
    formulas = re.findall(r"^\| `=(.*?)`", (ROOT / "docs/ru/guide.md").read_text(encoding="utf-8"), re.MULTILINE)
    done = copied(demo, tmp_path)
    book = openpyxl.load_workbook(path := tmp_path / "xlchrom-demo/demo-stb-1287.xlsx")
    book.create_sheet("Своё").append([f"={formula.replace(';', ',')}" for formula in formulas])
    book.save(path)
    xlchrom("calc", path)
    ((rsd, noise, swing, time_s, file),) = FileBook.open(path).read(Area("Своё", 1, 1, 1, 5))
    assert f"{rsd:.6g}" in done.out
    assert noise == pytest.approx(1.96 * 3.5e-6, rel=0.3)
    assert time_s == pytest.approx(180, abs=2)
    assert file == "series-01.csv"
    assert swing > noise


def test_the_guide_ends_with_the_current_rules():
    page = (ROOT / "docs/ru/messages.md").read_text(encoding="utf-8")
    assert page.startswith("# Что значат сообщения")
    assert page.endswith(xlchrom("reference", "--rules").out)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), anchor
