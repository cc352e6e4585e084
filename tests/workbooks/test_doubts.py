"""Slips that would flatter an instrument: each is a fault in the data, or is printed as a remark."""

from dataclasses import replace

import numpy as np
import pytest

from pyfuncs.layers import Source
from tests.support.jobs import START, texts
from tests.support.judged import changed, judged
from tests.support.liquid import Rig, layer, run
from xladdin.commands.structure.plan import Role
from xladdin.file import FileBook

pytestmark = pytest.mark.usefixtures("no_pictures")
GOOD = {"noise": 1e-5, "drift": 2e-5}


@pytest.fixture
def rig():
    return Rig("dionex-ultimate-3000", "VWD-3100")


@pytest.mark.parametrize(
    ("slip", "words"),
    [({"anthracene_1_stock": 0.2}, "по листу растворов далека"), ({"volume": 0.02}, "в сотни раз")],
)
def test_a_figure_in_the_wrong_unit_never_passes(rig, slip, words):
    results = rig.verify(GOOD, **slip)
    assert results.verdict == "incomplete"
    assert words in results.faults


def test_a_failed_injection_waits_for_the_verifier_and_is_then_remarked(rig):
    runs = [*rig.roles(GOOD)[Role.SERIES], run(((200.0, 100.0),), "mAU", START.replace(minute=40))]
    assert "без контрольного пика" in rig.verify(GOOD, {Role.SERIES: runs}).faults
    results = rig.verify(GOOD, {Role.SERIES: runs}, run_10="нет", reason_series_left_out="другая проба")
    assert results.verdict == "pass"
    assert results.remarks == "часть загруженных измерений исключена из расчёта"


def test_what_may_not_belong_to_this_verification_is_remarked_or_doubted(rig):
    roles = rig.roles(GOOD)
    assert rig.verify(GOOD).remarks == ""

    def of_channel(one, name):
        return replace(one, source=Source("a.arw", format="waters-arw", channel=name, injected=one.source.injected))

    crossed = {role: [of_channel(one, role.key) for one in roles[role]] for role in (Role.NOISE, Role.SERIES)}
    baseline = roles[Role.NOISE][0].raw.signal
    for other, rule in (
        (crossed, ("baseline_channel", "doubt")),
        ({Role.TRIAL: [run(((60.0, 130.0),), "mAU", START)]}, ("trial_unlike", "remark")),
        ({Role.TRIAL: [run(((60.0, 200.0),), "mAU", START)]}, ("trial_far", "doubt")),
        ({Role.NOISE: [layer(baseline[::3], 3, "mAU")]}, ("window_sparse", "remark")),
        ({Role.NOISE: [layer(baseline, 1, "mAU", START.replace(month=3))]}, ("dates_apart", "remark")),
        ({Role.NOISE: [layer(baseline, 1, "mAU", START.replace(year=2025))]}, ("dates_of_two_years", "doubt")),
    ):
        assert [(one.id, one.kind) for one in rig.verify(GOOD, other).doubts] == [rule]


def test_a_spike_that_is_left_out_does_not_hide_a_drift():
    own = Rig("milichrom-a02", "UV")
    signal = own.roles(GOOD | {"drift": 7e-5})[Role.NOISE][0].raw.signal + 60 * (np.arange(1801) == 50)
    results = own.verify(GOOD, {Role.NOISE: [layer(signal, 1, "mAU")]})
    assert results.value("drift") == pytest.approx(7e-5, rel=0.01)
    assert results.having("fail") == {"drift"}


def test_a_version_that_lost_its_point_is_no_version():
    assert Rig("shimadzu-i-series", "SPD-M20A").verify(GOOD, software="573").having("missing") == {"software"}


def test_dates_that_read_both_ways_hold_up_the_verdict_if_the_repeat_may_be_early(job):
    def redate(folder, old, new):
        for path in folder.iterdir():
            path.write_text(path.read_text().replace(old, new))

    redate(job.series, "2026-05-04", "04/05/2026")
    redate(job.repeat, "2026-05-06", "06/05/2026")
    assert judged(job).verdict == "pass"
    redate(job.repeat, "06/05/2026", "01/06/2026")
    assert judged(job).blocking == {"dates_two_ways"}
    assert job.verify("--date-order", "dmy").blocking == {"repeat_late"}


def test_a_typed_verdict_is_remarked_and_a_bare_certificate_says_what_it_lacks(passing_book):
    assert "тип хроматографа, заводской номер, владелец" in texts(passing_book, "Свидетельство о поверке")
    results = changed(FileBook.open(passing_book), {"verdict_code": "pass"}, inspection="")
    assert "ИЗМЕНЕНЫ ВРУЧНУЮ" in results.named("remarks")
    assert results.verdict == "incomplete"
