"""From a folder's recordings to their roles. What the data leave open is a question, never a guess."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pyfuncs.errors import ArgumentError, MissingDataError, ReadError, UnsettledError
from pyfuncs.i18n import N_, _
from pyfuncs.layers import IF_MONTH_FIRST, Layer, Record
from pyfuncs.peaks.naming import PeakName
from xladdin.book import Book, value_of
from xladdin.commands import control_peak
from xladdin.commands.filling import Filling, remembered
from xladdin.commands.grouping import Group, Groups, grouped, has_peaks_of, hints_at, hour_of, layers_hour, strangers
from xladdin.commands.loading import in_order, read_layers
from xladdin.commands.plan import Plan, Role
from xladdin.commands.surveying import Folder, Survey, without_copies

Answers = Mapping[Role, Group]

_USUAL_LEAST = 5
_DOUBTS = {
    Role.NOISE: N_("{path} holds several baselines:"),
    Role.TRIAL: N_("{path} holds several runs that may be the trial run:"),
    Role.SERIES: N_("In {path} it is not clear which runs are the first series:"),
    Role.REPEAT: N_("In {path} it is not clear which runs are the repeat series:"),
}


class RoleError(ArgumentError):
    """One of `choices` has this role."""

    def __init__(self, folder: Folder, role: Role, choices: Sequence[Group]) -> None:
        self.role, self.choices, self.question = role, choices, _(_DOUBTS[role]).format(path=folder.path)
        option = "--series, --repeat" if role is Role.SERIES else f"--{role.key}"
        lines = (f"  {group_words(group)}" for group in choices)
        super().__init__(
            "\n".join([self.question, *lines, _("Name the right files with {option}.").format(option=option)])
        )


class PeakError(ArgumentError):
    def __init__(self, layer: Layer) -> None:
        peaks = control_peak.notable(layer)
        self.layer, lines = layer, (f"  {control_peak.peak_words(peak, peaks)}" for peak in peaks)
        question = _("Which peak of {file} is the control peak?").format(file=layer.source.file)
        super().__init__("\n".join([question, *lines, _("Name it with --peak NAME@SECONDS.")]))


@dataclass(frozen=True)
class Sorted:
    """`roles` are those that were found; `groups` are all that could have had one."""

    roles: dict[Role, Group]
    groups: Groups
    survey: Survey
    passed: dict[str, str] = field(default_factory=dict)

    @property
    def warnings(self) -> list[str]:
        paths = dict.fromkeys(one.path for group in self.roles.values() for one in group)
        message = _("{file} is named unlike the other runs, but was injected with them and counts in {role}. Check it.")
        odd = ((role, one) for role, group in self.roles.items() if group for one in strangers(group))
        return [
            *(text for path in paths for text in self.survey.warnings[path]),
            *(message.format(file=one.path, role=role.title) for role, one in odd),
        ]

    def layers(self) -> dict[Role, list[Layer]]:
        return {role: in_order([one.layer for one in group]) for role, group in self.roles.items() if group}


def group_words(group: Group) -> str:
    first, last = group[0], group[-1]
    files = str(first.path) if first.path == last.path else f"{first.path} … {last.path}"
    moment = f", {first.layer.source.injected:%d.%m.%Y %H:%M}" if first.layer.source.injected else ""
    return files + moment + (", " + _("runs: {count}").format(count=len(group))) * (len(group) > 1)


def sort_folder(book: Book, folder: Folder, filling: Filling, record: Record, answers: Answers) -> Sorted:
    """The roles that `filling` leaves open. `record` is the one that they will be loaded into."""
    plan, options = Plan.of(book), remembered(book, record, filling.options)
    survey = folder.survey(book, options)
    own = replace(options, channel=options.channel or survey.channel)
    named = {role: read_layers(map(str, paths), own, []) for role, paths in filling.roles.items() if paths}
    recordings = without_copies(survey.recordings, [one for layers in named.values() for one in layers], survey.passed)
    if not (recordings or named):
        raise ReadError(_("{path}: this folder holds no chromatogram. Check the path.").format(path=folder.path))
    least = value_of(book, "norm_runs")
    groups = grouped(
        recordings, int(least) if isinstance(least, float) else _USUAL_LEAST, len(plan.layers[Role.SERIES])
    )
    roles = {
        role: [one for one in recordings if any(one.layer is x.layer for x in group)] for role, group in answers.items()
    }

    def settle(role: Role, choices: Sequence[Group]) -> None:
        left = [group for group in choices if not any(group[0] in taken for taken in roles.values())]
        if role not in roles and role not in named and left and plan.layers[role]:
            if left[1:]:
                raise RoleError(folder, role, left)
            roles[role] = left[0]

    settle(Role.NOISE, [[one] for one in groups.baselines])
    if plan.layers[Role.REPEAT] and not {Role.SERIES, Role.REPEAT} & {*roles, *named}:
        roles |= _both_series(folder, groups.series, record.layers.get(plan.first(Role.SERIES)))
    if Role.REPEAT not in roles or groups.series[1:]:
        settle(Role.SERIES, groups.series)
    settle(Role.REPEAT, groups.series)
    settle(Role.REFERENCE, [[one] for one in groups.singles if hints_at(one, Role.REFERENCE)][:1])
    settle(
        Role.TRIAL,
        [[one] for one in [one for one in groups.singles if hints_at(one, Role.TRIAL)] or _early(groups, roles, named)],
    )
    for role in plan.series:
        if len(roles.get(role, ())) > len(plan.layers[role]):
            message = _(
                "{runs}: these were injected in a row, but {role} holds {most}. Name each series' files with "
                "--series and --repeat, or with the buttons «Серия» and «Повтор»."
            )
            raise ArgumentError(
                message.format(runs=group_words(roles[role]), role=role.title, most=len(plan.layers[role]))
            )
    used = {one.path for group in roles.values() for one in group}
    spare = {one.path: _("not used") for one in recordings if one.path not in used}
    passed = {str(path): why for path, why in (survey.passed | survey.damaged | spare).items()}
    return Sorted(roles, groups, survey, passed)


def _early(groups: Groups, roles: Answers, named: Mapping[Role, list[Layer]]) -> Group:
    """A run that came after the series began is no trial run, and neither is a blank."""
    layers = {role: [one.layer for one in group] for role, group in roles.items()} | dict(named)
    start, model = next(map(layers_hour, layers.get(Role.SERIES, ())), None), model_run(layers)
    early = (one for one in groups.singles if not start or (hour_of(one) or 0) < start)
    return [one for one in early if not model or has_peaks_of(one.layer, model)]


def _both_series(folder: Folder, series: Sequence[Group], loaded: Layer | None) -> dict[Role, Group]:
    """`loaded` is a run of the series that the workbook already has."""
    hinted = [all(hints_at(one, Role.REPEAT) for one in group) for group in series]
    if len(series) == 1 and loaded:
        was, now = loaded.source.injected, series[0][0].layer.source.injected
        return {Role.REPEAT: series[0]} if (was < now if was and now else hinted[0]) else {}
    if len(series) != 2:
        return {}
    orders = {
        hours[0] < hours[1]
        for hours in ([hour_of(group[0], *reading) or 0 for group in series] for reading in ((), (IF_MONTH_FIRST,)))
        if all(hours)
    }
    if len(orders) > 1:
        message = _(
            "{path}: the order of its series depends on whether the day or the month comes first. Give --date-order."
        )
        raise UnsettledError(message.format(path=folder.path), "date_order", ["dmy", "mdy"])
    if not orders and hinted[0] == hinted[1]:
        return {}
    first, second = series if (orders.pop() if orders else hinted[1]) else series[::-1]
    return {Role.SERIES: first, Role.REPEAT: second}


def model_run(roles: Mapping[Role, Sequence[Layer]]) -> Layer | None:
    """The run in which the control peak is looked for: the first usual one of a series, or else the trial run."""
    for runs in (roles.get(role, ()) for role in (Role.SERIES, Role.REPEAT, Role.TRIAL)):
        sizes = [max((abs(peak.area) for peak in one.peaks), default=0.0) for one in runs]
        if any(sizes):
            return next(
                one for one, size in zip(runs, sizes, strict=True) if size and size >= statistics.median(sizes) / 2
            )
    return None


def sure_peaks(book: Book, layer: Layer, filling: Filling, record: Record) -> list[PeakName]:
    names = control_peak.wanted_names(book, filling.settings, record.names)
    peaks, is_sure = control_peak.likely(layer, names, record.names, record.peak_window_percent)
    if not is_sure:
        raise PeakError(layer)
    return control_peak.named(names, peaks)


def peaks_words(peaks: Sequence[PeakName]) -> str:
    each = (_("«{name}» at {time:.1f} s").format(name=one.name, time=one.time_s) for one in peaks)
    return _("Control peak: {peaks}").format(peaks="; ".join(each) or "—")


def moved_peaks(record: Record, peaks: Sequence[PeakName]) -> list[str]:
    message = _("«{name}» came out at {old:.1f} s before, and the peak now taken for it is at {new:.1f} s. Check it.")
    return [
        message.format(name=new.name, old=old.time_s, new=new.time_s)
        for old, new in zip(record.names, peaks, strict=False)
        if abs(new.time_s - old.time_s) > old.time_s * record.peak_window_percent / 100
    ]


def completed(book: Book, folder: Folder, filling: Filling, record: Record) -> tuple[Filling, list[str], list[str]]:
    """For a command, which cannot ask: `filling` with all that the folder adds; what that is; and the warnings."""
    found = sort_folder(book, folder, filling, record, {})
    if found.survey.damaged and not all(filling.roles.get(role) for role in (Role.NOISE, Role.SERIES, Role.REPEAT)):
        lines = [f"{folder.path / path}: {why}" for path, why in found.survey.damaged.items()]
        raise ReadError("\n".join([*lines, _("Mend such a file, or take it out of the folder.")]))
    options = replace(
        remembered(book, record, filling.options), channel=filling.options.channel or found.survey.channel
    )
    roles = {role: paths for role, paths in filling.roles.items() if paths} | found.layers()
    filling, said = replace(filling, roles=roles, options=options), found.warnings
    if not filling.peaks and Plan.of(book).runs:
        runs = {role: read_layers(map(str, roles[role]), options, []) for role in roles if role not in found.roles}
        if (model := model_run(runs | found.layers())) is None:
            raise MissingDataError(
                _("{path}: no run in it has a peak. Check the folder and the channel.").format(path=folder.path)
            )
        filling = replace(filling, peaks=sure_peaks(book, model, filling, record))
        said += moved_peaks(record, filling.peaks)
    summary = [f"{role.title.capitalize()}: {group_words(group)}" for role, group in found.roles.items()]
    summary.append(peaks_words(filling.peaks))
    return (
        filling,
        summary,
        said
        + [_("Passed over: {file} ({reason})").format(file=file, reason=why) for file, why in found.passed.items()],
    )
