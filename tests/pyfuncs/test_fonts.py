"""The pictures' font comes from the system, and its absence stops nothing."""

import io

import pytest
from PIL import Image, ImageFont

from pyfuncs.plots import draw_layer, fonts
from tests.support.signals import gaussian, layer_of, sampled
from xladdin.cli import doctor


@pytest.fixture
def font_files(monkeypatch):
    """Sets the files that are looked for."""

    def forget():
        fonts.cyrillic_font.cache_clear()
        fonts.font.cache_clear()

    forget()
    yield lambda *files: monkeypatch.setattr(fonts, "_FILES", tuple(map(str, files)))
    forget()


@pytest.fixture
def system_font():
    found = fonts.cyrillic_font.__wrapped__()
    if found is None:
        pytest.skip("no font with Cyrillic is installed")
    return found


def font_problems(monkeypatch):
    monkeypatch.setattr(doctor, "_LIBRARIES", ())
    monkeypatch.setattr(doctor.calc, "problems", list)
    return [problem for problem in doctor.problems() if "Cyrillic" in problem]


def test_a_system_font_draws_russian_letters(system_font, monkeypatch):
    assert bytes(fonts.font(30).getmask("Ж")) != bytes(fonts.font(30).getmask("Я"))
    assert font_problems(monkeypatch) == []


def test_absent_damaged_and_latin_only_fonts_are_passed_over(font_files, system_font, tmp_path):
    (tmp_path / "damaged.ttf").write_bytes(b"not a font")
    (tmp_path / "latin.ttf").write_bytes(ImageFont.load_default(10).font_bytes)
    font_files("absent.ttf", tmp_path / "damaged.ttf", tmp_path / "latin.ttf", system_font.path)
    assert fonts.font(30).getname() == system_font.getname()


def test_a_picture_is_drawn_with_no_system_font(font_files):
    font_files("absent.ttf")
    layer = layer_of(sampled(lambda t: gaussian(t, 100, 6, 10))).with_names({0: "пропан"})
    assert Image.open(io.BytesIO(draw_layer(layer, "Опробование", 400, 200, power=-3))).format == "PNG"


def test_signs_that_the_font_lacks_are_spelled_plainly(font_files):
    font_files()
    assert fonts.drawable("−5·10⁻³ AU") == "-5·10^-3 AU"


def test_doctor_says_that_no_font_has_cyrillic(font_files, monkeypatch):
    font_files("absent.ttf")
    assert len(font_problems(monkeypatch)) == 1
