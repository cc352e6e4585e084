"""A blank after a strong run."""

import pytest

from pyfuncs.errors import XlchromError
from tests.support.qualification import NOISE, Sequence, filled, found

pytestmark = pytest.mark.xdist_group("test_carry_over")

SOLVENT = 30, 4, 300


def verify(sequence, **files):
    return sequence.fill(sequence.procedure('kind = "carry_over"', "carry_over"), files, limit_carry_over=0.1)


@pytest.mark.parametrize(("percent", "verdict"), [(0.05, "pass"), (0.3, "fail"), (3, "fail")])
def test_the_blanks_share_is_recovered_beside_a_solvent(sequence, percent, verdict):
    sequence.run("a1", 1000, SOLVENT)
    sequence.run("a2", 10 * percent, SOLVENT)
    done = verify(sequence)
    assert done.values["carry_over"] == pytest.approx(percent, rel=0.01)
    assert done.json["verdict"] == verdict
    assert found(done).keys() <= {"own_procedure"}


def test_with_no_peak_the_noise_sets_a_bound_which_never_fails(sequence):
    sequence.run("strong", 100)
    sequence.run("blank", 0)
    done = verify(sequence)
    assert done.values["carry_over"] == pytest.approx(100 * 3 * NOISE / 100, rel=0.15)
    assert done.json["verdict"] == "pass"
    assert "граница по шуму" in found(done)["carry_over_note"]
    done = filled(sequence.open_book, limit_carry_over=0.001)
    assert done.json["verdict"] == "incomplete"
    assert "шум не даёт" in found(done)["carry_over_runs"]


@pytest.mark.parametrize(
    ("strong", "blank", "rule", "words"),
    [
        ({"minute": 10}, {"minute": 5}, "carry_over_runs", "раньше"),
        ({"ceiling": 800}, {}, "carry_over_runs", "срезан"),
        ({}, {"length_s": 102}, "carry_over_runs", "не записана"),
        ({}, {"noise": 0, "height": 0}, "carry_over_runs", "не меняется"),
        ({}, {"minute": 300}, "carry_over_odd", "не сразу"),
        ({}, {"height": 900}, "carry_over_odd", "слишком большой"),
        ({}, {"height": -1}, "carry_over_odd", "прогибается"),
    ],
)
def test_a_slip_is_named_and_nothing_is_judged(sequence, strong, blank, rule, words):
    paths = sequence.run("strong", 1000, **strong), sequence.run("blank", **{"height": 0.1} | blank)
    done = verify(sequence, strong=[paths[0]], carry_over=[paths[1]])
    assert words in found(done)[rule]
    assert done.json["verdict"] == "incomplete"


def test_a_folders_only_blank_is_loaded_though_it_came_first_and_a_later_one_is_preferred(sequence):
    sequence.run("blank1", 0)
    sequence.run("strong", 1000)
    assert "раньше" in found(verify(sequence))["carry_over_runs"]
    sequence.run("blank2", 0.5)
    sequence.run("blank3", 0)
    assert verify(sequence).values["carry_over"] == pytest.approx(0.05, rel=0.01)


def test_with_no_times_several_blanks_are_a_question_and_one_is_a_remark(tmp_path, no_pictures):
    sequence = Sequence(tmp_path, is_timed=False)
    sequence.run("strong", 1000)
    sequence.run("blank1", 0.5)
    assert "не проверен" in found(verify(sequence))["carry_over_note"]
    sequence.run("blank2", 0)
    with pytest.raises(XlchromError, match="--files carry_over=PATH"):
        verify(sequence)


def test_a_peak_that_has_moved_to_the_limit_is_a_doubt(sequence):
    sequence.run("strong", 1000)
    sequence.run("blank", 0, (109, 5, 3))
    done = verify(sequence)
    assert done.json["verdict"] == "incomplete"
    assert done.blocking == {"carry_over_odd"}
