"""Typed readings at set points."""

import statistics

import pytest

from tests.support.qualification import FREE, blank, filled, found

pytestmark = pytest.mark.xdist_group("test_readings")

TABLE = 'kind = "readings"\nkey = "gauge"\ntitle = "{title}"\nunit = "{unit}"\npoints = {points}\n'


def computed(sequence, readings, more="", unit="°C", points=(40, 60), title="Величина", **settings):
    table = TABLE.format(title=title, unit=unit, points=list(points)) + more
    typed = {f"gauge_{n}_{m}": x for n, own in enumerate(readings, 1) for m, x in enumerate(own, 1)}
    sequence.open_book = blank(sequence.procedure(table, "gauge_error", "gauge_spread"))
    return filled(sequence.open_book, **{"limit_gauge_error": 1, "limit_gauge_spread": 1} | typed | settings)


def test_the_worst_points_error_and_range_and_a_value_at_its_limit(sequence):
    done = computed(sequence, [[40.1, 40.3], [59.2, 59.5, 59.5]], limit_gauge_error=0.6, limit_gauge_spread=0.3)
    assert (done.values["gauge_error"], done.values["gauge_spread"]) == pytest.approx((0.6, 0.3))
    assert done.json["verdict"] == "pass"
    assert computed(sequence, [[40.1, 40.3], [58.8, 58.9]]).having("fail") == {"gauge_error"}


@pytest.mark.parametrize(("way", "density"), [("volume", 1), ("mass", 0.9982)])
def test_a_flow_from_its_volume_or_mass_and_time(sequence, way, density):
    more, times = 'relative = true\ntimed = true\nspread = "rsd"', {"gauge_time_1_1": 300, "gauge_time_1_2": 240}
    done = computed(sequence, [[5.02, 4.01]], more, "см³/мин", [1], gauge_way=way, gauge_density=0.9982, **times)
    flows = [5.02 / 5 / density, 4.01 / 4 / density]
    assert done.values["gauge_error"] == pytest.approx(100 * (statistics.mean(flows) - 1))
    assert done.values["gauge_spread"] == pytest.approx(100 * statistics.stdev(flows) / statistics.mean(flows))
    lacking = filled(sequence.open_book, gauge_1_3=3)
    assert lacking.blocking == {"gauge_incomplete"}
    assert lacking.json["verdict"] == "incomplete"


@pytest.mark.parametrize("stated", [True, False])
@pytest.mark.parametrize(("low", "verdict"), [(1.03, "pass"), (1.05, "fail")])
def test_a_limit_that_grows_with_the_set_point_is_held_at_each(sequence, stated, low, verdict):
    more, typed = ("allowance = [0.03, 0.01]", {}) if stated else ("sloped = true", {"gauge_a": 0.03, "gauge_b": 0.01})
    done = computed(
        sequence, [[low], [50.9]], more, "%", [1, 50], limit_gauge_error="", limit_gauge_spread=FREE, **typed
    )
    check = done.json["checks"]["gauge_error"]
    assert check["value"] == pytest.approx(low - 1)
    assert check["limit"] == pytest.approx(0.04)
    assert done.json["verdict"] == verdict


@pytest.mark.parametrize(
    ("readings", "rule"),
    [
        ([[40, 40.1]], "gauge_incomplete"),
        ([[40, 40.1], [60]], "gauge_incomplete"),
        ([[40, 40.1], [60, 60.1], [80, 80.1]], "gauge_incomplete"),
        ([[40, 401], [60, 60.1]], "gauge_far"),
    ],
)
def test_a_slip_is_named_and_nothing_is_judged(sequence, readings, rule):
    done = computed(sequence, readings)
    assert done.blocking == {rule}
    assert done.json["verdict"] == "incomplete"


def test_a_reading_that_became_text_does_not_drop_out_unseen(sequence):
    computed(sequence, [[40, 40.1, 40], [60, 60.1]])
    book = sequence.open_book
    book.write(book.locate("gauge_1_3"), [["45.0"]])
    done = filled(book)
    assert "показание 3" in found(done)["wrong_input"]
    assert done.json["verdict"] == "incomplete"


@pytest.mark.parametrize(
    ("title", "tab"),
    [("Расчёт", "Расчёт 2"), ("Доля {CH4}: [газ]/смесь в потоке на входе", "Доля {CH4} газ смесь в потоке н")],
)
def test_any_title_gives_a_sheet(sequence, title, tab):
    assert computed(sequence, [[40, 40.1], [60, 60.1]], title=title, unit="{м}").json["verdict"] == "pass"
    assert tab in sequence.open_book.sheets()
