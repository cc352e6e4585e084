"""Calibration curves: amount y against area or height x, by least squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.i18n import _


class Curve(IntEnum):
    """The types of calibration curve, numbered as in UniChrom's verification manual, appendix А."""

    ORIGIN = 0
    LINE = 1
    QUADRATIC = 2
    POWER = 3


class Response(IntEnum):
    """Which figure of a peak is calibrated against the concentration."""

    AREA = 0
    HEIGHT = 1


EQUATIONS = {
    Curve.ORIGIN: "y = B·x",
    Curve.LINE: "y = B·x + C",
    Curve.QUADRATIC: "y = A·x² + B·x + C",
    Curve.POWER: "y = B·x^C",
}
_POWERS = {Curve.ORIGIN: [1], Curve.LINE: [1, 0], Curve.QUADRATIC: [2, 1, 0], Curve.POWER: [1, 0]}


@dataclass(frozen=True)
class Calibration:
    """How one named peak is calibrated. `amount` is the kind of concentration."""

    name: str
    curve: Curve = Curve.ORIGIN
    response: Response = Response.AREA
    amount: str = "mass"


@dataclass(frozen=True)
class Fit:
    """A fitted curve, with the coefficients A, B and C of its equation in EQUATIONS.

    `deviation` is √(Σr²/(n − p)) in the unit of concentration, for n points and p coefficients. It and `r_squared` come
    from the residuals r of y itself, even for the power curve. Both are NaN when n = p.
    """

    curve: Curve
    a: float
    b: float
    c: float
    deviation: float = math.nan
    r_squared: float = math.nan

    def amount(self, x: float) -> float:
        """The concentration for the area or height `x`. Both are in the units that the curve was fitted in."""
        if self.curve is Curve.POWER:
            return float(self.b * x**self.c) if x > 0 else math.nan
        return (self.a * x + self.b) * x + self.c


def fit_curve(curve: Curve, responses: Sequence[float], amounts: Sequence[float]) -> Fit:
    """Fit concentrations (`amounts`) against areas or heights (`responses`) by unweighted least squares.

    Any units will do, and the coefficients follow them. The curves are those of UniChrom's verification manual,
    appendix А, except that its y = B·exp(C), which has no x, is read as y = B·x^C. That power curve is fitted as a line
    through the logarithms, as a spreadsheet's trend line is.

    >>> round(fit_curve(Curve.LINE, [1, 2, 3], [3, 5, 7]).c, 9)
    1.0
    """
    x, y, powers = np.array(responses, dtype=np.float64), np.array(amounts, dtype=np.float64), _POWERS[curve]
    # Replicates of one concentration differ only by scatter, so they tell nothing of the curve's shape.
    levels = min(len(set(values if 0 in powers else values[values != 0])) for values in (x, y))
    if levels < len(powers):
        message = _(
            "{equation} needs at least {needed} different concentrations, and there are {found}. "
            "Add standards, or choose a simpler curve."
        )
        raise MissingDataError(message.format(equation=EQUATIONS[curve], needed=len(powers), found=levels))
    if curve is Curve.POWER and not (x.min() > 0 and y.min() > 0):
        raise ArgumentError(_("A power curve needs peaks and concentrations above zero. Choose another curve."))
    along, across = (np.log(x), np.log(y)) if curve is Curve.POWER else (x, y)
    scale = float(np.abs(along).max())
    solved = np.linalg.lstsq((along[:, None] / scale) ** powers, across, rcond=None)[0]
    terms = {power: float(value) / scale**power for power, value in zip(powers, solved, strict=True)}
    a, b, c = (terms.get(power, 0.0) for power in (2, 1, 0))
    fit = Fit(curve, 0.0, math.exp(c), b) if curve is Curve.POWER else Fit(curve, a, b, c)
    if x.size == len(powers):
        return fit
    left = sum((amount - fit.amount(response)) ** 2 for response, amount in zip(responses, amounts, strict=True))
    spread = float(((y - y.mean()) ** 2).sum())
    r_squared = 1 - left / spread if len(set(amounts)) > 1 else math.nan
    return Fit(curve, fit.a, fit.b, fit.c, math.sqrt(left / (x.size - len(powers))), r_squared)
