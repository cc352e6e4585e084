"""A job: all that `xlchrom verify` takes, as typed, and its TOML file."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from pyfuncs.errors import ArgumentError, ProcedureError
from pyfuncs.i18n import _
from pyfuncs.peaks.naming import PeakName
from pyfuncs.readers import ReadOptions
from pyfuncs.text import readable
from workbooks.keys import Keys
from workbooks.procedures import shipped_ids
from xladdin.commands.filling import Filling
from xladdin.commands.loading import LoadOptions
from xladdin.commands.plan import Role
from xladdin.commands.requests import parse_property
from xladdin.jobs.job_inputs import Once

FORMAT = 1
_MARKS = {"": "", "point": ".", "comma": ","}
_DAY_FIRST = {"": None, "dmy": True, "mdy": False}
_CHOICES = {"decimal": list(filter(None, _MARKS)), "date_order": list(filter(None, _DAY_FIRST))}
_RECORDINGS = {"reference": Role.REFERENCE, "trial": Role.TRIAL, "noise": Role.NOISE}
_SERIES = {"series": Role.SERIES, "repeat": Role.REPEAT}
_TEXTS = ("detector", "channel", "unit", "time_unit", "filter")
_TABLES = ("set", "integration", "property")
_ONCE = "this_verification"
_ONCE_COMMENT = (
    "# These hold only for the recordings and the serial number with these digests. With others they are left out."
)


def reading(time_unit: str, decimal: str, date_order: str) -> ReadOptions:
    for key, text in (("decimal", decimal), ("date_order", date_order)):
        if text and text not in _CHOICES[key]:
            raise ArgumentError(
                _("«{value}» is not one of {known}.").format(value=text, known=", ".join(_CHOICES[key]))
            )
    return ReadOptions(time_unit, _MARKS[decimal], _DAY_FIRST[date_order])


@dataclass(frozen=True)
class Job:
    """Each field is named as its option, and as its key in the file. `find` is the folder to look for roles in.

    Only `once` is no option: it has the inputs of the one verification whose recordings the job was saved with.
    """

    procedure: str
    output: str
    series: Sequence[str]
    peak: Sequence[str]
    detector: str = ""
    template: str = ""
    reference: str = ""
    trial: str = ""
    noise: str = ""
    repeat: Sequence[str] = ()
    channel: str = ""
    unit: str = ""
    time_unit: str = ""
    decimal: str = ""
    date_order: str = ""
    filter: str = ""
    pdf: bool = False
    set: Mapping[str, str] = field(default_factory=dict)
    integration: Mapping[str, str] = field(default_factory=dict)
    property: Mapping[str, str] = field(default_factory=dict)
    lab: str = ""
    find: str = ""
    once: Once = field(default_factory=Once)

    def overridden(self, settings: Mapping[str, str], pdf: bool) -> "Job":
        """With what the command line adds to the file. `once` is told, since that may outdate other entries."""
        replaced = {key: text for key, text in self.set.items() if settings.get(key, text) != text}
        once = replace(self.once, given=frozenset(settings), replaced=replaced)
        return replace(self, set={**self.set, **settings}, pdf=self.pdf or pdf, once=once)

    def filling(self) -> Filling:
        if not ((self.series or self.find) and self.output):
            raise ArgumentError(_("A verification needs its series, its control peak and an output."))
        return Filling(
            roles={role: [path] for key, role in _RECORDINGS.items() if (path := getattr(self, key))}
            | {role: getattr(self, key) for key, role in _SERIES.items()},
            peaks=[PeakName.parse(text) for text in self.peak],
            settings=self.set,
            options=LoadOptions(self.channel, self.unit, reading(self.time_unit, self.decimal, self.date_order)),
            smoothing=self.filter,
            integration=self.integration,
            properties=[parse_property(f"{name}={value}") for name, value in self.property.items()],
        )


def _moved(job: Job, own: Callable[[str], str], yearly: Callable[[str], str]) -> Job:
    """`own` changes the paths that serve every year, and `yearly` those of the recordings and the workbook."""
    changes: dict[str, Any] = {
        key: yearly(path) for key in ("output", "find", *_RECORDINGS) if (path := getattr(job, key))
    }
    changes |= {key: [yearly(path) for path in getattr(job, key)] for key in _SERIES}
    procedure = job.procedure if job.procedure.lower() in shipped_ids() else own(job.procedure)
    return replace(
        job, procedure=procedure, template=job.template and own(job.template), lab=job.lab and own(job.lab), **changes
    )


def read_job(path: Path, keys: Keys | None = None) -> Job:
    """With its paths made whole. A mistake is reported by its key. `keys` are the file's, if it was read already."""
    try:
        keys = Keys.of_file(path) if keys is None else keys
        if keys.whole("format", range(1, 1000), FORMAT) > FORMAT:
            raise keys.mistake("format", _("the file was written for a newer xlchrom. Update xlchrom."))
        given: dict[str, Any] = {key: keys.text(key, "") for key in (*_TEXTS, *_RECORDINGS, "template", "lab")}
        given |= {key: keys.text(key, among=known) for key, known in _CHOICES.items() if key in keys}
        given |= {key: keys.table(key, optional=True).as_typed() for key in _TABLES}
        given |= {key: {name.casefold(): text for name, text in given[key].items()} for key in ("set", "integration")}
        for key in given["set"].keys() & {"folder", *(one.name for one in fields(Job))} - {"detector", "once"}:
            raise keys.mistake(f"set.{key}", _("this line belongs above the first line in square brackets."))
        finds = keys.flag("find") or (
            "folder" in keys and not ("series" in keys and ("peak" in keys or given["template"]))
        )
        job = Job(
            keys.text("procedure"),
            keys.text("output", "") or f"{path.stem}.xlsx",
            keys.several("series", required=not finds),
            keys.several("peak", required=not (finds or given["template"])),
            find="." * finds,
            repeat=keys.several("repeat"),
            pdf=keys.flag("pdf"),
            **given,
        )
        job = replace(job, once=Once.parse(keys.table(_ONCE, optional=True).as_typed()))
        folder = _under(path.parent)(keys.text("folder", ""))
        keys.refuse_the_rest()
    except ProcedureError as error:
        raise ProcedureError(f"{path}: {error}") from None
    return _moved(job, _under(path.parent), _under(Path(folder)))


def _under(folder: Path) -> Callable[[str], str]:
    """A job written on Windows runs elsewhere too."""
    return lambda path: str(_as_on_disk(folder / os.path.expanduser(path.replace("\\", "/"))))  # noqa: PTH111 - never raises


def _as_on_disk(path: Path) -> Path:
    """TOML cannot hold a name in cp1251, so the file has its letters."""
    if str(path).isascii() or os.path.lexists(path) or path == path.parent:
        return path
    folder = _as_on_disk(path.parent)
    with suppress(OSError):
        return next((one for one in folder.iterdir() if readable(one.name) == path.name), folder / path.name)
    return folder / path.name


def _from(folder: Path) -> Callable[[str], str]:
    def relative(path: str) -> str:
        whole = Path(path).expanduser().absolute()
        parts = Path(os.path.relpath(whole, folder) if whole.drive == folder.drive else whole).parts
        return Path(*map(readable, parts)).as_posix()

    return relative


def job_text(job: Job, path: Path) -> str:
    """The file that `read_job` takes back from `path`. Its `folder` is the recordings', or else the workbook's."""
    home, folder = path.absolute().parent, Path(job.find).absolute() if job.find else Path(job.output).absolute().parent
    given = {"format": FORMAT, "folder": _from(home)(str(folder)), **vars(_moved(job, _from(home), _from(folder)))}
    given["find"] = bool(job.find)
    once = given.pop("once")
    tables = {name: getattr(job, name) for name in _TABLES}
    tables[_ONCE] = once.table

    def value(item: object) -> str:
        return json.dumps(item, ensure_ascii=False).replace("\x7f", "\\u007f")

    lines = [f"{key} = {value(item)}" for key, item in given.items() if item and key not in _TABLES]
    for name, table in tables.items():
        lines += ["", *([_ONCE_COMMENT] if name == _ONCE else []), f"[{name}]"] if table else []
        lines += [
            f"{key if key.isascii() and key.isidentifier() else value(key)} = {value(table[key])}" for key in table
        ]
    return "\n".join(lines) + "\n"
