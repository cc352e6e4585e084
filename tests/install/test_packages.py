"""The product installed outside the checkout. Its dependencies are borrowed from the tests' environment."""

import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from install.bundle import SOURCES, build_wheel
from tests.support.needs import ROOT, program


def from_wheel(folder):
    return build_wheel(folder)


def from_git(folder):
    folder.mkdir()
    for name in (*SOURCES, ".gitignore", ".gitattributes"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    git = [
        program("git"),
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    for words in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        subprocess.run([*git, *words], cwd=folder, check=True, capture_output=True)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_it_runs_the_demo_in_russian_and_builds_both_add_ins(source, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("XLCHROM_LANG", "ru")
    monkeypatch.setenv("PYTHONUTF8", "1")

    def run(*words):
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    venv.create(home := tmp_path / "environment")
    scripts, packages = (Path(sysconfig.get_path(key, "venv", {"base": home})) for key in ("scripts", "purelib"))
    run(sys.executable, "-m", "pip", "--python", home, "install", "--no-deps", source(tmp_path / "source"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert str(packages) in run(scripts / "python", "-c", "import xladdin; print(xladdin.__file__)")
    assert [path.parent.name for path in sorted(packages.glob("*/py.typed"))] == ["pyfuncs", "workbooks", "xladdin"]
    assert "Заключение: годен" in run(scripts / "xlchrom", "demo")
    for host, file, member in (("excel", "a.xlam", "xl/vbaProject.bin"), ("calc", "a.oxt", "description.xml")):
        run(scripts / "xlchrom", "build", host, "-o", file)
        with zipfile.ZipFile(tmp_path / file) as archive:
            assert archive.read(member)
