"""LibreOffice with no extension of ours: an independent viewer."""

import os
import subprocess

from lxml import etree

from tests.support.needs import program


def convert(path, kind, folder):
    """The file as LibreOffice opens it and saves it again."""
    profile = f"-env:UserInstallation={(folder / 'plain-profile').as_uri()}"
    environment = os.environ | {"UNO_SHARED_PACKAGES_CACHE": (folder / "no-extensions").as_uri()}
    command = [program("soffice"), profile, "--headless", "--convert-to", kind, "--outdir", folder / "converted", path]
    subprocess.run(command, env=environment, check=True, capture_output=True, timeout=180)
    return folder / "converted" / f"{path.stem}.{kind}"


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
