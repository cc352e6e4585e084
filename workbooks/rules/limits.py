"""The rules about limits that the verifier typed."""

from pyfuncs.rules.evidence import Evidence, Figure
from pyfuncs.rules.model import Found, Outcome, alone, doubt, fault, remark
from pyfuncs.typed import figure_words
from workbooks.form import Form
from workbooks.form.checks import Bound
from workbooks.vocabulary import NOT_LIMITED

FROM_THE_SHEET = "Значение взято с листа «Ввод», а не из методики или файла"
_FAR = 300
"""A limit that differs from the value by this factor has a wrong prefix or exponent. Real margins are below 100."""
_DRIFT_TO_NOISE = 30_000


def _is_far(check: Figure, scale: float | None) -> bool:
    """Whether the limit is implausibly far from the value. Drift may be near zero, so its `scale` is the noise."""
    if not (check.limit and check.limit > 0):
        return False
    if not check.may_be_zero:
        return bool(check.value and check.value > 0 and not 1 / _FAR <= check.limit / check.value <= _FAR)
    if not scale or check.value is None:
        return False
    is_too_strict = check.limit < scale / _FAR and abs(check.value) > _FAR * check.limit
    return check.limit / scale > _DRIFT_TO_NOISE or is_too_strict


def _is_simply_good(form: Form, check: Figure, evidence: Evidence) -> bool:
    """Whether a detection limit is far below its limit only because the instrument is good.

    The files' unit cancels out of a detection limit. If the procedure states the limit and the sample, and nothing was
    typed or taken from a table of results, no prefix can be wrong.
    """
    entries = (f"limit_{check.key}", *check.rests_on, "unit_factor", "noise_range", "peak_range")
    is_typed = bool(evidence.edits) or any(key in form.inputs and evidence.is_filled(key) for key in entries)
    is_tabled = any(run.is_tabled for series in evidence.series.values() for run in series.used)
    is_stated = evidence.number(f"stated_{check.key}") is not None
    return is_stated and "volume" in check.rests_on and not (check.is_failing or is_typed or is_tabled)


@doubt(
    "far_limit",
    "значение отличается от своей нормы в сотни раз: {figures}",
    "Проверьте степень и единицу нормы, единицу файлов, объём и концентрацию пробы",
)
def far_limit(form: Form, evidence: Evidence) -> Outcome:
    """Checks only characteristics with a unit. A percentage or a ratio has no prefix to get wrong."""
    checks = [evidence.checks[one.key] for one in form.characteristics if one.unit not in ("%", "")]

    def scale_of(check: Figure) -> float | None:
        return next((one.value for one in checks if not one.may_be_zero and one.rests_on == check.rests_on), None)

    far = [one for one in checks if _is_far(one, scale_of(one)) and not _is_simply_good(form, one, evidence)]
    words = (
        f"{x.title} — {figure_words(x.value or 0.0)} при норме {figure_words(x.limit or 0.0, is_exact=True)}"
        for x in far
    )
    voids = [alone(one.key) for one in far]
    return bool(far) and Found({"figures": "; ".join(words)}, voids, cell=f"limit_{far[0].key}")


@fault("looser", "задана норма мягче, чем в методике: {checks}", "Сотрите норму. Её можно только ужесточить")
def looser(form: Form, evidence: Evidence) -> Outcome:
    """A limit that the procedure leaves to the instrument's documents may have any value, or be «не нормируется»."""
    found = []
    for check in form.characteristics:
        key, stated = check.key, evidence.cells[f"stated_{check.key}"]
        if evidence.holds(f"limit_{key}", NOT_LIMITED):
            is_looser = stated != NOT_LIMITED and not (stated in ("", None) and key in form.procedure.instrument_limits)
        else:
            norm, sign = evidence.checks[key].limit, -1 if check.bound is Bound.LEAST else 1
            is_looser = norm is not None and isinstance(stated, float) and sign * (norm - stated) > 1e-12 * stated
        if is_looser:
            found.append(check)
    titles, voids = "; ".join(one.title for one in found), [alone(one.key) for one in found]
    return bool(found) and Found({"checks": titles}, voids, cell=f"limit_{found[0].key}")


@remark("limits_typed", "часть норм задана поверителем", FROM_THE_SHEET)
def limits_typed(form: Form, evidence: Evidence) -> Outcome:
    return any(evidence.is_filled(f"limit_{check.key}") for check in form.characteristics)
