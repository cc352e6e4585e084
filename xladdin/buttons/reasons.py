"""The button by which a verifier answers a doubt."""

from pyfuncs.i18n import _
from pyfuncs.rules.model import REASON_PREFIX, RuleKind
from xladdin.buttons.desk import Bench
from xladdin.commands.filling import Filling, fill_or_undo
from xladdin.commands.results import read_results


def give_reason(bench: Bench) -> None:
    fill_or_undo(book := bench.book(), Filling())
    doubts = [one for one in read_results(book).doubts if one.kind == RuleKind.DOUBT.value]
    if not doubts:
        bench.tell(_("There is no doubt to answer. A fault takes no reason: it must be mended."))
        return
    lines = [one.text + (f" — «{one.reason}»" if one.reason else "") for one in doubts]
    unanswered = next((place for place, one in enumerate(doubts) if one.blocking), 0)
    doubt = doubts[bench.choose(_("Choose the doubt to answer."), lines, unanswered) if doubts[1:] else 0]
    prompt = _("Doubt: {text}.\n\nWhy are the data right all the same? The protocol will print your reason.")
    reason = bench.ask(prompt.format(text=doubt.text), doubt.reason or "")
    warnings = fill_or_undo(book, Filling(settings={REASON_PREFIX + doubt.id: reason}))
    bench.done(_("Conclusion: {words}.").format(words=read_results(book).words), *warnings)
