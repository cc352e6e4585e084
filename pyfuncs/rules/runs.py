"""A series of injections as its table shows it, beside the recordings that the numbers came from."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyfuncs.layers import STRAY_PEAK, Layer
from pyfuncs.peaks import Peak, State
from pyfuncs.roles import Role
from pyfuncs.selection import best_rows
from pyfuncs.typed import LAST_DAY, to_serial

QUANTITY_WORDS = {"time": "время", "height": "высота", "area": "площадь"}


@dataclass(frozen=True)
class SeriesColumn:
    """One measured column: the time, height or area of a control peak, counted from 0."""

    key: str
    quantity: str
    peak: int = 0


@dataclass(frozen=True)
class SeriesPlan:
    """What a procedure asks of a series. `best` is how many runs the automatic choice keeps, and `selection` is the
    mode that a new workbook starts in. The first `dropped` runs never count, nor does one whose time is over
    `time_percent` from the series' median. `peaks` is the number of control peaks. Of several, the worst one is
    judged, unless they are `pooled`; their heights are taken only `with_heights`.
    """

    least: int
    most: int
    best: int
    selection: str = "marked"
    dropped: int = 0
    peaks: int = 1
    time_percent: float = 0.0
    pooled: bool = False
    with_heights: bool = False

    @cached_property
    def columns(self) -> list[SeriesColumn]:
        if self.peaks == 1:
            return [SeriesColumn(quantity, quantity) for quantity in QUANTITY_WORDS]
        quantities = [one for one in QUANTITY_WORDS if one != "height" or self.with_heights]
        return [SeriesColumn(f"{one}_{peak + 1}", one, peak) for peak in range(self.peaks) for one in quantities]

    def keys_of(self, quantity: str) -> list[str]:
        """The keys of the columns with this quantity, peak by peak."""
        return [column.key for column in self.columns if column.quantity == quantity]


Values = Mapping[SeriesColumn, float]


@dataclass(frozen=True, eq=False)
class SeriesRow:
    """One run's row. `values` are the numbers in its cells, and `measured` those of its recording, in the same units.

    `mark` is the verifier's yes or no, and None for anything else. `is_admitted` means that the run is marked yes, has
    all its values and is not left out by the procedure. `is_used` means that it was also selected for the statistics.
    `is_typed` means that a number was typed into the row.
    """

    number: int
    layer: Layer | None
    peaks: Sequence[Peak]
    values: Values
    measured: Values
    is_whole: bool
    mark: bool | None = True
    is_dropped: bool = False
    is_off_time: bool = False
    is_admitted: bool = False
    is_used: bool = False
    is_typed: bool = False

    @property
    def is_empty(self) -> bool:
        return self.layer is None and not self.values

    @property
    def is_eligible(self) -> bool:
        """Whether the procedure would count this run, whatever the verifier's mark."""
        return self.is_whole and not (self.is_dropped or self.is_off_time)

    @property
    def is_tabled(self) -> bool:
        """Whether it comes from a table of results, in a file or pasted."""
        return not self.layer.has_signal if self.layer else bool(self.values) and not self.is_typed

    @property
    def stray_s(self) -> float | None:
        """The time of a peak that looks like the control peak, but lies outside its window."""
        time_s = self.layer.properties.get(STRAY_PEAK) if self.layer and not self.is_whole else None
        return time_s if isinstance(time_s, float) else None

    @property
    def half_width_s(self) -> float | None:
        """The first control peak's half-width, if its recording or its table has one."""
        return next((peak.half_width_s for peak in self.peaks[:1] if peak.half_width_s > 0), None)

    def figure(self, quantity: str) -> float | None:
        """The first control peak's time, height or area, as its cell has it."""
        return next((x for column, x in self.values.items() if (column.quantity, column.peak) == (quantity, 0)), None)

    def has(self, state: State) -> bool:
        return any(state in peak.state for peak in self.peaks)


@dataclass(frozen=True)
class Series:
    """A series' rows. At most `kept` admitted runs count; `typed_start` is the day number that the verifier gave."""

    role: Role
    plan: SeriesPlan
    runs: Sequence[SeriesRow]
    kept: int
    typed_start: float | None = None

    @property
    def used(self) -> list[SeriesRow]:
        return [run for run in self.runs if run.is_used]

    @property
    def signals(self) -> list[Layer]:
        return [run.layer for run in self.used if run.layer and run.layer.has_signal]

    @property
    def file_times(self) -> list[float]:
        """When the admitted runs were injected, as day numbers."""
        moments = (run.layer.source.injected for run in self.runs if run.is_admitted and run.layer)
        return sorted(to_serial(moment) for moment in moments if moment)

    @property
    def times(self) -> list[float]:
        """The times of injection as day numbers: those in the files, or else the start that the verifier typed."""
        start = self.typed_start
        return self.file_times or ([start] if start and 1 <= start <= LAST_DAY else [])

    @property
    def interval_s(self) -> float | None:
        """The usual time between samples."""
        return statistics.median(one.raw.dt_s for one in self.signals) if self.signals else None

    def rows_without_marks(self) -> list[Values]:
        """The rows that would count if the verifier had excluded no run."""
        rows = [run.values for run in self.runs if run.is_eligible]
        table = np.array([[row[column] for column in self.plan.columns] for row in rows])
        return [rows[place] for place in best_rows(table, self.kept)] if rows else []


@dataclass(frozen=True)
class Statistic:
    """A check's formula, for asking what it would give on other rows: the RSD of one series, or the change of the
    mean between two. Of several control peaks it is the greatest; `pooled` pools their RSDs and sums their means.
    """

    quantity: str
    roles: tuple[Role, ...]
    pooled: bool = False

    @property
    def is_rsd(self) -> bool:
        return len(self.roles) == 1

    def of(self, rows: Mapping[Role, Sequence[Values]]) -> float | None:
        """The statistic's magnitude on these rows, in percent. None if it cannot be computed."""
        try:
            tables = [self._columns(rows[role]) for role in self.roles]
            if self.is_rsd:
                rsds = list(map(_rsd, tables[0]))
                return math.sqrt(statistics.fmean(rsd**2 for rsd in rsds)) if self.pooled else max(rsds)
            means = [list(map(statistics.fmean, table)) for table in tables]
            pairs: Iterable[tuple[float, ...]] = (
                [(sum(means[0]), sum(means[1]))] if self.pooled else zip(*means, strict=True)
            )
            return max(abs(100 * (after / before - 1)) for before, after in pairs)
        except (ValueError, ZeroDivisionError, IndexError, KeyError):
            return None

    def _columns(self, rows: Sequence[Values]) -> list[list[float]]:
        return [[row[column] for row in rows] for column in rows[0] if column.quantity == self.quantity]


def _rsd(values: Iterable[float]) -> float:
    values = list(values)
    mean = statistics.fmean(values)
    return 100 * math.sqrt(sum((value - mean) ** 2 for value in values) / (len(values) - 1)) / abs(mean)
