"""From what the user typed (files, folders, patterns) to the jobs and workbooks that it means."""

import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pyfuncs.errors import ArgumentError, ProcedureError
from pyfuncs.i18n import _
from pyfuncs.readers.containers import ZIP_FAULTS
from pyfuncs.readers.paths import matches, natural_key
from pyfuncs.readers.xlsx import has_name
from workbooks.keys import Keys
from xladdin.book.record import STORE_NAME
from xladdin.commands.laboratory.profile import profile_keys
from xladdin.file.backups import is_backup
from xladdin.jobs.job_file import Job, read_job
from xladdin.jobs.register import REGISTER_NAME

BOOKS = (".xlsx", ".xlsm")


@dataclass(frozen=True)
class BatchItem:
    """A job's file with its job, or with what is wrong in it; or a workbook, with neither."""

    path: Path
    job: Job | None = None
    error: str = ""


def read_sources(patterns: Sequence[str], with_jobs: bool) -> list[BatchItem]:
    """The jobs and workbooks that the patterns match, each once. A workbook that one of the jobs writes is left out."""
    found: dict[Path, BatchItem | None] = {}
    suffixes = (*BOOKS, ".toml") if with_jobs else BOOKS
    for pattern in patterns:
        for path in sorted(matches(Path(pattern)), key=natural_key):
            inside = [one for one in path.glob("*") if one.suffix.lower() in suffixes]
            for file in sorted(inside, key=natural_key) or [path]:
                is_aside = file.name.startswith((".", "~$")) or (is_backup(file) and file != Path(pattern))
                if not (is_aside or found.get(file.resolve())):
                    found[file.resolve()] = _source(file, is_named=not inside)
    for job in [source.job for source in found.values() if source and source.job]:
        found.pop(Path(job.output).resolve(), None)
    if not any(found.values()):
        raise ArgumentError(_("{path}: no file matches this pattern. Check the path.").format(path=patterns[0]))
    return [source for source in found.values() if source]


def find_workbooks(patterns: Sequence[str]) -> list[Path]:
    return [source.path for source in read_sources(patterns, with_jobs=False)]


def _is_profile(keys: Keys) -> bool:
    return "procedure" not in keys and any(key in keys for key in profile_keys())


def _source(path: Path, is_named: bool) -> BatchItem | None:
    """The job or workbook in a file. None for a register, or a procedure, profile or blank found in a folder."""
    if path.suffix.lower() in BOOKS:
        with suppress(*ZIP_FAULTS, KeyError), zipfile.ZipFile(path) as archive:
            if has_name(archive, REGISTER_NAME) or not (is_named or has_name(archive, STORE_NAME)):
                return None
        return BatchItem(path)
    try:
        keys = Keys.of_file(path)
    except ProcedureError as error:
        return BatchItem(path, error=f"{path}: {error}")
    try:
        return (
            BatchItem(path, read_job(path, keys))
            if is_named or not ("detectors" in keys or _is_profile(keys))
            else None
        )
    except ProcedureError as error:
        return BatchItem(path, error=str(error))
