"""Finding the recordings that are not replicates, by their shape, their peaks' sizes, or the run that they follow."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from pyfuncs.roles import Role
from xladdin.commands.folder import names
from xladdin.commands.folder.contents import Group, Recording
from xladdin.commands.folder.sizes import ALIKE, area_at, ladders, main_times, size_of

_BLANK_SHARE, _STRONGEST = 0.2, 0.8
_LONGER = 1.3


@dataclass(frozen=True)
class Apart:
    """Finds the candidates for one role. `roles` are those that are assigned so far."""

    recordings: Group
    roles: Mapping[Role, Group]

    def candidates(self, role: Role) -> list[Group]:
        if role.looks:
            alike = [one for one in self.recordings if one.layer.has_signal and role.looks(one.layer.unfiltered)]
            return [[one] for one in self._called(role, alike) or alike or self._called(role, self._unassigned)]
        if role.is_series:
            return self._ladders(role)
        return [[one] for one in (self._blanks(role) if role.follows else self._strong_runs(role))]

    @property
    def _unassigned(self) -> Group:
        return [one for one in self.recordings if not any(one in group for group in self.roles.values())]

    def _called(self, role: Role, among: Group) -> Group:
        return names.called(among, role.hints, self.recordings)

    def _ladders(self, role: Role) -> list[Group]:
        """Candidates for a series of standards.

        Names count before sizes, since the peak that rises may be a small one.
        """
        called = [one for one in self._unassigned if names.says(one, role.hints) and not names.says(one, names.BLANK)]
        if found := ladders(called, in_any_order=True):
            whole = [one for one in called if one in found[0] or names.is_named_like(one.path, found[0])]
            return found if found[1:] else [whole]
        sizes = list(map(size_of, called))
        called = called if sizes and max(sizes) > ALIKE * min(sizes) else self._called(role, called)
        if len(called) >= names.FEWEST:
            return [called]
        return ladders([one for one in self._unassigned if not names.says(one, names.BLANK)], in_any_order=True)

    def _strong_runs(self, role: Role) -> Group:
        """Candidates for the strong run of a carry-over test.

        If none is named so, it is the largest run that a blank follows. That may be the top of a ladder.
        """
        runs = [one for one in self.recordings if size_of(one) and not names.says(one, names.BLANK)]
        if not runs or not (times_s := main_times(runs)):
            return []
        time_s = max(times_s, key=lambda at: _area_ratio(runs, at))
        largest = max(area_at(one, time_s) for one in runs)
        if called := [
            x for x in self._called(role, runs) if x in self._unassigned and area_at(x, time_s) > _BLANK_SHARE * largest
        ]:
            return called
        strong = [one for one in runs if area_at(one, time_s) >= _STRONGEST * largest]
        blanks = {one: next(self._after(one), None) for one in strong if 2 * len(strong) <= len(runs) or not runs[2:]}
        return [x for x, blank in blanks.items() if blank in self._unassigned and blank and self._is_blank(blank, x)]

    def _after(self, run: Recording) -> Iterator[Recording]:
        later = (one for one in self.recordings if (one.hour() or 0.0) > (run.hour() or float("inf")))
        return iter(sorted(later, key=lambda one: one.hour() or 0.0))

    def _blanks(self, role: Role) -> Group:
        """Candidates for the blank: the run after the strong one, or else those named as a blank.

        In the second case a rule then finds that the order of injection is wrong.
        """
        strong = next((group[0] for own, group in self.roles.items() if own.key == role.follows), None)
        free = [one for one in self._unassigned if one.layer.has_signal]
        if strong is None:
            return []
        following = next(self._after(strong), None)
        if following and following in free and (self._is_blank(following, strong) or names.says(following, role.hints)):
            return [following]
        return [one for one in free if names.says(one, role.hints) and self._is_blank(one, strong)]

    def _is_blank(self, one: Recording, strong: Recording) -> bool:
        """Whether a run lacks a main peak of the strong run. A weak run that has two replicates is not a blank."""
        if not one.layer.has_signal or one.layer.raw.t_last_s > _LONGER * strong.layer.raw.t_last_s:
            return False
        for time_s in main_times([strong]):
            area = area_at(one, time_s)
            alike = [x for x in self.recordings if area and area / ALIKE <= area_at(x, time_s) <= area * ALIKE]
            if area < _BLANK_SHARE * area_at(strong, time_s) and (not alike[2:] or names.says(one, names.BLANK)):
                return True
        return False


def _area_ratio(runs: Group, time_s: float) -> float:
    """The ratio of a peak's largest area to its least: near 1 for the solvent, and large for the substance."""
    areas = [area for one in runs if (area := area_at(one, time_s))]
    return max(areas) / min(areas)
