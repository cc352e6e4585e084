"""Giving a folder's recordings the roles that a workbook declares. A role with several candidates raises a question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pyfuncs.errors import UnsettledError
from pyfuncs.i18n import _
from pyfuncs.layers import IF_DAY_FIRST, IF_MONTH_FIRST, Layer
from pyfuncs.peaks.naming import peak_near
from pyfuncs.roles import Role
from pyfuncs.similarity import is_other_sample
from xladdin.commands.folder import names
from xladdin.commands.folder.contents import Group, Recording, hour_of
from xladdin.commands.folder.kinds import Kinds, is_a_run, kinds_of, peak_at, unit_factors
from xladdin.commands.folder.questions import Answers, PlaceError, RoleError
from xladdin.commands.folder.series import completed_series, grouped, hours_from, longest_pause, parted
from xladdin.commands.folder.sizes import ladders
from xladdin.commands.folder.special_roles import Apart
from xladdin.commands.folder.wanted import Wanted

_AS_LONG = 0.8


@dataclass
class Matching:
    """The assignment of a folder's recordings to roles.

    `named` are the layers that options gave, and `loaded` those that the workbook has, by role. `match` fills `roles`,
    puts the reason for each unused recording in `passed`, and what the verifier should check in `warnings`.
    """

    folder: Path
    recordings: Group
    wanted: Wanted
    answers: Answers
    named: Mapping[Role, Sequence[Layer]]
    loaded: Mapping[Role, Sequence[Layer]]
    roles: dict[Role, Group] = field(default_factory=dict)
    passed: dict[Recording, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    series: list[Group] = field(default_factory=list)
    ladders: list[Group] = field(default_factory=list)
    kinds: Kinds = field(default_factory=Kinds)

    def match(self) -> None:
        self._match_special_roles()
        self._classify()
        kinds = self.kinds
        singles = [role for role in self.wanted.room if not (role.is_series or role.is_flat or role.stands_apart)]
        baselines = {role: self._clear_baselines(role) for role in self.wanted.room if role.is_flat}
        called = {role: names.called(kinds.runs + kinds.others, role.hints, kinds.runs) for role in singles}
        clear = [one for group in baselines.values() for one in group]
        rest = [one for one in self.recordings if not any(one in group for group in (clear, *called.values()))]
        most = self._most_runs
        self.series, alone = grouped([one for one in rest if one in kinds.runs], clear, self.wanted.least, most)
        graded = [one for group in self.ladders for one in group]
        parts = [part for group in self.series for part in parted(group, graded)]
        self.series = [part for part in parts if part in self.series or len(part) >= names.FEWEST]
        alone, clear = alone + [one for part in parts if part not in self.series for one in part], clear + graded
        self._add_peakless([one for one in rest if one not in kinds.runs and one not in self.passed], most)
        self._match_series()
        alone = [one for one in alone if one not in self.answers.placed and not self._joins_its_series(one, clear)]
        self._question_runs_set_aside([*self.passed, *(one for group in called.values() for one in group)])
        for role, candidates in baselines.items():
            self._match_baseline(role, candidates)
        for role, own in called.items():
            early = [one for one in alone if role is Role.TRIAL and self._is_before_the_series(one)]
            fitting = list(filter(self._has_the_series_peaks, own or early)) if role is Role.TRIAL else own
            self._assign_or_ask(role, [[one] for one in (fitting[:1] if role is Role.REFERENCE else fitting)])
        self._apply_answers()

    @property
    def _most_runs(self) -> int:
        return max((self.wanted.room[role] for role in self.wanted.series), default=0)

    def _match_special_roles(self) -> None:
        """Assign the roles that are not replicates. Runs of rising size that no role needs are passed over."""
        placed, spare = self.answers.placed, [role.key for role in self.wanted.spare]
        for role in sorted((role for role in self.wanted.room if role.stands_apart), key=lambda role: not role.looks):
            known = {**{x: [one for one in placed if placed[one] is x] for x in self.wanted.room}, **self.roles}
            choices = Apart(self.recordings, {x: group for x, group in known.items() if group}).candidates(role)
            self.passed |= {one: _("not used") for group in choices for one in group}
            self.ladders += choices if role.is_series else []
            if not ((role.follows or role.key) in spare and choices[1:]):
                self._assign_or_ask(role, choices)
        self.passed |= {one: _("not used") for one, role in placed.items() if role and role.stands_apart}
        for group in ladders([one for one in self.recordings if one not in self.passed and one not in placed]):
            self.ladders.append(group)
            self.passed |= dict.fromkeys(group, _("the peaks grow from run to run, as in a calibration"))

    def _classify(self) -> None:
        """Classify the recordings.

        Washes, blanks and other units are set aside first, lest they pass for usual runs.
        """
        factors, every = unit_factors(self.recordings), self.recordings
        hints = "|".join(x.hints for x in self.wanted.room if x.hints and not (x.is_series or x.stands_apart))
        self.passed |= {one: _("another unit") for one in every if one not in factors and not names.says(one, hints)}
        for pattern, reason in (
            (names.OTHER_WORK, _("not for the verification, judging by its name")),
            (names.BLANK, _("a blank")),
        ):
            self.passed |= {one: reason for one in names.called(every, pattern, every) if not names.says(one, hints)}
        known = [one for role in self.wanted.series for one in self.named.get(role) or self.loaded.get(role, ())]
        self.kinds = kinds_of([one for one in every if one not in self.passed], known)
        short = [one for one in self.kinds.short if not names.says(one, hints)]
        self.kinds.runs = [one for one in self.kinds.runs if one not in short]
        self.passed |= dict.fromkeys(short, _("it ends before the peak"))

    def _clear_baselines(self, role: Role) -> Group:
        """The recordings that are named as a baseline, or are longer than a run.

        A recording that is both outranks all others, except a flat one that is about as long.
        """
        kinds = self.kinds
        called = names.called(kinds.flat + kinds.others + kinds.runs, role.hints, kinds.runs)
        called = [one for one in called if one not in kinds.runs or one in kinds.long]
        long = [one for one in kinds.flat if one in kinds.long]
        if both := [one for one in called if one in kinds.long]:
            least_s = _AS_LONG * min(one.layer.raw.t_last_s for one in both)
            return [one for one in self.recordings if one in both or (one in long and one.layer.raw.t_last_s > least_s)]
        if called or long:  # a long record with peaks only competes with those; alone, it may be any sample
            long += [one for one in kinds.others if one in kinds.long]
        return [one for one in self.recordings if one in called + long]

    def _match_baseline(self, role: Role, clear: Group) -> None:
        """Choose the baseline.

        With no `clear` one any flat record may serve, but a possible injection is asked about.
        """
        blanks = names.called(list(self.passed), names.BLANK, self.recordings)
        with_blanks = kinds_of([*self.kinds.runs, *blanks]) if blanks and not clear else Kinds()
        long = [one for one in with_blanks.flat if one in with_blanks.long]
        candidates = clear or [one for one in self.recordings if one in self.kinds.flat + with_blanks.flat]
        doubtful = [one for one in candidates if not clear and one not in long and self._may_be_an_injection(one)]
        if role in self.wanted.spare and (doubtful or candidates[1:]):
            return
        sure = [one for one in candidates if one not in doubtful]
        self._assign_or_ask(role, [[one] for one in sure or doubtful], is_sure=bool(sure))

    def _may_be_an_injection(self, one: Recording) -> bool:
        is_near = any((hours := hours_from(one, x)) is not None and hours <= longest_pause(x) for x in self.series)
        is_unnamed = not one.hour() and any(names.usual_name(group) is None for group in self.series)
        is_kin = any(names.is_named_like(one.path, group) for group in self.series)
        return (
            is_near or is_kin or is_unnamed or names.says(one, f"{names.BLANK}|{Role.SERIES.hints}|{Role.REPEAT.hints}")
        )

    def _add_peakless(self, peakless: Group, most: int) -> None:
        """Put each failed injection into its series, where the sheet shows it.

        Enough runs of other peaks form a series.
        """
        left: Group = []
        for one in peakless:
            home = next((group for group in self.series if _is_failed_run_of(one, group, most)), None)
            (left if home is None else home).append(one)
        others = [one for one in left if one in self.kinds.others]
        self.series += [
            x for x in grouped(others, [], self.wanted.least, most)[0] if len(x) >= max(3, self.wanted.least)
        ]
        self.series = [[one for one in self.recordings if one in group] for group in self.series]

    def _is_unfilled(self, role: Role) -> bool:
        return not (role in self.roles or role in self.named or role in self.answers.closed)

    def _unassigned(self, choices: Sequence[Group]) -> list[Group]:
        taken = [*self.answers.placed, *(one for role, own in self.roles.items() if not role.is_series for one in own)]
        left = ([one for one in group if one not in taken] for group in choices if group not in self.roles.values())
        return list(filter(None, left))

    def _assign_or_ask(self, role: Role, choices: Sequence[Group], is_sure: bool = True) -> None:
        if self._is_unfilled(role) and (left := self._unassigned(choices)):
            if left[1:] or not is_sure:
                raise RoleError(self.folder, role, left)
            self.roles[role] = left[0]

    def _match_series(self) -> None:
        """Give the series their roles in order of time. With no times, only an unambiguous name gives the order."""
        roles = [role for role in self.wanted.series if self._is_unfilled(role)]
        self.series = completed_series(self.series, len(self.wanted.series), self.wanted.least, self._most_runs)
        groups = self._unassigned(self.series)
        if roles[1:] and len(groups) == 1:
            if self._follows_the_loaded(groups[0], *roles[:2]):
                roles = roles[1:]
            elif roles[1] not in self.wanted.spare and not self.loaded.get(roles[1]):
                self._question_lone_series(groups[0], *roles[:2])
        if len(groups) == len(roles) > 1:
            self.roles |= zip(roles, self._in_order(groups, roles[-1]), strict=False)
        for role in roles:
            self._assign_or_ask(role, [x for x in groups if x not in self.roles.values()])

    def _question_lone_series(self, group: Group, first: Role, second: Role) -> None:
        """Ask about a lone series if it is named as the repeat, or has no times and enough runs for two."""
        half = len(group) // 2
        if half >= max(names.FEWEST, self.wanted.least) and not any(one.hour() for one in group):
            raise RoleError(self.folder, first, [group[:half], group])
        if all(names.path_says(one.path.parent / "x", second.hints) for one in group):
            raise RoleError(self.folder, first, [group])

    def _follows_the_loaded(self, group: Group, first: Role, second: Role) -> bool:
        if not (loaded := self.loaded.get(first)):
            return False
        was, now = hour_of(loaded[0]), group[0].hour()
        return was < now if was and now else all(names.says(one, second.hints) for one in group)

    def _in_order(self, groups: list[Group], last: Role) -> list[Group]:
        """The groups in order of time, or else by their names. The list is empty if nothing tells the order."""
        orders = []
        for reading in (IF_DAY_FIRST, IF_MONTH_FIRST):
            starts = [min(filter(None, (one.hour(reading) for one in group)), default=0.0) for group in groups]
            if all(starts) and len(set(starts)) == len(starts):
                orders.append([groups[starts.index(start)] for start in sorted(starts)])
        if orders[1:] and orders[0] != orders[1]:
            message = _(
                "{path}: the order of its series depends on whether the day or the month comes first. "
                "Give --date-order."
            )
            raise UnsettledError(message.format(path=self.folder), "date_order", ["dmy", "mdy"])
        by_name = (x for x in (groups, groups[::-1]) if len(groups) == 2 and names.is_plainly_later(x[1], x[0], last))
        return orders[0] if orders else next(by_name, [])

    def _series_of(self, role: Role) -> Group:
        return self.roles.get(role) or [one for one, own in self.answers.placed.items() if own is role]

    def _joins_its_series(self, one: Recording, baselines: Group) -> bool:
        """Whether a lone run is added to a series. If the verdict could turn on that, the verifier is asked."""
        homes = [(role, self._series_of(role)) for role in self.wanted.series if self._series_of(role)]
        homes = [(role, group) for role, group in homes if _may_belong_to(one, group, baselines)]
        homes.sort(key=lambda home: (not names.is_named_like(one.path, home[1]), hours_from(one, home[1]) or 0.0))
        if not homes:
            return False
        role, group = homes[0]
        is_kin = names.is_named_like(one.path, group)
        is_lost = is_kin and not one.hour() and len(group) < self.wanted.room[role]
        has_rival = any(names.is_named_like(one.path, other) for _role, other in homes[1:])
        if difference := self.wanted.difference(one, group, self.kinds.main_s):
            raise PlaceError(one, role, difference)
        if joins := is_lost and not has_rival and role in self.roles:
            group.append(one)
            message = _("{file} has no time of injection, but is named like the runs of {role} and counts in it.")
        else:
            message = _(
                "{file} may be a run of {role}, but stands apart in time or name, and is not counted. Its peaks are "
                "like those of the other runs."
            )
        if is_kin or one.hour():
            self.warnings.append(message.format(file=one.path, role=role.title))
        return joins

    def _question_runs_set_aside(self, set_apart: Group) -> None:
        """Ask about a run that was set aside by its name, if it lies inside a series and could change the verdict."""
        for role in self.wanted.series:
            group = self._series_of(role)
            for one in (x for x in set_apart if x not in (*self.answers.placed, *self.kinds.short)):
                is_among = hours_from(one, group) == 0 and is_a_run(one, group, self.kinds.main_s)
                if is_among and (words := self.wanted.difference(one, group, self.kinds.main_s)):
                    raise PlaceError(one, role, words)

    def _has_the_series_peaks(self, one: Recording) -> bool:
        """Whether a run's peaks lie within the window of the series' peaks, as the trial run's must to name them."""
        runs = [run for role in self.wanted.series[:1] for run in self._series_of(role) if run in self.kinds.runs]
        usual = [peak_at(runs[len(runs) // 2].layer, time_s) for time_s in self.kinds.main_s] if runs else []
        percent = self.wanted.window_percent
        if all(peak_near(one.layer.peaks, peak.time_s, percent) is not None for peak in usual if peak):
            return True
        if self._is_unfilled(Role.TRIAL):
            self.passed[one] = _("other peaks")
            message = _(
                "{file} is not taken for the trial run, since its retention times differ from those of the series."
            )
            self.warnings.append(message.format(file=one.path))
        return False

    def _is_before_the_series(self, one: Recording) -> bool:
        first = self.wanted.series[0] if self.wanted.series else Role.SERIES
        layers = [run.layer for run in self._series_of(first)] or self.named.get(first) or self.loaded.get(first, ())
        start = min(filter(None, map(hour_of, layers)), default=None)
        if not layers and any(role.any_size for role in (*self.roles, *self.named)):  # they have the peak themselves
            return False
        return not start or (one.hour() or 0) < start

    def _apply_answers(self) -> None:
        placed = self.answers.placed
        singles = [one for role, group in self.roles.items() if not role.is_series for one in group]
        for role in self.wanted.room:
            own = [one for one in self.roles.get(role, ()) if not (role.is_replicates and one in singles)]
            self.roles[role] = [one for one in self.recordings if placed.get(one, role if one in own else None) is role]
        self.roles = {role: self.roles[role] for role in self.wanted.room if self.roles[role]}
        reasons = dict.fromkeys(self.kinds.flat, _("it has no peak")) | dict.fromkeys(
            self.kinds.others, _("other peaks")
        )
        used = {one for group in self.roles.values() for one in group}
        self.passed = {
            one: (reasons | self.passed).get(one, _("not used")) for one in self.recordings if one not in used
        }


def _is_failed_run_of(one: Recording, group: Group, most: int) -> bool:
    """Whether a record without the sample's peaks was meant as a run of this series."""
    hours = hours_from(one, group)
    samples = {run.layer.source.sample for run in group}
    if all(is_other_sample(one.layer.source.sample, sample) for sample in samples):
        return False
    if hours == 0:
        return names.usual_name(group) is None or names.is_named_like(one.path, group)
    return names.is_named_like(one.path, group) and (hours or 0.0) <= longest_pause(group) and len(group) < most


def _may_belong_to(one: Recording, group: Group, baselines: Group) -> bool:
    """Whether a lone run may belong to this series.

    A run with no time may. A timed run may not if a baseline lies between them, or if it is both a long pause away and
    named differently.
    """
    if (hours := hours_from(one, group)) is None:
        return True
    if any(0 < (hours_from(x, group) or 0) < hours and (hours_from(x, [one]) or 0) < hours for x in baselines):
        return False
    return hours <= longest_pause(group) or names.is_named_like(one.path, group) or names.usual_name(group) is None
