"""The rows of Методика that say how noise and drift are taken. Part of `baseline`."""

from workbooks.form.entries import FLAG, POSITIVE, UNLIKE_RUNS, ProcedureEntry, choice, named, rare, several
from workbooks.operations.baseline_method import DRIFT_WORDS, NOISE_WORDS

# No choice starts with a digit, or a spreadsheet would complete a limit of «1» to it.
_NOISE = choice({int(kind): f"тип {int(kind)}: {words[0]}" for kind, words in NOISE_WORDS.items() if kind is not None})
_DRIFT = choice({int(kind): f"тип {int(kind)}: {words[0]}" for kind, words in DRIFT_WORDS.items()})

ENTRIES = (
    ProcedureEntry("minutes", "Длительность записи, не менее, мин", POSITIVE),
    ProcedureEntry("half_widths", "Или она же в полуширинах пика", POSITIVE, "только одно из двух"),
    ProcedureEntry("noise_type", "Как определяется шум", _NOISE, "размах между огибающими — 1, наибольший размах — 10"),
    ProcedureEntry("window_s", "Окно, на котором он определяется, с", POSITIVE, "пусто — полуширина контрольного пика"),
    ProcedureEntry("drift_type", "Как определяется дрейф", _DRIFT, "в пересчёте на час"),
    rare("step_s", "Шаг окна, с", POSITIVE, "пусто — равен окну"),
    rare("other_types", "Другие допустимые способы для шума", several(_NOISE), "коды: 3; 11"),
    rare("compare_type", "Способ, который печатается для сравнения", _NOISE),
    rare("program_types", "Способ в зависимости от программы", named(_NOISE, "Empower = 11"), "Empower = 11"),
    rare("fixed", "Другой способ, окно или фильтр запрещены", FLAG, "пусто — допустимы с обоснованием"),
    rare("zeroed", "Детектор обнуляется перед каждой записью", FLAG),
    rare("of_every_detector", "Запись нужна и от детекторов без норм шума", FLAG, "если её нет, будет примечание"),
    rare("factor", "Множитель для шума и дрейфа", POSITIVE),
    rare("conversion", "Поверитель вводит коэффициент пересчёта", FLAG),
    rare("slide_minutes", "Шаг, с которым можно сдвигать фрагмент, мин", POSITIVE),
    rare("spike", "Можно исключить один случайный выброс", FLAG),
    rare("all_figures", "Печатать все характеристики шума", FLAG),
    UNLIKE_RUNS,
)
