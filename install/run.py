"""Run xlchrom or its checks from a checkout, with nothing but Python 3.11 or later.

    python install/run.py demo      any xlchrom command line
    python install/run.py test      the tests; further arguments go to pytest
    python install/run.py lint      ruff on all code; mypy and the order of imports on the source

The first run makes `.venv` in the checkout. Later runs reuse it until pyproject.toml changes.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def prepare(developer: bool) -> None:
    """Make the environment and install the checkout into it, unless that is already done."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed.txt"
    enough = {f"{state} dev"} if developer else {f"{state} dev", f"{state} user"}
    if PYTHON.exists() and stamp.exists() and stamp.read_text() in enough:
        return
    print(f"Setting up {ENVIRONMENT} ...", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", ".[dev]" if developer else "."]
    if subprocess.run(install, cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        sys.exit("pip could not install the dependencies; see its message above.")
    stamp.write_text(f"{state} {'dev' if developer else 'user'}")


def module(*arguments: str, cwd: Path | None = ROOT) -> int:
    return subprocess.run([str(PYTHON), "-m", *arguments], cwd=cwd, check=False).returncode


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit("xlchrom needs Python 3.11 or later.")
    task = arguments[0] if arguments else ""
    prepare(developer=task in ("test", "lint"))
    if task == "test":
        module("compileall", "-q", "pyfuncs", "workbooks", "xladdin")  # the tests start many processes
        has_calc_or_wine = any(map(shutil.which, ("soffice", "wine")))  # their tests wait half of their time
        workers = str((os.cpu_count() or 1) + (1 if has_calc_or_wine else 0))
        return module("pytest", "-n", workers, "--dist", "loadgroup", *arguments[1:])
    if task == "lint":
        style = module("ruff", "check", ".") or module("ruff", "format", "--check", ".")
        return style or module("mypy") or subprocess.call([PYTHON.with_stem("lint-imports"), "--no-cache"], cwd=ROOT)
    return module("xladdin", *arguments, cwd=None)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
