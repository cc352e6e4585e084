import math

import numpy as np
import pytest
from scipy import stats

from pyfuncs.calibration import Curve, fit_curve
from pyfuncs.errors import ArgumentError, MissingDataError

X = np.array([1.02e6, 1.97e6, 4.1e6, 7.9e6, 1.63e7])
Y = np.array([0.5, 1.0, 2.0, 4.0, 8.0])


def independent(curve):
    """A, B, C, the fitted values and the number of parameters."""
    if curve is Curve.ORIGIN:
        return (0, X @ Y / (X @ X), 0), X * (X @ Y) / (X @ X), 1
    if curve is Curve.POWER:
        line = stats.linregress(np.log(X), np.log(Y))
        return (0, math.exp(line.intercept), line.slope), math.exp(line.intercept) * X**line.slope, 2
    terms = np.polyfit(X, Y, curve.value)
    return (0, *terms)[-3:], np.polyval(terms, X), curve.value + 1


@pytest.mark.parametrize("curve", Curve)
def test_each_curve_equals_an_independent_fit(curve):
    terms, fitted, count = independent(curve)
    fit, left = fit_curve(curve, list(X), list(Y)), ((Y - fitted) ** 2).sum()
    assert (fit.a, fit.b, fit.c) == pytest.approx(terms, rel=1e-9, abs=0)
    assert fit.deviation == pytest.approx(math.sqrt(left / (5 - count)), rel=1e-9)
    assert fit.r_squared == pytest.approx(1 - left / (5 * Y.var()), rel=1e-12)


def test_with_no_point_to_spare_the_scatter_is_unknown():
    fit = fit_curve(Curve.LINE, [1, 2], [3, 5])
    assert fit.b == pytest.approx(2)
    assert math.isnan(fit.deviation)
    assert math.isnan(fit.r_squared)


@pytest.mark.parametrize(
    ("curve", "x", "y"),
    [
        (Curve.ORIGIN, [], []),
        (Curve.ORIGIN, [5], [0]),
        (Curve.LINE, [1, 1.01, 0.99], [2, 2, 2]),
        (Curve.QUADRATIC, [1, 2], [1, 2]),
    ],
)
def test_too_few_concentrations_are_refused(curve, x, y):
    with pytest.raises(MissingDataError, match="different concentrations"):
        fit_curve(curve, x, y)


def test_a_power_curve_refuses_a_zero():
    with pytest.raises(ArgumentError, match="above zero"):
        fit_curve(Curve.POWER, [1, 2, 3], [0, 1, 2])
