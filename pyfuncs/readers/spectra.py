"""A mass detector's scans: the signal of one ion out of its spectra, and uneven scans on an even step."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.quantiles import median
from pyfuncs.sampling import check_length, check_limit, gap_error
from pyfuncs.trace import Floats, Trace

Ion = tuple[float, ...]
"""An ion's m/z, or a transition's precursor and product."""

TIC = "TIC"
MASS_WINDOW = 0.5
"""A quadrupole resolves whole masses, so an ion is all that lies within half a unit of its m/z."""

_MASS = r"(\d{1,5}(?:[.,]\d{1,6})?)"
_WORD = r"m/?z|м/з|\b(?:ion|ион|eic|xic)"
_ION = re.compile(rf"(?i)(?:({_WORD})[\s=:]*|(?<![\w.,])){_MASS}(?:\s*(?:-?>|→)\s*{_MASS})?(?![\d.,])")
_MORE_MASSES = re.compile(r"\s*(?:[-–—+;,:/]|\.\.|\s)\s*(?:m/?z\s*)?\d")
_SELECTED_IONS = 60  # a method that selects ions lists fewer masses than this, and a full scan has more
_MOST_OFFERED = 12
_STEADY_SCANS = 9  # the mean of this many steps is free of the rounding of printed times
_LONGEST_PAUSE = 12  # in usual steps: scheduled transitions slow the cycle several times, but a longer pause is a gap


def ion_in(text: str) -> Ion:
    """The ion or the transition that a channel's name states, if any.

    >>> [ion_in(one) for one in ("m/z 321", "1-1MS(E+)m/z 176.2>158.2", "112,97 → 40", "TIC", "2")]
    [(321.0,), (176.2, 158.2), (112.97, 40.0), (), ()]
    """
    match = next((one for one in _ION.finditer(text[:200]) if one[1] or one[3]), None)
    return tuple(float(mass.replace(",", ".")) for mass in match.groups()[1:] if mass) if match else ()


def ion_of_mode(text: str) -> Ion:
    """The ion that a procedure's mode of measurement states, with «m/z» before or after it.

    >>> [ion_of_mode(one) for one in ("SIM 321,00 m/z, 0,5 с", "MRM m/z 609>195; 350 °C", "254 нм; 10 > 5")]
    [(321.0,), (609.0, 195.0), ()]
    """
    text = re.sub(rf"(?i)(?<![\w.,])({_MASS}(?:\s*(?:-?>|→)\s*{_MASS})?)\s*(?:m/z|м/з)", r"m/z \1 ", text[:200])
    start = re.search(r"(?i)m/z|м/з", text)
    return ion_in(text[start.start() :]) if start else ()


def is_near_ion(ion: Ion, wanted: Ion, window: float = MASS_WINDOW) -> bool:
    """Whether each wanted mass is matched within `window` in m/z. A precursor alone matches its transitions."""
    return len(ion) >= len(wanted) and all(abs(a - b) <= window for a, b in zip(ion, wanted, strict=False))


def is_same_ion(one: Ion, other: Ion) -> bool:
    return len(one) == len(other) and is_near_ion(one, other)


def has_several_ions(text: str) -> bool:
    """Whether a channel's name states a range or a sum of masses.

    >>> [has_several_ions(one) for one in ("m/z 744-1020", "m/z 744+1018", "m/z 744, 745", "m/z 744,5 (+)")]
    [True, True, True, False]
    """
    match = re.search(rf"(?i)(?:{_WORD})[\s=:]*(?>{_MASS})", text[:200])
    return bool(match and _MORE_MASSES.match(text, match.end()))


def before_ion(text: str) -> str:
    """The part of a channel's name before its ion, which tells one function of the detector from another."""
    return text[: next((one.start() for one in _ION.finditer(text[:200]) if one[1] or one[3]), 0)].strip()


def ion_name(ion: Ion) -> str:
    return "m/z " + ">".join(f"{mass:.7g}" for mass in ion)


@dataclass(frozen=True, eq=False)
class Scans:
    """Spectra of one kind: of one function, polarity and precursor. `name` is empty where a run has no other kind.

    `masses`, `intensities` and `scan_of` have an element for each point of every spectrum; `scan_of` indexes `times_s`.
    """

    times_s: Floats
    scan_of: NDArray[np.intp]
    masses: Floats
    intensities: Floats
    name: str = ""
    precursor: Ion = ()
    stated_totals: Floats | None = None
    """The total current as the instrument summed it, before it rounded the spectra."""

    def total(self) -> Floats:
        if self.stated_totals is not None and np.isfinite(self.stated_totals).all():
            return self.stated_totals
        return np.bincount(self.scan_of, self.intensities, self.times_s.size).astype(np.float64)

    def of_mass(self, mass: float) -> tuple[Floats, Floats] | None:
        """One ion's times and counts, or None if no scan has it.

        In selected-ion monitoring they cover only the time for which the ion was selected.
        """
        is_own = (self.masses >= mass - MASS_WINDOW) & (self.masses < mass + MASS_WINDOW)
        if not is_own.any():
            return None
        scans = self.scan_of[is_own]
        counts = np.bincount(scans, self.intensities[is_own], self.times_s.size).astype(np.float64)
        is_selected = np.unique(np.rint(self.masses)).size < _SELECTED_IONS
        span = slice(scans.min(), scans.max() + 1) if is_selected else slice(None)
        return self.times_s[span], counts[span]

    def strongest(self) -> list[Ion]:
        """The ions that reach the greatest counts, by mass."""
        _whole, group = np.unique(np.rint(self.masses), return_inverse=True)
        by_size = np.argsort(-self.intensities, kind="stable")
        tops = by_size[np.sort(np.unique(group[by_size], return_index=True)[1])]
        offered = tops if tops.size < _SELECTED_IONS else tops[:_MOST_OFFERED]
        return [(*self.precursor, round(float(mass), 1)) for mass in np.sort(self.masses[offered])]


def scan_trace(times_s: Floats, signal: Floats, unit: str, rounding_s: float) -> tuple[Trace, tuple[float, ...]]:
    """The trace and, if the scans were uneven, their least and greatest step.

    The new step is that of the fastest stretch, so every scan keeps a sample of its own, and the samples between
    repeat the nearest scan. Interpolation would average neighbours, and so lower the noise.
    """
    with suppress(ReadError):
        return Trace.from_times(times_s, signal, unit, rounding_s), ()
    check_length(signal.size)
    steps = np.diff(times_s)
    if times_s.size != signal.size or not (np.isfinite(times_s).all() and steps.min() >= 0 and median(steps) > 0):
        raise ReadError(_("its times do not match its signal. Export the chromatogram again."))
    if steps.max() > _LONGEST_PAUSE * median(steps):
        raise gap_error(times_s, int(steps.argmax()))
    stretch, span_s = min(_STEADY_SCANS, steps.size), float(times_s[-1] - times_s[0])
    step_s = max(float((times_s[stretch:] - times_s[:-stretch]).min()) / stretch, median(steps) / _LONGEST_PAUSE)
    count = max(signal.size, round(span_s / step_s) + 1)
    check_limit(count)
    step_s, order = span_s / (count - 1), np.arange(signal.size)
    shifts = np.maximum.accumulate(np.rint((times_s - times_s[0]) / step_s) - order)
    slots = np.minimum(shifts, count - signal.size) + order
    nearest = np.searchsorted((slots[:-1] + slots[1:]) / 2, np.arange(count))
    return Trace(signal[nearest], step_s, float(times_s[0]), unit), (float(steps.min()), float(steps.max()))
