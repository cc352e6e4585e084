"""The rules about clock times, dates and the time axis."""

from datetime import timedelta

from pyfuncs.layers import IF_DAY_FIRST, IF_MONTH_FIRST
from tests.support.evidence import (
    DAY,
    DOUBT,
    FAULT,
    NOISE,
    PAUSE,
    REMARK,
    REPEAT,
    RUNS,
    SERIES,
    START,
    TRIAL,
    Case,
    cells,
    each_of,
    every,
    last,
    only,
    stored,
)

UNTIMED = [every(role, injected=None) for role in (SERIES, REPEAT)]
DUE_IN_8 = cells(norm_repeat_interval=8)
SERIES_HOURS = (RUNS - 1) * PAUSE / timedelta(hours=1)


def repeat_after(hours):
    def step(book):
        every(REPEAT, injected=lambda run: run.injected + timedelta(hours=hours - book.hours - 0.5))(book)

    return step


def later(hours):
    return lambda run: run.injected + timedelta(hours=hours)


def read_as(role, day_first, month_first):
    return every(role, properties=((IF_DAY_FIRST, day_first), (IF_MONTH_FIRST, month_first)))


def first_run_earlier(hours):
    """An old file among the runs of the first series."""
    return last(SERIES, injected=START - timedelta(hours=hours))


def paused(seconds):
    return every(SERIES, injected=lambda run: START + timedelta(seconds=seconds * (run.seed - 100)))


CASES = [
    Case("repeat_overlaps", FAULT, repeat_after(SERIES_HOURS), repeat_after(SERIES_HOURS + 0.02), "10.03.2026 09:45"),
    Case(
        "repeat_overlaps",
        FAULT,
        cells(repeat_start=DAY - 1),
        cells(repeat_start=DAY + 1),
        given=every(REPEAT, injected=None),
    ),
    Case("repeat_early", FAULT, repeat_after(7.9), repeat_after(8), "через 7,9 ч, а нужно 8 ч", DUE_IN_8),
    Case("repeat_early", FAULT, repeat_after(1), repeat_after(0.5)),
    Case("repeat_late", DOUBT, repeat_after(56.1), repeat_after(56), "56,1 ч", DUE_IN_8),
    Case("repeat_late", DOUBT, repeat_after(144.1), repeat_after(144), given=cells(norm_repeat_interval=48)),
    Case(
        "dates_two_ways",
        FAULT,
        read_as(REPEAT, DAY + 30, DAY + 0.3),
        read_as(REPEAT, DAY + 30, DAY + 0.34),
        given=[*UNTIMED, DUE_IN_8, read_as(SERIES, DAY, DAY)],
    ),
    Case("runs_scattered", DOUBT, last(REPEAT, injected=later(23.35)), last(REPEAT, injected=later(23.2)), "за 24,1 ч"),
    # An old file makes the starts 8 h apart, while the series' middles are 5.9 h or 6.1 h apart.
    Case("runs_scattered", DOUBT, repeat_after(5.8), repeat_after(6), given=[DUE_IN_8, first_run_earlier(3)]),
    Case("no_times", REMARK, [], only(REPEAT, 0), given=UNTIMED),
    Case("no_times", REMARK, UNTIMED, []),
    Case("times_typed", REMARK, UNTIMED, [], given=cells(series_start=DAY + 0.4)),
    Case("dated_early", DOUBT, cells(verified_on=DAY - 1), cells(verified_on=DAY), "09.03.2026", repeat_after(8)),
    Case("dated_early", DOUBT, last(NOISE, injected=later(72)), last(NOISE, injected=later(48))),
    Case("dates_of_two_years", DOUBT, cells(verified_on=DAY + 301), cells(verified_on=DAY + 300), "10.03.2026"),
    Case("dates_of_two_years", DOUBT, last(TRIAL, injected=later(-24 * 365)), last(TRIAL, injected=later(-24 * 290))),
    Case("dates_apart", REMARK, cells(verified_on=DAY + 32), cells(verified_on=DAY + 31)),
    Case("dates_apart", REMARK, cells(verified_on=DAY + 300), cells(verified_on=DAY + 301)),
    Case("time_unit", FAULT, stored(timeunit="min"), stored(timeunit="s")),
    Case("runs_time", DOUBT, every(SERIES, time=7.9), every(SERIES, time=8.1), "на 7,9 с"),
    Case(
        "runs_time", DOUBT, every(SERIES, time=7201.0), every(SERIES, time=7199.0), given=every(SERIES, kind="pasted")
    ),
    Case("runs_time", DOUBT, every(SERIES, dt_s=4.0), every(SERIES, dt_s=3.9), "шаг записи 4 с"),
    Case("runs_time", DOUBT, paused(23), paused(25), "через 23 с"),
]


@each_of(CASES)
def test_a_rule_fires_on_its_slip_and_not_beside_it(case):
    case.check()
