"""Fingerprints, reasons and their lapsing, void checks, and the notes beside the runs."""

import pytest

from pyfuncs.layers import SERIES_METHOD, STRAY_PEAK
from pyfuncs.peaks import State
from pyfuncs.rules.evidence import Edit, EditKind
from pyfuncs.rules.model import REASON_ACTION, findings_of, void_checks
from pyfuncs.rules.notes import run_notes
from pyfuncs.typed import NO
from tests.support.evidence import (
    DAY,
    DOUBT,
    FAULT,
    NOISE,
    REMARK,
    REPEAT,
    SERIES,
    TRIAL,
    cells,
    edited,
    every,
    evidence,
    form_named,
    last,
    rule_named,
    stored,
)

STB = "stb-1287"
REASON = "петля на 25 см³"
LARGE = cells(volume=25)
LAST = 13
"""The layer of the first series' last run."""


def volume_finding(*steps):
    return rule_named(STB, "volume_large").apply(evidence(STB, LARGE, *steps))


def noted(fingerprint, text=REASON, name="volume_large"):
    return lambda book: book.record.note(REASON_ACTION, name=name, value=text, finding=fingerprint)


def answered():
    return [cells(reason_volume_large=REASON), noted(volume_finding().fingerprint)]


def test_a_fingerprint_follows_the_figures_and_the_recordings_that_the_doubt_is_about():
    own = volume_finding().fingerprint
    assert own == volume_finding(cells(humidity=40), last(NOISE, seed=7), last(REPEAT, seed=8)).fingerprint
    assert (
        len({own, volume_finding(cells(volume=250)).fingerprint, volume_finding(last(SERIES, seed=7)).fingerprint}) == 3
    )


def test_a_doubt_about_no_role_follows_every_recording_but_a_stand_in():
    def fingerprint(*steps):
        return rule_named(STB, "dated_early").apply(evidence(STB, cells(verified_on=DAY - 1), *steps)).fingerprint

    assert len({fingerprint(), *(fingerprint(last(role, seed=7)) for role in (TRIAL, NOISE, SERIES, REPEAT))}) == 5
    assert fingerprint(last(TRIAL, stand_in=True)) == fingerprint(last(TRIAL, stand_in=True, seed=7))


def test_a_reason_for_leaving_a_run_out_does_not_cover_another():
    def fingerprint(*steps):
        book = evidence(STB, last(SERIES, area=30.0, mark=NO), *steps)
        return rule_named(STB, "series_left_out").apply(book).fingerprint

    assert fingerprint() == fingerprint(cells(norm_rsd_area=3))
    assert fingerprint() != fingerprint(every(SERIES, mark=lambda run: NO if run.seed == 100 else run.mark))


def test_a_reason_just_typed_answers_the_doubt():
    finding = volume_finding(cells(reason_volume_large=f" {REASON} "))
    assert (finding.reason, finding.is_blocking) == (REASON, False)


@pytest.mark.parametrize("text", [None, "  ", "-", "—", "Нет"])
def test_a_blank_is_no_reason(text):
    assert volume_finding(cells(reason_volume_large=text)).is_blocking


def test_a_reason_holds_while_its_finding_stays():
    assert volume_finding(*answered(), last(NOISE, seed=7)).reason == REASON


@pytest.mark.parametrize("change", [cells(volume=250), last(SERIES, seed=7)], ids=["figure", "file"])
def test_a_reason_lapses_with_its_finding_until_it_is_given_again(change):
    lapsed = volume_finding(*answered(), change)
    assert (lapsed.reason, lapsed.is_blocking) == ("", True)
    assert volume_finding(*answered(), change, cells(reason_volume_large="иная петля")).reason == "иная петля"
    assert volume_finding(*answered(), change, noted(lapsed.fingerprint)).reason == REASON
    assert volume_finding(*answered(), change, noted(lapsed.fingerprint, name="far_limit")).is_blocking


def test_a_fault_takes_no_reason():
    book = evidence("dionex-ics", cells(used_noise_type=2, reason_noise_type="так надо"))
    finding = rule_named("dionex-ics", "noise_type").apply(book)
    assert (finding.is_blocking, finding.fingerprint) == (True, "")


def test_faults_come_first_and_remarks_last():
    book = evidence(STB, cells(half_width=4, detector=None), LARGE)
    assert [one.kind for one in findings_of(form_named(STB).rules, book)] == [FAULT, DOUBT, REMARK]


RSDS, CHANGES, REPEAT_RSDS = (
    {f"{figure}_{quantity}" for quantity in ("time", "height", "area")} for figure in ("rsd", "change", "repeat_rsd")
)
OF_NOISE = {"noise", "drift", "detection_limit"}


def voided(*steps):
    book = evidence(STB, *steps)
    return set(void_checks(findings_of(form_named(STB).rules, book), book))


@pytest.mark.parametrize(
    ("steps", "checks"),
    [
        pytest.param([cells(noise=0)], OF_NOISE, id="baseline"),
        pytest.param([last(SERIES, state=State.CUT)], RSDS | CHANGES | {"detection_limit"}, id="series"),
        pytest.param([last(REPEAT, state=State.CUT)], REPEAT_RSDS | CHANGES, id="repeat"),
        pytest.param([cells(value_repeat_interval=40)], CHANGES | {"repeat_interval"}, id="another check"),
        pytest.param([LARGE], {"detection_limit"}, id="input"),
        pytest.param([cells(norm_noise=50)], {"noise"}, id="one check"),
        pytest.param([cells(limit_noise="много")], {"noise"}, id="wrong limit"),
        pytest.param([cells(missed_humidity=1)], OF_NOISE | RSDS | CHANGES | REPEAT_RSDS, id="measured"),
        pytest.param([LARGE, cells(reason_volume_large=REASON)], set(), id="answered"),
        pytest.param([last(SERIES, state=State.FUSED)], set(), id="remark"),
        pytest.param([cells(detector=None)], set(), id="fault of no check"),
    ],
)
def test_a_finding_voids_what_rests_on_it(steps, checks):
    assert voided(*steps) == checks


def test_a_loose_limit_of_the_noise_leaves_the_drift_judged():
    book = evidence("dionex-ics", cells(limit_noise=0.01, stated_noise=0.005))
    assert void_checks(findings_of(form_named("dionex-ics").rules, book), book) == ["noise"]


def test_a_typed_verdict_voids_every_check():
    assert voided(edited(Edit(EditKind.VERDICT, "verdict"))) == set(evidence(STB).checks)


def notes(*steps, procedure=STB):
    book = evidence(procedure, *steps)
    return {
        number: note for number, note in run_notes(findings_of(form_named(procedure).rules, book), book).items() if note
    }


def test_the_run_that_stands_out_is_marked_only_where_the_rsd_fails():
    """Against nine of 20, an area of 18 is 9.09 % under the mean."""
    level = every(SERIES, area=20.0)
    assert notes(level, last(SERIES, area=18.0)) == {LAST: "выделяется: площадь -9,09 %"}
    assert notes(level, last(SERIES, area=19.0)) == {}


def test_a_run_of_another_sample_is_marked_once_and_alone():
    assert notes(every(SERIES, area=20.0), last(SERIES, area=70.0)) == {LAST: "выделяется: площадь +180,00 %"}


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"mark": NO}, "исключено поверителем"),
        ({"time": None}, "нет контрольного пика"),
        ({"time": None, "properties": ((STRAY_PEAK, 71.2),)}, "пик вне окна: 71 с"),
        ({"typed": (("area", None),)}, "не хватает значений; значение стёрто"),
        ({"typed": (("area", 20001.0),)}, "введено вручную"),
        ({"state": State.CLIPPED | State.FUSED}, "пик срезан; пик не разделён"),
        ({"kind": "results"}, "из таблицы результатов"),
        ({"channel": "B"}, "выделяется: канал"),
        ({"unit": "pA"}, "иная единица"),
    ],
)
def test_a_note_stands_beside_its_own_run(changes, note):
    assert notes(last(SERIES, **changes)) == {LAST: note}


def test_a_copy_names_its_original():
    def copied(book):
        book.runs[SERIES][-1] = book.runs[SERIES][2]

    assert notes(copied) == {LAST: "копия: ввод № 3"}


def test_a_run_integrated_apart_from_its_series_says_so():
    apart = last(SERIES, state=State.NONE)
    assert notes(apart, stored(**{SERIES_METHOD: "common"})) == {LAST: "размечен отдельно"}
    assert notes(apart) == {}


def test_the_runs_that_a_procedure_drops_say_so():
    first = form_named("milichrom-a02").layers
    dropped = [*first[SERIES][:2], *first[REPEAT][:2]]
    assert notes(procedure="milichrom-a02") == dict.fromkeys(dropped, "начальное, не учитывается")
