"""What the installer does on any system."""

from pathlib import Path

import pytest

from install import windows
from tests.support.jobs import xlchrom


def test_the_users_own_folder_is_used_when_it_is_latin():
    assert windows.default_root({"LOCALAPPDATA": "/ivanov", "PROGRAMDATA": "/all"}) == Path("/ivanov/xlchrom")
    roots = {windows.default_root({"LOCALAPPDATA": own, "PROGRAMDATA": "/all"}) for own in ("/Иванов", "/Петров")}
    assert (len(roots), {root.parent for root in roots}) == (2, {Path("/all")})


def test_an_ordinary_python_makes_a_virtual_environment_with_pip(tmp_path):
    assert windows.run(windows.make_environment(tmp_path / "env"), "-m", "pip", "--version") == 0


def test_a_failed_upgrade_brings_the_old_installation_back(tmp_path, monkeypatch):
    root = tmp_path / "xlchrom"
    root.mkdir()
    (root / windows.MARK).write_text("old")
    monkeypatch.setattr(windows, "make_environment", lambda folder: folder.mkdir())
    monkeypatch.setattr(windows, "install_packages", lambda python: False)
    assert windows.install(root, []) == 1
    assert [(path.name, path.read_text()) for path in tmp_path.glob("*/*")] == [(windows.MARK, "old")]


def test_a_folder_with_other_files_is_never_deleted(tmp_path):
    (tmp_path / "thesis.docx").touch()
    with pytest.raises(SystemExit, match="не xlchrom"):
        windows.install(tmp_path, [])
    assert windows.uninstall(tmp_path) == 0
    assert (tmp_path / "thesis.docx").exists()


def test_doctor_finds_a_missing_template(monkeypatch, tmp_path):
    monkeypatch.setattr("xladdin.cli.doctor.TEMPLATES", tmp_path)
    done = xlchrom("doctor")
    assert done.code == 1
    assert "The template of stb-1287 is missing" in done.out
    assert "library" not in done.out


@pytest.mark.parametrize(
    ("home", "version", "bits", "words"),
    [
        (r"C:\Program Files\WindowsApps\Python", "3.13", 64, "Microsoft Store"),
        (r"C:\Python", "3.13", 32, "64-разрядный"),
        (r"C:\Python", "3.14", 64, "py -3.13"),
    ],
)
def test_a_python_that_cannot_serve_is_refused_with_advice(home, version, bits, words):
    wheels = ["numpy-2.2.1-cp313-cp313-win_amd64.whl"]
    assert words in windows.unfit_python(home, version, bits, wheels)
    assert windows.unfit_python(r"C:\Python", "3.13", 64, wheels) == ""
