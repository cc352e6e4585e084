"""The three templates as wholes: their folders, their switches, their papers and their years."""

import shutil

import pytest

from pyfuncs.readers import read_run
from tests.support.jobs import START, named, scattered, sets, texts, write_series, xlchrom
from tests.support.needs import program
from tests.support.office import pdf_pages
from tests.support.pictures_off import pictures_off
from tests.support.procedures import VERIFICATIONS
from tests.support.qualification import FREE, amounts, blank, filled, found, roles_in, staircase
from workbooks.procedures import find_procedure, form_of, shipped_ids
from workbooks.procedures.ticked import OFFERS, ticked_procedure
from xladdin.file import FileBook
from xladdin.jobs.demo import run_demo

pytestmark = pytest.mark.xdist_group("test_reports")

REPORTS = {"lc-qualification": "UV", "gc-qualification": "FID", "suitability": "FID"}
OFF = dict.fromkeys(("do_pump_flow", "do_oven", "do_wavelength", "do_baseline"), "нет")


each_report = pytest.mark.parametrize("name", REPORTS)


@pytest.fixture(scope="module")
def demos(tmp_path_factory):
    """What each report's demo said, and its workbook, which a test must copy before it changes it."""
    folder = tmp_path_factory.mktemp("demos")
    with pictures_off():
        return {
            name: (xlchrom("demo", name, "--detector", detector, "-o", folder), folder / f"demo-{name}.xlsx")
            for name, detector in REPORTS.items()
        }


def test_these_are_all_the_reports():
    assert REPORTS.keys() == set(shipped_ids()) - set(VERIFICATIONS)


@each_report
def test_no_limit_is_supplied(name):
    procedure = find_procedure(name)
    checks = form_of(procedure).characteristics
    assert {procedure.stated_limit(setup, check.key) for setup in procedure.setups for check in checks} == {""}


@each_report
def test_the_demo_meets_its_requirements(name, demos):
    done, book = demos[name]
    assert done.code == 0
    assert "Verdict: требования выполнены (pass)" in done.out
    assert done.err == ""
    assert list(book.parent.glob("*.txt")) == []


@each_report
def test_the_demo_gives_a_report_and_no_other_paper(name, request, tmp_path):
    program("soffice")
    book = shutil.copy(request.getfixturevalue("demos")[name][1], tmp_path)
    assert xlchrom("issue", book).code == 0
    (paper,) = tmp_path.glob("*.pdf")
    assert "Источник норм: выдуманы для демонстрации" in " ".join(pdf_pages(paper)[0].split())
    assert xlchrom("arshin", book, "-o", tmp_path / "upload.xml").code != 0


def roles_of(sequence):
    return roles_in(sequence.folder, blank("lc-qualification", **OFF))[0]


def runs(first, last):
    return [f"run{number:02}.csv" for number in range(first, last + 1)]


def files(book, *roles):
    cells = (named(book, f"{role}_files" if role in ("series", "linearity") else f"{role}_file") for role in roles)
    return [[x for x in one if x] if isinstance(one, list) else one for one in cells]


def test_a_sequence_with_plain_numbers_is_sorted_by_shapes_sizes_and_order(sequence):
    sequence.write("run01", staircase([0, 50, 100]))
    for number, height in enumerate([50, 50.1, 49.9, 50, 50.2, 49.8, 5, 20, 100, 200, 400, 0.2], 2):
        sequence.run(f"run{number:02}", height)
    done = sequence.verify("lc-qualification", **OFF, **amounts([5, 20, 100, 200, 400]), gradient_steps="0;50;100")
    assert files(sequence.book, "gradient", "series", "linearity", "strong", "carry_over") == [
        "run01.csv",
        runs(2, 7),
        runs(8, 12),
        "run12.csv",
        "run13.csv",
    ]
    assert done.values["carry_over"] == pytest.approx(0.05, rel=0.02)
    assert done.blocking == set()


def test_weak_replicates_after_the_top_standard_are_no_blank(sequence):
    sequence.runs("lin{}", [100, 200, 400])
    sequence.runs("rep{}", [10, 10.1, 9.9, 10])
    roles = roles_of(sequence)
    assert "strong" not in roles
    assert "carry_over" not in roles
    assert roles["series"] == [f"rep{n}.csv" for n in range(1, 5)]


@pytest.mark.parametrize("sizes", [[0.2, 0.4, 0.6, 0.8, 1, 1.5, 2, 3, 4, 5], [0.5, 0.5, 1, 1, 2, 2, 3, 3, 4, 4]])
def test_runs_of_rising_size_are_not_the_repeat_of_a_verification(tmp_path, no_pictures, sizes):
    write_series(tmp_path / "in/a", scattered(), start=START)
    write_series(tmp_path / "in/b", [(60, 800 * x, 4000 * x) for x in sizes], start=START.replace(day=7), seed=1)
    roles, warnings = roles_in(tmp_path / "in", blank("stb-1287", "FID"))
    assert "\n".join(warnings).count("the peaks grow from run to run") == 10
    assert roles == {"series": [f"a{number}.csv" for number in range(1, 13)]}


def test_what_is_switched_off_is_said_and_neither_fails_nor_blocks_and_next_time_stays_off(demos, tmp_path):
    open_book = FileBook.open(demos["lc-qualification"][1])
    assert filled(open_book, gradient_steps="0; 50; 100", limit_oven_error=0.01).json["verdict"] == "fail"
    done = filled(open_book, do_gradient="нет", do_oven="нет", source_noise="паспорт, п. 2")
    open_book.save(book := tmp_path / "book.xlsx")
    assert done.json["verdict"] == "pass"
    assert found(done)["not_done"].endswith("температура термостата, градиент")
    assert "Уровень флуктуационных шумов — паспорт, п. 2" in named(book, "processing")
    assert xlchrom("next", book, "-o", new := tmp_path / "next.xlsx").code == 0
    assert [named(new, key) for key in ("do_oven", "oven_set_1", "oven_1_1", "amount_1")] == ["нет", 40, None, None]
    assert xlchrom("batch", book, "-o", register := tmp_path / "register.xlsx").code == 0
    assert "требования выполнены" in texts(register, FileBook.open(register).sheets()[0])


def test_with_everything_switched_off_nothing_passes(demos):
    book = FileBook.open(demos["suitability"][1])
    assert filled(book, do_repeatability="нет", do_suitability="нет").json["verdict"] == "incomplete"


def test_a_saved_job_runs_again_with_its_roles(sequence):
    paths = sequence.run("a", 1000), sequence.run("b", 0.5)
    roles = ["--files", f"strong={paths[0]}", "--files", f"carry_over={paths[1]}"]
    sequence.verify("lc-qualification", *roles, "--save-job", job := sequence.book.with_name("job.toml"))
    sequence.book.unlink()
    xlchrom("run", job)
    assert named(sequence.book, "carry_over") == pytest.approx(0.05, rel=0.02)


def test_a_blank_of_another_channel_is_a_doubt(sequence):
    paths = sequence.run("a", 1000), sequence.run("b", 0.5)
    for path, channel in zip(paths, ("DAD1A", "DAD1B"), strict=True):
        path.write_text(path.read_text().replace("Signal", channel))
    assert read_run(paths[1]).channels[0].name == "DAD1B"
    done = filled(blank("lc-qualification", **OFF), {"strong": [paths[0]], "carry_over": [paths[1]]}, ["x@100"])
    assert done.blocking == {"other_channel"}


def test_all_operations_can_be_ticked_together():
    procedure = ticked_procedure(range(len(OFFERS)))
    assert {"linearity_r2", "carry_over", "gradient_error", "oven_error", "blank_signal_to_noise"} <= form_of(
        procedure
    ).checks.keys()


def test_two_detectors_are_qualified_in_one_workbook(tmp_path, no_pictures):
    assert run_demo(tmp_path, "gc-qualification", ["FID", "TCD"]).results.verdict == "pass"


@pytest.mark.parametrize(
    ("levels", "heights"),
    [([5, 10, 25, 50, 100], [5, 10, 25, 50, 85]), ([80, 90, 100, 110, 120], [68, 76, 85, 93, 102])],
)
def test_samples_names_part_standards_from_replicates_of_their_size_and_from_the_strong_run(sequence, levels, heights):
    samples = [*(f"Std {one}" for one in levels), *(f"SST {n}" for n in range(1, 7)), "Strong 1", "Blank"]
    for number, (sample, height) in enumerate(zip(samples, [*heights, *[85] * 6, 900, 0], strict=True), 1):
        sequence.run(f"run{number:02}", height, head=f"# Sample: {sample}\n")
    assert roles_of(sequence) == {
        "linearity": runs(1, 5),
        "series": runs(6, 11),
        "strong": ["run12.csv"],
        "carry_over": ["run13.csv"],
    }


@pytest.mark.parametrize("heights", [[5, 10, 25, 100, 200, 0.1], [200, 100, 25, 10, 5], [70, 80, 90, 100, 110]])
def test_a_calibration_after_the_replicates_stays_out_of_a_suitabilitys_series(sequence, heights):
    sequence.runs("run{:02}", [50] * 6 + heights)
    roles, _warnings = roles_in(sequence.folder, blank("suitability", limit_signal_to_noise=FREE))
    assert roles["series"] == runs(1, 6)


def test_readings_alone_need_no_file(tmp_path, no_pictures):
    off = {
        f"do_{key}": "нет"
        for key in ("pump_flow", "wavelength", "baseline", "repeatability", "linearity", "carry_over", "gradient")
    }
    typed = {"oven_set_2": "", "oven_1_1": 40.1, "oven_1_2": 40.2, "limit_oven_error": 1, "limit_oven_spread": 1}
    assert (
        xlchrom("verify", "lc-qualification", "--detector", "UV", "-o", tmp_path / "a.xlsx", *sets(**off, **typed)).code
        == 0
    )


def test_samples_after_the_standards_do_not_join_the_series_before_them(sequence):
    sequence.runs("run{:02}", [50] * 6 + [5, 20, 100, 200, 400, 30, 70])
    for path in sorted(sequence.folder.iterdir())[6:11]:
        path.write_text(f"# Sample: Std\n{path.read_text()}")
    roles = roles_of(sequence)
    assert roles["series"] == runs(1, 6)
    assert roles["linearity"] == runs(7, 11)
