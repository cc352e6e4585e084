"""From a surveyed signal to the outlines of its peaks."""

from pyfuncs.peaks.baselines import draw_baselines
from pyfuncs.peaks.estimates import Estimates, survey
from pyfuncs.peaks.limits import find_spans
from pyfuncs.peaks.notches import find_notches
from pyfuncs.peaks.outline import Outline
from pyfuncs.peaks.settings import Integration
from pyfuncs.trace import Floats


def outlines_of(signal: Floats, found: Estimates, settings: Integration, runs: Floats | None = None) -> list[Outline]:
    """The outlines of all peaks, each rider before its host.

    `signal` may be the mean of `runs`, shape (runs, samples).
    """
    notches = find_notches(signal, found, settings.sensitivity, runs)
    if notches:
        signal = skimmed(signal, notches)
        found = survey(signal, width=found.width, floor=found.floor) or found
    return notches + draw_baselines(find_spans(found, settings.sensitivity), found, signal, settings.separation, runs)


def skimmed(signal: Floats, riders: list[Outline]) -> Floats:
    rest = signal.copy()
    for rider in riders:
        rest[rider.start : rider.end + 1] = rider.levels()
    return rest
