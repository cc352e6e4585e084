"""The runs of a whole file of results: blocks that speak of one run are joined, and each run gets its time."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from pyfuncs.errors import ReadError, UnitError
from pyfuncs.i18n import _
from pyfuncs.readers.dates import Stamp, read_stamp
from pyfuncs.readers.fields import HEAD_LINES, is_blank
from pyfuncs.readers.grid import split_cells
from pyfuncs.readers.model import Channel, Injection, ReadOptions
from pyfuncs.readers.results.block import RunResults
from pyfuncs.readers.results.grouping import SAME_TIME
from pyfuncs.readers.results.heading import column_of
from pyfuncs.units import conversion_factor

Blocks = Sequence[Sequence[RunResults]]


def joined(blocks: Blocks) -> list[list[RunResults]]:
    """The entries of each run. Those without a key are matched by their order in the block."""
    runs: list[list[RunResults]] = []
    latest: dict[object, list[RunResults]] = {}
    for block in blocks:
        counts = Counter(map(_detector, block))
        seen = Counter[str]()
        for entry in block:
            seen[_detector(entry)] += 1
            key = entry.key or (seen[_detector(entry)], counts[_detector(entry)])
            if key not in latest or not _belongs(entry, latest[key]):
                runs.append([])
                latest[key] = runs[-1]
            if not any(_is_copy(entry, other) for other in latest[key]):
                latest[key].append(entry)
    return runs


def _detector(entry: RunResults) -> str:
    return entry.facts.get("detector", "")


def _fact(run: Iterable[RunResults], key: str) -> str:
    return next((entry.facts[key] for entry in run if key in entry.facts), "")


def _is_copy(entry: RunResults, other: RunResults) -> bool:
    """Whether an entry repeats another's peaks. A report may print one injection in two tables."""
    is_same = "injected" in other.facts and _detector(entry) == _detector(other) and bool(entry.peaks)
    return is_same and {(x.time_s, x.area) for x in entry.peaks} <= {(x.time_s, x.area) for x in other.peaks}


def _belongs(entry: RunResults, run: list[RunResults]) -> bool:
    """Whether an entry adds a channel or a component to the run, or continues its peaks on the next page."""
    if any(
        _fact(run, key) not in ("", entry.facts.get(key, _fact(run, key))) for key in ("sample", "injected", "file")
    ):
        return False
    if not _detector(entry) and _detector(run[-1]) and entry.peaks and run[-1].peaks:
        return entry.peaks[0].time_s > (1 + SAME_TIME) * run[-1].peaks[-1].time_s
    alike = [other for other in run if _detector(other) == _detector(entry)]
    if not alike:
        return bool(_detector(entry) and _detector(run[0]))
    if "injected" in entry.facts and any(_is_copy(entry, other) for other in alike):
        return True
    sought = {name for other in alike for name in other.components}
    is_one_component = len(entry.components) == 1 or bool(entry.key)
    return is_one_component and "" not in sought | entry.components and not sought & entry.components


def repeats(sheet: Blocks, earlier: Blocks) -> bool:
    """Whether most of a sheet's peaks are in earlier ones, as when a copy was made to calculate on."""
    ours, theirs = (
        [(x.time_s, x.area) for one in own for entry in one for x in entry.peaks] for own in (sheet, earlier)
    )
    return 2 * len(set(ours) & set(theirs)) > len(set(ours)) > 1


def continues(sheet: Blocks, earlier: Blocks) -> bool:
    """Whether all of a sheet's runs have names that the earlier sheets lack, as on a report's next page."""
    ours, theirs = ({entry.key for block in own for entry in block} for own in (sheet, earlier))
    return () not in ours | theirs and not ours & theirs


def injections(
    runs: list[list[RunResults]], everything: Iterable[list[str]], options: ReadOptions
) -> tuple[tuple[Injection, ...], tuple[str, ...]]:
    """The runs with their times of injection, and a warning about the first date that could not be used."""
    listed = {key: moment for lines in everything for key, moment in _listed_times(lines).items()}
    runs = _with_failed_injections(runs, list(listed))
    labels = [run[0].key[0] if run[0].key else "" for run in runs]
    counts = Counter(labels)
    moments = [
        _fact(run, "injected")
        or (listed.get((label, _squeezed(_fact(run, "sample"))), "") if counts[label] == 1 else "")
        for run, label in zip(runs, labels, strict=True)
    ]
    stamps = [
        _by_file_name(read_stamp(moment, options.day_first, moments[:100]), _fact(run, "file"))
        for run, moment in zip(runs, moments, strict=True)
    ]
    found = tuple(
        Injection(_channels(run), _fact(run, "sample"), label=label).stamped(
            stamp, {"injection volume": _fact(run, "volume")}
        )
        for run, label, stamp in zip(runs, labels, stamps, strict=True)
    )
    return found, next((stamp.warnings for stamp in stamps if stamp.warnings), ())


def _with_failed_injections(runs: list[list[RunResults]], listed: Sequence[tuple[str, str]]) -> list[list[RunResults]]:
    """The runs, plus an empty run for each listed injection with no rows whose sample has rows in other injections."""
    keys = [(run[0].key[0] if run[0].key else "", _squeezed(_fact(run, "sample"))) for run in runs]
    if not set(keys) <= set(listed):
        return runs
    models = {sample: run[0] for (_label, sample), run in zip(keys, runs, strict=True)}
    whole = list(zip(keys, runs, strict=True))
    for label, sample in (one for one in listed if one not in keys and one[1] in models):
        model = models[sample]
        facts = {key: text for key, text in model.facts.items() if key in ("sample", "detector")}
        place = sum(listed.index(key) < listed.index((label, sample)) for key, _run in whole)
        whole.insert(place, ((label, sample), [replace(model, key=(label,), peaks=(), facts=facts)]))
    return [run for _key, run in whole]


def _by_file_name(stamp: Stamp, data_file: str) -> Stamp:
    """A date that reads two ways is settled by the same day, written from the year on, in the data file's path."""
    readings = [read_stamp(stamp.unsettled, day_first) for day_first in (True, False)]
    fitting = [one for one in readings if one.moment and f"{one.moment:%Y-%m-%d}" in data_file]
    return fitting[0] if len(fitting) == 1 else stamp


def _channels(run: list[RunResults]) -> tuple[Channel, ...]:
    by_detector: dict[str, list[RunResults]] = {}
    detector = ""
    for entry in run:
        by_detector.setdefault(detector := _detector(entry) or detector, []).append(entry)
    channels = []
    for name, (first, *others) in by_detector.items():
        try:
            factors = [1.0 if one.unit == first.unit else conversion_factor(one.unit, first.unit) for one in others]
        except UnitError:
            raise ReadError(
                _("the peaks of one run are in units of different kinds. Keep the peaks of one detector only.")
            ) from None
        more = (peak.scaled(factor) for one, factor in zip(others, factors, strict=True) for peak in one.peaks)
        channels.append(Channel.of_results(first.place, name, first.unit, (*first.peaks, *more)))
    return tuple(channels)


def _squeezed(text: str) -> str:
    """The text without spaces, since a report breaks a narrow cell's text at any letter."""
    return "".join(text.split())


def _listed_times(lines: list[str]) -> dict[tuple[str, str], str]:
    """From a list of injections that has no peaks: the time of each, by its number and its sample."""
    for place, line in enumerate(lines[:HEAD_LINES]):
        for delimiter in (mark for mark in "\t;," if mark in line and not line[:1].isdigit()):
            columns = [column_of(n, cell) for n, cell in enumerate(split_cells(line[:5000], delimiter))]
            at = {one.role: one.place for one in reversed(columns)}
            if {"run", "sample", "injected"} <= at.keys() and "area" not in at:
                end = next((n for n in range(place, len(lines)) if is_blank(lines[n])), len(lines))
                rows = ([*split_cells(one, delimiter), *[""] * len(columns)] for one in lines[place + 1 : end])
                return {(row[at["run"]], _squeezed(row[at["sample"]])): row[at["injected"]] for row in rows}
    return {}
