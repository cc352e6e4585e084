"""What a workbook asks of a folder: its roles, and the limits by which a doubtful run could turn its verdict."""

import math
import statistics
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from pyfuncs.functions import Cell
from pyfuncs.i18n import N_, _
from pyfuncs.peaks.naming import DEFAULT_WINDOW_PERCENT
from pyfuncs.roles import Role
from workbooks.vocabulary import NOT_LIMITED
from xladdin.book import Book, value_of
from xladdin.commands.folder.contents import Group, Recording
from xladdin.commands.folder.kinds import peak_at
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.plan import Plan

_USUAL_LEAST = 5
_FIGURES = {
    "area": ("area", N_("its area by {percent:+.1f} %")),
    "height": ("height", N_("its height by {percent:+.1f} %")),
    "time": ("time_s", N_("its time by {percent:+.1f} %")),
}
_NEAR_THE_LIMIT = 0.9
"""An RSD matters from this share of its limit: before the series is integrated, it is only near the sheet's."""
_DEVIATIONS, _LEAST_PERCENT = 3, 0.5
"""With no limit typed yet, a run matters if it lies this far from the others by both measures."""


@dataclass(frozen=True)
class Wanted:
    """What the workbook needs. `room` is how many recordings each role holds; no limit rests on the `spare` roles.

    `least` is how many runs a series needs, and `rsd_limits` are by quantity, as their cells hold them.
    The control peak is looked for within `window_percent` of its time.
    """

    room: Mapping[Role, int]
    spare: Collection[Role]
    least: int
    rsd_limits: Mapping[str, Cell]
    window_percent: float = DEFAULT_WINDOW_PERCENT

    @classmethod
    def of(cls, book: Book) -> "Wanted":
        checks = form_in(book).checks.values() if is_described(book) else ()
        spare = [one.asks_for for one in checks if one.asks_for and value_of(book, f"norm_{one.key}") == NOT_LIMITED]
        least = value_of(book, "norm_runs")
        return cls(
            {role: len(numbers) for role, numbers in Plan.of(book).layers.items() if numbers},
            spare,
            int(least) if isinstance(least, float) else _USUAL_LEAST,
            {key: value_of(book, f"norm_rsd_{key}") for key in _FIGURES},
            window if isinstance(window := value_of(book, "peak_window"), float) else DEFAULT_WINDOW_PERCENT,
        )

    @property
    def series(self) -> list[Role]:
        return [role for role in self.room if role.is_replicates]

    def difference(self, one: Recording, group: Group, times_s: Sequence[float]) -> str:
        """In words, how a run differs from the group, if adding it could take their RSD over the limit; else empty."""
        for time_s in times_s:
            own, *others = (peak_at(run.layer, time_s) for run in (one, *group))
            for key, (name, words) in _FIGURES.items():
                values = [x for peak in others if peak and math.isfinite(x := getattr(peak, name))]
                if (
                    own
                    and values[1:]
                    and (percent := self._significant_deviation(getattr(own, name), values, self.rsd_limits[key]))
                ):
                    return _(words).format(percent=percent)
        return ""

    @staticmethod
    def _significant_deviation(own: float, values: list[float], limit: Cell) -> float:
        """A value's deviation from the others' mean in percent, if that could matter for the RSD's limit; else 0."""
        if not (mean := statistics.fmean(values)) or not math.isfinite(own) or limit == NOT_LIMITED:
            return 0.0
        percent = 100 * (own / mean - 1)
        without, with_it = (100 * statistics.stdev(some) / abs(mean) for some in (values, [own, *values]))
        if isinstance(limit, float):
            return percent if without <= limit and with_it > max(without, _NEAR_THE_LIMIT * limit) else 0.0
        return percent if abs(percent) > max(_DEVIATIONS * without, _LEAST_PERCENT) else 0.0
