import ast
import copy
import json
import venv
import zipfile
from functools import partial

import pytest

from tests.support.books import column, formula_book
from tests.support.calc import Installation
from tests.support.jobs import xlchrom
from xladdin.calc import installation as calc_installation
from xladdin.calc.build import build_extension


def test_install_doctor_and_uninstall(tmp_path):
    office = Installation(tmp_path)
    assert "install calc" in office.xlchrom("doctor")[1]
    assert office.xlchrom("install", "calc")[0] == 0
    assert office.xlchrom("doctor")[0] == 0
    assert [office.xlchrom("uninstall", "calc")[0] for _again in range(2)] == [0, 0]
    assert office.xlchrom("doctor")[0] == 1


def wraps_filter(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("pythonpath/xlchrom_bridge/calc/extension/settings.json"))["wraps_filter"]


@pytest.mark.parametrize(("answers", "installed"), [([True], [False]), ([False, True], [False, True])])
def test_the_wrapper_goes_in_only_where_calc_proves_to_need_it(monkeypatch, answers, installed):
    added = []
    monkeypatch.setattr(calc_installation, "_works", lambda folder: answers.pop(0))
    monkeypatch.setattr(
        calc_installation,
        "_unopkg",
        lambda *words: (added.append(wraps_filter(words[-1])) or 0, ""),
    )
    calc_installation.install()
    assert added == installed


def test_the_extensions_code_is_python_3_8_and_needs_none_of_our_libraries(tmp_path):
    assert xlchrom("build", "calc", "-o", tmp_path / "x.oxt").code == 0
    with zipfile.ZipFile(tmp_path / "x.oxt") as archive:
        trees = [
            ast.parse(archive.read(name), feature_version=(3, 8)) for name in archive.namelist() if name.endswith(".py")
        ]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level}
    imported |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert not {name.partition(".")[0] for name in imported} & {"pyfuncs", "xladdin", "numpy", "socket"}


@pytest.mark.xdist_group("calc")
def test_another_python_on_the_path_harms_no_workbook_and_is_told_of(installation, tmp_path):
    venv.create(tmp_path / "other")
    other = copy.copy(installation)
    other.environment = installation.environment | {"PATH": f"{tmp_path / 'other/bin'}:/usr/bin:/bin"}
    assert column(other.convert(formula_book(tmp_path / "theirs.xlsx", ["1+2"]), tmp_path / "saved"), 1) != [None]
    code, said = other.xlchrom("doctor")
    assert code == 1
    assert f"{tmp_path / 'other/bin/python3'} is first on the PATH" in said


def test_the_extension_as_it_is_built_for_windows_starts_too(tmp_path, monkeypatch):
    for name, value in Installation(tmp_path).environment.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(calc_installation, "build_extension", partial(build_extension, checks_python=False))
    assert "The extension is installed" in " ".join(calc_installation.install())
