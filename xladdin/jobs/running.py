"""Running one job, with the guards that a file used year after year needs."""

from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from pyfuncs.errors import ArgumentError, WorkbookError
from pyfuncs.i18n import _
from pyfuncs.rules.times import MONTH_DAYS
from xladdin.book import Book, date_of
from xladdin.book.digests import is_untouched, remember
from xladdin.book.record import read_record
from xladdin.book.saving import already_exists, written_together
from xladdin.commands.laboratory.profile import read_profile
from xladdin.commands.structure.detectors import by_defined_names, detectors_in
from xladdin.commands.structure.plan import Plan, Role
from xladdin.file import FileBook
from xladdin.jobs import operations
from xladdin.jobs.job_file import Job, job_text
from xladdin.jobs.job_inputs import Once
from xladdin.jobs.printing import with_pdf
from xladdin.jobs.report import Report
from xladdin.papers.procedure_files import procedure_named


def verify(job: Job, guard: operations.Guard | None = None) -> Report:
    template = Path(job.template) if job.template else None
    folder, profile = (
        Path(job.find).expanduser() if job.find else None,
        read_profile(Path(job.lab) if job.lab else None),
    )
    report = operations.verify(
        procedure_named(job.procedure),
        job.detector,
        job.options(),
        Path(job.output),
        template,
        guard,
        folder,
        profile,
        job.once,
    )
    return with_pdf(report) if job.pdf else report


def verify_and_save(job: Job, path: Path) -> Report:
    if path.exists():
        raise already_exists(path)
    if path.suffix.lower() != ".toml":
        raise ArgumentError(_("A job's file name must end in .toml."))
    with ExitStack() as writing:

        def write_job(book: Book) -> None:
            once = Once.of(book, job.set)
            lasting = {
                key: x for key, x in job.set.items() if not by_defined_names(book, {key: x}).keys() & once.inputs
            }
            saved = replace(job, set=lasting, once=once)
            writing.enter_context(written_together({path: job_text(saved, path).encode(errors="replace")}))

        report = verify(job, write_job)
    remember(report.path)
    return report


def run_job(job: Job, overwrite: bool = False) -> Report:
    """Run a job. Unless `overwrite` is set, an existing workbook is replaced only if it is still as a job wrote it."""
    output = Path(job.output)
    if output.exists() and not overwrite and not is_untouched(output):
        message = _(
            "{path} was changed after a job wrote it, or was not written by a job. Name another output to keep it, or "
            "add --overwrite to replace it."
        )
        raise WorkbookError(message.format(path=output))
    report = verify(job, partial(_refuse_mixed_years, old=output if output.exists() and not overwrite else None))
    remember(output)
    return report


def _refuse_mixed_years(book: Book, old: Path | None) -> None:
    """Refuse a job that mixes two years: an old date with new recordings, or a new date with the old `folder`."""
    day, days = date_of(book, "verified_on"), list[date]()
    for detector in detectors_in(book):
        layers, reference = read_record(detector).layers, Plan.of(detector).layers[Role.REFERENCE]
        days += [one.source.injected.date() for n, one in layers.items() if one.source.injected and n not in reference]
    if day and days and not ((min(days) - day).days <= 1 and (day - min(days)).days <= MONTH_DAYS):
        message = _(
            "verified_on does not agree with the injections, the first of {date:%d.%m.%Y}. Bring the folder, the date, "
            "the inspection and the conditions in the job up to date."
        )
        raise ArgumentError(message.format(date=min(days)))
    before = old and date_of(FileBook.open(old), "verified_on")
    if day and before and abs((day - before).days) > MONTH_DAYS:
        message = _(
            "{path} already holds the verification of {date:%d.%m.%Y}. Change the job's folder to keep it, or add "
            "--overwrite to replace it."
        )
        raise WorkbookError(message.format(path=old, date=before))
