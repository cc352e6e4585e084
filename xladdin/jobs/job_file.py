"""A job: all that `xlchrom verify` takes, as typed, and its TOML file."""

import json
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from pyfuncs.errors import ArgumentError, ProcedureError
from pyfuncs.i18n import _
from pyfuncs.readers import ReadOptions
from pyfuncs.text import readable
from workbooks.keys import Keys
from xladdin.commands.entries.typed_options import TypedOptions
from xladdin.jobs.job_inputs import Once
from xladdin.papers.procedure_files import is_an_id

FORMAT = 1
_MARKS = {"": "", "point": ".", "comma": ","}
_DAY_FIRST = {"": None, "dmy": True, "mdy": False}
_CHOICES = {"decimal": list(filter(None, _MARKS)), "date_order": list(filter(None, _DAY_FIRST))}
_RECORDINGS, _SERIES = ("reference", "trial", "noise"), ("series", "repeat")
_BY_DETECTOR = ("detector", "channel", "unit", "filter")
"""The keys whose value is a text, or a list of texts for several detectors."""
_TABLES = ("set", "integration", "property", "files")
_OF_A_DETECTOR = re.compile(r"([^:/\\]{2,}):(.+)")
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
    """A job. Each field is named as its option, and as its key in the file; `find` is the folder to look for roles in.

    Only `once` is not an option. It has the inputs of the one verification whose recordings the job was saved with.
    """

    procedure: str
    output: str
    series: Sequence[str]
    peak: Sequence[str]
    detector: str | Sequence[str] = ""
    template: str = ""
    reference: str | Sequence[str] = ""
    trial: str | Sequence[str] = ""
    noise: str | Sequence[str] = ""
    repeat: Sequence[str] = ()
    channel: str | Sequence[str] = ""
    unit: str | Sequence[str] = ""
    time_unit: str = ""
    decimal: str = ""
    date_order: str = ""
    filter: str | Sequence[str] = ""
    pdf: bool = False
    set: Mapping[str, str] = field(default_factory=dict)
    integration: Mapping[str, str] = field(default_factory=dict)
    property: Mapping[str, str] = field(default_factory=dict)
    lab: str = ""
    find: str = ""
    once: Once = field(default_factory=Once)
    files: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def overridden(self, settings: Mapping[str, str], pdf: bool) -> "Job":
        """The job with the command line's settings. `once` records them, since they may outdate other entries."""
        replaced = {key: text for key, text in self.set.items() if settings.get(key, text) != text}
        once = replace(self.once, given=frozenset(settings), replaced=replaced)
        return replace(self, set={**self.set, **settings}, pdf=self.pdf or pdf, once=once)

    def options(self) -> TypedOptions:
        files = {key: _listed(getattr(self, key)) for key in (*_RECORDINGS, *_SERIES)}
        for key, paths in self.files.items():
            files[key] = [*files.get(key, ()), *paths]
        if not ((any(files.values()) or self.find or self.set) and self.output):
            raise ArgumentError(
                _("A verification needs its series of runs, its control peak and the name of the workbook to write.")
            )
        return TypedOptions(
            files,
            peaks=self.peak,
            settings=self.set,
            channels=_listed(self.channel),
            units=_listed(self.unit),
            filters=_listed(self.filter),
            integration=self.integration,
            properties=[f"{name}={value}" for name, value in self.property.items()],
            reading=reading(self.time_unit, self.decimal, self.date_order),
        )

    def in_full(self) -> "Job":
        """The job with each short form for another detector, such as `--series TCD:DIR`, moved into its `files`."""
        files, changes = {key: list(paths) for key, paths in self.files.items()}, dict[str, Any]()
        for key in (*_RECORDINGS, *_SERIES):
            own = []
            for path in _listed(getattr(self, key)):
                if (match := _OF_A_DETECTOR.fullmatch(path)) and _listed(self.detector) and not os.path.lexists(path):
                    files.setdefault(f"{match[1]}:{key}", []).append(match[2])
                else:
                    own.append(path)
            changes[key] = own if key in _SERIES else "".join(own[-1:])
        return replace(self, files=files, **changes)


def _listed(texts: str | Sequence[str]) -> list[str]:
    return list(filter(None, [texts] if isinstance(texts, str) else texts))


def _with_paths_mapped(job: Job, own: Callable[[str], str], yearly: Callable[[str], str]) -> Job:
    """The job with its paths mapped: by `yearly` for the recordings and the workbook, and by `own` for the rest."""
    changes: dict[str, Any] = {
        key: yearly(path) for key in ("output", "find", *_RECORDINGS) if (path := getattr(job, key))
    }
    changes |= {key: [yearly(path) for path in getattr(job, key)] for key in _SERIES}
    changes["files"] = {key: list(map(yearly, paths)) for key, paths in job.files.items()}
    procedure = job.procedure if is_an_id(job.procedure) else own(job.procedure)
    return replace(
        job, procedure=procedure, template=job.template and own(job.template), lab=job.lab and own(job.lab), **changes
    )


def read_job(path: Path, keys: Keys | None = None) -> Job:
    """Read a job, and resolve its paths. A mistake is reported by its key. `keys` are the file's, if already read."""
    try:
        keys = Keys.of_file(path) if keys is None else keys
        if keys.whole("format", range(1, 1000), FORMAT) > FORMAT:
            raise keys.mistake("format", _("the file was written for a newer xlchrom. Update xlchrom."))
        given: dict[str, Any] = {key: keys.text(key, "") for key in ("time_unit", *_RECORDINGS, "template", "lab")}
        given |= {
            key: keys.several(key) if isinstance(keys.content.get(key), list) else keys.text(key, "")
            for key in _BY_DETECTOR
        }
        files = keys.table("files", optional=True)
        given["files"] = {key: files.several(key) for key in files.content}
        given |= {key: keys.text(key, among=known) for key, known in _CHOICES.items() if key in keys}
        given |= {key: keys.table(key, optional=True).as_typed() for key in _TABLES if key != "files"}
        given |= {key: {name.casefold(): text for name, text in given[key].items()} for key in ("set", "integration")}
        for key in given["set"].keys() & {"folder", *(one.name for one in fields(Job))} - {"detector", "once"}:
            raise keys.mistake(f"set.{key}", _("this line belongs above the first line in square brackets."))
        finds = keys.flag("find") or (
            "folder" in keys and not (("series" in keys or given["files"]) and ("peak" in keys or given["template"]))
        )
        job = Job(
            keys.text("procedure"),
            keys.text("output", "") or f"{path.stem}.xlsx",
            keys.several("series", required=not (finds or given["files"] or given["noise"] or given["trial"])),
            keys.several("peak", required="series" in keys and not (finds or given["template"])),
            find="." if finds else "",
            repeat=keys.several("repeat"),
            pdf=keys.flag("pdf"),
            **given,
        )
        job = replace(job, once=Once.parse(keys.table(_ONCE, optional=True).as_typed()))
        folder = _resolver(path.parent)(keys.text("folder", ""))
        keys.refuse_the_rest()
    except ProcedureError as error:
        raise ProcedureError(f"{path}: {error}") from None
    return _with_paths_mapped(job.in_full(), _resolver(path.parent), _resolver(Path(folder)))


def _resolver(folder: Path) -> Callable[[str], str]:
    """A function that resolves a path under `folder`. It takes backslashes, so a job from Windows runs elsewhere."""
    return lambda path: str(_as_on_disk(folder / os.path.expanduser(path.replace("\\", "/"))))  # noqa: PTH111 - never raises


def _as_on_disk(path: Path) -> Path:
    """The path as the disk spells it. TOML cannot hold a name in cp1251, so the job has the decoded letters."""
    if str(path).isascii() or os.path.lexists(path) or path == path.parent:
        return path
    folder = _as_on_disk(path.parent)
    with suppress(OSError):
        return next((one for one in folder.iterdir() if readable(one.name) == path.name), folder / path.name)
    return folder / path.name


def _relative_to(folder: Path) -> Callable[[str], str]:
    def relative(path: str) -> str:
        whole = Path(path).expanduser().absolute()
        parts = Path(os.path.relpath(whole, folder) if whole.drive == folder.drive else whole).parts
        return Path(*map(readable, parts)).as_posix()

    return relative


def job_text(job: Job, path: Path) -> str:
    """The job as TOML, to be saved at `path`. Its `folder` is that of the recordings, or else the workbook's."""
    home, folder = path.absolute().parent, Path(job.find).absolute() if job.find else Path(job.output).absolute().parent
    given = {
        "format": FORMAT,
        "folder": _relative_to(home)(str(folder)),
        **vars(_with_paths_mapped(job, _relative_to(home), _relative_to(folder))),
    }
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
