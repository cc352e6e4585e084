"""From what the user typed (files, folders, patterns) to the jobs and workbooks that it means."""

import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from pyfuncs.errors import ArgumentError, ProcedureError
from pyfuncs.i18n import _
from pyfuncs.readers.containers import ZIP_FAULTS
from pyfuncs.readers.paths import matches, natural_key
from pyfuncs.readers.xlsx import has_name
from workbooks.procedures.keys import Keys
from xladdin.book.record import STORE_NAME
from xladdin.file.keeping import is_backup
from xladdin.jobs.job_file import read_job
from xladdin.jobs.register import is_register

BOOKS = (".xlsx", ".xlsm")


def find_sources(patterns: Sequence[str], with_jobs: bool) -> list[Path]:
    """Once each. A workbook that one of the jobs writes is left to that job."""
    found: dict[Path, Path] = {}
    for pattern in patterns:
        for path in sorted(matches(Path(pattern)), key=natural_key):
            inside = [one for one in path.glob("*") if _is_record(one) or (with_jobs and _is_job(one))]
            for file in sorted(inside, key=natural_key) or [path]:
                is_aside = is_backup(file) and file != Path(pattern)
                if not (file.name.startswith((".", "~$")) or is_aside or is_register(file)):
                    found.setdefault(file.resolve(), file)
    for file in [file for file in found.values() if file.suffix.lower() == ".toml"]:
        with suppress(ProcedureError):
            found.pop(Path(read_job(file).output).resolve(), None)
    if not found:
        raise ArgumentError(_("{path}: no file matches this pattern. Check the path.").format(path=patterns[0]))
    return list(found.values())


def _is_job(path: Path) -> bool:
    """A lab's own procedure may lie among its jobs. A broken file counts, so that it is reported."""
    with suppress(ProcedureError):
        return path.suffix.lower() == ".toml" and "detectors" not in Keys.of_file(path)
    return True


def _is_record(path: Path) -> bool:
    """A workbook with chromatograms, or a damaged one; not an empty template or a lab's other table."""
    if path.suffix.lower() not in BOOKS:
        return False
    with suppress(*ZIP_FAULTS, KeyError), zipfile.ZipFile(path) as archive:
        return has_name(archive, STORE_NAME)
    return True
