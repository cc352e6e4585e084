"""The button by which a verifier answers a doubt."""

from dataclasses import replace

from pyfuncs.i18n import _
from pyfuncs.rules.model import REASON_PREFIX, RuleKind
from xladdin.book.detectors import whole_name
from xladdin.buttons.desk import Bench
from xladdin.commands.filling import Filling, fill_or_undo
from xladdin.commands.structure.detectors import about, detectors_in
from xladdin.commands.verdict.results import read_results


def give_reason(bench: Bench) -> None:
    fill_or_undo(book := bench.book(), Filling())
    found = [(one, x) for one in detectors_in(book) for x in read_results(one).doubts if x.kind == RuleKind.DOUBT.value]
    by_key = {whole_name(one, REASON_PREFIX + x.id): replace(x, text=about(one, x.text)) for one, x in found}
    keys, doubts = list(by_key), list(by_key.values())
    if not doubts:
        bench.tell(
            _(
                "There is no doubt that needs a reason. If the workbook shows a fault in the data, correct the data: a "
                "reason cannot clear it."
            )
        )
        return
    lines = [one.text + (f" — «{one.reason}»" if one.reason else "") for one in doubts]
    unanswered = next((place for place, one in enumerate(doubts) if one.blocking), 0)
    doubt = doubts[chosen := bench.choose(_("Choose the doubt to answer."), lines, unanswered) if doubts[1:] else 0]
    prompt = _("Doubt: {text}.\n\nWhy are the data right all the same? The protocol will print your reason.")
    reason = bench.ask(prompt.format(text=doubt.text), doubt.reason or "")
    warnings = fill_or_undo(book, Filling(settings={keys[chosen]: reason}))
    bench.done(_("Conclusion: {words}.").format(words=read_results(book).words), *warnings)
