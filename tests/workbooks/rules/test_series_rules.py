"""The rules about the runs of a series."""

from dataclasses import replace

from pyfuncs.header import Header
from pyfuncs.layers import REVIEWED, STRAY_PEAK
from pyfuncs.peaks import State
from pyfuncs.typed import NO
from tests.support.evidence import (
    DOUBT,
    FAULT,
    GAS,
    REMARK,
    REPEAT,
    SERIES,
    TRIAL,
    Case,
    cells,
    each_of,
    every,
    evidence,
    last,
    only,
    rule_named,
)

ALL_COUNT = ("dionex-ics", "dionex-ultimate-3000", "shimadzu-i-series")
SINGLE = (*GAS, *ALL_COUNT)
STRAY = {"time": None, "properties": ((STRAY_PEAK, 71.0),)}


def like(role, other, place, **changes):
    """The role's last run becomes a copy of another."""

    def step(book):
        book.runs[role][-1] = replace(book.runs[other][place], **changes)

    return step


def as_first_series(book):
    book.runs[REPEAT] = [replace(run, seed=run.seed + 500) for run in book.runs[SERIES]]


def row_deleted(role):
    return lambda book: book.numbers[role].pop()


def pointed(role, number):
    """The second row's layer is typed over."""

    def step(book):
        book.numbers[role][1] = number(book.numbers[role])

    return step


def of_peaks(role):
    key, named = role.key, role.words.format(1)[:-1]
    for name, state in (("clipped", State.CLIPPED), ("cut", State.CUT), ("coarse", State.COARSE)):
        yield Case(f"{key}_{name}", FAULT, last(role, state=state), last(role, state=state, mark=NO), named)
    yield Case(f"{key}_stray", FAULT, last(role, **STRAY), last(role, **STRAY, mark=NO))
    yield Case(f"{key}_no_peak", FAULT, last(role, time=None), last(role, time=None, mark=NO), among=ALL_COUNT)
    pasted = [cells(pasted_numbers=3), last(role, time=None, typed=(("time", 60.0), ("height", 5e3), ("area", 2e4)))]
    yield Case(f"{key}_no_peak", FAULT, [], last(role, kind="pasted"), given=pasted)
    yield Case(f"{key}_copy", FAULT, like(role, role, -2), like(role, role, -2, seed=999))
    yield Case(f"{key}_copy", FAULT, like(role, SERIES, 0), like(role, SERIES, 0, mark=NO))
    exported = like(role, role, -2, seed=999, format="table")
    yield Case(f"{key}_copy", FAULT, exported, [exported, last(role, injected=None)])
    # One area in ten that is 5 % off gives an RSD of 1.6 %. One twice as large breaks the limit of the change too.
    yield Case(f"{key}_left_out", DOUBT, last(role, area=40.0, mark=NO), last(role, area=21.0, mark=NO), named)


def of_rows(role):
    key = role.key
    yield Case(f"{key}_mark", FAULT, last(role, mark="+"), last(role, mark=" Нет"))
    yield Case(f"{key}_mark", FAULT, last(role, mark=None), last(role, mark=None, time=None))
    enough, short = only(role, lambda book: book.plan.least), only(role, lambda book: book.plan.least - 1)
    yield Case(f"{key}_short", FAULT, short, enough, role.heading)
    yield Case(f"{key}_short", FAULT, only(role, 1), only(role, 0), "учтено измерений — 1")
    yield Case(f"{key}_row_lost", FAULT, row_deleted(role), only(role, 3), "пропала строка")
    yield Case(f"{key}_row_lost", FAULT, last(role, typed=(("area", None),)), last(role, time=None), "стёрто")
    yield Case(f"{key}_row_lost", FAULT, pointed(role, lambda numbers: numbers[0]), [], "дважды")
    yield Case(f"{key}_row_lost", FAULT, pointed(role, lambda _numbers: 90), [], "пропала строка")
    for kind in ("results", "pasted"):
        table, same = every(role, kind=kind), every(role, area=20.0)
        yield Case(f"{key}_no_scatter", FAULT, same, [same, last(role, area=20.001)], given=table)
        yield Case(f"{key}_same_rows", DOUBT, like(role, role, -2), like(role, role, -2, area=20.001), given=table)
    yield Case(f"{key}_no_scatter", FAULT, every(role, typed=(("area", 1.0),)), every(role, area=20.0))
    yield Case(f"{key}_no_scatter", FAULT, every(role, area=20.0), every(role, time=60.0), given=table)
    yield Case(f"{key}_same_rows", DOUBT, [], every(role, area=20.0), given=[table, like(role, role, -2)])


def of_likeness(role):
    signal, sample = f"{role.key}_other_signal", f"{role.key}_other_sample"
    yield Case(signal, DOUBT, last(role, channel="B"), last(role, channel="a"), "канал «B» против «A»")
    yield Case(signal, DOUBT, last(role, channel="B"), last(role, channel="B", format="table"))
    yield Case(signal, DOUBT, last(role, noise=0.009), last(role, noise=0.006), "шум")
    yield Case(signal, DOUBT, last(role, noise=0.006), [], "шум", last(role, level=55.0))
    yield Case(signal, DOUBT, last(role, dt_s=0.32), last(role, dt_s=0.28), "шаг")
    for trait, usual, odd, near in (
        ("длина волны", Header(wavelength_nm=254), Header(wavelength_nm=250), Header()),
        ("прибор", Header(instrument="LC-1"), Header(instrument="LC-2"), Header(instrument="lc 1")),
        ("объём", Header(5), Header(20), Header(5.05)),
    ):
        rule = sample if trait == "объём" else signal
        yield Case(rule, DOUBT, last(role, header=odd), last(role, header=near), trait, every(role, header=usual))
    for usual, odd, near in (("кофеин 1", "антрацен", "Кофеин, повтор"), ("std 10 mg/l", "std 20 mg/l", "std 2")):
        yield Case(sample, DOUBT, last(role, sample=odd), last(role, sample=near), "проба", every(role, sample=usual))
    yield Case(sample, DOUBT, last(role, width=8.1), last(role, width=7.9), "полуширина")
    yield Case(sample, DOUBT, last(role, time=76.0), last(role, time=74.0), "время")
    yield Case(sample, DOUBT, last(role, area=61.0), last(role, area=59.0), "площадь")
    yield Case(sample, DOUBT, last(role, area=6.5), last(role, area=6.8))
    yield Case(sample, DOUBT, last(role, area=-20.0), every(role, area=lambda run: -run.area))
    yield Case(sample, DOUBT, last(role, area=0.0), last(role, area=0.0, mark=NO), given=every(role, kind="pasted"))


def of_integration(role, among=()):
    """One area in ten that is 10 % off gives an RSD of 3.1 %, against a limit of 2 %."""
    return Case(f"{role.key}_integration", DOUBT, last(role, other_area=22.0), last(role, other_area=21.0), among=among)


def corrected(role, action, part=slice(None)):
    def step(book):
        runs = book.runs[role]
        for place in range(len(runs))[part]:
            runs[place] = replace(runs[place], state=State.MANUAL, properties=((REVIEWED, True),))
            book.record.note(action, book.numbers[role][place], time_s=runs[place].time)

    return step


CASES = [
    *(case for role in (SERIES, REPEAT) for cases in (of_peaks, of_rows, of_likeness) for case in cases(role)),
    of_integration(SERIES),
    of_integration(REPEAT, GAS),
    Case(
        "series_integration", DOUBT, last(SERIES, area=22.0, other_area=20.0), last(SERIES, area=22.0, other_area=23.0)
    ),
    Case("series_left_out", DOUBT, last(SERIES, area=22.0, mark=NO), last(SERIES, area=22.0), "ОСКО"),
    Case(
        "series_left_out",
        DOUBT,
        [],
        cells(kept_runs=9),
        given=last(SERIES, **STRAY, mark=NO),
        among=("stb-1287", "dionex-ics"),
    ),
    Case(
        "repeat_left_out",
        DOUBT,
        last(REPEAT, area=32.0, mark=NO),
        last(REPEAT, area=28.0, mark=NO),
        "Изменение",
        cells(norm_repeat_rsd_area=None),
    ),
    Case(
        "repeat_is_series", FAULT, [], last(REPEAT, area=20.001), given=[every(SERIES, kind="results"), as_first_series]
    ),
    Case("repeat_unlike", DOUBT, every(REPEAT, area=62.0), every(REPEAT, area=58.0), "площадь"),
    Case("repeat_unlike", DOUBT, every(REPEAT, area=0.0), every(REPEAT, area=7.0), given=every(REPEAT, kind="pasted")),
    Case("repeat_unlike", DOUBT, every(REPEAT, channel="B"), every(REPEAT, channel="signal"), "канал"),
    Case("repeat_unlike", DOUBT, every(REPEAT, noise=0.009), every(REPEAT, noise=0.006), "шум"),
    Case("repeat_unlike", DOUBT, every(REPEAT, width=1.9), every(REPEAT, level=6000.0), "полуширина"),
    Case(
        "repeat_unlike",
        DOUBT,
        every(REPEAT, sample="толуол"),
        every(REPEAT, sample="через 48 часов"),
        "проба",
        every(SERIES, sample="гептан"),
    ),
    Case("repeat_same_rows", DOUBT, like(REPEAT, SERIES, -2, kind="pasted"), last(REPEAT, kind="pasted")),
    *(
        Case(
            "runs_time",
            DOUBT,
            every(role, area=area),
            [],
            "делённая на высоту",
            [every(role, kind=kind), width],
            SINGLE,
        )
        for role in (SERIES, REPEAT)
        for area in (1200.0, 0.333)
        for kind, width in (("results", cells()), ("pasted", cells()), ("pasted", cells(trial_half_width="")))
    ),
    Case("runs_typed", REMARK, last(REPEAT, typed=(("area", 20001.0),)), last(REPEAT, kind="pasted"), "повтор №"),
    Case("runs_tabled", REMARK, last(SERIES, kind="results"), last(SERIES, typed=(("area", 20001.0),))),
    Case("runs_tabled", REMARK, last(REPEAT, kind="pasted"), only(REPEAT, 0)),
    Case("runs_dropped", REMARK, last(SERIES, mark=NO), [last(SERIES, mark=NO), cells(kept_runs=9)]),
    Case("reviewed", REMARK, last(REPEAT, properties=((REVIEWED, True),)), []),
    Case("reviewed", REMARK, last(TRIAL, properties=((REVIEWED, True),)), []),
    Case("fused", REMARK, last(SERIES, state=State.FUSED), last(SERIES, state=State.FUSED, mark=NO)),
    Case("fused", REMARK, last(SERIES, state=State.STEP), [], "на ступени"),
    Case("reviewed", REMARK, corrected(SERIES, "split_peak", slice(-1, None)), [], "а в 1 из"),
    Case(
        "repeat_unlike",
        DOUBT,
        [],
        corrected(REPEAT, "split_peak"),
        "только в одной серии: перпендикуляр",
        [corrected(SERIES, "split_peak"), corrected(SERIES, "baseline"), corrected(REPEAT, "baseline")],
    ),
    Case("pasted_text", FAULT, cells(pasted_texts=1), cells(pasted_numbers=3)),
]


def test_a_run_left_out_voids_only_the_checks_that_it_would_turn():
    finding = rule_named("stb-1287", "series_left_out").apply(evidence("stb-1287", last(SERIES, area=22.0, mark=NO)))
    assert list(finding.voids) == ["rsd_area"]


def test_a_finding_names_every_trait_so_that_one_reason_hides_no_other():
    found = rule_named("stb-1287", "repeat_unlike").apply(evidence("stb-1287", every(REPEAT, channel="B", area=70.0)))
    assert "канал" in found.text
    assert "площадь" in found.text


@each_of(CASES)
def test_a_rule_fires_on_its_slip_and_not_beside_it(case):
    case.check()
