"""What a lab's script calls. The command line calls the same; docs/python.md has the examples."""

import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, Protocol, TypeVar, runtime_checkable

import numpy as np

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.typed import NO, YES
from xladdin.book.record import read_record
from xladdin.commands.entries.typed_options import TypedOptions
from xladdin.commands.laboratory.profile import read_profile
from xladdin.file import FileBook
from xladdin.jobs import running
from xladdin.jobs.job_file import Job, reading
from xladdin.jobs.operations import calculate
from xladdin.jobs.report import report_of
from xladdin.jobs.result import Result
from xladdin.papers.audit import freshened, is_verdict_typed

_MOST_FINDINGS = 40
Key = TypeVar("Key")
Item = TypeVar("Item")
PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]
"""Files, folders or patterns."""
Value = str | float | bool | date | Decimal | None
"""None empties a cell."""
ByDetector = str | Iterable[str] | Mapping[str, str | int]
"""A text for the first detector; or several, as `["1", "TCD:2"]` or `{"FID": 1, "TCD": 2}`."""


@runtime_checkable
class OpenWorkbook(Protocol):
    """An `xlwings.Book`."""

    @property
    def api(self) -> Any: ...


def verify(
    procedure: PathLike,
    *,
    output: PathLike,
    series: Paths = (),
    peaks: Mapping[str, float] | Iterable[str] = (),
    detector: str | Iterable[str] = "",
    repeat: Paths | None = None,
    noise: Paths | None = None,
    trial: Paths | None = None,
    reference: Paths | None = None,
    inputs: Mapping[str, Value] | None = None,
    template: PathLike | None = None,
    filter: ByDetector = "",
    integration: Mapping[str, Value] | None = None,
    properties: Mapping[str, Value] | None = None,
    channel: ByDetector | int = "",
    unit: ByDetector = "",
    time_unit: str = "",
    decimal: str = "",
    date_order: str = "",
    pdf: bool = False,
    save_job: PathLike | None = None,
    folder: PathLike | None = None,
    lab: PathLike | None = None,
    files: Mapping[str, Paths] | None = None,
) -> Result:
    """Turn chromatograms into a finished workbook, as `xlchrom verify` does.

    `peaks` gives each name its time in seconds; the first is the control peak. `inputs` are the keys of `--set`.
    The files and the peak that are not named are found in `folder`. `lab` is another profile than the user's own.
    `detector` may list several. A key of `peaks`, `inputs` or `files`, whose keys are roles, is then for the first one,
    unless it starts with another's name and a colon.
    Bad input raises XlchromError, and then no file is written or changed.
    """
    job = Job(
        procedure=_path(procedure),
        output=_path(output),
        series=_paths(series),
        peak=_peaks(peaks),
        detector=_by_detector("detector", detector),
        template=_path(template),
        reference=_paths(reference),
        trial=_paths(trial),
        noise=_paths(noise),
        repeat=_paths(repeat),
        channel=_by_detector("channel", channel),
        unit=_by_detector("unit", unit),
        time_unit=_text("time_unit", time_unit),
        decimal=_text("decimal", decimal),
        date_order=_text("date_order", date_order),
        filter=_by_detector("filter", filter),
        pdf=bool(pdf),
        set={key.casefold(): text for key, text in _texts(inputs).items()},
        integration={key.casefold(): text for key, text in _texts(integration).items()},
        property=_texts(properties),
        lab=_path(lab),
        find=_path(folder),
        files={str(key): _paths(paths) for key, paths in _items(files)},
    ).in_full()
    return Result(running.verify_and_save(job, Path(_path(save_job))) if save_job else running.verify(job))


def load(
    book: PathLike | OpenWorkbook,
    *,
    folder: PathLike | None = None,
    series: Paths | None = None,
    repeat: Paths | None = None,
    noise: Paths | None = None,
    trial: Paths | None = None,
    reference: Paths | None = None,
    files: Mapping[str, Paths] | None = None,
    layers: Mapping[int, Paths] | None = None,
    peaks: Mapping[str, float] | Iterable[str] = (),
    inputs: Mapping[str, Value] | None = None,
    filter: ByDetector = "",
    integration: Mapping[str, Value] | None = None,
    properties: Mapping[str, Value] | None = None,
    channel: ByDetector | int = "",
    unit: ByDetector = "",
    time_unit: str = "",
    decimal: str = "",
    date_order: str = "",
) -> Result:
    """Load files and inputs into a workbook and compute it, as `xlchrom calc` does. The options are those of `verify`.

    `layers` fills layers from each number on. A closed file is saved, and an open workbook is left unsaved.
    """
    roles = {"folder": folder, "series": series, "repeat": repeat, "noise": noise, "trial": trial}
    roles |= {"reference": reference, **{str(key): paths for key, paths in _items(files)}}
    options = TypedOptions(
        files={key: _some_paths(key, paths) for key, paths in roles.items() if paths is not None},
        layers=[(_layer(number), _some_paths(number, paths)) for number, paths in _items(layers)],
        peaks=_peaks(peaks),
        settings={key.casefold(): text for key, text in _texts(inputs).items()},
        channels=_paths(_by_detector("channel", channel)),
        units=_paths(_by_detector("unit", unit)),
        filters=_paths(_by_detector("filter", filter)),
        integration={key.casefold(): text for key, text in _texts(integration).items()},
        properties=[f"{name}={text}" for name, text in _texts(properties).items()],
        reading=reading(_text("time_unit", time_unit), _text("decimal", decimal), _text("date_order", date_order)),
    )
    if isinstance(book, OpenWorkbook):
        from xladdin.jobs import in_excel

        return Result(in_excel.load(book.api, options))
    return Result(calculate(Path(_path(book)), options))


def issue(
    book: PathLike | OpenWorkbook, *, folder: PathLike | None = None, journal: bool = False, lab: PathLike | None = None
) -> Result:
    """Write a workbook's papers as PDFs and save it, as `xlchrom issue` does. The result's `papers` are their paths.

    A workbook that is unfinished, or unfit to go out, raises XlchromError.
    """
    from xladdin.jobs import in_excel, printing

    target, profile = Path(_path(folder)) if folder else None, read_profile(Path(_path(lab)) if lab else None)
    if isinstance(book, OpenWorkbook):
        report, papers = in_excel.issue(book.api, target, profile, bool(journal))
    else:
        report, papers = printing.issue(Path(_path(book)), target, profile, bool(journal))
    return Result(report, tuple(papers))


def read_book(path: PathLike | OpenWorkbook) -> Result:
    """A workbook's result, computed anew from its stored signals. Neither a file nor an open workbook is changed.

    Where it showed other numbers, or was typed over, the warnings say so. A typed verdict counts as incomplete.
    """
    if isinstance(path, OpenWorkbook):
        from xladdin.jobs import in_excel

        book, place = in_excel.copy_of(path.api)
    else:
        book = FileBook.open(place := Path(_path(path)))
    with book.named_errors():
        read_record(book)  # a damaged store is an error
        findings = freshened(book)
        report = report_of(book, place, [one.line for one in findings[:_MOST_FINDINGS]])
        if is_verdict_typed(book):
            report = replace(report, results=replace(report.results, verdict="incomplete"))
    return Result(report)


def _peaks(peaks: Mapping[str, float] | Iterable[str]) -> list[str]:
    return [f"{name}@{_text(name, at)}" for name, at in peaks.items()] if isinstance(peaks, Mapping) else _paths(peaks)


def _path(path: PathLike | None) -> str:
    if not isinstance(path, str | os.PathLike | None) or "\0" in str(path):
        raise ArgumentError(_("«{value}» is not a path.").format(value=path))
    return os.fspath(path or "")


def _paths(paths: Paths | None) -> list[str]:
    return [
        _path(one) for one in (paths if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]) if one
    ]


def _some_paths(key: object, paths: Paths) -> list[str]:
    """A pattern that matched nothing must not leave the earlier files in place unnoticed."""
    if not (found := _paths(paths)):
        raise ArgumentError(_("{key}: the list of files is empty.").format(key=key))
    return found


def _layer(number: object) -> int:
    if not (text := _text("layers", number)).isdecimal():
        raise ArgumentError(_("«{value}» is not a layer's number.").format(value=number))
    return int(text)


def _items(values: Mapping[Key, Item] | None) -> Iterable[tuple[Key, Item]]:
    if not hasattr(values, "items") and values is not None:
        raise ArgumentError(_("«{value}» is not a dictionary of names and values.").format(value=values))
    return () if values is None else values.items()


def _texts(values: Mapping[str, Value] | None) -> dict[str, str]:
    return {str(key).strip(): _text(key, value) for key, value in _items(values)}


def _by_detector(key: str, value: object) -> str | list[str]:
    """One stays a plain text, as a job's file has it."""
    if isinstance(value, Mapping):
        value = [f"{name}:{_text(key, own)}" for name, own in value.items()]
    texts = [
        _text(key, one) for one in (value if isinstance(value, Iterable) and not isinstance(value, str) else [value])
    ]
    return texts if texts[1:] else "".join(texts)


def _text(key: str, value: object) -> str:
    """As a person would type it."""
    if value is None or isinstance(value, str):
        return str(value or "")
    if isinstance(value, np.datetime64) and not np.isnat(value):
        value = value.astype("datetime64[s]").item()
    if isinstance(value, bool | np.bool_):
        return YES if value else NO
    if isinstance(value, numbers.Integral):
        return str(value)
    if value == value:  # neither NaN nor pandas' NaT
        if isinstance(value, numbers.Real | Decimal):
            return str(value) if "limit_" in str(key) else str(value).removesuffix(".0")  # a limit's places may count
        if isinstance(value, date):
            return f"{value:%d.%m.%Y %H:%M:%S}" if isinstance(value, datetime) else f"{value:%d.%m.%Y}"
    raise ArgumentError(_("{key}: give a number, a date or a text, not {value!r}.").format(key=key, value=value))
