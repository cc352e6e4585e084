"""Many jobs and finished workbooks, each in a process of its own, so that none can stop another."""

import multiprocessing
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from pathlib import Path

from pyfuncs.errors import WorkbookError, XlchromError
from pyfuncs.i18n import _, language
from xladdin.file import FileBook
from xladdin.jobs.job_file import Job
from xladdin.jobs.register import RegisterRow, entry_of
from xladdin.jobs.report import report_of
from xladdin.jobs.running import run_job
from xladdin.jobs.sources import BatchItem
from xladdin.papers.conflicts import Verification, contradictions, shared_recordings
from xladdin.papers.gate import admit

_MOST_WORKERS = 61  # Windows waits on no more
Task = tuple[Path, Job | None, bool]
"""A job's file, the job, and whether it may overwrite; or a finished workbook, with no job."""


def run_all(
    sources: Sequence[BatchItem], settings: Mapping[str, str], workers: int, overwrite: bool, pdf: bool, register: Path
) -> Iterator[RegisterRow]:
    """Yield a register row for each source as it finishes. `settings` override every job's. See also `contradicted`."""
    tasks: list[Task] = []
    for source in sources:
        if source.error:
            yield RegisterRow(source.path, error=source.error)
        elif settings and source.job is None:
            yield RegisterRow(
                source.path,
                error=_(
                    "--set applies only to jobs, and a batch does not change a finished workbook. Change it with "
                    "`xlchrom calc --set`."
                ),
            )
        else:
            tasks.append((source.path, source.job and source.job.overridden(settings, pdf), overwrite))
    books = [os.path.realpath(job.output if job else source).casefold() for source, job, _overwrite in tasks]
    uses = Counter([*books, os.path.realpath(register).casefold()])
    for (path, job, _overwrite), book in zip(tasks, books, strict=True):
        if uses[book] > 1:
            message = _("{path} is named more than once in this batch. Give each job an output of its own.")
            yield RegisterRow(path, error=message.format(path=job.output if job else path))
    yield from _in_processes([task for task, book in zip(tasks, books, strict=True) if uses[book] == 1], workers)


def contradicted(entries: Sequence[RegisterRow]) -> list[RegisterRow]:
    """The rows, with errors in place of those that contradict each other, and a remark on shared recordings."""
    verifications = [one.verification for one in entries if one.verification]
    errors = {one.path: text for one, text in contradictions(verifications)}
    with language("ru"):
        shared = {one.path: text for one, text in shared_recordings(verifications)}
    return [
        RegisterRow(one.source, errors[one.source])
        if one.source in errors
        else replace(one, remark=shared.get(one.source, ""))
        for one in entries
    ]


def _in_processes(tasks: Sequence[Task], workers: int) -> Iterator[RegisterRow]:
    """Run the tasks in a pool. If a process dies, as for lack of memory, the lost tasks run again, each alone."""
    if not tasks:
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the jobs fill the cores already
    workers = min(workers or os.cpu_count() or 1, len(tasks), _MOST_WORKERS)
    lost = []
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
    try:
        futures = {pool.submit(_run_task, *task): task for task in tasks}
        for future in as_completed(futures):
            try:
                yield future.result()
            except BrokenProcessPool:
                lost.append(futures[future])
    finally:
        pool.shutdown(cancel_futures=True)
    for task in lost:
        if len(tasks) > 1:
            yield from _in_processes([task], 1)
        else:
            yield RegisterRow(task[0], error=_("its process ended before it was done, perhaps for want of memory."))


def _run_task(source: Path, job: Job | None, overwrite: bool) -> RegisterRow:
    try:
        report = run_job(job, overwrite) if job else None
        path = report.path if report else source
        clearance = admit(book := FileBook.open(path), path)
        if book.locate("verdict_code") is None:
            raise WorkbookError(f"{source}: " + _("it is not a verification's workbook."))
        entry = entry_of(report or report_of(book, source, []), source)
        return replace(entry, verification=Verification.of(book, source, clearance.results))
    except XlchromError as error:
        return RegisterRow(source, error=str(error))
    except Exception as error:
        return RegisterRow(source, error=_("A fault in xlchrom itself: {reason}.").format(reason=repr(error)))
