import pytest

from pyfuncs.errors import XlchromError
from pyfuncs.quantities import RATIO, is_unit, parse_quantity


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("0,5 пА/ч", "нА/ч", 5e-4), ("3e-14 А", "пА", 0.03), ("3е-14А", "нА", 3e-5), ("0.5 pA/min", "пА/ч", 30),
        ("5·10⁻¹² г/с", "г/с", 5e-12), ("2 пг/с", "г/с", 2e-12), ("2x10^-5 е.о.п.", "е.о.п.", 2e-5),
        ("0,02 mAU", "е.о.п.", 2e-5), ("3 нг/мл", "г/см³", 3e-9), ("1 пгP/с", "гP/с", 1e-12), ("1 пг/с", "гS/с", 1e-12),
        ("2%", "%", 2), (" 1.5 ", "%", 1.5), ("1 200,5", "%", 1200.5), ("760 мм рт. ст.", "кПа", 101.325014),
        ("21 °С", "°C", 21), ("325 µl", "см³", 0.325), ("0,02 мл", "мкл", 20), ("5 мкг/мл", "мг/дм³", 5),
        ("1:10", RATIO, 10), ("50 : 1", RATIO, 50), ("1/20", RATIO, 20), ("7 усл. ед.", "усл. ед.", 7),
        ("2 мин", "с", 120), ("100 мкл/мин", "см³/мин", 0.1), ("5·10⁻¹²", "г/с", 5e-12),
    ],
)  # fmt: skip
def test_a_value_is_read_as_meant(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("1 мВ", "нА"), ("1 пА/ч", "пА"), ("1 г/с", "г/см³"), ("1 гS/с", "гP/с"), ("2:10", RATIO), ("1,000", "%"),
        ("1.5.2026", "%"), ("2 %", "нА"), ("1-2", "%"), ("", "%"), ("0,5 ?", "нА"), ("1 пА", "усл. ед."), ("5e", "%"),
    ],
)  # fmt: skip
def test_what_cannot_be_read_is_refused(text, unit):
    with pytest.raises(XlchromError):
        parse_quantity(text, unit)


def test_units_are_told_from_words():
    assert [is_unit(text) for text in ("пА/ч", "гP/с", "е.о.п.", "counts", "штук", "пА/ч/ч")] == [1, 1, 1, 1, 0, 0]
