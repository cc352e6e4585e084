"""The rules about what was typed: inputs, limits, the sample, and changes to the workbook itself."""

from pyfuncs.functions import CellError
from pyfuncs.header import Header
from pyfuncs.history import Past, add_to_history
from pyfuncs.layers import LONGEST_SCAN_STEP
from pyfuncs.peaks import State
from pyfuncs.rules.evidence import Edit, EditKind
from pyfuncs.typed import NO
from tests.support.evidence import (
    DAY,
    DOUBT,
    FAULT,
    GAS,
    LIQUID,
    NOISE,
    REMARK,
    REPEAT,
    SERIES,
    TRIAL,
    Case,
    cells,
    each_of,
    edited,
    every,
    evidence,
    last,
    rule_named,
    stored,
)
from workbooks.vocabulary import BY_OWN_METHOD, NOT_LIMITED, PERIODIC, PRIMARY

OWN_METHOD = cells(route=BY_OWN_METHOD)
BY_TRIAL = ("dionex-ultimate-3000",)
BY_HEIGHT = cells(norm_detection_limit=1e-9)
RATIO = ("dionex-ultimate-3000", "shimadzu-i-series")


def stating(volume_ul):
    return every(SERIES, header=Header(volume_ul))


def sample(key, times, is_typed=True):
    """So many times the procedure's own."""

    def step(book):
        value = times * getattr(book.setup.conditions, key)
        book.cells |= {f"used_{key}": value, key: value if is_typed else None}

    return step


def relabelled(label):
    return lambda book: book.labels.update(peak_window=label or book.form.inputs["detector"].label)


def words(*given):
    return lambda book: setattr(book, "words", given)


def edit(kind, name="norm_noise"):
    return edited(Edit(kind, name, cell="Расчёт!D7", theirs="5", ours="3"))


def last_year(key, value, unit, serial="17"):
    def step(book):
        book.cells["serial"] = "17"
        add_to_history(
            book.record, Past("10.03.2025", "", serial, book.setup.detector.name, {key: (value, None, unit)})
        )

    return step


def trial(times):
    return cells(trial_height=5000 * times)


OF_INPUTS = [
    Case("wrong_input", FAULT, cells(peak_window="пять"), cells(peak_window=5), "нужно число"),
    Case("wrong_input", FAULT, cells(noise_window=0), cells(noise_window=0.1)),
    Case("wrong_input", FAULT, cells(noise_window=46143), cells(noise_window=1.5), "стало датой"),
    Case("wrong_input", FAULT, cells(selection="все"), cells(limit_rsd_area="все"), "из списка"),
    Case("wrong_input", FAULT, cells(noise_end=next(iter(CellError))), cells(noise_end=None), "удалена"),
    Case("wrong_limit", FAULT, cells(limit_noise="3 кг"), cells(limit_noise="3 мкВ")),
    Case("wrong_limit", FAULT, cells(limit_rsd_area=-1), cells(limit_rsd_area=NOT_LIMITED)),
    Case("wrong_limit", FAULT, cells(stated_noise="5e-6 е.о.п."), cells(stated_noise=NOT_LIMITED), "не переводится"),
    Case("no_detector", FAULT, cells(detector=None), []),
    Case("conditions", FAULT, cells(missed_humidity=1), [], "— 95,5", cells(value_humidity=95.5)),
    Case("conditions", FAULT, cells(missed_air_temperature=next(iter(CellError))), []),
    Case("no_ranges", REMARK, [], cells(humidity_max=80), given=cells(humidity=50)),
    Case("no_ranges", REMARK, cells(voltage=220), []),
    Case(
        "standard_expired",
        DOUBT,
        cells(standard_1_until=DAY + 1),
        cells(standard_1_until=DAY + 2),
        "ГСО 1",
        cells(standard_1="ГСО 1"),
    ),
    Case("standard_expired", DOUBT, cells(etalon_1_until="до мая"), cells(etalon_1_until=None)),
    Case(
        "method_not_periodic",
        FAULT,
        cells(verification_kind=PRIMARY),
        cells(verification_kind=PERIODIC),
        given=OWN_METHOD,
    ),
    Case("method_not_periodic", FAULT, OWN_METHOD, [], given=cells(verification_kind=PRIMARY)),
    Case("no_method", FAULT, [], cells(method_document="ФР.1.31"), given=OWN_METHOD),
    Case("no_method", FAULT, OWN_METHOD, []),
]

# The noise is 0.004 and the drift 0.02.
OF_LIMITS = [
    Case("far_limit", DOUBT, cells(norm_noise=1.21), cells(norm_noise=1.19), "при норме 1,21"),
    Case("far_limit", DOUBT, cells(norm_noise=1.3e-5), cells(norm_noise=1.4e-5)),
    Case("far_limit", DOUBT, cells(norm_drift=121), cells(norm_drift=119, value_drift=1e-9)),
    Case("far_limit", DOUBT, cells(value_drift=0.0031), cells(value_drift=0.0029), given=cells(norm_drift=1e-5)),
    Case(
        "far_limit",
        DOUBT,
        cells(norm_detection_limit=301),
        cells(norm_detection_limit=299, norm_rsd_time=99),
        given=cells(value_detection_limit=1),
        among=("stb-1287", *RATIO),
    ),
    Case(
        "looser",
        FAULT,
        cells(limit_rsd_area=1.01, norm_rsd_area=1.01),
        cells(limit_rsd_area=1, norm_rsd_area=1),
        "площади",
        cells(stated_rsd_area=1),
    ),
    Case(
        "looser",
        FAULT,
        cells(stated_noise=0.01),
        cells(stated_noise=NOT_LIMITED),
        given=cells(limit_noise=NOT_LIMITED, norm_noise=NOT_LIMITED),
    ),
    Case(
        "looser",
        FAULT,
        cells(limit_signal_to_noise=499, norm_signal_to_noise=499),
        cells(limit_signal_to_noise=501, norm_signal_to_noise=501),
        given=cells(stated_signal_to_noise=500),
        among=RATIO,
    ),
    Case("limits_typed", REMARK, cells(limit_drift=0.1), []),
    Case("own_procedure", REMARK, cells(xlchrom_own_procedure=1), []),
    Case("unlike_last_year", REMARK, last_year("noise", 41, "мкВ"), last_year("noise", 39, "мкВ")),
    Case("unlike_last_year", REMARK, last_year("noise", 1e-4, "мВ"), last_year("noise", 1e-4, "мВ", serial="18")),
    Case("unlike_last_year", REMARK, last_year("drift", 0.3, "мВ/ч"), last_year("drift", 0.001, "мВ/ч")),
]

OF_THE_SAMPLE = [
    Case("volume_large", DOUBT, cells(volume=20.5), cells(volume=20), "20,5 см³"),
    Case("other_detector", DOUBT, every(SERIES, channel="TCD1B"), every(SERIES, channel="FID1A"), "TCD1B", among=GAS),
    Case("solution_far", FAULT, sample("concentration", 2.1, False), sample("concentration", 1.9, False)),
    Case("solution_far", FAULT, sample("concentration", 0.4, False), sample("concentration", 0.4)),
    Case("sample_units", FAULT, sample("volume", 201), sample("volume", 199), "объём"),
    Case("sample_units", FAULT, sample("flow", 1 / 201), sample("flow", 1 / 199)),
    Case("sample_units", FAULT, cells(used_concentration=""), []),
    Case("sample_far", DOUBT, sample("volume", 4.1), sample("volume", 3.9), among=RATIO),
    Case("sample_far", DOUBT, sample("concentration", 199), sample("concentration", 201), among=RATIO),
    Case("sample_changed", REMARK, sample("flow", 1.01), sample("flow", 1)),
    Case("sample_changed", REMARK, sample("concentration", 1.11, False), sample("concentration", 1.09, False)),
    Case("no_conditions", FAULT, [], cells(detector=None), given=cells(condition_set=9)),
    Case("no_conditions", FAULT, cells(condition_set=9), cells(condition_set=1)),
]

OF_PEAKS_AND_UNITS = [
    Case("trial_spoilt", FAULT, last(TRIAL, state=State.CLIPPED), last(TRIAL, state=State.FUSED)),
    Case("trial_spoilt", FAULT, last(TRIAL, state=State.CUT, stand_in=True), [], among=RATIO),
    Case("trial_far", DOUBT, trial(1.52), trial(1.48), given=BY_HEIGHT, among=BY_TRIAL),
    Case("trial_far", DOUBT, trial(1 / 1.52), trial(1 / 1.48), given=BY_HEIGHT, among=BY_TRIAL),
    Case("trial_far", DOUBT, BY_HEIGHT, [], given=trial(2), among=BY_TRIAL),
    Case("trial_far", DOUBT, trial(2), trial(1), given=[BY_HEIGHT, last(TRIAL, kind="results")], among=BY_TRIAL),
    Case(
        "trial_far",
        DOUBT,
        trial(2),
        cells(trial_height=""),
        given=[BY_HEIGHT, last(TRIAL, kind="pasted")],
        among=BY_TRIAL,
    ),
    # A trial run 1.3 times too tall matters where the detection limit is only 1.25 times under its own.
    Case(
        "trial_far",
        DOUBT,
        cells(value_detection_limit=8e-10),
        cells(value_detection_limit=7e-10),
        given=[BY_HEIGHT, trial(1.3)],
        among=BY_TRIAL,
    ),
    Case("trial_far", DOUBT, trial(20), trial(1.1), "высота", cells(norm_signal_to_noise=250), RATIO),
    Case("trial_far", DOUBT, cells(trial_half_width=0.5), cells(trial_half_width=2.8), "полуширина", among=GAS),
    Case("trial_far", DOUBT, cells(trial_half_width=6.1), cells(trial_half_width=5.9), among=GAS),
    Case("trial_far", DOUBT, last(TRIAL, channel="B"), trial(2.9), "канал", among=GAS),
    Case("trial_far", DOUBT, last(TRIAL, noise=1e-4), last(TRIAL, noise=5e-4), "шум", among=GAS),
    Case(
        "far_limit",
        DOUBT,
        cells(volume=20),
        [],
        given=cells(value_detection_limit=1e-12, norm_detection_limit=5e-8, stated_detection_limit=5e-8),
        among=BY_TRIAL,
    ),
    Case(
        "other_detector",
        DOUBT,
        every(SERIES, channel="RID-20A"),
        every(SERIES, channel="UV_VIS_1"),
        among=("dionex-ultimate-3000", "milichrom-a02", "shimadzu-i-series"),
    ),
    *(
        Case(
            "other_detector",
            DOUBT,
            every(SERIES, channel=theirs),
            every(SERIES, channel=ours),
            "режимом для пиков: m/z 321",
            cells(detector="LCMS-2020", mode=mode),
            ("shimadzu-i-series",),
        )
        for theirs, ours, mode in (
            ("TIC", "m/z 321.2", None),
            ("m/z 152", "A", None),
            ("m/z 322", "m/z 321", "321 m/z"),
        )
    ),
    Case(
        "other_detector",
        DOUBT,
        [],
        cells(detector="ED"),
        given=[cells(detector="VWD"), every(NOISE, channel="RI_1")],
        among=("dionex-ics",),
    ),
    Case(
        "sample_far",
        DOUBT,
        every(SERIES, sample="антрацен 10 мг/л"),
        every(SERIES, sample="антрацен 1,1 мкг/мл"),
        "проба названа",
        cells(used_concentration=1),
        BY_TRIAL,
    ),
    Case("trial_unlike", REMARK, trial(1.22), trial(1.18), given=BY_HEIGHT),
    Case("trial_unlike", REMARK, trial(1.48), trial(1.52), given=BY_HEIGHT),
    Case("sample_far", DOUBT, stating(20), stating(5), "объём 20 мкл, а в протоколе 5", cells(used_volume=5), LIQUID),
    Case("sample_far", DOUBT, stating(2), stating(1), "объём 2 мкл", cells(volume=0.001), GAS),
    Case("sample_far", DOUBT, stating(1000), stating(1), given=cells(volume=0.25), among=GAS),
    *(
        Case(
            "other_detector",
            DOUBT,
            every(role, channel=theirs),
            every(role, channel=ours),
            theirs,
            cells(detector="ЭЗД"),
            GAS,
        )
        for role, theirs, ours in (
            (SERIES, "ПИД-1", "ЭЗД-1"),
            (NOISE, "FrontFID", "µECD"),
            (TRIAL, "Катарометр", "Канал 2"),
        )
    ),
    Case("trial_typed", REMARK, edit(EditKind.TYPED, "trial_height"), edit(EditKind.TYPED, "noise")),
    Case("half_width_typed", REMARK, cells(half_width=4), cells(half_width=5)),
    Case("peak_twice", FAULT, cells(peak_name="Пирен", peak_name_3="пирен"), cells(peak_name="Пирен"), "«пирен»"),
    Case("window_changed", FAULT, cells(peak_window=7), [cells(peak_window=7), stored(peakwindow=7.0)]),
    Case("mixed_units", FAULT, last(REPEAT, unit="pA"), last(REPEAT, unit="pA", mark=NO), "повтор №"),
    Case("mixed_units", FAULT, last(NOISE, unit="V"), last(NOISE, unit="мВ"), "нулевой сигнал"),
    Case("uneven_scans", REMARK, last(NOISE, properties=((LONGEST_SCAN_STEP, 0.3),)), [], "до 0,3"),
    Case("untried_format", REMARK, last(NOISE, format="thermo-raw"), last(NOISE, format="waters-raw"), "Thermo"),
    Case("unconverted", FAULT, cells(needs_factor=1, printed_unit="е.о.п."), [], "«мВ» не переводится в «е.о.п.»"),
    Case("factor_typed", REMARK, cells(unit_factor=2, noise_factor=2), cells(unit_factor=2)),
    Case("range_typed", REMARK, cells(peak_range=2), []),
]

OF_THE_BOOK = [
    Case("inputs_sorted", FAULT, relabelled(None), relabelled("Наше название")),
    Case("cell_lost", FAULT, words("годен", "Годен"), words("годен", "негоден")),
    Case("cell_lost", FAULT, words("годен", None), []),
    Case(
        "reasons_long",
        FAULT,
        cells(reason_far_limit="я" * 1501),
        cells(reason_far_limit="я" * 1500),
        given=cells(reason_runs_time="я" * 2000),
    ),
    Case("unapplied_edits", FAULT, cells(xlchrom_unapplied=1), []),
    Case("edited_checks", DOUBT, edit(EditKind.CHANGED), edit(EditKind.TYPED), "в Расчёт!D7 стоит 5"),
    Case("verdict_typed", FAULT, edit(EditKind.VERDICT), edit(EditKind.CHANGED), "Расчёт!D7"),
    Case("cell_lost", FAULT, edit(EditKind.LOST), edit(EditKind.CHANGED), "Расчёт!D7"),
    Case("edited_checks", DOUBT, edit(EditKind.OWN_CHECK), edit(EditKind.TYPED), "Расчёт!D7"),
    Case("cell_lost", FAULT, cells(xlchrom_edits="[{"), cells(xlchrom_edits="")),
    Case("edited", REMARK, edit(EditKind.TYPED, "series_mean_area"), edit(EditKind.TYPED, "noise"), "Расчёт!D7"),
    Case("edited", REMARK, edit(EditKind.VERDICT), edit(EditKind.LOST)),
]

CASES = [*OF_INPUTS, *OF_LIMITS, *OF_THE_SAMPLE, *OF_PEAKS_AND_UNITS, *OF_THE_BOOK]


def test_a_wrong_limit_leads_to_its_cell():
    finding = rule_named("stb-1287", "wrong_limit").apply(evidence("stb-1287", cells(limit_drift="много")))
    assert finding.cell == "limit_drift"


@each_of(CASES)
def test_a_rule_fires_on_its_slip_and_not_beside_it(case):
    case.check()
