"""Every function and mask of the manual's appendix А, through a workbook."""

import math
import re

import numpy as np
import pytest
from scipy import optimize, stats

from pyfuncs.functions import FUNCTIONS, CellError
from tests.support.books import column, formula_book, stored
from tests.support.jobs import named, write_run, xlchrom
from tests.support.reference import plain_noise
from tests.support.signals import AREA_PER_HEIGHT_WIDTH, gaussian, sampled, write_table

ENTERED = {
    4: "index", 8: "group", 16: "weight", 32: "temperature", 64: "density", 2048: "factor", 4096: "volume",
    8192: "mass", 16384: "molar", 32768: "titre", 65536: "molarity", 8388608: "extraction",
}  # fmt: skip
TAILING = stats.exponnorm(1.5, 200, 2)


def tailing_figures():
    """Apex, height, and the front and back of the width at each share of the height."""
    apex = optimize.minimize_scalar(lambda t: -TAILING.pdf(t), (195, 202, 210)).x

    def flanks(share):
        ends = [optimize.brentq(lambda t: TAILING.pdf(t) - share * TAILING.pdf(apex), apex, end) for end in (170, 260)]
        return apex - ends[0], ends[1] - apex

    return apex, TAILING.pdf(apex), {share: flanks(share) for share in (0.5, 0.1, 0.05)}


def test_all_26_masks(tmp_path):
    masks = [2**power for power in range(26)]
    calls = [f"PeakProperty(1,{index},{mask})" for index in (0, 1) for mask in masks]
    book = formula_book(tmp_path / "a.xlsx", calls)
    run = write_table(tmp_path / "run.csv", sampled(lambda t: gaussian(t, 100, 6) + 10 * TAILING.pdf(t), noise=1e-6))
    xlchrom("calc", book, "--load", f"1={run}", "--peak", "гептан@100")
    bare = dict(zip(masks, column(book, 26), strict=True))
    assert {mask for mask, value in bare.items() if value is CellError.NA} == {*ENTERED, 524288, 1048576}
    xlchrom("calc", book, "--property", "DeadTime=20", "--property", "1:ColumnLength=30")
    xlchrom("peaks", book, *(f"--data=1:гептан:{key}={mask}" for mask, key in ENTERED.items()))
    values = column(book, 52)
    first, second = (dict(zip(masks, part, strict=True)) for part in (values[:26], values[26:]))
    apex, height, flanks = tailing_figures()
    width, sigmas = sum(flanks[0.5]), 8 * math.log(2)
    effective = sigmas * (80 / 6) ** 2
    assert first.pop(1) == "гептан"
    assert 70 < first.pop(128) < 92
    assert 108 < first.pop(256) < 130
    assert first == pytest.approx(
        {mask: mask for mask in ENTERED}
        | {2: 100, 512: 6000 * AREA_PER_HEIGHT_WIDTH, 1024: 1000, 131072: 0, 262144: sigmas * (100 / 6) ** 2}
        | {524288: effective, 1048576: 30000 / effective, 2097152: 1, 33554432: 1, 4194304: 6}
        | {16777216: 1.18 * (apex - 100) / (6 + width)},
        rel=0.005,
    )
    wanted = {2: apex, 512: 10000, 1024: 10000 * height, 4194304: width, 262144: sigmas * (apex / width) ** 2}
    wanted |= {mask: sum(flanks[share]) / 2 / flanks[share][0] for mask, share in ((2097152, 0.05), (33554432, 0.1))}
    assert {mask: second[mask] for mask in wanted} == pytest.approx(wanted, rel=0.005)
    assert second[16777216] is CellError.NA


def test_all_twelve_functions_and_ten_recalculations_change_nothing(tmp_path):
    noise = sampled(lambda t: 0 * t)
    wanted = {
        'SpectrumProperty("колонка",4)': "SE-30",
        'UpdateSpectrumProperty("Колонка","SE-30",4)': "SE-30",
        'PeakIndex(4,"ЭТАН")': 1,
        'UpdatePeakConcs(4,"пропан",2,0.1)': 0,
        'UpdatePeakConcs(5,"пропан",4,0.2)': 0,
        'UpdatePeakConcs(4,"этан",7,8)': 1,
        'PeakProperty(4,UpdatePeakConcs(4,"метан",5,6),4096)': 6,
        "PeakProperty(4,1,512)": CellError.NA,
        'UpdatePeakConcs(4,"",1,1)': -1,
        'GetCalibData("пропан",3)': pytest.approx(2 / 4000, rel=1e-4),
        'GetCalibData("этан",3)': CellError.NA,
        'GetCalibData("пропан",9)': CellError.VALUE,
        "LEFT(CalibTable(),9)": "пропан;0;",
        'InsertPicture(4,"рисунок",C1)': "рисунок",
        "GetNoise(3,10,0,0)": pytest.approx(plain_noise(noise.signal, 0.1, 4, 10), rel=1e-9),
        "GetNoiseEx(3,0,0,0,0,9)": pytest.approx(noise.signal.mean(), rel=1e-9),
        "SUM(MedianFilter(A4:A6,2))": 0,
        "Author()": "Лаборатория",
        'ReadValue("2 мВ","В")': 0.002,
        'SeriesProperty("Interval","3")': pytest.approx(0.1),
        'InsertOverlay("7 8","пропан",K1,200,100)': CellError.NA,
        'InsertMarked(8,"","",K1)': CellError.NA,
        'InsertPlot("","",0,"x","y",K1)': CellError.NA,
        "GetFragment(3,10,50,1)": pytest.approx(1000 * np.ptp(noise.fragment(10, 50))),
        "GetValley(3,0,1)": CellError.NA,
        'GetPlateau(3,"0;50;100",2,0)': 50,
        "FigureText(1.0004,1)": "1,0004",
        'Finding("¦a=б¦","a")': "б",
        "CheckData(A1,A1,A1)": CellError.VALUE,
        "ERROR.TYPE(GetSmoothed(3,3,2,0,0,0,0))": 7,  # the baseline has no peak
        "GetQuietStart(3,10,0,30,5,4,1,6,1000)": 0,
        "GetSpike(3,20,20,0,0,0)": CellError.NA,
    }
    assert {name.upper() for name in re.findall(r"(\w+)\(", " ".join(wanted))} >= set(FUNCTIONS)
    book = formula_book(tmp_path / "a.xlsx", wanted)
    runs = [f"--load={n}={write_run(tmp_path / f'{n}.csv', 60, 800 * (n - 3), 4000 * (n - 3))}" for n in (4, 5)]
    xlchrom("calc", book, *runs, "--load", f"3={write_table(tmp_path / 'n.csv', noise)}", "--peak", "пропан@60")
    assert column(book, len(wanted)) == list(wanted.values())
    first, journal = named(book, "xlchrom_store"), stored(book).journal
    assert [entry.action for entry in journal].count("datum") == 8
    for _again in range(10):
        assert xlchrom("calc", book).code == 0
    assert (stored(book).journal, named(book, "xlchrom_store")) == (journal, first)


def test_a_formula_may_switch_the_workbook_to_minutes(tmp_path):
    book = formula_book(tmp_path / "a.xlsx", ["PeakProperty(1,0,2)", 'UpdateSpectrumProperty("TimeUnit","мин")'])
    xlchrom("calc", book, "--load", f"1={write_run(tmp_path / '1.csv', 90, 800, 4000)}")
    assert column(book, 1) == [pytest.approx(1.5)]


@pytest.mark.parametrize(
    "arguments",
    [
        '"SHA256","0",1',
        '"Simulated",0',
        '"Simulated",0,1',
        '"Filter","нет"',
        '"TimeUnit","h"',
        '"CurrentLayer",0',
        '"",1',
    ],
)
def test_what_is_measured_or_recorded_cannot_be_set(tmp_path, arguments):
    book = formula_book(tmp_path / "a.xlsx", [f"UpdateSpectrumProperty({arguments})"])
    xlchrom("calc", book, "--load", f"1={write_run(tmp_path / '1.csv', 90, 800, 4000)}")
    assert (column(book, 1), len(stored(book).journal)) == ([CellError.VALUE], 1)


def test_rival_and_restless_updates_are_reported_and_settle(tmp_path):
    counter = 'UpdateSpectrumProperty("n",IFERROR(SpectrumProperty("n"),0)+1)'
    book = formula_book(
        tmp_path / "a.xlsx", ['UpdateSpectrumProperty("a",1)', 'UpdateSpectrumProperty("A",2)', counter]
    )
    said = [xlchrom("calc", book).err for _again in range(2)][-1]
    assert "Лист!A1: Лист!A2 sets the same" in said
    assert "Лист!A3: this formula sets another" in said
    assert (stored(book).properties, len(stored(book).journal)) == ({"a": 2}, 1)


@pytest.fixture
def standards(tmp_path):
    calls = [*(f'GetCalibData("x",{number})' for number in range(1, 9)), "CalibTable()", "PeakProperty(5,0,8192)"]
    book = formula_book(tmp_path / "a.xlsx", calls)
    runs = [
        f"--load={n}={write_run(tmp_path / f'{n}.csv', 60, h, 5 * h)}"
        for n, h in enumerate((98, 205, 390, 810, 300), 1)
    ]
    xlchrom("calc", book, *runs, "--peak", "x@60")
    return book


def test_a_calibration_by_height_equals_an_independent_fit_and_gives_an_unknown(standards):
    points = [f"--point={n}={amount}" for n, amount in enumerate((1, 2, 4, 8), 1)]
    done = xlchrom("calibrate", standards, "--peak", "x", "--curve", "quadratic", "--by", "height", *points)
    terms = np.polyfit([98, 205, 390, 810], [1, 2, 4, 8], 2)
    *eight, table, unknown = column(standards, 10)
    assert (eight[0], eight[1:4], eight[6:]) == ("x", pytest.approx(terms, rel=1e-4), [2, 1])
    assert [float(part) for part in table.split(";")[1:]] == pytest.approx(eight[1:], rel=1e-12)
    assert unknown == pytest.approx(np.polyval(terms, 300), rel=1e-5)
    assert "y по кривой" in done.out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            ["--point=1=1", "--point=2=2", "--curve=quadratic"],
            "needs at least 3 different concentrations, and there are 2",
        ),
        (["--point=1=1", "--point=9=2"], "Layer 9 is empty"),
        (["--point=1=1", "--point=2=-2"], "zero or more"),
        (["--point=1=1", "--point=2=2", "--peak=y"], "but no peak"),
    ],
)
def test_a_calibration_that_cannot_be_made_changes_nothing(standards, options, words):
    before = standards.read_bytes()
    done = xlchrom("calibrate", standards, "--peak", "x", *options)
    assert done.code == 2, done.err
    assert words in done.err, done.err
    assert standards.read_bytes() == before, done.err
