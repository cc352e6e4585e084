"""A workbook of each release is opened, checked, issued, upgraded and issued again in a real window."""

import shutil

import pytest

from tests.support.needs import ROOT
from tests.support.office import pdf_pages
from tests.support.user import until
from tests.support.verifier import FOCUS, PRESS

pytestmark = pytest.mark.xdist_group("calc")


def press(verifier, button, book):
    """Accept whatever the button says, and return what its dialogs said."""
    verifier.calc(FOCUS, word=book.name)
    verifier.calc(PRESS, button=button)
    said = []
    while verifier.calc("result = not done.wait(0.1)"):
        if verifier.user.windows("^xlchrom$"):
            said.append(verifier.dialog_text())
            verifier.answer()
    return "\n".join(said)


def check(verifier, book):
    """With nothing to say, it shows the green bar. A remark on what was not checked comes in a dialog."""
    said = press(verifier, "check", book)
    assert "Нарушений не найдено" in said if said else verifier.is_done(), said


def issue(verifier, book):
    said = press(verifier, "issue", book)
    assert book.with_suffix(".certificate.pdf").exists(), said
    assert "СТБ 1287" in pdf_pages(book.with_suffix(".certificate.pdf"))[0]
    assert "соответствует" in "".join(pdf_pages(book.with_suffix(".protocol.pdf")))


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_workbook_is_checked_issued_and_upgraded(verifier, version):
    old, new = (verifier.folder / f"{name}-{version}.xlsx" for name in ("released", "upgraded"))
    verifier.open(shutil.copy(ROOT / f"tests/fixtures/format-{version}/verification.xlsx", old))
    verifier("document.calculateAll()")
    assert verifier.value("verdict") == "годен"
    check(verifier, old)
    issue(verifier, old)

    verifier.calc(FOCUS, word=old.name)
    verifier.calc(PRESS, button="upgrade")
    verifier.pick("Сохран", new)
    verifier.answer()
    verifier.window(new.stem)
    verifier.calc(FOCUS, word=new.name)
    assert verifier.value("xlchrom_format") == "3"
    assert verifier.value("serial") == "007"
    if version == 1:  # today's rules doubt its baseline, which has a fifth of the runs' rate
        assert verifier.value("verdict") == "поверка не завершена"
        verifier.calc(PRESS, button="reason")
        verifier.user.at("^xlchrom$")
        verifier.user.type_line("так настроен экспорт")
    until(lambda: verifier.value("verdict") == "годен", "the verdict")
    check(verifier, new)
    issue(verifier, new)
