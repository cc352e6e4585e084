"""Our papers as they come out on A4."""

import pytest

from tests.support.jobs import sets, xlchrom
from tests.support.needs import program
from tests.support.office import convert_all, font_sizes, pdf_pages
from workbooks.procedures import shipped_ids
from xladdin.commands.filling import Filling, fill
from xladdin.file import FileBook
from xladdin.jobs.demo import run_demo
from xladdin.papers.issue import issuing

PROGRAM_TALK = (
    "Данные без ошибок", "При иной разметке", "counts в counts", "Нет рисунка", "определённым иначе", "MedianFilter",
    "SHA-256", "введено:", "###", "#N/A", "#VALUE",
)  # fmt: skip
LONG = {
    "organization": "Федеральное бюджетное учреждение «Государственный региональный центр стандартизации и метрологии»",
    "instrument": "Хроматэк-Кристалл 5000.2, исполнение 2, с дозатором ДАЖ-2М",
    "serial": "L20234912345-L20104900001",
    "verifier": "Константинопольская А. В.",
    "limit_rsd_area": "0.01",
}


@pytest.fixture(autouse=True)
def libreoffice():
    program("soffice")


def papers(book, *more):
    done = xlchrom("issue", book, *more)
    assert done.code == 0, done.err
    return {path.name.split(".")[-2]: path for path in book.parent.glob("*.pdf") if "outdated" not in path.name}


def words(path):
    return " ".join("".join(pdf_pages(path)).split())


def ready_to_print(book, path, prefix):
    """The workbooks that issuing hands to LibreOffice, one for each paper. The printer here only gives them back."""
    with issuing(book, lambda: book, path, lambda sheets: sheets, {}) as done:
        return [one.rename(one.with_name(f"{prefix}-{one.name.split('.')[-2]}.xlsx")) for one in done.paths]


@pytest.mark.parametrize("procedure", shipped_ids())
def test_nothing_is_under_8_points_or_in_the_programs_words(procedure, tmp_path):
    book = FileBook.open(demo := run_demo(tmp_path, procedure).path)
    sheets = ready_to_print(book, demo, "plain")
    fill(book, Filling(settings=LONG))
    sheets += ready_to_print(book, demo, "long")
    found = {path.stem: path for path in convert_all(sheets, "pdf", tmp_path, "ru-RU")}
    assert "Заключение:" in pdf_pages(found["plain-protocol"])[0]
    assert "Заключение:" in pdf_pages(found["long-protocol"])[0]
    for name, path in found.items():
        printed = words(path)
        assert {text: size for text, size in font_sizes(path).items() if size < 8} == {}, name
        assert [one for one in PROGRAM_TALK if one in printed] == [], name


def test_the_protocols_head_the_certificates_table_and_the_journal_on_request(tmp_path):
    book = run_demo(tmp_path).path
    xlchrom(
        "calc", book, *sets(certificate_number="С-7", software_name="UniChrom", software_version="5.1", place="к. 12")
    )
    assert papers(book).keys() == {"protocol", "certificate"}
    found = papers(book, "--journal")
    protocol, certificate = words(found["protocol"]), words(found["certificate"])
    for part in ("хроматографа № С-7", "типа: 00000-00", "Место поверки: к. 12", "UniChrom версии 5.1", "xlchrom 0."):
        assert part in protocol
    assert "Атмосферное давление кПа не задано 99,8" in protocol
    assert "ОСКО площади пика в повторной серии % не нормируется" in protocol
    assert [word for word in ("не нормируется", "не задано", "справочно") if word in certificate] == []
    assert "ОСКОплощадипика%≤2" in certificate.replace(" ", "")
    assert "SHA-256" in words(found["journal"])
    assert min(font_sizes(found["journal"]).values()) == 8


def test_the_notice_has_the_protocols_signs_and_digits(tmp_path):
    book = run_demo(tmp_path, "shimadzu-i-series", "RF-20A").path
    xlchrom("calc", book, *sets(signal_to_noise=599.96, limit_rsd_area=0.01))
    found = papers(book)
    rsd = words(found["protocol"]).partition("% ≤ 0,01 ")[2].split()[0]
    assert "599,96 при норме ≥ 600" in words(found["notice"])
    assert f"{rsd} % при норме ≤ 0,01" in words(found["notice"])
    assert "давление" not in words(found["notice"]) + words(found["protocol"])
