"""The rules about the baseline, and about how its noise was taken."""

from pyfuncs.filters import Smoothing
from pyfuncs.header import Header
from pyfuncs.history import Past, add_to_history
from pyfuncs.rules.evidence import Edit, EditKind
from tests.support.evidence import (
    DOUBT,
    FAULT,
    GAS,
    LIQUID,
    NOISE,
    REMARK,
    SERIES,
    Case,
    cells,
    each_of,
    edited,
    every,
    last,
)
from xladdin.commands.verdict.measured import Measured

WINDOWED = ("dionex-ics", "dionex-ultimate-3000", "shimadzu-i-series")
COMPARED, SHIMADZU = (*GAS, *WINDOWED), WINDOWED[2:]
ONE_RATE = COMPARED[:-1]
NO_LIMITS = cells(norm_noise="не нормируется", norm_drift=None)


def baseline(**changes):
    return last(NOISE, **changes)


def window(more_s):
    """Against the procedure's own."""
    return cells(used_window=lambda book: book.baseline.window_s + more_s)


def smoothed(book):
    book.record.smoothing = Smoothing.parse("gaussian:5")


def mass_detector(book):
    book.cells["detector"] = next(x.name for x in book.form.procedure.detectors if x.signal_to_noise == "rms")


def typed(name):
    return edited(Edit(EditKind.TYPED, name, cell="Опробование!C9"))


# The baseline lasts 1000 s at 0.2 s, with a deviation of 0.001 mV about 10 mV. The control peak is 5 mV tall.
OF_THE_RECORDING = [
    Case("fragment_outside", FAULT, cells(used_end=1001.5), cells(used_end=1000.9), "0–1000 с"),
    Case("fragment_outside", FAULT, cells(used_begin=-1.5), cells(used_begin=-0.9)),
    Case("no_noise", FAULT, cells(noise=0), cells(noise=1e-15)),
    Case("no_noise", FAULT, cells(noise=-1), cells(noise="")),
    Case("baseline_frozen", FAULT, baseline(flat=(300, 410)), baseline(flat=(300, 400))),
    Case("baseline_frozen", FAULT, [], cells(used_begin=400), given=baseline(flat=(300, 410))),
    Case("window_tiny", FAULT, cells(used_window=0.48), cells(used_window=0.52)),
    Case("window_sparse", REMARK, cells(used_window=1.8), cells(used_window=2)),
    Case("baseline_is_a_run", FAULT, baseline(time=60.0, height=0.26), baseline(time=60.0, height=0.24), "на 60 с"),
    Case("baseline_is_a_run", FAULT, cells(used_begin=59), cells(used_begin=61), given=baseline(time=60.0)),
    Case("baseline_is_a_run", FAULT, baseline(noise=0.04), baseline(noise=0.06), given=baseline(time=60.0, height=1.0)),
    Case("baseline_frozen", FAULT, baseline(floor=9.9985), baseline(floor=9.997), "срезан"),
    Case("baseline_has_a_peak", DOUBT, baseline(bump=(0.012, 492, 504)), baseline(bump=(0.007, 492, 504)), "около 49"),
    Case("baseline_has_a_peak", DOUBT, baseline(bump=(-0.012, 492, 504)), baseline(bump=(0.5, 499.9, 500.3))),
    Case("baseline_has_a_peak", DOUBT, baseline(bump=(0.006, 500, 2000)), baseline(bump=(0.004, 500, 2000)), "скачок"),
    Case("baseline_has_a_peak", DOUBT, baseline(bump=(0.05, 0, 0.1)), baseline(bump=(0.005, 0, 0.1)), "около 0 с"),
    Case("baseline_has_a_peak", DOUBT, baseline(bump=(-0.05, 999, 2000)), [], "около 1000 с"),
    # A step of 0.004 mV in 1000 s tilts the drift by 0.022 mV/h.
    Case(
        "baseline_has_a_peak",
        DOUBT,
        cells(norm_drift=0.035),
        cells(norm_drift=0.05),
        given=baseline(bump=(0.004, 500, 2000)),
    ),
    Case(
        "baseline_has_a_peak", DOUBT, cells(used_begin=400), cells(used_begin=510), given=baseline(bump=(1, 500, 2000))
    ),
    Case("baseline_has_a_peak", DOUBT, baseline(bump=(1.6, 499.9, 500.1)), baseline(bump=(1.4, 499.9, 500.1))),
    Case("baseline_has_a_peak", DOUBT, [], baseline(time=60.0), given=baseline(bump=(2, 495, 505))),
    Case(
        "baseline_has_a_peak",
        DOUBT,
        [],
        cells(spike_time=500),
        given=baseline(bump=(2, 499.9, 500.1)),
        among=("dionex-ics",),
    ),
    Case("baseline_time", DOUBT, baseline(dt_s=4.0), baseline(dt_s=3.9), "с шагом 4 с"),
    Case("baseline_time", DOUBT, baseline(dt_s=3.0, length_s=43500), baseline(dt_s=3.0, length_s=43200)),
    Case(
        "baseline_short",
        FAULT,
        cells(value_baseline_length=29),
        cells(value_baseline_length=30),
        "вместо 30",
        cells(norm_baseline_length=30),
    ),
    Case("baseline_short", FAULT, [], cells(noise=""), given=cells(norm_baseline_length=30)),
]

# A run's quietest windows show about 0.8 of its deviation.
AGAINST_THE_RUNS = [
    Case("baseline_quiet", DOUBT, baseline(noise=0.001 / 6), baseline(noise=0.001 / 4), among=COMPARED),
    Case("baseline_quiet", DOUBT, [], NO_LIMITS, given=baseline(noise=1e-4), among=COMPARED),
    Case("baseline_quiet", DOUBT, [], cells(noise_factor=10), given=baseline(noise=1e-4), among=WINDOWED),
    Case("baseline_quiet", DOUBT, baseline(noise=0.001 / 3), [], given=baseline(level=0.1), among=GAS),
    Case("baseline_quiet", DOUBT, baseline(noise=1e-4), baseline(noise=0.001 / 3, level=0.1), among=WINDOWED),
    Case(
        "baseline_quiet",
        DOUBT,
        baseline(noise=0.02),
        baseline(noise=0.008),
        given=cells(value_noise=0.08),
        among=COMPARED,
    ),
    Case("baseline_quiet", DOUBT, cells(value_noise=0.08), [], given=baseline(noise=0.02), among=COMPARED),
    Case("baseline_quiet", DOUBT, [], baseline(dt_s=1.0), given=baseline(noise=1e-4), among=SHIMADZU),
    Case("baseline_quiet", DOUBT, [], cells(detector="Coulochem"), given=baseline(noise=1e-5), among=WINDOWED[1:2]),
    Case("baseline_rate", DOUBT, baseline(dt_s=1.6), baseline(dt_s=1.0), among=SHIMADZU),
    Case(
        "baseline_channel",
        DOUBT,
        baseline(header=Header(wavelength_nm=280)),
        baseline(header=Header(wavelength_nm=254)),
        "длина волны",
        every(SERIES, header=Header(wavelength_nm=254)),
        COMPARED,
    ),
    Case(
        "baseline_channel",
        DOUBT,
        baseline(channel="FID2B"),
        baseline(channel="Нулевая линия"),
        given=[baseline(format="table"), every(SERIES, format="table", channel="FID1A")],
        among=COMPARED,
    ),
    Case("baseline_rate", DOUBT, baseline(dt_s=0.32), baseline(dt_s=0.28), among=ONE_RATE),
    Case("baseline_rate", DOUBT, baseline(dt_s=4.0), baseline(dt_s=3.8), given=baseline(noise=0.02), among=ONE_RATE),
    Case("baseline_channel", DOUBT, baseline(channel="B"), baseline(channel="a"), "«B»", among=COMPARED),
    Case(
        "baseline_channel",
        DOUBT,
        [],
        [baseline(format="table"), every(SERIES, format="table")],
        given=baseline(channel="шум"),
        among=COMPARED,
    ),
]

OF_THE_METHOD = [
    Case("noise_type", DOUBT, cells(used_noise_type=2), cells(used_noise_type=3), "СКО", among=GAS),
    Case("noise_type", FAULT, cells(used_noise_type=2), [], among=LIQUID),
    Case("window_short", DOUBT, cells(used_window=1.9), cells(used_window=2), "1,9 с", among=GAS),
    Case("window_short", DOUBT, [], cells(used_noise_type=3), given=cells(used_window=1), among=GAS),
    Case("window_short", FAULT, window(-1), window(0), given=cells(used_noise_type=1), among=LIQUID),
    Case("window_short", FAULT, cells(used_step=41), cells(used_step=40), given=cells(used_window=40), among=WINDOWED),
    Case("window_short", FAULT, [], cells(used_noise_type=11), given=window(-1), among=WINDOWED),
    Case("window_short", DOUBT, cells(used_step=4.1), cells(used_step=4), "шаг", cells(used_noise_type=1), GAS),
    Case(
        "window_short", DOUBT, cells(used_noise_type=1), cells(used_noise_type=4), given=cells(used_step=9), among=GAS
    ),
    Case(
        "window_short",
        DOUBT,
        cells(used_window=600, used_step=600),
        cells(used_window=480, used_step=480),
        "последние 400 с",
        cells(used_noise_type=1),
        GAS,
    ),
    Case("window_long", DOUBT, window(1), window(0)),
    Case("window_typed", REMARK, cells(noise_window=2.5), cells(noise_step=2.5), "2,5 с"),
    Case("stb_noise_fails", REMARK, cells(stb_noise=0.0101), cells(stb_noise=0.0099)),
    Case("stb_noise_fails", REMARK, [], cells(norm_noise=0.003), given=cells(stb_noise=0.02)),
    Case("spike", REMARK, cells(spike_time=412.4), cells(spike_time=""), "на 412 с"),
    Case("slid", REMARK, cells(slide_s=60), cells(slide_s=0)),
    Case("noise_typed", REMARK, typed("noise"), typed("drift")),
    Case("drift_typed", REMARK, typed("drift"), typed("noise")),
    Case("filter", FAULT, smoothed, []),
    Case("filter", FAULT, smoothed, [], given=mass_detector, among=("shimadzu-i-series",)),
    Case("ratio_typed", REMARK, mass_detector, [], given=cells(signal_to_noise=500)),
    Case("filter_uneven", FAULT, baseline(dt_s=0.212), baseline(dt_s=0.208), given=smoothed),
    Case("filter_uneven", FAULT, smoothed, [], given=baseline(dt_s=0.1)),
    Case("filter_wide", FAULT, cells(trial_half_width=1.9), cells(trial_half_width=2.1), given=smoothed),
]


def last_year(serial="", day="01.03.2025"):
    def step(book):
        fingerprint = Measured(list(book.evidence().record.layers.values())[1:2]).fingerprint
        add_to_history(book.record, Past(day, "годен", serial, "", {}, fingerprint))

    return step


OF_OTHER_YEARS = [
    Case("recording_reused", FAULT, [], baseline(seed=4), "нулевой сигнал: эти данные", last_year()),
    Case("recording_reused", FAULT, baseline(level=0.0), baseline(noise=0.002), "01.03.2025", last_year()),
    Case("recording_reused", FAULT, cells(serial="8"), cells(serial="7"), "№ 7", last_year("7", "12.03.2026")),
]

CASES = [*OF_OTHER_YEARS, *OF_THE_RECORDING, *AGAINST_THE_RUNS, *OF_THE_METHOD]


@each_of(CASES)
def test_a_rule_fires_on_its_slip_and_not_beside_it(case):
    case.check()
