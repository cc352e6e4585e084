"""openreadout: as a second opinion on the binary formats that we read, and as the reader of those that we do not.

The files of the latter are made here from openreadout's description of them, so these tests show only that we use it
rightly.
"""

import shutil
import struct
import zipfile
from types import SimpleNamespace

import numpy as np
import openreadout
import pytest

from pyfuncs.errors import ReadError
from pyfuncs.readers import choose_channels, openreadout_formats, read_run
from pyfuncs.readers.paths import expand
from tests.support.jobs import named, xlchrom
from tests.support.needs import SHARED, chromatogram
from tests.support.signals import gaussian

BINARIES = [
    path
    for path in sorted(SHARED.rglob("*"))
    if path.suffix.lower() in (".ch", ".dx", ".lcd", ".gcd", ".cdf") and "v8." not in path.name
]
TIMES = np.arange(600) / 5
DX = "agilent-dx/FKB-FA-060-RI.dx"


@pytest.mark.parametrize("path", BINARIES, ids=lambda path: "/".join(path.parts[-2:]))
def test_openreadout_finds_the_same_samples(path):
    """It repeats a Shimadzu channel's first sample at time zero, and may keep a .ch's closing word."""
    with openreadout.File(path) as file:
        for channel, facts in zip(read_run(path).channels, file.traces, strict=False):
            ours, theirs = channel.trace.signal, file.read_trace(facts["index"], channel=0)
            assert theirs.size - ours.size in (0, 1)
            theirs = theirs[-ours.size :] if path.suffix in (".lcd", ".gcd") else theirs[: ours.size]
            assert np.allclose(ours, theirs, rtol=1e-6, atol=0)
            rate = facts["sample_rate_hz"]  # 0 where the file lists each sample's time
            assert not rate or channel.trace.dt_s * rate == pytest.approx(1, abs=1e-3)


def field(number, value):
    """Of a protocol buffer."""

    def varint(whole):
        return bytes([whole]) if whole < 128 else bytes([whole & 127 | 128]) + varint(whole >> 7)

    if isinstance(value, int):
        return varint(8 * number) + varint(value)
    if isinstance(value, float):
        return varint(8 * number + 1) + struct.pack("<d", value)
    data = value.encode() if isinstance(value, str) else value
    return varint(8 * number + 2) + varint(len(data)) + data


def section(tag, body):
    return tag + struct.pack("<Q", 16 + len(body)) + body


def signed(whole):
    size, data = abs(whole) >> 6, [abs(whole) & 63 | 64 * (whole < 0)]
    while size:
        data[-1] |= 128
        data, size = [*data, size & 127], size >> 7
    return bytes(data)


def element(attributes, content=""):
    return f"<ChromeleonElement {attributes}>{content}</ChromeleonElement>"


def write_cmbx(path, heights):
    items, described, members = "", b"", {}
    for n, height in enumerate(heights, 1):
        counts = np.rint(1000 * gaussian(TIMES, 60, 5, height) + np.random.default_rng(n).normal(0, 3, 600)).astype(int)
        points = b"".join(signed(int(one)) for one in (1, 300, 1, 1000, *np.diff(counts, prepend=0), 0))
        head = section(b"SignHdr\0", b"\1\2\7\0\0" + struct.pack("<Q", 134 * 10**15) + b"\2\4CD_1" + bytes(20))
        members[f"{n}_1.raw"], key = head + section(b"PtsLDiff", bytes(8) + points), f"2026\\05\\04\\09{n}000000.raw"
        axes = [(0.0, TIMES[-1] / 60, "min"), (counts.min() / 1000, counts.max() / 1000, "µS")]
        facts = field(4, 600) + b"".join(
            field(5 + a, b"".join(field(1 + b, x) for b, x in enumerate(axis))) for a, axis in enumerate(axes)
        )
        described += field(19, field(5, field(6, key) + field(3, facts)))
        signal = (
            f'Name="CD_1" ItemType="Dionex.Chromeleon.Data.Signal" RawDataFilename="{n}_1.raw" RawDataFileId="{key}"'
        )
        items += element('Name="std" ItemType="Dionex.Chromeleon.Data.Injection"', element(signal))
    sequence = element('Name="s" ItemType="Dionex.Chromeleon.Data.Sequence" Filename="s.seq_1.cmd"', items)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in {
            "s.seq_1.cmd": described,
            **members,
            "header.xml": f"<ChromeleonHeader>{sequence}</ChromeleonHeader>",
        }.items():
            archive.writestr(name, data)
    return path


def test_a_chromeleon_archive_is_a_series_and_the_protocol_says_that_it_is_untried(tmp_path, no_pictures):
    path, book = write_cmbx(tmp_path / "s.cmbx", (10, 10.1, 10.2)), tmp_path / "book.xlsx"
    done = xlchrom("verify", "dionex-ics", "--detector", "CD", "--series", path, "--peak", "x@60", "-o", book, "--json")
    assert done.values["runs"] == 3
    assert "never tried" in done.err
    assert (named(book, "series_rsd_area"), named(book, "series_mean_time")) == pytest.approx((1 / 1.01, 60), abs=0.05)
    assert "Chromeleon .cmbx не испытано" in named(book, "remarks")
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(ReadError, match=r"s\.cmbx"):
        read_run(path)


@pytest.mark.parametrize("unit", ["", "µS*min"])
def test_areas_of_a_chromeleon_archive_are_per_minute_even_where_no_unit_is_stated(unit):
    """As openreadout gives the table of an archive whose channels have one unit, and several."""
    names = ("trace", "rt_min", "height", "area", "start_min", "end_min")
    columns = [{"name": name, "unit": unit if name == "area" else None} for name in names]
    file = SimpleNamespace(
        info={"format": {"id": "chromeleon"}},
        tables=[{"name": "vendor_peaks", "index": 0, "columns": columns}],
        read_table=lambda _index: [[0, 4, 16, 1.5, 3.9, 4.2]],
    )
    assert [peak.area for peak in openreadout_formats._peaks(file, 0, "µS")] == [90]


def test_a_waters_folder_gives_its_analog_channel_and_not_its_pressure(tmp_path):
    (folder := tmp_path / "run.raw").mkdir()
    (folder / "_HEADER.TXT").write_text(
        "$$ Acquired Name: проба\n$$ Acquired Date: 04-May-2026\n$$ Acquired Time: 09:30:00\n", "utf-8"
    )
    records = (
        bytes(4) + text.encode().ljust(81, b"\0")
        for text in ("ELSD\0$CC$,1.0,3,0,0,mV", "Pressure\0$CC$,1.0,3,0,0,bar")
    )
    (folder / "_CHROMS.INF").write_bytes(struct.pack("<4H", 0x80, 2, 85, 2).ljust(0x80, b"\0") + b"".join(records))
    for n in (1, 2):
        (folder / f"_CHRO00{n}.DAT").write_bytes(
            bytes(0x80) + np.c_[TIMES / 60, gaussian(TIMES, 60, 5, 7)].astype("<f4").tobytes()
        )
    run = read_run(*expand([tmp_path]))
    ((name, trace),) = ((one.name, one.trace) for one in run.channels)
    assert (name, trace.unit, trace.dt_s, trace.signal.max()) == ("ELSD", "mV", pytest.approx(0.2), 7)
    assert f"{run.injected}" == "2026-05-04 09:30:00"


def test_an_openlab_result_set_gives_each_injection_with_the_peaks_of_its_rx(tmp_path):
    (folder := tmp_path / "set.rslt").mkdir()
    for name in "ab":
        shutil.copyfile(chromatogram(DX), folder / f"{name}.dx")
    signal = read_run(folder / "a.dx").channels[0].trace.signal
    figures = {
        "RetentionTime": (1.5, "min"), "Area": (42.5, "pA·s"), "Height": (7, "pA"), "BeginTime": (1, "min"),
        "EndTime": (2, "min"), "BaselineStart": (signal[2999], "pA"), "BaselineEnd": (signal[5999], "pA"),
    }  # fmt: skip
    peak = "".join(f'<{tag} val="{value}" unit="{unit}"/>' for tag, (value, unit) in figures.items())
    peak += "<BaselineCode>BB</BaselineCode>"
    result = f'<Result><SignalResult><Signal_ID id="1"/><Peak id="1">{peak}</Peak></SignalResult></Result>'
    with zipfile.ZipFile(folder / "a.rx", "w") as archive:
        archive.writestr(
            "Base/InjectionACAML", f"<ACAML><Doc><Content><Injections>{result}</Injections></Content></Doc></ACAML>"
        )
    first, second = choose_channels(read_run(*expand([tmp_path])), "FID2B", folder)
    assert (first.file, second.file, second.file_peaks) == ("a.dx", "b.dx", ())
    assert [(one.time_s, one.height, one.area) for one in first.file_peaks] == [(90, 7, 42.5)]
    assert read_run(folder / "a.rx").channels[0].file == "a.dx"
