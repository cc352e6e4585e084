"""The product installed outside the checkout. Its dependencies are borrowed from the tests' environment."""

import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from install.bundle import SOURCES, build_wheel, pip
from tests.support.needs import ROOT, program

pytestmark = pytest.mark.xdist_group("test_packages")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build_wheel(tmp_path_factory.mktemp("wheel"))


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {one.filename: one.CRC for one in archive.infolist() if not one.filename.endswith("/RECORD")}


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


def test_a_git_url_gives_the_same_files_as_the_wheel(wheel, tmp_path):
    pip("wheel", "--no-deps", "--wheel-dir", tmp_path, from_git(tmp_path / "source"))
    assert contents(tmp_path / wheel.name) == contents(wheel)


def test_it_runs_the_demo_in_russian_and_builds_both_add_ins(wheel, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("XLCHROM_LANG", "ru")
    monkeypatch.setenv("PYTHONUTF8", "1")

    def run(*words):
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    venv.create(home := tmp_path / "environment")
    scripts, packages = (Path(sysconfig.get_path(key, "venv", {"base": home})) for key in ("scripts", "purelib"))
    run(sys.executable, "-m", "pip", "--python", home, "install", "--no-deps", wheel)
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert str(packages) in run(scripts / "python", "-c", "import xladdin; print(xladdin.__file__)")
    assert [path.parent.name for path in sorted(packages.glob("*/py.typed"))] == ["pyfuncs", "workbooks", "xladdin"]
    assert "Заключение: годен" in run(scripts / "xlchrom", "demo")
    for host, file, member in (("excel", "a.xlam", "xl/vbaProject.bin"), ("calc", "a.oxt", "description.xml")):
        run(scripts / "xlchrom", "build", host, "-o", file)
        with zipfile.ZipFile(tmp_path / file) as archive:
            assert archive.read(member)
