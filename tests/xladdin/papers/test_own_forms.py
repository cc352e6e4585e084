"""A lab's own forms: their fields, the papers that they make, and their way through the years."""

import shutil

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.workbook.defined_name import DefinedName

from tests.support.books import SmallJob, change
from tests.support.desks import FileDesk
from tests.support.forms import write_form
from tests.support.jobs import FILED, GasJob, named, sets, texts, xlchrom
from tests.support.needs import ROOT, program
from tests.support.office import convert, font_sizes, has_picture, pdf_pages
from tests.support.validity import faults_of
from workbooks.form.fields import FieldKind
from workbooks.procedures import find_procedure, form_of, shipped_ids
from xladdin.book import Area
from xladdin.file import FileBook
from xladdin.file.templates import blank_book
from xladdin.jobs.demo import run_demo
from xladdin.papers.composition import sheets_of
from xladdin.papers.fields import fields_of, insert_field
from xladdin.papers.upgrading import upgraded

FORM = "Наш протокол"


@pytest.fixture(scope="module")
def office():
    """Name it first, so that a test which prints is skipped before its workbook is made."""
    program("soffice")


@pytest.fixture(scope="module")
def filed(tmp_path_factory):
    job = SmallJob(tmp_path_factory.mktemp("filed"))
    assert job.verify(**FILED).code == 0
    return job.book


@pytest.fixture(scope="module")
def filed_gas(tmp_path_factory):
    job = GasJob(tmp_path_factory.mktemp("gas"))
    assert job.verify(**FILED).code == 0
    return job.book


@pytest.fixture
def gas_book(filed_gas, tmp_path):
    return shutil.copy(filed_gas, tmp_path / "book.xlsx")


@pytest.fixture
def book(filed, tmp_path):
    return shutil.copy(filed, tmp_path / "book.xlsx")


def with_form(book, paper="protocol", title=FORM, **formulas):
    form = write_form(book.with_name("form.xlsx"), title, **formulas)
    done = xlchrom("forms", book, "--add", form, "--paper", f"{paper}={title}")
    assert done.code == 0, done.err
    return done


def issued(book, paper="protocol", *more):
    done = xlchrom("issue", book, *more)
    assert done.code == 0, done.err
    return " ".join("".join(pdf_pages(book.with_suffix(f".{paper}.pdf"))).split()), done.err


def value(book, cell, title=FORM):
    return FileBook.open(book).read(Area.parse(cell, title))[0][0]


@pytest.mark.parametrize("procedure", shipped_ids())
def test_every_labelled_input_is_offered_and_no_two_fields_have_one_title(procedure):
    fields = fields_of(blank_book(find_procedure(procedure)))
    inputs, titles = form_of(find_procedure(procedure)).inputs, [one.title for one in fields]
    labelled = {key for key, one in inputs.items() if one.label and one.label not in titles}
    assert labelled - {one.key for one in fields} == {"view_begin", "view_end"}
    assert [one for one in titles if titles.count(one) > 1] == []
    assert {one.kind for one in fields} == set(FieldKind)


@pytest.mark.parametrize("demo", [("stb-1287", ["ПИД", "ДТП"]), ("milichrom-a02",), ("shimadzu-i-series", "LCMS-2020")])
def test_every_field_computes_what_its_name_holds(demo, tmp_path):
    book = FileBook.open(run_demo(tmp_path, *demo).path)
    book.add_sheet("x", hidden=False)
    fields, row, cells = fields_of(book), 1, {}
    for field in fields:
        insert_field(book, field, cells.setdefault(field.key, Area("x", row, 1)))
        row += 2 + len(field.rows)
    book.recalculate()
    assert book.calculation.unsupported == []
    assert [
        cell for cell, shown in book.calculation.values.items() if cell.sheet == "x" and hasattr(shown, "name")
    ] == []
    for field in (one for one in fields if one.kind not in (FieldKind.TABLE, FieldKind.PICTURE)):
        own = book.read(book.locate(field.shown).corner)[0][0]
        assert book.read(cells[field.key])[0][0] == ("" if own is None else own), field.title


def test_the_list_has_russian_titles_and_todays_values(gas_book):
    lines = [" ".join(line.split()) for line in xlchrom("fields", gas_book).out.splitlines()]
    assert "serial Заводской номер 007" in lines
    assert "verified_on Дата 06.05.2026" in lines
    assert "printed_value_detection_limit Предел детектирования — значение 2,50·10⁻¹²" in lines


def test_a_form_is_the_protocol_with_its_logo_its_header_and_our_page_numbers(office, gas_book):
    with_form(gas_book, B7="=verdict", A8="=paper_notes")
    assert xlchrom("fields", gas_book, "--insert", f"{FORM}!A10=results_table").code == 0
    text, warnings = issued(gas_book)
    assert text.startswith("Форма 7.8, издание 3 ФОРМА 7.8 СМК Заводской номер 007 2026-05-06 годен")
    assert "Предел детектирования г/с ≤ 5·10⁻¹² 2,50·10⁻¹² соответствует" in text
    assert text.endswith("Стр. 1 из 1")
    assert named(gas_book, "paper_notes")[-30:] in text
    sizes = font_sizes(gas_book.with_suffix(".protocol.pdf"))
    assert sizes["соответствует"] == sizes["Предел детектирования"] > 8
    assert "ПРОЕКТ" not in text
    assert "Протокол поверки хроматографа" not in text
    assert has_picture(gas_book.with_suffix(".protocol.pdf"), (120, 40))
    assert warnings == ""


def test_a_brought_form_keeps_its_formats_and_the_workbook_stays_valid(book):
    with_form(book)
    sheet = openpyxl.load_workbook(book, rich_text=True)[FORM]
    assert (sheet["A4"].font.size, sheet["A4"].border.left.style, sheet["B5"].font.color.rgb) == (
        14,
        "medium",
        "FF123456",
    )
    assert sheet["A5"].value[1].font.b
    assert sheet["C6"].comment.text == "заполняет поверитель"
    assert next(iter(sheet.conditional_formatting)).rules[0].dxf.fill.bgColor.rgb == "FFABCDEF"
    assert faults_of(book) == []


def test_what_a_form_leaves_unsaid_is_printed_under_it(office, book):
    with_form(book)
    change(book, limit_rsd_area=0.01, run_5="нет", owner="")
    text, warnings = issued(book)
    assert "Заключение: не годен." in text
    assert f"ввод № 2 — {named(book, 'series_notes')[1]}" in text
    assert "ПРОЕКТ. Не заполнено: владелец" in text
    assert "printed under it" in warnings


def test_a_labs_certificate_is_printed_only_on_a_pass(office, book):
    with_form(book, "certificate", "Свидетельство")  # our protocol's sheet has that title
    assert "ФОРМА 7.8" in issued(book, "certificate")[0]
    assert "ФОРМА 7.8" not in "".join(pdf_pages(book.with_suffix(".protocol.pdf")))
    xlchrom("calc", book, *sets(limit_rsd_area=0.01), "--pdf")
    assert "ФОРМА 7.8" not in "".join(pdf_pages(book.with_suffix(".pdf")))
    assert "ИЗВЕЩЕНИЕ" in issued(book, "notice")[0]
    assert not book.with_suffix(".certificate.pdf").exists()


def test_the_chosen_sheets_are_printed_in_the_chosen_order_and_the_copy_opens_on_the_first(office, gas_book, tmp_path):
    with_form(gas_book)
    xlchrom("forms", gas_book, "--paper", f"protocol=Сходимость; {FORM}; Свидетельство")
    text = issued(gas_book)[0]
    assert 0 <= text.find("Сходимость") < text.find("ФОРМА 7.8") < text.find("Протокол поверки хроматографа")
    assert "Опробование Исследование" not in text
    xlchrom("forms", gas_book, "--paper", "protocol=")
    xlchrom("export", gas_book, "--format", "xlsx", "-o", tmp_path / "out")
    copy = openpyxl.load_workbook(next((tmp_path / "out").iterdir()))
    assert copy.active.title == "Свидетельство"
    assert copy.sheetnames[-1] == "Свидетельство о поверке"
    assert FORM not in copy


def test_an_error_or_a_deleted_form_stops_the_papers(book):
    assert "B7" in with_form(book, B7="=no_such_name").err
    assert f"{FORM}!B7 would be printed with an error" in xlchrom("issue", book).err
    opened = FileBook.open(book)
    opened.remove_sheet(FORM)
    opened.save(book)
    assert "was deleted" in xlchrom("issue", book).err


def test_what_only_a_spreadsheet_can_compute_is_printed_as_it_was_saved(office, book):
    with_form(book, B7='=TEXT(verified_on,"YYYY")&" г."', B8='="T = "&air_temperature/2')
    assert "press «Оформить» there" in xlchrom("issue", book).err
    opened = FileBook.open(book)
    for place, text in (((7, 2), "2026 г."), ((8, 2), "T = 10,5")):
        opened.sheet(FORM).keep_result(place, text)
    opened.save(book)
    assert "2026 г. T = 10,5" in issued(book)[0]
    opened.sheet(FORM).keep_result((8, 2), "T = 11,5")
    opened.save(book)
    assert "its data give «T = 10.5»" in xlchrom("issue", book).err


def test_a_form_survives_next_year_an_upgrade_another_detector_and_another_procedure(office, gas_book, tmp_path):
    with_form(gas_book, B7="=series_rsd_area")
    xlchrom("fields", gas_book, "--insert", f"{FORM}!A10=results_table")
    rsd = value(gas_book, "B7")
    steps = {
        "upgraded": ["upgrade", gas_book],
        "two": ["detectors", gas_book, "--add", "ДТП"],
        "other": ["upgrade", gas_book, "--procedure", "chromatec-5000"],
        "next": ["next", gas_book],
    }
    for name, command in steps.items():
        done = xlchrom(*command, "-o", new := tmp_path / f"{name}.xlsx")
        assert "Not carried over" not in done.out + done.err, name
        assert xlchrom("forms", new).out.startswith(f"protocol = {FORM}\n"), name
        assert (value(new, "B5"), value(new, "A11")) == (
            "007",
            "Уровень флуктуационных шумов" if name != "next" else "",
        ), name
        assert faults_of(new) == []
    assert value(tmp_path / "upgraded.xlsx", "B7") == value(tmp_path / "two.xlsx", "B7") == rsd
    assert has_picture(convert(tmp_path / "other.xlsx", "pdf", tmp_path), (120, 40))


def test_a_reference_to_our_cell_follows_it_to_a_new_workbook_or_is_broken_aloud(book, tmp_path):
    opened = FileBook.open(book)
    rsd, status, last = (opened.locate(name) for name in ("series_rsd_area", "status_runs", "xlchrom_sheet_series"))
    opened.add_sheet("Своё", hidden=False)
    formulas = [rsd.reference(), status.reference(), Area(last.sheet, last.height + 5, 1).reference()]
    opened.enter(Area("Своё", 1, 1), [formulas], [""] * 3, ())
    opened.save(book)
    done = xlchrom("detectors", book, "--add", "ДТП")
    assert FileBook.open(book).locate("status_runs") != status
    assert [value(book, cell, "Своё") for cell in ("A1", "B1")] == [named(book, "series_rsd_area"), "соответствует"]
    assert "On «Своё», C1 refer to cells or names that this workbook does not have" in done.err


def test_a_sheet_of_an_older_workbook_comes_with_its_upgrade(tmp_path):
    old = FileBook.open(ROOT / "tests/fixtures/format-2/verification.xlsx")
    old.add_sheet("Своё", hidden=False)
    old.enter(Area("Своё", 1, 1), [["series_rsd_area*2"]], ["0.0"], ())
    old.save(tmp_path / "old.xlsx")
    assert "На новый бланк" in xlchrom("forms", tmp_path / "old.xlsx").err
    xlchrom("upgrade", tmp_path / "old.xlsx", "-o", new := tmp_path / "new.xlsx")
    assert value(new, "A1", "Своё") == 2 * named(new, "series_rsd_area")


def test_a_form_that_shows_one_detector_of_two_is_warned_of(office, tmp_path):
    book = run_demo(tmp_path, "stb-1287", ["ПИД", "ДТП"]).path
    with_form(book)
    xlchrom("fields", book, "--insert", f"{FORM}!A10=results_table")
    text, warnings = issued(book)
    assert "no result of ДТП" in warnings
    assert "ИМИТАЦИЯ" in text


def test_a_newer_edition_takes_the_place_of_the_form(book):
    with_form(book, B7="=1")
    xlchrom("forms", book, "--add", write_form(book.with_name("new.xlsx"), B7="=2"))
    assert (value(book, "B7"), xlchrom("forms", book).out.splitlines()[0]) == (2, f"protocol = {FORM}")
    assert value(book.with_name("book.backup-1.xlsx"), "B7") == 1
    assert faults_of(book) == []


def test_the_buttons_bring_a_form_fill_it_and_compose_the_papers(book):
    desk = FileDesk()
    desk.open_book(book)
    desk.press("form", [write_form(book.with_name("form.xlsx"))], "Протоколом")
    desk.book.selected = Area(FORM, 5, 2)
    desk.press("field", "Владелец = Завод", False)
    assert desk.book.formulas(Area(FORM, 5, 2)) == [["=serial"]]
    desk.press("field", "ТАБЛИЦЫ", "Владелец = Завод", True)
    assert desk.book.read(Area(FORM, 5, 2)) == [["Завод"]]
    desk.press("papers", f"Протокол: {FORM}", [FORM, "Сходимость"], "2. Сходимость", "Готово", "Готово")
    desk.book.save()
    assert xlchrom("forms", book).out.startswith(f"protocol = Сходимость; {FORM}\n")


def test_the_example_takes_a_folder_to_noise_rsd_and_the_detection_limit(job):
    shutil.rmtree(job.repeat)
    desk = FileDesk()
    desk.press("example", path := job.folder / "out" / "own.xlsx")
    desk.press("folder", job.folder, ...)
    desk.book.save()
    assert xlchrom("calc", path, *sets(concentration=0.001, volume=0.5)).code == 0
    assert named(path, "noise") == pytest.approx(1e-5, rel=0.01)
    assert named(path, "rsd_area") == pytest.approx(0.3 * (12 / 11) ** 0.5, rel=0.01)
    assert named(path, "cmin") == pytest.approx(2 * 1e-5 * 5e-4 / 4000, rel=0.01)
    assert "series1.csv" in texts(path, "Расчёт")


def other_form(path, change):
    """Made by openpyxl."""
    form = openpyxl.Workbook()
    form.active.title = FORM
    form.active["A1"] = "ФОРМА"
    change(form, form.active)
    form.save(path)
    return path


def test_a_forms_own_name_does_not_stand_for_ours(book, tmp_path):
    def with_a_name(form, sheet):
        sheet["B1"], sheet["B2"] = "годен", "=verdict"
        form.defined_names["verdict"] = DefinedName("verdict", attr_text=f"'{FORM}'!$B$1")

    change(book, limit_rsd_area=0.01)
    xlchrom("forms", book, "--add", other_form(tmp_path / "f.xlsx", with_a_name), "--paper", f"protocol={FORM}")
    xlchrom("fields", book, "--insert", f"{FORM}!B3=verdict")
    assert (value(book, "B2"), value(book, "B3")) == ("годен", "не годен")
    opened = FileBook.open(book)
    opened.add_definition("verdict", f"'{FORM}'!$B$1", FORM)
    opened.recalculate()
    opened.save(book)
    assert "which hides xlchrom's field" in xlchrom("issue", book).err


def test_a_field_in_a_hidden_column_is_not_shown_and_a_narrow_date_is(office, book, tmp_path):
    def hidden(_form, sheet):
        sheet["H1"], sheet["A2"], sheet["B2"] = "=verdict", "=verified_on", "г."
        sheet["A2"].number_format, sheet.column_dimensions["H"].hidden = "dd.mm.yyyy", True

    xlchrom("forms", book, "--add", other_form(tmp_path / "f.xlsx", hidden), "--paper", f"protocol={FORM}")
    text = issued(book)[0]
    assert "Заключение: годен." in text
    assert "06.05.2026" in text


def test_a_chart_keeps_its_hidden_data_in_the_customers_copy(book, tmp_path):
    def charted(form, sheet):
        data = form.create_sheet("Данные")
        data["A1"], data["A2"], data.sheet_state = "=series_rsd_area", "=series_mean_area", "hidden"
        (chart := BarChart()).add_data(Reference(data, 1, 1, 1, 2))
        sheet.add_chart(chart, "A3")

    xlchrom("forms", book, "--add", other_form(tmp_path / "f.xlsx", charted))
    xlchrom("export", book, "--format", "xlsx", "-o", tmp_path / "out")
    data = openpyxl.load_workbook(next((tmp_path / "out").iterdir()))["Данные"]
    assert (data.sheet_state, data["A1"].value) == ("hidden", named(book, "series_rsd_area"))


def test_a_former_certificate_does_not_go_with_the_protocol(book):
    with_form(book, "certificate")
    xlchrom("forms", book, "--paper", "certificate=")
    assert FORM not in xlchrom("forms", book).out
    new = upgraded(FileBook.open(book), book.name).book
    assert FORM in new.sheets()
    for paper in ("protocol", "certificate", "notice"):
        assert FORM not in sheets_of(new, paper)


def test_a_gas_form_in_a_liquid_workbook_has_its_units_and_misses_its_names_aloud(book, tmp_path):
    with_form(book, B7="=split")
    xlchrom("fields", book, "--insert", f"{FORM}!A10=series_table", "--insert", f"{FORM}!B8=series_average_area")
    liquid = run_demo(tmp_path, "dionex-ultimate-3000").path
    warnings = xlchrom("forms", liquid, "--add", book).err
    assert "B7 refer to cells or names that this workbook does not have" in warnings
    assert "other units" in warnings
    assert (value(liquid, "E10"), value(liquid, "E11")) == (
        "Площадь пика, е.о.п.·с",
        named(liquid, "series_runs_area")[0],
    )
    assert value(liquid, "B8") == pytest.approx(named(liquid, "series_mean_area") / 1e6)
    assert (
        xlchrom("upgrade", liquid, "--procedure", "milichrom-a02", "--detector", "UV", "-o", tmp_path / "m.xlsx").code
        == 0
    )
