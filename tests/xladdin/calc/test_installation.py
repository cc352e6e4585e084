import ast
import zipfile

import pytest

from tests.support.calc import Installation
from tests.support.jobs import xlchrom
from xladdin.calc import installation as calc_installation


def test_install_doctor_and_uninstall(tmp_path):
    office = Installation(tmp_path)
    assert "install calc" in office.xlchrom("doctor")[1]
    assert office.xlchrom("install", "calc")[0] == 0
    assert office.xlchrom("doctor")[0] == 0
    assert [office.xlchrom("uninstall", "calc")[0] for _again in range(2)] == [0, 0]
    assert office.xlchrom("doctor")[0] == 1


@pytest.mark.parametrize(("answers", "installed"), [([True], [False]), ([False, True], [False, True])])
def test_the_wrapper_goes_in_only_where_calc_proves_to_need_it(monkeypatch, answers, installed):
    added = []
    monkeypatch.setattr(calc_installation, "_works", lambda folder: answers.pop(0))
    monkeypatch.setattr(
        calc_installation,
        "_unopkg",
        lambda *words: (added.append("Jobs.xcu" in zipfile.ZipFile(words[-1]).namelist()) or 0, ""),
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
