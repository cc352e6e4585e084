"""The files of ../shared/faults against its expected.json, and others of their kinds."""

import json
import shutil
import struct
from datetime import datetime

import numpy as np
import pytest

from pyfuncs import Trace
from pyfuncs.errors import ReadError
from pyfuncs.layers import Layer, Source
from pyfuncs.readers import ReadOptions, choose_channel, choose_channels, read_run
from pyfuncs.readers.channels import with_channel_alone
from pyfuncs.units import same_unit
from pyfuncs.writers import as_aia
from tests.support.needs import SHARED, chromatogram, shared

INDEX = SHARED / "faults/files/expected.json"
EXPECTED = json.loads(INDEX.read_text(encoding="utf-8"))["files"] if INDEX.exists() else {}
ROWS = "".join(f"{n / 2},{n % 7}\n" for n in range(100))


def fault(name):
    return shared("faults/files") / name


def read(tmp_path, content, **options):
    (tmp_path / "run.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_run(tmp_path / "run.csv", ReadOptions(**options))


@pytest.mark.parametrize("name", [name for name, facts in EXPECTED.items() if "channels" in facts])
def test_points_times_unit_range_and_the_vendors_peaks(name):
    for channel, facts in zip(read_run(fault(name)).channels, EXPECTED[name]["channels"], strict=True):
        trace, peaks = channel.trace, [(one.time_s, one.height, one.area) for one in channel.file_peaks]
        assert len(trace) == facts["n_points"]
        assert (trace.t0_s, trace.t_last_s) == pytest.approx((facts["t_first_s"], facts["t_last_s"]), abs=0.051)
        assert (trace.signal.min(), trace.signal.max()) == pytest.approx((facts["min"], facts["max"]), 1e-6, 5e-4)
        assert same_unit(trace.unit, facts["unit"] or "uV" * ("Ch" in facts["name"]))
        assert len(peaks) == facts.get("vendor_peak_count", len(peaks))
        if "vendor_peaks" in facts:
            assert peaks == [pytest.approx(tuple(one.values()), abs=0.031) for one in facts["vendor_peaks"]]


def test_the_made_files():
    (table,), (stepped,) = (
        read_run(fault(f"made/{name}.csv")).channels for name in ("seconds_taken_for_empower", "chromeleon_no_header")
    )
    assert (len(table.trace), table.trace.t_last_s, table.trace.unit) == (1201, 600, "pA")
    assert (len(stepped.trace), stepped.trace.dt_s, stepped.trace.signal[1]) == (300, 0.5, 0.02)
    (run,) = read_run(fault("made/chromatec_one_run.txt")).injections
    assert [(one.name, one.time_s, one.area) for one in run.peaks] == [
        ("метан", pytest.approx(72.24), 812.44),
        ("пропан", pytest.approx(180.66), 2391.07),
    ]
    with pytest.raises(ReadError, match="«ml», is not time"):
        read_run(fault("not-time/unicorn_ml_first_12000_lines.csv"), ReadOptions(time_unit="min"))


@pytest.mark.parametrize(
    "head",
    [
        "Vial,3\nInjection,1\nRun Time,10\nx (s),y (pA)\n",
        "SampleName,a\nDate Acquired,01.02.2026 10:00\nRT [s],FID [pA]\n",
        '"Vial","3"\n"Channel","FID"\n"Seconds","pA"\n',
        "SampleName,Channel\na,FID\nВремя,Ток\nс,пА\n",
        "Channel,FID\nVial,3\nTime unit,s\n",
        "SampleName,a\nt_s,signal_pA\n",
    ],
)
def test_a_stated_unit_wins_over_fields_that_empower_has_too(tmp_path, head):
    run = read(tmp_path, head + ROWS, time_unit="min")
    assert (run.format, run.channels[0].trace.dt_s) == ("table", 0.5)


def test_common_fields_alone_do_not_make_minutes(tmp_path):
    with pytest.raises(ReadError, match="--time-unit"):
        read(tmp_path, "Vial,3\nChannel,FID\n" + ROWS)


@pytest.mark.parametrize(
    "head",
    ["Volume (ml),UV (mAU)", "Объём;Сигнал", "x (nm),A", "Wavelength,Abs", "ml,mAU", "I (pA),U (mV)", "m/z,counts"],
)
def test_a_first_column_that_is_not_time_is_refused(tmp_path, head):
    with pytest.raises(ReadError, match="is not time"):
        read(tmp_path, f"Vial,3\nChannel,UV\n{head.replace(';', ',')}\n{ROWS}", time_unit="s")


@pytest.mark.parametrize("short", [5, 30, 98])
@pytest.mark.parametrize("form", ["{t},{a},{b}", "{t},{b},{a}", "{u},{b},{t},{a}"])
def test_a_channel_may_end_early(tmp_path, form, short):
    head = form.format(t="Time (s)", u="Time (s)", a="A (mV)", b="B (mV)")
    rows = (form.format(t=n, a=n % 7, u=n if n < short else "", b=n % 5 if n < short else "") for n in range(100))
    run = read(tmp_path, "\n".join([head, *rows, ""]))
    assert {one.name: (len(one.trace), one.trace.t0_s) for one in run.channels} == {"A": (100, 0), "B": (short, 0)}


@pytest.mark.parametrize("nulls", [slice(None), slice(50, None), slice(7, 8)])
def test_null_values_are_no_signal_but_a_dip_through_them_is(tmp_path, nulls):
    signal = np.sin(np.arange(100.0))
    signal[nulls] = -9999
    with pytest.raises(ReadError, match="null values"):
        read(tmp_path, as_aia(Layer(Trace(signal, 1), "", Source())))
    assert read(tmp_path, as_aia(Layer(Trace(np.arange(0, -12000, -101), 1), "", Source()))).channels


def test_one_unreadable_channel_does_not_block_its_folder(tmp_path):
    (folder := tmp_path / "run.D").mkdir()
    shutil.copy(fault("agilent-ch/fid_v8.ch"), folder / "FID1A.ch")
    with pytest.raises(ReadError, match=r"FID1A\.ch: .*version 8"):
        read_run(folder)
    shutil.copy(chromatogram("replicates-gc-fid-tcd/001F0113.D/TCD2B.ch"), folder)
    run = read_run(folder)
    assert choose_channel(run, "TCD", folder).name == "TCD2B"
    assert "FID1A.ch" in run.warnings[0]
    with pytest.raises(ReadError, match="version 8"):
        choose_channel(run, "FID", folder)


def test_reports_under_other_names_must_agree(tmp_path):
    folder = shutil.copytree(fault("integration/falling_baseline.D"), tmp_path / "a.D", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    text = next(folder.glob("*.TXT")).read_text("utf-16")
    (folder / "другой.txt").write_text(text.replace("29.61718", "39.61718"), "cp1251", "replace")
    run = read_run(folder)
    assert run.channels[0].file_peaks == ()
    assert "differ" in run.warnings[0]


@pytest.mark.parametrize(
    ("path", "moment"),
    [
        ("chromatograms/shimadzu-binary/tolonen_STD1-1.lcd", datetime(2024, 8, 30, 10, 36, 6)),
        ("chromatograms/shimadzu-binary/FS19_214.gcd", datetime(2019, 7, 18, 19, 45, 56)),
        # Its batch file is named 20260116140241. The export, made in July, adds the summer's hour to January.
        ("faults/files/shimadzu-binary/lcsolution_1.25.lcd", datetime(2026, 1, 16, 14, 3, 5)),
        ("faults/files/peaksimple/fid_a.CHR", datetime(2021, 9, 20, 20, 22, 1)),
    ],
)
def test_the_time_is_the_instruments_clock_in_summer_too(path, moment):
    assert read_run(shared(path)).injected == moment


def test_an_old_lcd_names_its_sample_and_channels_as_its_export_does():
    ours, theirs = (read_run(fault(f"shimadzu-binary/lcsolution_1.25.{suffix}")) for suffix in ("lcd", "txt"))
    assert (ours.sample, [one.name for one in ours.channels]) == ("ADC", [one.name for one in theirs.channels])
    assert np.abs(ours.channels[0].trace.signal - theirs.channels[0].trace.signal[1:]).max() < 5.01e-4


@pytest.mark.parametrize(("name", "size"), [("fid_v181_no_closing_word", 2), ("rid_v179_4.63Hz", 8)])
@pytest.mark.parametrize("lost", [1, 2, 3, 50, 777, 3001])
def test_those_files_cut_short_are_still_refused(tmp_path, name, size, lost):
    with pytest.raises(ReadError, match="cut short"):
        read(tmp_path, fault(f"agilent-ch/{name}.ch").read_bytes()[: -size * lost])


def test_a_file_cut_to_another_round_rate_is_told_by_its_stated_one(tmp_path):
    data = bytearray(chromatogram("agilent-ch/dad_v179.ch").read_bytes()[: 0x1800 + 8 * 4501])
    struct.pack_into(">ff", data, 0x11A, 0, 3600_000)
    assert "states 0.4 s" in read(tmp_path, bytes(data)).warnings[0]


def test_a_file_of_several_runs_gives_one_channel_of_each():
    run = read_run(path := fault("agilent-csv/masshunter_CHROMTAB.CSV"))
    assert [one.name for one in run.channels] == [
        one["name"] for one in EXPECTED["agilent-csv/masshunter_CHROMTAB.CSV"]["channels"]
    ]
    assert [one.injected.minute for one in with_channel_alone(run, "fid", path).injections] == [54, 10, 26]
    assert choose_channels(run, run.channels[4].name, path) == [run.channels[4]]
    with pytest.raises(ReadError, match="TIC, TCD1A, FID2B"):
        choose_channels(run, "", path)
