"""The setup program run on a Windows PC under Wine, and the real xlwings DLL and COM server on it.

The tests share one PC and go in order: install, use, install again, remove.
"""

import json
import re
import shutil

import numpy as np
import openpyxl
import pytest
import xlsxwriter

from pyfuncs.functions import FUNCTIONS, Omitted
from pyfuncs.version import VERSION
from tests.support import excel_model
from tests.support.jobs import write_baseline, write_run, xlchrom
from tests.support.needs import ROOT
from tests.support.plain_xlwings import plain_xlwings_on
from tests.support.signals import AREA_PER_HEIGHT_WIDTH, gaussian
from tests.support.user import until
from tests.support.wine import excel_on, windows_path, windows_pc
from xladdin.book import Area
from xladdin.excel.build import built_for
from xladdin.excel.wire import from_com
from xladdin.file import FileBook

pytestmark = pytest.mark.xdist_group("wine")

OPTIONS = r"HKCU\Software\Microsoft\Office\16.0\Excel\Options"
SOLVER, UNICHROM, OTHER = (
    '/R "C:\\Office\\SOLVER.XLAM"',
    '"C:\\UniChrom\\UniChrom.xla"',
    '/R "D:\\Наша надстройка.xlam"',
)
_LIST = (
    "import json, winreg as w; k = w.OpenKey(w.HKEY_CURRENT_USER, %r); "
    "print(json.dumps({n: v for n, v, _ in (w.EnumValue(k, i) for i in range(w.QueryInfoKey(k)[1]))}))"
)


def entries(pc):
    return json.loads(pc.run(pc.bundle / "python/python.exe", "-c", _LIST % OPTIONS[5:])[1])


def register(pc, **values):
    key = f"w.CreateKey(w.HKEY_CURRENT_USER, {OPTIONS[5:]!r})"
    for name, data in values.items():
        code = f"import winreg as w; w.SetValueEx({key}, {name!r}, 0, 1, {data!a})"
        assert pc.run(pc.bundle / "python/python.exe", "-c", code)[0] == 0


@pytest.fixture(scope="module")
def pc(tmp_path_factory):
    with windows_pc(tmp_path_factory.mktemp("pc")) as pc:
        register(pc, OPEN=SOLVER, OPEN1=UNICHROM, OPEN2=OTHER, Pos="1,2,3")
        assert pc.run(pc.setup, "/S", timeout=600)[0] == 0
        pc.entry = f'/R "C:\\ProgramData\\{pc.root.name}\\xlchrom.xlam"'
        yield pc


def test_a_cyrillic_user_gets_a_latin_path_and_the_next_free_entry(pc):
    assert entries(pc) == {"OPEN": SOLVER, "OPEN1": UNICHROM, "OPEN2": OTHER, "OPEN3": pc.entry, "Pos": "1,2,3"}
    assert built_for(pc.root / "xlchrom.xlam")[1] == pc.python


def listed(pc):
    return pc.run("reg", "query", r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\xlchrom")


def test_the_setup_leaves_an_entry_and_shortcuts_to_the_guide_and_doctor(pc):
    code, said = listed(pc)
    assert (code, VERSION in said, "uninstall.exe" in said) == (0, True, True)
    assert {"Руководство поверителя", "Проверка установки xlchrom"} < {
        one.stem for one in pc.drive.rglob("xlchrom/*.lnk")
    }
    assert "Загрузить папку" in (pc.root / "guide/ru/guide.html").read_text(encoding="utf-8")


def test_a_damaged_gen_py_is_not_looked_at(pc):
    for temp in pc.drive.glob("users/*/**/Temp"):
        (temp / "gen_py/3.13").mkdir(parents=True, exist_ok=True)
        (temp / "gen_py/3.13/dicts.dat").write_bytes(b"\x80\x04damaged")
    code = "import {}; import win32com.client as c; c.Dispatch('Scripting.Dictionary')"
    assert pc.run(pc.python, "-c", code.format("xladdin.excel.lean_xlwings"))[0] == 0
    assert pc.run(pc.python, "-c", code.format("sys"))[0] == 1, "without our cache it stops pywin32"
    for cache in list(pc.drive.glob("users/*/**/Temp/gen_py")):
        shutil.rmtree(cache)


def test_the_console_knows_the_command(pc):
    _code, said = pc.double_click("console.bat", typed="xlchrom --version\r\nexit\r\n")
    assert f"xlchrom {VERSION}" in said


def test_doctor_names_the_clash_and_a_missing_dll(pc):
    dll = next(pc.root.glob("xlwings32-*.dll"))
    dll.rename(dll.with_suffix(".away"))
    code, said = pc.double_click("doctor.bat")
    dll.with_suffix(".away").rename(dll)
    rust = re.compile("(formualizer|calamine|openreadout).*DLL load failed")  # Wine 8 cannot load these
    found = [line for line in said.splitlines() if line.startswith("- ") and not rust.search(line)]
    found = [line for line in found if "DejaVu Sans" not in line]  # Wine's own fonts folder may be empty
    assert (code, len(found)) == (1, 2), said
    assert (dll.name in found[0], "--drop-unichrom" in found[1]) == (True, True)


_POLICY = r"Software\Policies\Microsoft\Office\16.0"
_DEFENDER = r"Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_OBSTACLES = """
import json, pathlib, sys, winreg as w
from xladdin.excel.policy import obstacles
found = []
for entries in json.loads(sys.stdin.read()):
    keys = [(w.CreateKey(getattr(w, hive), path), name, data) for hive, path, name, data in entries]
    for key, name, data in keys:
        w.SetValueEx(key, name, 0, w.REG_SZ if isinstance(data, str) else w.REG_DWORD, data)
    found.append(" ".join(obstacles("16.0", pathlib.PureWindowsPath("C:/Own/xlchrom/xlchrom.xlam"))))
    for key, name, data in keys:
        w.DeleteValue(key, name)
print(json.dumps(found))
"""


def test_a_locked_down_pc_is_not_called_sound(pc):
    user, machine, security = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE", rf"{_POLICY}\Excel\Security"
    own, place = r"Software\Microsoft\Office\16.0\Excel\Security", rf"{security}\Trusted Locations\Location1"
    no_macros, trusted = (user, security, "vbawarnings", 4), (user, place, "Path", "C:\\Own\\")
    below = (user, place, "AllowSubfolders", 1)
    cases = [
        ([], ""),
        ([no_macros], "Trusted Locations"),
        ([(user, own, "VBAWarnings", 3)], "Trusted Locations"),
        ([(user, own, "VBAWarnings", 4), (user, security, "vbawarnings", 2)], ""),
        ([no_macros, trusted], "Trusted Locations"),
        ([no_macros, trusted, below], ""),
        ([no_macros, trusted, below, (user, rf"{security}\Trusted Locations", "AllLocationsDisabled", 1)], "Trusted"),
        ([(machine, rf"{_POLICY}\Common", "VbaOff", 1)], "VbaOff"),
        ([(user, security, "RequireAddinSig", 1)], "unsigned add-ins"),
        ([(machine, _DEFENDER, "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "1")], "Defender"),
        ([(machine, _DEFENDER, "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "2")], ""),
    ]
    code, said = pc.run(pc.python, "-c", _OBSTACLES, typed=json.dumps([entries for entries, _word in cases]))
    assert code == 0, said
    for (entries, word), text in zip(cases, json.loads(said.splitlines()[-1]), strict=True):
        assert word in text if word else not text, entries


CALLS = [
    ("GetNoise", 3, 10, 0, 0),
    *(("GetNoiseEx", 3, 10, 1, 5, 90, kind) for kind in range(13)),
    ("GetNoise", 9, 10, 0, 0),
    ("PeakIndex", 1, "ПРОПАН"),
    ("PeakIndex", 1, "этан"),
    *(("PeakProperty", 1, 0, mask) for mask in (1, 2, 512, 1024, 4194304, 3)),
    ("PeakProperty", Area("", 4, 5), 0, 2),
    ("SpectrumProperty", "FileName", 3),
    ("SpectrumProperty", "LayerCount"),
    ("SpectrumProperty", "LayerCount", Omitted.ARGUMENT),
    ("SpectrumProperty", "Unit", Area("", 9, 9)),
    ("MedianFilter", Area("", 1, 3, 4, 3), 3, 2),
    ("MedianFilter", Area("", 1, 3, 4, 3), -1, 2, 3),
    ("MedianFilter", Area("", 1, 3, 4, 3), 1),
    ("InsertPicture", 1, "Рисунок", Area("", 20, 3)),
    ("InsertPicture", 2, "Нет слоя", Area("", 40, 3), 200, 100),
    ("InsertOverlay", "1", "пропан", Area("", 60, 3)),
    ("InsertMarked", 1, "Рисунок", Area("", 1, 4, 4, 1), Area("", 80, 3)),
    ("InsertPlot", Area("", 1, 4, 4, 1), Area("", 1, 5, 4, 1), 0, "x", "y", Area("", 100, 3)),
    ("GetFragment", 3, 10, 50, 1),
    ("GetValley", 1, 0, 1),
    ("GetPlateau", 3, "0; 50; 100", 2, 0),
    ("Author",),
    ("GetSmoothed", 3, 3, 2, 0, 0, 0, 1),
    ("GetQuietStart", 3, 10, 0, 30, 5, 4, 1, 6, 1000),
    ("FigureText", Area("", 1, 4), Area("", 3, 4), 4),
    ("Finding", "¦а=б¦", "а"),
    ("CheckData", Area("", 1, 3, 4, 1), Area("", 1, 3, 4, 3), "а", Area("", 1, 4, 4, 1)),
    ("GetSpike", 3, 10, 10, 0, 0, 0),
    ("SeriesProperty", "Interval", "3"),
    ("ReadValue", "0,5 пА/ч", "нА/ч"),
    ("UpdateSpectrumProperty", "Колонка", "SE-30", 1),
    ("UpdateSpectrumProperty", "DeadTime", 12),
    ("UpdatePeakConcs", 1, "пропан", 2, 3),
    ("UpdatePeakConcs", 1, "метан", 2, 3),
    ("PeakProperty", 1, 0, 524288),
    ("GetCalibData", "пропан", 3),
    ("CalibTable",),
]


def spelt(argument):
    if isinstance(argument, Area):
        return argument.address()
    return "" if argument is Omitted.ARGUMENT else f'"{argument}"' if isinstance(argument, str) else str(argument)


def computed_book(folder, name, size):
    """A row for each call, with room for an array result. The closed-file host computes them."""
    with xlsxwriter.Workbook(folder / name) as book:
        book.set_properties({"author": f"Author of {name}"})
        sheet = book.add_worksheet("Лист")
        for row, values in enumerate([("а", 10, 1), ("б", 30, 2), ("в", 11, 9), ("г", 12, "=1/0")]):
            sheet.write_row(row, 2, values)
        for row, (function, *arguments) in enumerate(CALLS):
            sheet.write_array_formula(3 * row, 10, 3 * row + 2, 12, f"={function}({','.join(map(spelt, arguments))})")
    run, noise = (
        write_run(folder / "пик.csv", 60, size, 5 * size),
        write_baseline(folder / "шум.csv", size / 1e8, 10, length_s=100),
    )
    assert xlchrom("calc", folder / name, "--load", f"1={run}", "--load", f"3={noise}", "--peak", "пропан@60").code == 0
    return folder / name


def nearly(cell):
    return pytest.approx(cell, rel=1e-9, abs=0) if isinstance(cell, float) else cell


def test_the_real_dll_and_server_give_the_closed_file_hosts_values(pc, tmp_path, monkeypatch):
    assert {name.upper() for name, *_arguments in CALLS} == set(FUNCTIONS)
    monkeypatch.setattr(excel_model, "local_path", lambda path: pc.drive / re.sub(r"\\", "/", path[3:]))
    paths = [computed_book(tmp_path, name, size) for name, size in (("Первая.xlsx", 800), ("Вторая.xlsx", 300))]
    with excel_on(pc, tmp_path) as excel:
        books = [(excel.open(path).Worksheets.Item(1), FileBook.open(path)) for path in paths]
        for row, (name, *arguments) in enumerate(CALLS):
            for sheet, closed in books:
                given = [
                    sheet.Range(one.address()) if isinstance(one, Area) else float(one) if isinstance(one, int) else one
                    for one in arguments
                ]
                got = from_com(excel.formula(sheet.Range(f"K{3 * row + 1}"), name, *given))
                rows = [[got]] if not isinstance(got, list) else got if isinstance(got[0], list) else [got]
                wanted = closed.read(Area("Лист", 3 * row + 1, 11, len(rows), len(rows[0])))
                assert rows == [list(map(nearly, line)) for line in wanted], (name, arguments)
    assert excel.server.calls.count("take_store") == 2


def test_plain_xlwings_functions_serve_the_calling_workbook_and_plain_ranges(pc, tmp_path):
    paths = [computed_book(tmp_path, name, size) for name, size in (("Первая.xlsx", 800), ("Вторая.xlsx", 300))]
    times = np.arange(0, 120, 0.5)
    signal = 2 + times / 100 + gaussian(times, 60, 5, 10)
    with plain_xlwings_on(pc, "xladdin.udfs") as excel:
        cells = [excel.open(path).Worksheets.Item(1).Range("A1") for path in paths]
        for cell, size in zip(cells, (800, 300), strict=True):
            assert excel.formula(cell, "chrom_noise", 3.0, 4.0, 10.0) == pytest.approx(size / 1e8)
            heading, row, *_fictive = excel.formula(cell, "chrom_peaks", 1.0)
            peak = dict(zip(heading, row, strict=True))
            assert (peak["name"], peak["area"]) == ("пропан", pytest.approx(5 * size / 1000, rel=1e-3))
        assert excel.formula(cells[0], "chrom_property", "FileName", 3.0) == "шум.csv"
        assert excel.formula(cells[0], "chrom_property", "LayerCount") == 3
        assert "MissingDataError" in excel.formula(cells[0], "chrom_noise", 9.0, 1.0, 10.0)
        sheet = cells[0].Worksheet
        sheet.Range("P1:Q241").Value2 = [["t", "y"], *zip(times.tolist(), signal.tolist(), strict=True)]
        ranges = sheet.Range("P1:P250"), sheet.Range("Q1:Q250")
        heading, row = excel.formula(cells[0], "chrom_range_peaks", *ranges)
        assert row[heading.index("area")] == pytest.approx(10 * 5 * AREA_PER_HEIGHT_WIDTH, rel=1e-3)
        assert excel.formula(cells[0], "chrom_range_noise", *ranges, 6.0, 0.0, 0.0, 1.0, 30.0) == pytest.approx(36)


def test_no_file_beside_a_workbook_is_run(pc, tmp_path):
    (tmp_path / "xladdin").mkdir()
    for name in ("xlwings.py", "sitecustomize.py", "numpy.py", "xladdin/__init__.py"):
        (tmp_path / name).write_text(f"open({windows_path(tmp_path / 'ran')!r}, 'w')")
    (tmp_path / "xlwings.conf").write_text('"INTERPRETER_WIN","other.exe"\n')
    openpyxl.Workbook().save(tmp_path / "mailed.xlsx")
    with excel_on(pc, tmp_path) as excel:
        cell = excel.open(tmp_path / "mailed.xlsx").Worksheets.Item(1).Range("A1")
        assert excel.formula(cell, "SpectrumProperty", "LayerCount") == 0
    assert not (tmp_path / "ran").exists()
    pc.run(pc.python, "-c", "import sys; sys.path.insert(0, ''); import xlwings", cwd=tmp_path)
    assert (tmp_path / "ran").exists(), "the planted files would have shown it"


def test_the_dialogs_show_and_answer(pc):
    code, said = pc.run(pc.python, windows_path(ROOT / "tests/support/wine_dialogs.py"), timeout=60)
    assert (code, json.loads(said.splitlines()[-1])) == (0, [1, 2, None, "пропан", True, False, [0, 2], None]), said


def test_an_update_that_fails_leaves_the_old_one_working(pc):
    wheel, before = next(pc.bundle.glob("wheels/xlchrom-*.whl")), entries(pc)
    wheel.write_bytes(b"damaged")
    code, said = pc.double_click("install.bat")
    assert (code, entries(pc), VERSION in pc.xlchrom("--version")[1]) == (1, before, True), said


def test_the_setup_has_xlchroms_words_in_a_form_that_no_code_page_spoils(pc):
    (log,) = {path.resolve() for path in pc.drive.glob("users/*/**/xlchrom-setup.log")}
    assert "Надстройка установлена" in log.read_text(encoding="utf-16")


def test_the_setup_run_again_replaces_the_installation(pc):
    (pc.root / "stale.txt").touch()
    assert (pc.run(pc.setup, "/S", timeout=600)[0], (pc.root / "stale.txt").exists()) == (0, False)


def test_installing_again_keeps_one_entry_and_unichrom_may_be_dropped(pc):
    code, said = pc.xlchrom("install", "excel", typed="y\n")
    assert (code, entries(pc)) == (0, {"OPEN": SOLVER, "OPEN1": OTHER, "OPEN2": pc.entry, "Pos": "1,2,3"}), said
    assert [path.name for path in pc.root.parent.glob("xlchrom*")] == [pc.root.name]


def test_removal_leaves_the_other_add_ins_without_a_gap(pc):
    register(pc, OPEN3=UNICHROM)
    root = pc.root
    pc.run(root / "uninstall.exe", "/S")  # it goes on in a copy of itself
    until(lambda: listed(pc)[0], "the entry to go")
    assert entries(pc) == {"OPEN": SOLVER, "OPEN1": OTHER, "OPEN2": UNICHROM, "Pos": "1,2,3"}
    assert (root.exists(), list(pc.drive.rglob("xlchrom/*.lnk")), pc.double_click("uninstall.bat")[0]) == (False, [], 0)
