"""Inputs as people type them, reasons, and what the journal keeps of both."""

from dataclasses import replace

import openpyxl
import pytest

from pyfuncs.errors import WorkbookError
from tests.support.bench import Case, baseline, failing, series
from tests.support.books import stored, type_into
from tests.support.jobs import named, sets, texts, xlchrom
from tests.support.judged import changed
from tests.support.liquid import Rig, layer
from tests.support.needs import program
from tests.support.office import pdf_pages
from tests.support.reference import plain_noise
from xladdin.book import value_of
from xladdin.book.record import read_record
from xladdin.commands.filling import Filling, fill
from xladdin.commands.steps import SetProcessing
from xladdin.commands.structure.plan import Role
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.papers.gate import admit

pytestmark = pytest.mark.usefixtures("no_pictures")


def test_typed_text_is_read_as_meant():
    case = Case.good()
    plain = case.judged().value("detection_limit")
    typed = {"limit_drift": "0,5 пА/ч", "limit_noise": "3e-14 А", "limit_rsd_area": "2%", "limit_rsd_time": "1.5"}
    results = case.then(
        typed | {"split": "1:10", "inspection": "да ", "run_5": " Да"}, volume="325 мкл", humidity="45%"
    )
    limits = [results.checks[key.removeprefix("limit_")].limit for key in typed]
    assert results.verdict == "pass"
    assert limits == [0.5, 0.03, 2, 1.5]
    assert results.value("runs") == 11
    assert results.value("detection_limit") == pytest.approx(plain / 10, abs=0)
    assert results.value("humidity") == 45
    assert case.then(limit_noise="0,00002 нА").checks["noise"].limit == 0.02


def test_a_percentage_that_a_spreadsheet_made_a_share_is_read_as_typed(job, verified):
    book = openpyxl.load_workbook(job.book)
    ((title, address),) = book.defined_names["limit_rsd_area"].destinations
    book[title][address].value, book[title][address].number_format = 0.02, "0%"
    book.save(job.book)
    for options, limit in (([], 2), (sets(limit_rsd_area=0.5), 0.5), ([], 0.5)):
        assert xlchrom("calc", job.book, "--json", *options).json["checks"]["rsd_area"]["limit"] == limit


def test_a_bare_limit_keeps_the_unit_of_its_files(job):
    assert job.verify("--unit", "pA", limit_noise=0.009).code == 1
    done = job.verify("--template", job.book.rename(job.folder / "last.xlsx"))
    assert done.code == 1
    assert done.json["checks"]["noise"]["limit"] == 9e-6
    assert named(job.book, "limit_noise") == "0,009 пА"
    other = changed(FileBook.open(job.book), detector="TCD", flow=30)
    assert other.blocking == {"wrong_limit"}
    assert other.named("limit_detection_limit") == "5e-12 г/с"


def test_a_bare_limit_in_an_empty_book_must_get_its_unit(job):
    xlchrom("new", "stb-1287", "--detector", "FID", "-o", blank := job.folder / "blank.xlsx", *sets(limit_noise=2e-5))
    done = job.verify("--template", blank)
    assert done.code == 3
    assert done.blocking == {"wrong_limit"}
    assert "its unit is unknown" in done.err
    assert changed(FileBook.open(job.book), limit_noise="0,02 пА").verdict == "pass"


def test_a_factor_goes_with_the_unit_that_it_was_for(job):
    job.verify("--unit", "pA", procedure="chromatec-5000", conversion=1e12, converted_unit="А", limit_noise=1e-13)
    done = job.verify("--template", job.book.rename(job.folder / "last.xlsx"), procedure="chromatec-5000")
    assert done.code == 3
    assert named(job.book, "conversion") is None
    assert named(job.book, "limit_noise") == 1e-13


def test_a_reason_answers_a_doubt_until_its_data_change():
    case = failing("rsd").but(run_6="нет", reason_series_left_out="=пузырь в шприце")
    results = case.judged()
    assert results.verdict == "pass"
    assert results.doubts[0].reason == "=пузырь в шприце"
    assert case.then(roles={Role.NOISE: [baseline(5)], Role.REPEAT: series(9, 49)}).verdict == "pass"
    assert case.then({"reason_series_left_out": "  "}).verdict == "incomplete"
    case.then(reason_series_left_out="пузырь")
    assert case.then(roles={Role.SERIES: failing("rsd", 3).series}).verdict == "fail"
    assert [value_of(case.book, key) for key in ("run_6", "reason_series_left_out")] == ["да", None]
    noted = [(one.action, one.layer, one.details.get("value")) for one in read_record(case.book).journal]
    assert [one for one in noted if one[0] in ("leave_out", "reason")] == [
        ("leave_out", 6, None), *(("reason", None, text) for text in ("=пузырь в шприце", "", "пузырь", "")),
    ]  # fmt: skip


def test_a_long_reason_is_printed_whole_and_each_pdf_is_journalled_with_its_inputs(job):
    program("soffice")
    reason = " ".join(f"слово{number}" for number in range(250))
    assert job.verify("--pdf", verified_on="01.05.2026", reason_dated_early=reason).code == 0
    assert "".join(pdf_pages(job.book.with_suffix(".pdf"))).count("слово249") >= 2
    details = stored(job.book).journal[-1].details
    assert details["file"] == "book.pdf"
    assert "verified_on=01.05.2026; " in details["inputs"]
    type_into(job.book, "owner", "другой")
    assert "outdated-1.pdf" in xlchrom("calc", job.book).err
    job.verify("--template", job.book.rename(job.folder / "last.xlsx"))
    assert named(job.book, "reason_dated_early") is None


def test_typed_starts_stand_for_times_that_the_files_lack():
    case = Case.good()
    bare = ([replace(x, source=replace(x.source, injected=None)) for x in own] for own in (case.series, case.repeat))
    case = Case(case.noise, *bare).but(series_start="04.05.2026 9:00", repeat_start="04.05.2026 12:30")
    results = case.judged()
    assert results.value("repeat_interval") == 3.5
    assert results.blocking == {"repeat_early"}
    assert case.then(repeat_start="06.05.2026 9:00").verdict == "pass"


def test_mending_the_peaks_name_renames_the_peak():
    case = Case.good()
    before = case.judged().value("rsd_area")
    case.book.write(case.book.locate("peak_name"), [["пропен"]])
    case.book.recalculate()
    assert read_results(case.book).verdict == "pass"
    results, record = case.then(), read_record(case.book)
    assert results.value("rsd_area") == before
    assert list(results.doubts) == []
    assert record.names[0].name == "пропен"
    assert case.then(peak_name="бутан").verdict == "pass"


def test_edits_that_were_never_applied_hold_up_the_verdict_and_fail_the_check(job, verified):
    xlchrom("peaks", job.book)
    type_into(job.book, "xlchrom_peaks", 55.0, 2, 3)
    assert xlchrom("check", job.book).code == 1
    assert xlchrom("calc", job.book, "--json").blocking == {"unapplied_edits"}
    xlchrom("peaks", job.book, "--discard")
    assert named(job.book, "verdict") == "годен"


@pytest.mark.parametrize("name", ["verdict_code", "judged_code", "issued_code", "verdict"])
def test_a_typed_verdict_fails_the_check_and_the_gate(passing_book, tmp_path, name):
    typed = {name: "годен" if name == "verdict" else "pass"}
    results = changed(FileBook.open(passing_book), typed, limit_rsd_area=0.1)
    assert results.verdict == "incomplete"
    assert results.blocking == {"verdict_typed"}
    with pytest.raises(WorkbookError, match="xlchrom check"):
        admit(results.book, tmp_path / "book.xlsx")


def test_a_typed_verdict_passes_no_command(job, verified):
    type_into(job.book, "verdict_code", "pass")
    xlchrom("calc", job.book, *sets(limit_rsd_area=0.1))
    assert xlchrom("check", job.book).code == 1
    assert "признано" not in texts(job.book, "Свидетельство о поверке")
    assert "xlchrom check" in xlchrom("arshin", job.book, "-o", job.folder / "up.xml").err
    assert xlchrom("batch", job.book, "-o", job.folder / "register.xlsx").code == 2


def test_each_liquid_procedure_measures_its_noise_as_its_source_does():
    figures = {"noise": 1e-5, "drift": 2e-5}
    shimadzu, ics = Rig("shimadzu-i-series", "SPD-M20A"), Rig("dionex-ics", "VWD")
    signal = shimadzu.roles(figures)[Role.NOISE][0].raw.signal
    empower = shimadzu.verify(figures, software_program="Empower", software="3471")
    assert empower.value("noise") == pytest.approx(1e-3 * plain_noise(signal, 1, 11))
    assert empower.blocking == set()
    fill(shimadzu.book, Filling(steps=[SetProcessing("gaussian:3")]))
    assert "filter" in [one.id for one in read_results(shimadzu.book).doubts if one.blocking]
    signal = ics.roles(figures)[Role.NOISE][0].raw.signal.copy()
    signal[2000] += 80
    results = ics.verify(figures, {Role.NOISE: [layer(signal, 1, "mAU")]})
    assert results.verdict == "pass"
    assert "выброс на 2000 с" in results.remarks
