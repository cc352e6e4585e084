"""The numbers of documents, and the files of two workbooks' papers in one folder."""

import shutil
from pathlib import Path

import pytest

from pyfuncs.errors import WorkbookError
from tests.support.books import SmallJob, change, changed, typed
from tests.support.jobs import FILED, named, sets, texts, xlchrom
from tests.support.needs import ROOT
from xladdin.book.saving import write_together
from xladdin.commands.verdict.paper_files import outdated_papers
from xladdin.file import FileBook
from xladdin.papers.numbering import numbering

UNNUMBERED = FILED | {"certificate_number": ""}


@pytest.fixture(autouse=True)
def printed_at_once(monkeypatch):
    """The workbook that would be printed stands for its PDF."""
    monkeypatch.setattr("xladdin.jobs.printing.converted", lambda path, kind: path)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    job = SmallJob(tmp_path_factory.mktemp("numbers"))
    assert job.verify(**UNNUMBERED).code == 0
    return job.book


@pytest.fixture
def books(made, tmp_path):
    def book(folder, **changes):
        (tmp_path / folder).mkdir()
        path = shutil.copy(made, tmp_path / folder / "book.xlsx")
        return change(path, **changes) if changes else path

    return book


def number(book):
    done = xlchrom("issue", book)
    assert done.code == 0, done.err
    return named(book, "certificate_number")


def next_number(book, pattern, path=None):
    """The number that issuing would put into the workbook. It is entered in the ledger, but nothing is printed."""
    with numbering(book, path or Path(book.label), {"number_pattern": pattern}) as given:
        write_together(given.ledger)
    return given.new_number


def test_each_number_of_the_pattern_is_given_once_and_kept(books):
    pattern = "{вид}-{шифр}/{дата}/{0153}"
    xlchrom("lab", *sets(number_pattern=pattern))
    first, failed = books("a"), books("b", serial="8", limit_rsd_area=0.01)
    assert [number(first), number(failed), number(first)] == [
        "С-ВЯ/06-05-2026/0153",
        "И-ВЯ/06-05-2026/0154",
        "С-ВЯ/06-05-2026/0153",
    ]
    assert FileBook(first.with_suffix(".certificate.pdf").read_bytes()).locate("certificate_number")
    assert named(first.with_suffix(".certificate.pdf"), "draft_gaps") is None
    assert next_number(FileBook.open(books("done over")), pattern) == "С-ВЯ/06-05-2026/0153"
    with pytest.raises(WorkbookError, match="was given to another document"):
        next_number(changed(failed, limit_rsd_area=1), pattern)


def test_an_upload_refuses_a_certificates_number_for_a_notice(books, tmp_path):
    xlchrom("lab", *sets(number_pattern="{вид}-{1}"))
    book = books("a")
    assert number(book) == "С-1"
    xlchrom("calc", book, *sets(limit_rsd_area=0.01))
    assert "was given to another document" in xlchrom("arshin", book, "-o", tmp_path / "a.xml").err


def test_a_cipher_that_the_pattern_needs_is_asked_for(books):
    book = books("a", sign_cipher="", number_pattern="{шифр}-{1}")
    assert "введите: шифр знака поверки" in texts(book, "Ввод")
    assert "Fill it in at Реквизиты!B" in xlchrom("issue", book).err


def test_a_typed_number_is_taken_once_and_passed_over(books):
    pattern = "{1}/{год}"
    assert next_number(typed(books("a"), certificate_number="1/2026"), pattern) == ""
    with pytest.raises(WorkbookError, match="of № 007"):
        next_number(typed(books("b"), serial="8", certificate_number="1/2026"), pattern)
    assert next_number(typed(books("c"), serial="9"), pattern) == "2/2026"
    assert next_number(typed(books("earlier"), verified_on="06.05.2025"), pattern) == "1/2025"


def test_a_draft_or_a_refused_workbook_uses_up_no_number(books, monkeypatch):
    xlchrom("lab", "--set", "number_pattern={1}")
    assert next_number(changed(books("draft"), owner=""), "{1}") == ""
    with monkeypatch.context() as patch:
        patch.setattr("xladdin.jobs.printing.converted", lambda path, kind: None)
        assert xlchrom("issue", unprinted := books("unprinted")).code == 2
    assert named(unprinted, "certificate_number") is None
    assert next_number(typed(books("good"), serial="9"), "{1}") == "1"


def test_a_damaged_ledger_stops_the_numbering(books, tmp_path):
    (ledger := tmp_path / "numbers.jsonl").write_text("153\n")
    xlchrom("lab", *sets(number_pattern="{1}", number_ledger=ledger))
    assert "cannot be read" in xlchrom("issue", books("a")).err
    assert ledger.read_text() == "153\n"


@pytest.mark.parametrize("pattern", ["С-15", "{1}-{2}", "{номер}", "{1}}"])
def test_a_pattern_needs_one_counter_and_known_words(pattern):
    assert "cannot serve as a pattern" in xlchrom("lab", "--set", f"number_pattern={pattern}").err


def names(folder):
    return sorted(path.name for path in folder.glob("*.pdf"))


def test_two_workbooks_of_one_name_keep_their_papers_in_one_folder(books, tmp_path):
    first, second, out = books("a"), books("b", serial="8/1", limit_rsd_area=0.01), tmp_path / "out"
    for book in (first, second, first, second):
        assert xlchrom("issue", book, "-o", out).code == 0
    kept = ["book (№ 8_1).notice.pdf", "book (№ 8_1).protocol.pdf", "book.certificate.pdf", "book.protocol.pdf"]
    assert names(out) == kept
    xlchrom("calc", first, *sets(serial="0007"))  # a correction
    xlchrom("issue", first, "-o", out)
    assert names(out) == sorted([*kept, "book.certificate.outdated-1.pdf", "book.protocol.outdated-1.pdf"])


def test_papers_do_not_take_the_name_of_a_workbook_that_lies_in_the_folder(books):
    first, second = books("a"), books("b", serial="8")
    xlchrom("issue", second, "-o", first.parent)
    xlchrom("issue", first)
    xlchrom("calc", first, *sets(owner="Другой"))
    assert [name for name in names(first.parent) if "outdated" not in name] == [
        "book (№ 8).certificate.pdf",
        "book (№ 8).protocol.pdf",
    ]


def test_the_papers_of_a_first_format_are_outdated_only_by_a_change(tmp_path):
    book = shutil.copy(ROOT / "tests/fixtures/format-1/verification.xlsx", tmp_path / "old.xlsx")
    xlchrom("issue", book)
    assert "renamed" not in xlchrom("issue", book).err
    assert outdated_papers(FileBook.open(book), book) == []
    assert "old.protocol.outdated-1.pdf" in xlchrom("calc", book, *sets(serial="8")).err


def test_instruments_with_no_serial_and_a_repaired_one_get_numbers_of_their_own(books, tmp_path):
    assert [next_number(changed(books(folder), serial="б/н"), "{1}") for folder in "ab"] == ["1", "2"]
    failed, repaired = books("c"), SmallJob(tmp_path / "d", seed=1)
    assert next_number(changed(failed, limit_rsd_area=0.01), "{1}") == "3"
    repaired.verify(**UNNUMBERED)
    assert next_number(FileBook.open(repaired.book), "{1}", failed) == "4"
