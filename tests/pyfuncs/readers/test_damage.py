"""Files cut short or corrupted, and files beyond the limits."""

import io
import zipfile
from functools import cache, lru_cache

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from pyfuncs.errors import ReadError
from pyfuncs.readers import ReadOptions, read_run
from tests.support.needs import chromatogram

COUNTED = [
    "aia-cdf/CLASS10.CDF",
    "aia-cdf/agilent-hplc2.cdf",
    "agilent-ch/entab_mwd_v30.ch",
    "agilent-ch/entab_fid_v81.ch",
    "agilent-ch/dad_v130.ch",
    "agilent-ch/dad_v179.ch",
    "replicates-gc-fid-tcd/001F0113.D/TCD2B.ch",
    "agilent-dx/FKB-FA-060-RI.dx",
    "shimadzu-ascii/lcsolution_sample7.txt",
    "shimadzu-binary/tolonen_STD1-1.lcd",
    "shimadzu-binary/FS19_214.gcd",
    "chromeleon/gc_format_6.txt",
    "ezchrom-asc/gc_3ch_comma.asc",
    "../faults/files/shimadzu-binary/lcsolution_1.25.lcd",
    "../faults/files/ezchrom-dat/gc_fid_tcd_007.dat",
    "../faults/files/peaksimple/fid_a.CHR",
    "../faults/files/peaksimple/fid_a.ASC",
    "../faults/files/ragged/agilent_gpc_sampleA.txt",
    "made.xlsx",
]
UNCOUNTED = ["waters-arw/gpc_elsd_vertical_header.arw", "waters-arw/gpc_ri_two_row_header.arw", "plain/lactose_3mM.csv"]
RESULTS = "Время (с);Высота (мВ);Площадь (мВ*с)\n" + "".join(f"60,{n};12,5{n};140,7{n}\n" for n in range(8))
MINUTES = ReadOptions(time_unit="min")


@cache
def content(name):
    if name != "made.xlsx":
        return chromatogram(name).read_bytes()
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["Time (s)", *range(300)])
        sheet.write_column(0, 1, ["Signal (mV)", *(n % 7 for n in range(300))])
    return data.getvalue()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The run, or None for a refusal that names the file."""
    path = tmp_path_factory.mktemp("damage") / "spoiled.bin"

    @lru_cache(maxsize=32)  # the intact file is asked for again and again
    def read(data):
        path.write_bytes(data)
        try:
            return read_run(path, MINUTES)
        except ReadError as error:
            assert "spoiled.bin" in str(error)
            return None

    return read


def signals(run):
    return [channel.trace.signal.tobytes() for channel in run.channels]


@pytest.mark.parametrize("name", COUNTED)
@settings(max_examples=25)
@given(random=st.randoms(use_true_random=True))
def test_a_cut_file_is_refused_unless_only_what_follows_its_signal_is_lost(read, name, random):
    data = content(name)
    end = random.choice([random.randrange(len(data)), len(data) - random.randint(1, 64)])
    if run := read(data[: end - end % random.choice([1, 8])]):
        assert signals(run) == signals(read(data))[: len(run.channels)]


@pytest.mark.parametrize("lost", [52, 54, 104, 106, 1040])
def test_a_version_81_file_cut_to_a_round_rate_is_refused_or_warned_of(read, lost):
    run = read(content("agilent-ch/entab_fid_v81.ch")[:-lost])
    assert run is None or run.warnings


@pytest.mark.parametrize("name", UNCOUNTED)
@given(random=st.randoms(use_true_random=True))
def test_a_table_cut_within_a_line_is_refused_or_warned_of(read, name, random):
    data = content(name)
    if run := read(data[: random.randrange(len(data))].rstrip(b"\r\n")):
        assert "cut short" in run.warnings[-1]


def test_an_empower_file_cut_at_a_line_end_is_refused_by_its_stated_end(read):
    lines = content("waters-arw/gpc_ri_two_row_header.arw").splitlines(keepends=True)
    assert read(b"".join(lines))
    assert read(b"".join(lines[:-10])) is None


def test_a_table_of_results_cut_within_its_last_number_is_refused_or_warned_of(read):
    assert not read(RESULTS.encode()).warnings
    for lost in range(1, 18):
        run = read(RESULTS.encode()[:-lost])
        assert run is None or "cut short" in run.warnings[-1]


def corrupted(data, random):
    data = bytearray(data)
    for _change in range(random.randint(1, 4)):
        data[random.randrange(random.choice([min(len(data), 1200), len(data)]))] = random.choice(
            b"\0\xff\x80\x7f9,-e\t"
        )
    return bytes(data)


@pytest.mark.parametrize("name", COUNTED + UNCOUNTED)
@settings(max_examples=10)
@given(random=st.randoms(use_true_random=True))
def test_a_corrupted_file_is_refused_or_keeps_its_length(read, name, random):
    """Most formats have no checksum, so a changed sample cannot be noticed."""
    data = content(name)
    if run := read(corrupted(data, random)):
        assert {len(one.trace) for one in run.channels} <= {len(one.trace) for one in read(data).channels}


@given(random=st.randoms(use_true_random=True))
def test_a_corrupted_table_of_results_is_refused_or_keeps_its_runs(read, random):
    heading, rows = RESULTS.encode().split(b"\n", 1)
    run = read(heading + b"\n" + corrupted(rows, random))
    assert run is None or len(run.injections) == 8


def repacked(name, change):
    with zipfile.ZipFile(io.BytesIO(content(name))) as old, zipfile.ZipFile(data := io.BytesIO(), "w", 8) as new:
        for member in old.namelist():
            new.writestr(member, change(member, old.read(member)))
    return data.getvalue()


def test_an_xml_entity_is_never_expanded(read):
    def with_entity(member, data):
        if "sharedStrings" not in member:
            return data
        return data.replace(b"<sst", b'<!DOCTYPE sst [<!ENTITY u "mV">]><sst', 1).replace(b"(mV)", b"(&u;)")

    assert read(repacked("made.xlsx", lambda member, data: data))
    assert read(repacked("made.xlsx", with_entity)) is None


def test_an_archive_that_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("pyfuncs.readers.containers.MAX_BYTES", 10**6)
    (tmp_path / "big.xlsx").write_bytes(repacked("made.xlsx", lambda member, data: data + b" " * 10**6))
    with pytest.raises(ReadError, match=r"big\.xlsx: unpacked, it is over 1 MB"):
        read_run(tmp_path / "big.xlsx")


def test_a_file_beyond_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(500 * 10**6 + 1)
    with pytest.raises(ReadError, match=r"big\.csv: it is over 500 MB"):
        read_run(tmp_path / "big.csv")


@pytest.mark.parametrize("name", COUNTED + UNCOUNTED)
def test_a_channel_beyond_the_limit_is_refused(name, tmp_path, monkeypatch):
    monkeypatch.setattr("pyfuncs.readers.sampling.MAX_POINTS", 100)
    (tmp_path / "long.bin").write_bytes(content(name))
    with pytest.raises(ReadError, match=r"long\.bin: .* over the limit of 100"):
        read_run(tmp_path / "long.bin", MINUTES)
