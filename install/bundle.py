"""Make a setup program, or a zip, that installs xlchrom on a 64-bit Windows PC with no network. Any system can.

    python install/bundle.py --setup [-o xlchrom-setup.exe] [--embed python-3.13.1-embed-amd64.zip]
    python install/bundle.py -o xlchrom-windows.zip [--python 3.13] [--embed python-3.13.1-embed-amd64.zip]

--embed takes python.org's embeddable package along, so the PC needs no Python of its own. --setup always does, and
downloads it unless it is given. --setup needs NSIS (Debian's `nsis`).
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.request
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
FILES = ("install.bat", "uninstall.bat", "doctor.bat", "console.bat", "python.bat", "no-python.txt", "windows.py")
SOURCES = ("pyproject.toml", "README.md", "LICENSE", "pyfuncs", "workbooks", "xladdin")
# pip judges markers by the system that it runs on, so what only Windows needs is named here.
WINDOWS_ONLY = ("pywin32", "colorama")
EMBEDDED = "https://www.python.org/ftp/python/3.13.1/python-3.13.1-embed-amd64.zip"
_PAGE = (
    '<!doctype html><meta charset="utf-8"><title>xlchrom</title><style>body{font:16px/1.5 sans-serif;max-width:56em;'
    "margin:2em auto}img{max-width:100%}td,th{border:1px solid #bbb;padding:.3em}</style>"
)


def pip(*arguments: str | Path) -> None:
    if subprocess.run([sys.executable, "-m", "pip", "--quiet", *map(str, arguments)], check=False).returncode:
        sys.exit("pip failed; see its message above.")


def build_wheel(folder: Path) -> Path:
    """Build our wheel from a copy of the sources, so that no stale build folder of the checkout gets in."""
    with tempfile.TemporaryDirectory() as copy:
        for name in SOURCES:
            (shutil.copytree if (HERE.parent / name).is_dir() else shutil.copy)(HERE.parent / name, Path(copy) / name)
        pip("wheel", "--no-deps", "--wheel-dir", folder, copy)
    return next(folder.glob("xlchrom-*.whl"))


def gather(folder: Path, versions: list[str], embed: Path | None) -> None:
    wheels = folder / "wheels"
    ours = build_wheel(wheels)
    if embed:
        with zipfile.ZipFile(embed) as archive:
            archive.extractall(folder / "python")
        found = [re.fullmatch(r"python3(\d+)\._pth", path.name) for path in (folder / "python").iterdir()]
        versions = [f"3.{match[1]}" for match in found if match]
        if not versions:
            sys.exit(f"{embed} is not python.org's embeddable package.")
    for version in versions:
        target = ("--platform", "win_amd64", "--python-version", version, "--only-binary", ":all:")
        pip("download", "--dest", wheels, *target, ours, "pip", *WINDOWS_ONLY)
    write_guide(folder / "guide", wheels)
    for name in FILES:
        (folder / name).write_bytes((HERE / name).read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))


def write_guide(folder: Path, wheels: Path) -> None:
    """Write the docs as HTML pages that any browser opens."""
    sys.path.append(str(next(wheels.glob("markdown_it_py-*.whl"))))  # rich needs it, so it is among the wheels
    sys.path.append(str(next(wheels.glob("mdurl-*.whl"))))
    from markdown_it import MarkdownIt

    shutil.copytree(HERE.parent / "docs", folder)
    for page in list(folder.rglob("*.md")):
        text = MarkdownIt().enable("table").render(page.read_text("utf-8"))
        text = re.sub(r"<(h\d)>(.*?)</", _anchored, re.sub(r'(href="[^":]*)\.md\b', r"\1.html", text))
        page.with_suffix(".html").write_text(_PAGE + text, "utf-8")
        page.unlink()


def _anchored(heading: re.Match[str]) -> str:
    anchor = re.sub(r"[^\w -]", "", heading[2].lower()).replace(" ", "-")
    return f'<{heading[1]} id="{anchor}">{heading[2]}</'


def build_setup(folder: Path, output: Path) -> None:
    version = next((folder / "wheels").glob("xlchrom-*.whl")).name.split("-")[1]
    defines = (
        f"-D{name}={value}" for name, value in (("BUNDLE", folder), ("VERSION", version), ("OUTPUT", output.absolute()))
    )
    command = ["makensis", "-V2", "-INPUTCHARSET", "UTF8", *defines, str(HERE / "setup.nsi")]
    if subprocess.run(command, env=os.environ | {"LC_ALL": "C.UTF-8"}, check=False).returncode:
        sys.exit("makensis failed; see its message above.")


def download_python(target: Path) -> Path:
    try:
        with urllib.request.urlopen(EMBEDDED, timeout=60) as reply:
            target.write_bytes(reply.read())
    except OSError as error:
        sys.exit(f"{EMBEDDED} could not be downloaded ({error}). Fetch it yourself and name it with --embed.")
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("-o", "--output", type=Path)
    parser.add_argument("--setup", action="store_true", help="make xlchrom-setup.exe")
    parser.add_argument("--python", nargs="+", default=["3.13"], metavar="3.N", help="the PCs' versions of Python")
    parser.add_argument("--embed", type=Path, metavar="ZIP", help="python.org's embeddable package, to take along")
    arguments = parser.parse_args()
    output = arguments.output or Path("xlchrom-setup.exe" if arguments.setup else "xlchrom-windows.zip")
    if arguments.setup and not shutil.which("makensis"):
        sys.exit("--setup needs NSIS. On Debian: apt install nsis")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "xlchrom"
        embed = arguments.embed or (download_python(Path(scratch) / "python.zip") if arguments.setup else None)
        gather(folder, arguments.python, embed)
        if arguments.setup:
            build_setup(folder, output)
        else:
            shutil.move(shutil.make_archive(f"{scratch}/bundle", "zip", scratch, "xlchrom"), output)
    print(output)


if __name__ == "__main__":
    main()
