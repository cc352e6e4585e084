"""What belongs to one verification, or to one instrument, does not outlive it. Nor is a recording counted again."""

import re
import shutil
import tomllib

import pytest

from pyfuncs.rules.model import is_a_reason
from tests.support.bench import Case, made
from tests.support.books import SmallJob, changed, type_into, typed
from tests.support.jobs import FILED, GasJob, named, sets, xlchrom
from tests.support.needs import ROOT
from xladdin.commands.filling import Filling, fill
from xladdin.commands.laboratory.profile import profile_keys
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.papers.upgrading import upgraded

pytestmark = pytest.mark.xdist_group("test_lifetimes")
OF_THE_INSTRUMENT = {"modules": "ПИД № 1", "factory_number": "17", "owner": "Завод", "manufacture_year": 2019}
LAST_YEAR = FILED | OF_THE_INSTRUMENT | {"verified_on": "06.05.2025"}
DECIDED = {"certificate_number": "С-1", "run_5": "нет", "standard_1_until": "01.01.2025"}


@pytest.fixture(scope="module")
def last(tmp_path_factory):
    job = SmallJob(tmp_path_factory.mktemp("years") / "2025", days=-365)
    settings = LAST_YEAR | DECIDED | {"reason_standard_expired": "срок продлён"}
    assert job.verify("--save-job", job.folder.parent / "job.toml", **settings).code == 0
    return job


@pytest.fixture
def years(last, tmp_path):
    return shutil.copytree(last.folder.parent, tmp_path / "years")


@pytest.fixture
def model(years):
    return years / "2025/book.xlsx"


@pytest.mark.parametrize("text", ["-", "—", " -- ", "...", "?", "Нет.", "н/д", "0", "n/a", "x", "да", "б/н"])
def test_a_dash_or_its_like_is_no_reason(text):
    assert not is_a_reason(text)


def blocking(book):
    return {one.id for one in read_results(book).doubts if one.blocking}


def test_the_reason_for_one_expired_standard_covers_no_other(model):
    book = FileBook.open(model)
    for other in ({"standard_2": "ГСО 2", "standard_2_until": "02.01.2025"}, {"standard_1_serial": "партия 2"}):
        for settings, expected in (
            (other, {"standard_expired"}),
            ({"reason_standard_expired": "-"}, {"standard_expired"}),
            ({"reason_standard_expired": "срок продлён"}, set()),
        ):
            fill(book, Filling(settings=settings))
            assert blocking(book) == expected, settings


SECOND_EXPIRED = {"standard_2": "ГСО 2", "standard_2_until": "02.01.2025"}


def test_nor_does_a_saved_jobs_reason(years):
    done = xlchrom("run", years / "job.toml", *sets(**SECOND_EXPIRED), "--overwrite", "--json")
    assert done.blocking == {"standard_expired"}
    assert "given for another finding" in done.err


def test_nor_does_the_reason_in_a_workbook_of_format_2(tmp_path):
    released = ROOT / "tests/fixtures/format-2/verification.xlsx"
    changed(released).save(book := tmp_path / "a.xlsx")
    assert read_results(upgraded(FileBook.open(book), book.name).book).verdict == "pass"
    assert "годен → поверка не завершена" in "".join(upgraded(typed(book, **SECOND_EXPIRED), book.name).changed)
    assert blocking(changed(released, **SECOND_EXPIRED)) == {"standard_expired"}


def test_a_job_whose_serial_number_was_edited_is_another_verification(years, model):
    job = years / "job.toml"
    job.write_text(job.read_text(encoding="utf-8").replace('"007"', '"8"'), encoding="utf-8")
    done = xlchrom("run", job, "--overwrite")
    assert (done.code, named(model, "certificate_number")) == (3, None)
    assert re.search("saved for another serial number.*modules", done.err)


def test_a_saved_job_repeats_its_own_verification(years, model):
    model.unlink()
    assert xlchrom("run", years / "job.toml").code == 0
    assert [named(model, key) for key in ("certificate_number", "run_5")] == ["С-1", "нет"]
    lasting = tomllib.loads((years / "job.toml").read_text(encoding="utf-8"))["set"]
    assert lasting.keys().isdisjoint(
        ["certificate_number", "run_5", "reason_standard_expired", "inspection", "humidity"]
    )


def test_a_saved_job_brings_nothing_of_it_to_next_years(years):
    SmallJob(years / "2026", 1)
    job = years / "job.toml"
    job.write_text(job.read_text(encoding="utf-8").replace('"2025"', '"2026"', 1), encoding="utf-8")
    done = xlchrom("run", job, *sets(verified_on="06.05.2026"), "--json")
    assert (done.code, done.blocking) == (3, {"standard_expired"})
    assert "certificate_number" in done.err
    kept = [named(years / "2026/book.xlsx", key) for key in ("certificate_number", "run_5", "inspection", "modules")]
    assert kept == [None, "да", None, "ПИД № 1"]


def test_a_job_that_an_earlier_release_saved_loses_its_decisions_with_its_date(years):
    SmallJob(years / "2026", 1)
    job = years / "job.toml"
    text = re.sub(
        r"(?m)^(\[this_verification\]|recordings =|instrument_digest =|finding_).*", "", job.read_text(encoding="utf-8")
    )
    job.write_text(text.replace('"2025"', '"2026"', 1), encoding="utf-8")
    done = xlchrom("run", job, *sets(verified_on="06.05.2026"), "--json")
    assert (done.blocking, named(years / "2026/book.xlsx", "certificate_number")) == ({"standard_expired"}, None)
    job.write_text(job.read_text(encoding="utf-8").replace("06.05.2025", "06.05.2026"), encoding="utf-8")
    assert re.search("gives run_5, certificate_number.*reason_standard_expired", xlchrom("run", job).err)


def by_next(model, new):
    return xlchrom("next", model, "-o", new, *sets(serial=8))


def by_template(model, new):
    return SmallJob(new.parent / "2026", 1).verify("--template", model, "-o", new, serial=8)


def by_job(model, new):
    done = xlchrom("run", model.parents[1] / "job.toml", *sets(serial=8), "--overwrite")
    shutil.copy(model, new)
    return done


def by_typing(model, new):
    xlchrom("next", model, "-o", new)
    type_into(new, "serial", "8")
    return xlchrom("calc", new)


def by_loading(model, new):
    series = SmallJob(new.parent / "2026", 1).series
    return xlchrom("calc", model, "--load", f"4={series}", *sets(serial=8), "-o", new)


@pytest.mark.parametrize("way", [by_next, by_template, by_job, by_typing, by_loading])
def test_another_serial_number_keeps_nothing_of_the_old_instrument(model, tmp_path, way):
    done = way(model, new := tmp_path / "new.xlsx")
    assert [named(new, key) for key in (*OF_THE_INSTRUMENT, "certificate_number")] == [None] * 5
    assert (named(new, "instrument"), named(new, "limit_rsd_area")) == ("Кристалл 5000", 1)
    assert "ПИД № 1" in done.err or "modules" in done.err


def test_the_same_instrument_keeps_them_and_so_does_a_corrected_serial_number(model, tmp_path):
    xlchrom("next", model, "-o", new := tmp_path / "new.xlsx", *sets(serial="№ 7"))
    xlchrom("calc", model, *sets(serial="008"))
    assert [named(path, "modules") for path in (new, model)] == ["ПИД № 1"] * 2


def test_a_blank_with_entries_of_one_verification_says_so(tmp_path):
    job = SmallJob(tmp_path)
    xlchrom(
        "new", job.procedure, "--detector", "FID", "-o", blank := tmp_path / "blank.xlsx", *sets(certificate_number=5)
    )
    assert "The template has certificate_number filled in" in job.verify("--template", blank).err


def test_the_profile_holds_what_is_declared_to_last_for_the_lab():
    released = tomllib.loads((ROOT / "tests/fixtures/format-2/lab.toml").read_text(encoding="utf-8"))
    details = {"organization", "department", "accreditation", "sign_cipher", "chief", "certificate_title", "verifier"}
    assert {*released, *details, "verifier_6", "auxiliary_5_until", "means"} - set(profile_keys()) <= {
        "format",
        "verifiers",
    }
    assert xlchrom("lab", *sets(certificate_number=1)).code == 2


def exported_again(path):
    """With no time, in another unit, zeroed, with fewer digits and without its first seconds."""
    rows = [line.split(",") for line in path.read_text().splitlines() if line[0].isdigit()][10:]
    path.write_text("Time (s),Signal (pA)\n" + "".join(f"{t},{1000 * float(y) - 10:.6f}\n" for t, y in rows))


def test_last_years_recordings_are_known_again(tmp_path):
    old, job = GasJob(tmp_path / "2025", days=-365), GasJob(tmp_path / "2026", 1)
    assert old.verify(**LAST_YEAR).code == 0
    for file in ("noise.csv", "series/series3.csv", "repeat/repeat3.csv"):
        exported_again(shutil.copy(old.folder / file, job.folder / file))
    done = job.verify("--template", old.book, "--unit", "nA", verified_on="06.05.2026", selection="marked")
    assert (done.code, done.blocking) == (3, {"recording_reused"})
    (text,) = (one["text"] for one in done.json["doubts"] if one["blocking"])
    for words in ("06.05.2025, заводской № 007", "нулевой сигнал", "ввод № 3", "повтор № 3"):
        assert words in text


def test_new_recordings_pass_and_so_does_the_same_verification_done_again(model, tmp_path):
    job = SmallJob(tmp_path / "2026", 1)
    assert job.verify("--template", model, verified_on="06.05.2026", standard_1_until="").code == 0
    again = SmallJob(tmp_path / "again", days=-365)
    for corrected in ({"verified_on": "06.05.2025"}, {"verified_on": "07.05.2025", "serial": "7"}):
        assert again.verify("--template", model, standard_1_until="", **corrected).code == 0


def test_last_years_table_of_results_is_known_again(job, tmp_path):
    def table(name, area):
        rows = "".join(f"{60 + n / 50};{0.8 + n / 1000};{area + n / 170:.5f}\n" for n in range(10))
        (tmp_path / name).write_text(f"Время (с);Высота (нА);Площадь (нА*с)\n{rows}", encoding="utf-8")
        return tmp_path / name

    job.series, job.repeat = table("a.csv", 4), table("b.csv", 3.96)
    assert job.verify(half_width=4.7, verified_on="06.05.2025").code == 0
    job.noise, job.repeat = GasJob(tmp_path / "2026", 1).noise, table("c.csv", 3.97)
    done = job.verify("--template", job.book, "-o", tmp_path / "new.xlsx", half_width=4.7, verified_on="06.05.2026")
    assert done.blocking == {"recording_reused"}
    assert "ввод № " in done.err
    assert "повтор № " not in done.err


def test_a_workbook_of_format_2_with_last_years_recordings_is_not_issued(job, tmp_path):
    job.verify("--template", ROOT / "tests/fixtures/format-2/blank.xlsx", verified_on="06.05.2026")
    xlchrom("next", job.book, "-o", new := tmp_path / "new.xlsx")
    assert job.verify("--template", new, verified_on="06.11.2026").code == 3
    assert "were counted in the verification of 06.05.2026" in xlchrom("issue", job.book).err


def test_a_scaled_copy_of_the_series_is_no_repeat():
    case = Case.good()
    later = [
        made(0.99 * one.raw.signal + 3, injected=own.source.injected)
        for one, own in zip(case.series, case.repeat, strict=True)
    ]
    assert Case(case.noise, case.series, later).judged().blocking == {"repeat_copy"}
