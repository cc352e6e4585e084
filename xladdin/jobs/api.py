"""What a lab's script calls. The command line calls the same; docs/python.md has the examples."""

import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import numpy as np

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.typed import NO, YES
from xladdin.book.record import read_record
from xladdin.file import FileBook
from xladdin.jobs import running
from xladdin.jobs.job_file import Job
from xladdin.jobs.operations import report_of
from xladdin.jobs.result import Result
from xladdin.papers.audit import freshened, is_verdict_typed

_MOST_FINDINGS = 40

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]
"""Files, folders or patterns."""
Value = str | float | bool | date | Decimal | None
"""None empties a cell."""


def verify(
    procedure: PathLike,
    *,
    output: PathLike,
    series: Paths = (),
    peaks: Mapping[str, float] | Iterable[str] = (),
    detector: str = "",
    repeat: Paths | None = None,
    noise: PathLike | None = None,
    trial: PathLike | None = None,
    reference: PathLike | None = None,
    inputs: Mapping[str, Value] | None = None,
    template: PathLike | None = None,
    filter: str = "",
    integration: Mapping[str, Value] | None = None,
    properties: Mapping[str, Value] | None = None,
    channel: str | int = "",
    unit: str = "",
    time_unit: str = "",
    decimal: str = "",
    date_order: str = "",
    pdf: bool = False,
    save_job: PathLike | None = None,
    folder: PathLike | None = None,
    lab: PathLike | None = None,
) -> Result:
    """Turn chromatograms into a finished workbook, as `xlchrom verify` does.

    `peaks` gives each name its time in seconds; the first is the control peak. `inputs` are the keys of `--set`.
    The files and the peak that are not named are found in `folder`. `lab` is another profile than the user's own.
    Bad input raises XlchromError, and then no file is written or changed.
    """
    named = [f"{name}@{_text(name, at)}" for name, at in peaks.items()] if isinstance(peaks, Mapping) else _paths(peaks)
    job = Job(
        procedure=_path(procedure),
        output=_path(output),
        series=_paths(series),
        peak=named,
        detector=_text("detector", detector),
        template=_path(template),
        reference=_path(reference),
        trial=_path(trial),
        noise=_path(noise),
        repeat=_paths(repeat),
        channel=_text("channel", channel),
        unit=_text("unit", unit),
        time_unit=_text("time_unit", time_unit),
        decimal=_text("decimal", decimal),
        date_order=_text("date_order", date_order),
        filter=_text("filter", filter),
        pdf=bool(pdf),
        set={key.casefold(): text for key, text in _texts(inputs).items()},
        integration={key.casefold(): text for key, text in _texts(integration).items()},
        property=_texts(properties),
        lab=_path(lab),
        find=_path(folder),
    )
    return Result(running.verify_and_save(job, Path(_path(save_job))) if save_job else running.verify(job))


def read_book(path: PathLike) -> Result:
    """A saved workbook's result, computed anew from its stored signals. The file is not changed.

    Where it showed other numbers, or was typed over, the warnings say so. A typed verdict counts as incomplete.
    """
    book = FileBook.open(Path(_path(path)))
    with book.named_errors():
        read_record(book)  # a damaged store is an error
        findings = freshened(book)
        report = report_of(book, Path(_path(path)), [one.line for one in findings[:_MOST_FINDINGS]])
        if is_verdict_typed(book):
            report = replace(report, results=replace(report.results, verdict="incomplete"))
    return Result(report)


def _path(path: PathLike | None) -> str:
    if not isinstance(path, str | os.PathLike | None) or "\0" in str(path):
        raise ArgumentError(_("«{value}» is not a path.").format(value=path))
    return os.fspath(path or "")


def _paths(paths: Paths | None) -> list[str]:
    return [
        _path(one) for one in (paths if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]) if one
    ]


def _texts(values: Mapping[str, Value] | None) -> dict[str, str]:
    if not hasattr(values, "items") and values is not None:
        raise ArgumentError(_("«{value}» is not a dictionary of names and values.").format(value=values))
    return {} if values is None else {str(key).strip(): _text(key, value) for key, value in values.items()}


def _text(key: str, value: object) -> str:
    """As a person would type it."""
    if value is None or isinstance(value, str):
        return str(value or "")
    if isinstance(value, bool | np.bool_):
        return YES if value else NO
    if isinstance(value, numbers.Integral):
        return str(value)
    if value == value:  # neither NaN nor pandas' NaT
        if isinstance(value, numbers.Real | Decimal):
            return str(value).removesuffix(".0")
        if isinstance(value, date):
            return f"{value:%d.%m.%Y %H:%M:%S}" if isinstance(value, datetime) else f"{value:%d.%m.%Y}"
    raise ArgumentError(_("{key}: give a number, a date or a text, not {value!r}.").format(key=key, value=value))
