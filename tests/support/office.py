"""LibreOffice with no extension of ours: an independent viewer."""

import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from lxml import etree

from tests.support.needs import program

_LOCALE = (
    '<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N">'
    '<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>{}</value></prop></item></oor:items>'
)


@cache
def _profile(locale):
    """LibreOffice is slow to make a profile, so this process keeps one for each locale until it ends."""
    scratch = tempfile.TemporaryDirectory(prefix="plain-profile", ignore_cleanup_errors=True)
    if locale:
        (user := Path(scratch.name, "user")).mkdir()
        (user / "registrymodifications.xcu").write_text(_LOCALE.format(locale), encoding="utf-8")
    return scratch


def convert_all(paths, kind, folder, locale=""):
    """The files as one start of LibreOffice opens them and saves them again. Their names must differ."""
    profile = Path(_profile(locale).name)
    environment = os.environ | {"UNO_SHARED_PACKAGES_CACHE": (profile / "no-extensions").as_uri()}
    command = [program("soffice"), f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"]
    command += ["--convert-to", kind, "--outdir", folder / "converted", *paths]
    subprocess.run(command, env=environment, check=True, capture_output=True, timeout=180)
    return [folder / "converted" / f"{path.stem}.{kind}" for path in paths]


def convert(path, kind, folder):
    """The file as LibreOffice opens it and saves it again."""
    return convert_all([path], kind, folder)[0]


def pdf_pages(path):
    command = [program("pdftotext"), "-layout", path, "-"]
    return subprocess.run(command, check=True, capture_output=True, timeout=60).stdout.decode().split("\f")[:-1]


def font_sizes(path):
    """Of each text in a PDF, in points."""
    command = [program("pdftohtml"), "-xml", "-stdout", "-i", "-noroundcoord", "-zoom", "3", path]
    root = etree.fromstring(subprocess.run(command, check=True, capture_output=True, timeout=60).stdout)
    sizes = {one.get("id"): int(one.get("size")) / 3 for one in root.iter("fontspec")}
    return {"".join(one.itertext()): sizes[one.get("font")] for one in root.iter("text")}


def has_picture(path, size):
    """Whether a PDF has a picture of this width and height, in pixels."""
    listing = subprocess.run([program("pdfimages"), "-list", path], check=True, capture_output=True, timeout=60).stdout
    return [str(side) for side in size] in [line.split()[3:5] for line in listing.decode().splitlines()]
