"""Questions about a folder. A button asks them; a command prints the question and the option that answers it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.layers import Layer
from pyfuncs.roles import UNICHROM_ROLES, Role
from xladdin.commands.folder.contents import Group, Recording
from xladdin.commands.signals import control_peak


@dataclass
class Answers:
    """The verifier's answers. `placed` gives a recording its role, or None; `closed` roles take no other recording."""

    placed: dict[Recording, Role | None] = field(default_factory=dict)
    closed: set[Role] = field(default_factory=set)

    def give(self, role: Role, group: Group) -> None:
        """Give the role to these recordings, and to no others."""
        self.placed = {one: None if own is role else own for one, own in self.placed.items()}
        self.placed |= dict.fromkeys(group, role)
        self.closed.add(role)

    def move(self, one: Recording, role: Role | None) -> None:
        if role and not role.is_series:
            self.give(role, [one])
        self.placed[one] = role


def group_words(group: Group) -> str:
    first, last = group[0], group[-1]
    words = str(first.path) if first.path == last.path else f"{first.path} … {last.path}"
    if first.path == last.path and group[1:] and first.layer.source.sample:
        words += f" («{first.layer.source.sample}» … «{last.layer.source.sample}»)"
    if first.layer.source.injected:
        words += f", {first.layer.source.injected:%d.%m.%Y %H:%M}"
    return f"{words}, " + _("runs: {count}").format(count=len(group)) if group[1:] else words


def _options(role: Role) -> str:
    if role not in UNICHROM_ROLES:
        return f"--files {role.key}=PATH"
    return "--series, --repeat (FILE#3-12)" if role.is_series else f"--{role.key}"


class RoleError(ArgumentError):
    """The verifier must say which of `choices` has this role, if any has."""

    def __init__(self, folder: Path, role: Role, choices: Sequence[Group]) -> None:
        if role.is_series:
            question = _("In {path} it is not clear which runs are {role}:")
        elif role is Role.NOISE and choices[1:]:
            question = _("{path} holds several baselines:")
        elif role is Role.NOISE:
            question = _("{path} holds no clear baseline. This record has no peak, but may be a failed injection:")
        elif not choices[1:]:
            question = _("In {path} it is not clear whether this is {role}:")
        else:
            question = _("{path} holds several runs that may be {role}:")
        self.role, self.choices, self.question = role, choices, question.format(path=folder, role=role.title)
        advice = _("Name the right files with {option}.").format(option=_options(role))
        super().__init__("\n".join([self.question, *(f"  {group_words(group)}" for group in choices), advice]))


class PlaceError(ArgumentError):
    """This run may belong to the series with this role, and the verdict could turn on that."""

    def __init__(self, recording: Recording, role: Role, difference: str) -> None:
        question = _("{file} may be a run of {role}, and differs from the others: {difference}. Where does it belong?")
        self.recording, self.role = recording, role
        self.question = question.format(file=recording.path, role=role.title, difference=difference)
        advice = _("Name the right files with {option}.").format(option=f"{_options(role)}, --trial")
        super().__init__(f"{self.question}\n{advice}")


class PeakError(ArgumentError):
    def __init__(self, layer: Layer) -> None:
        peaks = control_peak.notable(layer)
        self.layer, lines = layer, (f"  {control_peak.peak_words(peak, peaks)}" for peak in peaks)
        question = _("Which peak of {file} is the control peak?").format(file=layer.source.file)
        super().__init__("\n".join([question, *lines, _("Name it with --peak NAME@SECONDS.")]))
