"""A Windows PC under Wine, with a user whose name is Cyrillic, with the setup program and the offline bundle on it."""

import io
import json
import os
import subprocess
import threading
import zipfile
from contextlib import contextmanager

import pytest

from install import bundle
from pyfuncs.functions import Omitted
from tests.support import excel_model
from tests.support.display import virtual_display
from tests.support.needs import ROOT, program
from xladdin.excel.sources import dll_path

# Wine 8 lacks calls that later numpy and Python's _wmi module need.
NUMPY = "numpy==2.2.1"
USER = "Поверитель"


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


def conda_python(folder):
    """conda-forge's Windows build."""
    command = [program("micromamba"), "create", "-y", "-q", "-p", folder, "--platform", "win-64", "--override-channels"]
    environment = os.environ | {"CONDA_OVERRIDE_WIN": "10"}
    subprocess.run(
        [*command, "-c", "conda-forge", "python=3.13"], env=environment, check=True, capture_output=True, timeout=300
    )
    return folder


def embeddable_python(folder):
    """In the shape of python.org's embeddable package. Wine brings its own C runtime."""
    home, library = conda_python(folder / "conda"), io.BytesIO()
    with zipfile.ZipFile(library, "w") as archive:
        for path in (home / "Lib").rglob("*.py"):
            if not {"site-packages", "test", "idlelib", "tkinter"} & set(path.relative_to(home).parts):
                archive.write(path, path.relative_to(home / "Lib"))
    binaries = [
        *home.glob("python*.exe"),
        *home.glob("*.dll"),
        *home.glob("DLLs/*.pyd"),
        *home.glob("Library/bin/*.dll"),
    ]
    with zipfile.ZipFile(folder / "embed.zip", "w") as kept:
        for name, path in {path.name: path for path in binaries}.items():
            if not name.startswith(("api-ms-", "ucrtbase", "_wmi", "_test", "tcl", "tk", "icu")):
                kept.write(path, name)
        kept.writestr("python313.zip", library.getvalue())
        kept.writestr("python313._pth", "python313.zip\n.\n")
    return folder / "embed.zip"


class Pc:
    def __init__(self, folder, display):
        self.folder, self.drive, self.wine = folder, folder / "prefix/drive_c", program("wine")
        inherited = {
            key: value for key, value in os.environ.items() if not key.startswith(("PIP_", "PYTHON", "XLCHROM"))
        }
        self.environment = inherited | {
            "WINEPREFIX": str(folder / "prefix"), "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe=",
            "DISPLAY": display, "USER": USER, "LC_ALL": "C.UTF-8", "PYTHONUTF8": "1", "XLCHROM_NO_PAUSE": "1",
        }  # fmt: skip
        self.bundle = self.drive / "Загрузки/xlchrom"

    def run(self, *command, timeout=120, typed="", cwd=None):
        """Output goes through a pipe: redirected to a file, it kills Python."""
        words = [self.wine, *map(str, command)]
        done = subprocess.run(
            words,
            env=self.environment,
            cwd=cwd,
            input=typed.encode(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=timeout,
        )
        return done.returncode, done.stdout.decode(errors="replace")

    def set_up(self):
        quiet = {"env": self.environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        for command in (
            [self.wine, "wineboot", "-i"],
            [self.wine, "winecfg", "-v", "win10"],
            [program("wineserver"), "-w"],
        ):
            subprocess.run(command, check=True, timeout=300, **quiet)
        # Wine's services live as long as some program does. Started by a command, they would keep its pipe open.
        self.desktop = subprocess.Popen([self.wine, "notepad"], **quiet)
        (self.folder / "pins.txt").write_text(NUMPY)
        self.setup = self.bundle.parent / "xlchrom-setup.exe"
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PIP_CONSTRAINT", f"{os.environ.get('PIP_CONSTRAINT', '')} {self.folder / 'pins.txt'}".strip())
            bundle.gather(self.bundle, [], embeddable_python(self.folder))
        program("makensis")
        bundle.build_setup(self.bundle, self.setup)

    def double_click(self, name, typed=""):
        return self.run("cmd", "/c", windows_path(self.bundle / name), timeout=600, typed=typed)

    @property
    def root(self):
        return next(self.drive.glob("ProgramData/xlchrom-????????"))

    @property
    def python(self):
        return f"C:\\ProgramData\\{self.root.name}\\python.exe"

    def xlchrom(self, *arguments, typed=""):
        return self.run(self.python, "-m", "xladdin", *arguments, typed=typed)


@contextmanager
def windows_pc(folder):
    with virtual_display() as display:
        pc = Pc(folder, display)
        try:
            pc.set_up()
            yield pc
        finally:
            for flag in ("--kill", "--wait"):
                subprocess.run([program("wineserver"), flag], env=pc.environment, check=False, timeout=60)


def as_json(value):
    if isinstance(value, tuple):
        return [as_json(item) for item in value]
    is_error = isinstance(value, int) and not isinstance(value, bool) and value < -(2**30)
    return {"error": -2147352572} if value is Omitted.ARGUMENT else {"error": value} if is_error else value


@contextmanager
def excel_on(pc, folder, patience_s=150):
    """The add-in's VBA in the interpreter, its calls relayed to the DLL in a process started in `folder`."""
    words = [pc.wine, pc.python, "-I", windows_path(ROOT / "tests/support/wine_client.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(
        words, env=pc.environment | {"PYTHONPATH": windows_path(folder)}, cwd=folder, text=True, **pipes
    ) as client:

        def send(name, arguments):
            print(json.dumps([name, as_json(arguments)]), file=client.stdin, flush=True)
            said = []
            for line in client.stdout:
                if line.startswith("reply "):
                    reply = json.loads(line[6:])
                    assert "value" in reply, reply["fault"]
                    return reply["value"]
                said.append(line)
            raise AssertionError("".join(said))

        watchdog = threading.Timer(patience_s, client.kill)
        watchdog.start()
        try:
            excel = excel_model.Excel(send, pc.python)
            print(
                json.dumps([str(dll_path(pc.python, 64)), excel.model.run("ServerCommand")]),
                file=client.stdin,
                flush=True,
            )
            yield excel
        finally:
            watchdog.cancel()
