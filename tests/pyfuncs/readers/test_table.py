from datetime import datetime

import numpy as np
import pytest

from pyfuncs.errors import ReadError
from pyfuncs.readers import ReadOptions, read_run
from pyfuncs.readers.paths import expand

TIMES = np.arange(200) * 0.25
SIGNAL = np.round(1200 + 900 * np.sin(TIMES), 4)


def text(heading="Time (s),Signal (nA)", delimiter=",", number="{:.4f}".format, times=TIMES, end="\n"):
    rows = [f"{number(t)}{delimiter}{number(y)}" for t, y in zip(times, SIGNAL, strict=True)]
    return end.join([heading, *rows] if heading else rows) + end


def comma(value):
    return f"{value:.4f}".replace(".", ",")


def read(tmp_path, content, **options):
    path = tmp_path / "run.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_run(path, ReadOptions(**options))


RUSSIAN = text("Время, с;Сигнал, нА", ";", comma, end="\r\n")
FORMS = {
    "clean": text(),
    **{code: RUSSIAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866")},
    "tabs and CR": text("TIME [SEC]\tSIGNAL [nA]", "\t", end="\r"),
    "spaces": text("Time (s)  Signal (nA)", "   "),
    "single spaces, decimal commas": text("Time (s) Signal (nA)", " ", comma),
    "quoted decimal commas": text('"Время, с","Ток, нА"', ",", lambda v: f'"{comma(v)}"'),
    "thousands commas": text("time_s\tsignal_nA", "\t", "{:,.4f}".format),
    "thousands spaces": text("t (s);I (nA)", ";", lambda v: f"{v:,.4f}".replace(",", "\u00a0").replace(".", ",")),
    "thousands points": text("t (s);I (nA)", ";", lambda v: f"{v:,.4f}".translate(str.maketrans(",.", ".,"))),
    "exponents": text(number="{:.8E}".format),
    "sep line and title": "sep=;\nОтчёт за 2026 г.;;\n\n" + RUSSIAN,
    "empty rows": text(end="\n,\n\n"),
    "footer": text() + "End of data\nИтого,1,2\n",
    "units row": text("Time,Signal\ns,nA"),
    "minutes": text("Время (мин),Сигнал (нА)", number="{:.6f}".format, times=TIMES / 60),
    "milliseconds": text("Time (ms),Signal (nA)", times=TIMES * 1000),
    "no line end": text().rstrip(),
    "row numbers and pressure": "№,Time (s),Signal (nA),Pressure (bar)\n"
    + "".join(f"{n},{row},100\n" for n, row in enumerate(text("").split())),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_file(tmp_path, form):
    (channel,) = read(tmp_path, FORMS[form]).channels
    assert channel.trace.signal.tolist() == SIGNAL.tolist()
    assert (channel.trace.dt_s, channel.trace.t0_s) == (0.25, 0)
    assert channel.trace.unit in ("nA", "нА")


def test_lines_above_the_table_give_sample_and_time(tmp_path):
    run = read(tmp_path, "# Sample: =1+1\n# Injected: 21.12.2026 08:30\n" + text())
    assert run.sample == "=1+1"
    assert run.injected == datetime(2026, 12, 21, 8, 30)
    assert not run.simulated


def test_a_date_counts_only_with_its_time_of_day(tmp_path):
    assert read(tmp_path, "Date: 04.03.2026\nTime: 17:30:00\n" + text()).injected == datetime(2026, 3, 4, 17, 30)
    bare = read(tmp_path, "Date: 04.03.2026\n" + text())
    assert bare.injected is None
    assert "no time of day" in bare.warnings[0]


def test_row_numbers_with_no_heading_are_not_the_time(tmp_path):
    rows = "".join(f"{n};{n / 600:.5f};{n % 7}\n" for n in range(300))
    assert read(tmp_path, rows, time_unit="min").channels[0].trace.dt_s == 0.1


def test_stamps_rounded_in_print_give_the_true_interval(tmp_path):
    rows = "".join(f"{n * 0.04 / 60:.3f},{n % 7}\n" for n in range(5000))
    assert read(tmp_path, "Time (min),Signal (mV)\n" + rows).channels[0].trace.dt_s == 0.04


def test_a_clock_that_wanders_slightly_is_taken_and_one_that_wanders_more_is_refused(tmp_path):
    def rows(wander):
        steps = 0.02 * np.repeat([1 + wander, 1 - wander], 10000)
        return "Time (s),Signal (mV)\n" + "".join(f"{t:.6f},1\n" for t in np.cumsum(steps))

    assert read(tmp_path, rows(4e-4)).channels[0].trace.dt_s == pytest.approx(0.02)
    with pytest.raises(ReadError, match="uneven"):
        read(tmp_path, rows(7e-4))


def test_an_unnamed_time_unit_is_asked_for_unless_the_step_shows_minutes(tmp_path):
    with pytest.raises(ReadError, match="--time-unit"):
        read(tmp_path, text(""))
    assert read(tmp_path, text(""), time_unit="min").channels[0].trace.dt_s == 15
    inferred = read(tmp_path, text("", number="{:.6f}".format, times=TIMES / 60))
    assert inferred.channels[0].trace.dt_s == 0.25
    assert "--time-unit" in inferred.warnings[0]


def test_a_comma_that_may_group_thousands_is_asked_about(tmp_path):
    content = "Time (s);Signal (nA)\n" + "".join(f"{n};1,{n:03}\n" for n in range(50))
    with pytest.raises(ReadError, match="--decimal"):
        read(tmp_path, content)
    assert read(tmp_path, content, decimal=",").channels[0].trace.signal[7] == 1.007
    assert read(tmp_path, content, decimal=".").channels[0].trace.signal[7] == 1007


def changed(line, new):
    lines = text().split("\n")
    lines[line - 1 : line] = new
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\x89PNG\x00\x01\x02", "not a chromatogram"),
        ("Time (s),Signal (nA)\n", "not a chromatogram"),
        ("sep=,\n# Sample: a\n", "not a chromatogram"),  # found by fuzzing
        (changed(50, []), "gap from 11.75 to 12.25"),
        (changed(50, ["12.0000,"]), "line 50"),
        (changed(50, ["12.0000,nan"]), "line 50"),
        (changed(50, ["12.0000,1O5"]), "line 50"),
        (changed(2, ["0.0000,n/a"]), "line 2"),
        (changed(2, ["n/a,1000.5"]), "line 2"),
        (changed(2, [",1000.5"]), "line 2"),
        (changed(201, ["49.7500"]), "line 201"),
        (text() + "#ЗНАЧ!,5.0000\n" * 3, "line 202"),
        (text("Время (с),P (кгс/см2)"), "no column of detector signal"),
        (text("", times=TIMES / 2), "--time-unit"),
        (text()[:-3], "cut short"),
        (text() + text(""), "does not go forward"),
        (text(times=np.cumsum(np.linspace(0.2, 0.3, 200))), "uneven"),
        (text(number=comma), "semicolons"),
        (text("Время (с),Высота (мВ)"), "no column of areas"),
        (text("Time (s),Pressure (MPa)"), "no column of detector signal"),
    ],
    ids=lambda value: value if len(value) < 40 and isinstance(value, str) else "",
)
def test_a_bad_table_is_refused_by_name(tmp_path, content, message):
    with pytest.raises(ReadError, match=rf"run\.csv: .*{message}"):
        read(tmp_path, content)


def test_an_unpublished_format_says_what_to_export(tmp_path):
    (tmp_path / "a.uwb").write_bytes(b"\x00\xff" * 50)
    with pytest.raises(ReadError, match=r"UniChrom.*AIA"):
        read_run(tmp_path / "a.uwb")


def test_paths_expand_once_each_in_natural_order(tmp_path):
    folder = tmp_path / "ПИД [1]"
    (folder / "run3.D").mkdir(parents=True)
    for name in ("run10.csv", "run2.csv", "notes.docx"):
        (folder / name).touch()
    names = [path.name for path in expand([folder / "run1*", folder])]
    assert names == ["run2.csv", "run3.D", "run10.csv"]
    with pytest.raises(ReadError, match="no file matches"):
        expand([folder / "*.cdf"])
