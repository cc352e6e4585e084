"""What a file says besides its signal: its header, its time's zone and its name. And files that are no chromatogram."""

import os
import tracemalloc
import zipfile
from datetime import datetime

import pytest

from pyfuncs import store
from pyfuncs.errors import ReadError
from pyfuncs.header import Header
from pyfuncs.layers import Record
from pyfuncs.readers import read_run
from pyfuncs.readers.dates import read_stamp, stamp_in_name
from pyfuncs.readers.model import ForeignError
from pyfuncs.writers import as_aia, as_csv
from tests.support.needs import chromatogram
from xladdin.commands.signals.loading import LoadOptions, on_one_clock, read_layers

ROWS = "".join(f"{n},{n % 3}\n" for n in range(20))


def table(path, head="", headings="Time (s),Signal (mV)"):
    path.write_text(f"{head}{headings}\n{ROWS}", encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("file", "header"),
    [
        ("shimadzu-ascii/lcsolution_sample7.txt", Header(20, 215)),
        ("shimadzu-ascii/tolonen_STD1-1.txt", Header(10, instrument="HPLC RID")),
        ("chromeleon/hplc_adenosine_1mM.txt", Header(10, 254)),
        ("chromeleon/gc_format_2.txt", Header(utc_offset_h=2)),
        ("chromeleon/gc_format_4.txt", Header()),
        ("chromeleon/gc_format_6.txt", Header(1)),
        ("aia-cdf/ACID.CDF", Header(1, utc_offset_h=-8)),
        ("waters-arw/gpc_ri_two_row_header.arw", Header(50, instrument="System III")),
        ("agilent-dx/FKB-FA-060-RI.dx", Header(1, utc_offset_h=2)),
    ],
)
def test_a_vendors_header_is_read(file, header):
    assert read_run(chromatogram(file)).channels[0].header == header


def test_a_shimadzu_binary_has_the_volume_of_its_text_export():
    assert read_run(chromatogram("shimadzu-binary/tolonen_STD1-1.lcd")).channels[0].header.volume_ul == 10


@pytest.mark.parametrize(
    "line",
    ["# Injection volume: 20", "Inj. Volume (uL),20", "Объем пробы, мкл;20,0", "Объём ввода: 0,02 мл", "InjVol=20 µL"],
)
def test_a_tables_volume_is_read_as_people_word_it(tmp_path, line):
    assert read_run(table(tmp_path / "a.csv", line + "\n")).channels[0].header.volume_ul == pytest.approx(20)


@pytest.mark.parametrize(
    ("zone", "hours"),
    [
        ("+03:00", 3),
        (" -0430", -4.5),
        ("Z", 0),
        (" UTC+2", 2),
        (" +03", 3),
        (" CEST", 2),
        (" МСК", 3),
        (" IST", None),
        ("", None),
    ],
)
def test_a_stamps_offset_is_kept_beside_its_clock_time(zone, hours):
    stamp = read_stamp(f"2026-03-28T22:00:00{zone}", None)
    assert stamp.moment == datetime(2026, 3, 28, 22)
    assert stamp.utc_offset_h == hours


def test_times_in_two_zones_are_ordered_and_spaced_by_utc(tmp_path):
    stamps = {"a": "2026-03-29 06:00+02:00", "b": "2026-03-28 22:00+01:00", "c": "2026-03-29 04:30Z"}
    for name, stamp in stamps.items():
        table(tmp_path / f"{name}.csv", f"# Injected: {stamp}\n")
    layers = on_one_clock(read_layers([tmp_path], LoadOptions(), []))
    assert [f"{one.source.file} {one.source.injected:%H:%M}" for one in layers] == [
        "b.csv 22:00",
        "a.csv 05:00",
        "c.csv 05:30",
    ]


@pytest.mark.parametrize("zone", ["", "+05:30"])
def test_the_header_survives_the_store_and_an_export(tmp_path, zone):
    head = f"# Injected: 2026-03-28 22:00{zone}\n# Injection volume: 5\n"
    (layer,) = read_layers([table(tmp_path / "a.csv", head)], LoadOptions(), [])
    header = Header(5, utc_offset_h=5.5 if zone else None)
    first, *cells = store.pack(Record({1: layer}))
    assert store.unpack(first, cells).layers[1].source.header == header
    for name, writer in (("b.csv", as_csv), ("b.cdf", as_aia)):
        (tmp_path / name).write_bytes(writer(layer))
        assert read_run(tmp_path / name).channels[0].header == header


@pytest.mark.parametrize(
    ("name", "moment"),
    [
        ("run 2026-03-02 09-15-07.csv", datetime(2026, 3, 2, 9, 15, 7)),
        ("ПИД_20260302_031507_3.txt", datetime(2026, 3, 2, 3, 15, 7)),
        ("20260302T0915.csv", datetime(2026, 3, 2, 9, 15)),
        ("02.03.2026 09.15 пропан.csv", datetime(2026, 3, 2, 9, 15)),
        ("2026-03-02/09-15-07.csv", datetime(2026, 3, 2, 9, 15, 7)),
        ("02.03.26 09-15.csv", datetime(2026, 3, 2, 9, 15)),
        ("02_03_2026_09_15.csv", datetime(2026, 3, 2, 9, 15)),
        ("20260302_0001.csv", None),
        ("20260302_000012.csv", None),
        ("2026-03-02 run 10.csv", None),
        ("2026-13-02 09-15.csv", None),
    ],
)
def test_a_time_in_a_name(name, moment):
    assert stamp_in_name(name).moment == moment


def test_an_offset_in_a_name():
    assert stamp_in_name("2026-03-29 10-30-00+02-00-01.csv").utc_offset_h == 2


def test_a_files_own_time_wins_over_its_names(tmp_path):
    path = tmp_path / "2026-03-02 09-15-00.csv"
    assert read_run(table(path)).injected == datetime(2026, 3, 2, 9, 15)
    assert "from their names" in read_run(path).warnings[0]
    assert read_run(table(path, "# Injected: 2026-03-01 08:00\n")).injected == datetime(2026, 3, 1, 8)


@pytest.mark.parametrize(("heading", "unit"), [("ECD (Hz)", "Hz"), ("ЭЗД, Гц", "Гц"), ("Hz", "Hz")])
def test_a_frequency_against_time_is_a_signal(tmp_path, heading, unit):
    run = read_run(table(tmp_path / "a.csv", headings=f'Time (s),"{heading}"'))
    assert run.channels[0].trace.unit == unit


def test_a_frequency_is_no_time(tmp_path):
    with pytest.raises(ReadError, match="is not time"):
        read_run(table(tmp_path / "a.csv", headings="Frequency (Hz),Signal (mV)"))


@pytest.mark.parametrize(
    "text",
    [
        "Time (min),Temperature (°C),RH (%)\n" + "".join(f"{n},21.{n % 7},4{n % 5}\n" for n in range(300)),
        "Время;t, °C;Влажность, %\n" + "".join(f"{n};21,{n % 7};4{n % 5}\n" for n in range(300)),
        "Дата;Время;Температура\n" + "".join(f"02.03.2026;9:{n % 60:02};21,{n % 7}\n" for n in range(300)),
        "Time (min),Pump_Pressure (bar)\n" + ROWS,
    ],
    ids=["english", "russian", "clock times", "pressure"],
)
def test_a_log_of_the_room_or_the_pump_is_no_chromatogram(tmp_path, text):
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ForeignError):
        read_run(tmp_path / "log.csv")


@pytest.mark.parametrize("kind", ["video", "archive", "prose"])
def test_a_large_stray_file_is_refused_unread(tmp_path, kind):
    path = tmp_path / "stray.dat"
    if kind == "archive":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("video.mp4", bytes(60_000_000))
    else:
        path.write_bytes(bytes(range(256)) * 5000 if kind == "video" else b"The pump was serviced.\n" * 60_000)
        os.truncate(path, 450_000_000)
    tracemalloc.start()
    with pytest.raises(ForeignError, match="not a chromatogram"):
        read_run(path)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert most < 40_000_000


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps names as text")
@pytest.mark.parametrize("page", ["cp1251", "cp866"])
def test_a_name_in_a_russian_code_page_is_read_as_its_letters(tmp_path, page):
    path = table(tmp_path / os.fsdecode("нулевой сигнал 1.csv".encode(page)))
    assert read_run(path).channels[0].file == "нулевой сигнал 1.csv"
