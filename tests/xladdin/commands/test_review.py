"""Changing peaks by hand, the integration settings, the filter, and the vendor's table."""

import math

import pytest

from pyfuncs.peaks import State
from tests.support.books import column, formula_book, stored, type_into
from tests.support.jobs import named, texts, write_baseline, xlchrom
from tests.support.needs import chromatogram
from tests.support.signals import AREA_PER_HEIGHT_WIDTH, FWHM_PER_SIGMA, gaussian, sampled, write_table

pytestmark = pytest.mark.usefixtures("no_pictures")
AREA = 6000 * AREA_PER_HEIGHT_WIDTH
NAME, START, END, DELETE, MASS = 2, 3, 4, 5, 12


@pytest.fixture
def book(tmp_path):
    """Two layers, each with peaks at 60 s («a») and 120 s, and a fused pair at 200 and 209 s."""
    path = formula_book(
        tmp_path / "a.xlsx", ['PeakProperty(1,PeakIndex(1,"a"),512)', 'PeakProperty(2,PeakIndex(2,"a"),2)']
    )
    for seed in (1, 2):
        trace = sampled(lambda t: sum(gaussian(t, at, 6) for at in (60, 120, 200, 209)), noise=1e-5, seed=seed)
        write_table(tmp_path / f"runs/{seed}.csv", trace)
    xlchrom("calc", path, "--load", f"1={tmp_path / 'runs'}", "--peak", "a@60")
    return path


def peaks(path, layer=1):
    return [(round(peak.time_s), peak.name) for peak in stored(path).layers[layer].peaks]


def test_a_baseline_between_two_times_gives_the_area_over_that_chord(book):
    assert xlchrom("peaks", book, "--baseline", "1:a=54..66").code == 0
    inside = AREA * math.erf(6 * FWHM_PER_SIGMA / 6 / math.sqrt(2))
    assert column(book, 1) == [pytest.approx(inside - 12 * 1000 / 16, rel=0.003)]


def test_limits_that_move_inward_keep_the_baseline(book):
    assert xlchrom("peaks", book, "--limits", "1:a=54..66").code == 0
    inside = AREA * math.erf(6 * FWHM_PER_SIGMA / 6 / math.sqrt(2))
    assert column(book, 1) == [pytest.approx(inside, rel=0.001)]
    entry = stored(book).journal[-1]
    assert (entry.action, entry.details["old_area"]) == ("move_peak", pytest.approx(AREA, rel=1e-3))
    assert entry.details["sha256"] == stored(book).layers[1].source.sha256


def test_moving_a_drop_line_keeps_the_common_baseline(book):
    xlchrom("peaks", book, "--limits", "1:2=..205.5", "--limits", "1:3=205.5..")
    first, second = stored(book).layers[1].peaks[2:]
    assert 1000 * (first.area + second.area) == pytest.approx(2 * AREA, rel=1e-3)
    assert first.area > second.area


def test_a_peak_is_deleted_and_added_again(book):
    xlchrom("peaks", book, "--delete", "2:a")
    assert peaks(book, 2)[0] == (120, "")
    xlchrom("peaks", book, "--add", "2:a=45..75")
    assert (peaks(book, 2)[0], stored(book).layers[2].peaks[0].area) == (
        (60, "a"),
        pytest.approx(AREA / 1000, rel=1e-3),
    )


def test_a_name_given_by_hand_outlives_later_loads(book, tmp_path):
    xlchrom("peaks", book, "--rename", "2:1=a")
    xlchrom("calc", book, "--load", f"5={tmp_path / 'runs/1.csv'}")
    assert peaks(book, 1)[:2] == peaks(book, 5)[:2] == [(60, ""), (120, "a")]  # layer 2 is the library
    xlchrom("peaks", book, "--rename", "1:0=a")
    xlchrom("calc", book, "--load", f"6={tmp_path / 'runs/1.csv'}")
    assert (peaks(book, 1)[:2], peaks(book, 6)[:2]) == ([(60, "a"), (120, "")], [(60, ""), (120, "a")])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--limits=1:0=70..50"], "Set its end after its start"),
        (["--limits=1:0=50..900"], "must lie in the record"),
        (["--limits=1:0=50..122"], "include another peak"),
        (["--add=1=50..70"], "include another peak"),
        (["--add=1=50.."], "both the start and the end"),
        (["--limits=1:0=50..50.1"], "There is no peak from"),
        (["--split=1:0=100"], "Split it between those times"),
        (["--merge=1:0=0"], "two different peaks"),
        (["--merge=1:0=2"], "include another peak"),
        (["--baseline=1:0=100..140"], "does not pass under this peak"),
        (["--split=1:0=62", "--all-runs"], "is not a run of a series"),
        (["--delete=1:9"], "no peak «9»"),
        (["--delete=7:0"], "Layer 7 is empty"),
        (["--rename=1:0=b", "--rename=1:1=B"], "Two peaks are named"),
        (["--data=1:1:mass=1"], "needs a name"),
        (["--data=1:0:colour=1"], "is not one of mass"),
        (["--limits=1:0=50-70"], "Write it like"),
    ],
)
def test_a_wrong_edit_changes_nothing_even_beside_a_good_one(book, options, words):
    before = book.read_bytes()
    done = xlchrom("peaks", book, "--delete=2:3", *options)
    assert done.code == 2, done.err
    assert words in done.err, done.err
    assert book.read_bytes() == before, done.err


def test_edits_typed_into_the_sheet_are_applied_once(book):
    xlchrom("peaks", book)
    for down, right, value in (
        (1, START, "54,0"),
        (1, MASS, 2.5),
        (2, NAME, "=b"),
        (8, DELETE, "Да"),
        (6, DELETE, "да"),
    ):
        type_into(book, "xlchrom_peaks", value, down, right)
    for right, value in ((0, 2.0), (NAME, "новый"), (START, 105.0), (END, 135.0)):
        type_into(book, "xlchrom_peaks", value, 10, right)
    assert "--apply or --discard" in xlchrom("peaks", book).err
    assert "not applied" in xlchrom("calc", book, "--property", "a=1").err
    assert xlchrom("peaks", book, "--apply").code == 0
    record = stored(book)
    assert peaks(book, 1)[:2] == [(60, "a"), (120, "=b")]
    assert peaks(book, 2) == [(60, "a"), (120, "новый"), (200, "")]
    assert (record.layers[1].peaks[0].start_s, record.layers[1].amounts) == (54, {"a": {"mass": 2.5}})
    xlchrom("peaks", book, "--apply")
    assert stored(book).journal == record.journal


def test_an_edit_of_a_layer_that_was_replaced_since_is_refused(book, tmp_path):
    xlchrom("peaks", book)
    type_into(book, "xlchrom_peaks", "да", 1, DELETE)
    xlchrom("calc", book, "--load", f"1={tmp_path / 'runs/2.csv'}")
    assert "Пики, row 2: this row no longer matches" in xlchrom("peaks", book, "--apply").err


def test_integration_settings_hold_for_later_loads_and_undo_manual_changes(book, tmp_path):
    xlchrom("peaks", book, "--delete", "1:1")
    done = xlchrom("calc", book, "--integration", "end=205", "--integration", "separation=valley")
    xlchrom("calc", book, "--load", f"3={tmp_path / 'runs/2.csv'}")
    assert "undone: layer 1" in done.err
    assert peaks(book, 1) == peaks(book, 3) == [(60, "a"), (120, ""), (200, "")]
    assert stored(book).layers[3].peaks[2].area < 0.7 * AREA / 1000
    assert "no integration setting" in xlchrom("calc", book, "--integration", "slope=1").err
    assert "no peak table" in xlchrom("calc", book, "--integration", "source=vendor").err


def test_the_protocol_marks_a_manual_change_and_follows_a_renamed_control_peak(job, verified):
    assert xlchrom("peaks", job.book, "--rename", "4:пропан=бутан", "--limits", "7:0=48..72").code == 0
    assert (named(job.book, "peak_name"), named(job.book, "verdict")) == ("бутан", "годен")
    assert "разметка пиков изменена вручную" in named(job.book, "remarks")
    assert "размечено вручную" in named(job.book, "series_notes")[3]
    assert "only a copy of a run of the series" in xlchrom("peaks", job.book, "--delete", "2:0").err


def test_a_repeat_loaded_after_a_split_is_doubted_until_it_is_split_too(job, verified):
    def split(number):
        time_s = stored(job.book).layers[number].peaks[0].time_s
        return xlchrom("peaks", job.book, "--split", f"{number}:пропан={time_s + 2}", "--all-runs")

    split(5)
    assert xlchrom("calc", job.book, "--files", f"repeat={job.repeat}").code != 2
    done = xlchrom("calc", job.book, "--json")
    assert (done.json["verdict"], done.blocking) == ("incomplete", {"repeat_unlike"})
    assert "не во всех вводах, а в 12 из 24" in named(job.book, "remarks")
    assert "только в одной серии: перпендикуляр)" in str(done.json["doubts"])
    assert "already cut off" in split(17).err
    assert (named(job.book, "verdict"), "не во всех" in named(job.book, "remarks")) == ("годен", False)


def test_one_split_is_made_in_every_run_and_a_split_of_some_is_remarked_on(job, verified):
    whole = named(job.book, "series_mean_area")
    some = xlchrom("peaks", job.book, "--split", "5:пропан=62", "-o", other := job.book.with_name("some.xlsx"))
    assert "не во всех вводах, а в 1 из" in named(other, "remarks"), some.err
    before = {number: layer.peaks[0] for number, layer in stored(job.book).layers.items() if layer.peaks}
    xlchrom("peaks", job.book, "--split", f"5:пропан={before[5].time_s}", "--all-runs")
    assert named(job.book, "series_mean_area") == pytest.approx(whole / 2, rel=2e-3)
    assert named(job.book, "repeat_mean_area") == pytest.approx(named(other, "repeat_mean_area") / 2, rel=2e-3)
    assert "не во всех" not in named(job.book, "remarks")
    assert xlchrom("check", job.book).code == 0


def test_the_vendors_table_can_stand_for_ours_and_the_protocol_says_so(tmp_path):
    folder, book = chromatogram("replicates-gc-fid-tcd"), tmp_path / "a.xlsx"
    options = [
        "--detector=FID",
        f"--series={folder}/001F01*.D/FID1A.ch",
        "--peak=x@169.7",
        "--integration=source=vendor",
    ]
    done = xlchrom("verify", "stb-1287-readiness", *options, "-o", book, "--json")
    assert done.values["rsd_area"] == pytest.approx(1.448, abs=5e-4)
    assert "Разметка пиков: таблица пиков программы прибора" in texts(book, "Свидетельство")
    assert all(State.VENDOR in peak.state for peak in stored(book).layers[4].peaks)
    assert "one or the other" in xlchrom("calc", book, "--filter", "gaussian").err
    xlchrom("calc", book, "--integration", "source=own")
    assert "Разметка пиков: единая" in texts(book, "Свидетельство")


def test_a_filter_acts_on_all_layers_is_printed_and_can_be_taken_off(job):
    write_baseline(job.noise, 1e-5, 4.7, length_s=200, dt_s=0.1)
    plain = job.verify()
    filtered = xlchrom("calc", job.book, "--filter", "gaussian:16", "--json")
    assert filtered.json["verdict"] == "pass"
    assert filtered.values["noise"] < plain.values["noise"] / 4
    assert 0.97 < named(job.book, "series_mean_height") / 800 < 0.99
    assert "фильтр: гауссов, точек: 16" in texts(job.book, "Свидетельство")
    assert "шире половины" in xlchrom("calc", job.book, "--filter", "gaussian:60", "--json").err
    assert xlchrom("calc", job.book, "--filter", "none", "--json").json == plain.json


def test_a_filter_on_layers_sampled_differently_keeps_the_verdict_open(job):
    done = job.verify("--filter", "average:5")
    assert done.code == 3
    assert "с разным шагом" in done.err
