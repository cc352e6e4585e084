"""The rows of Методика with the recipes of control solutions. Part of `solutions`."""

from workbooks.form.entries import POSITIVE, EntryList, ProcedureEntry, Spelling, named, several

_GLASSWARE = several(several(POSITIVE, "±"), "+")
_VESSELS = named(_GLASSWARE, "stock = 50 ± 0,12")
_PARTS = Spelling(
    lambda parts: _VESSELS.show({part["solution"]: part.get("glassware", ()) for part in parts}),
    lambda text: [{"solution": key, "glassware": vessels} for key, vessels in _VESSELS.read(text).items()],
)
_KEY = ProcedureEntry("key", "Обозначение", hint="латиницей, от четырёх букв: stock")

LISTS = (
    EntryList(
        "solutions",
        "Растворы, по столбцу на каждый",
        (
            _KEY,
            ProcedureEntry("title", "Название"),
            ProcedureEntry("mass_mg", "Навеска, мг", POSITIVE),
            ProcedureEntry("purity", "Доля основного вещества", POSITIVE, "от 0 до 1"),
            ProcedureEntry("stock_mg_dm3", "Или концентрация стандартного образца, мг/дм³", POSITIVE),
            ProcedureEntry("from", "Или исходный раствор", hint="его обозначение"),
            ProcedureEntry("aliquot_cm3", "Аликвота, см³", POSITIVE),
            ProcedureEntry("flask_cm3", "Объём раствора, см³", POSITIVE),
            ProcedureEntry("error_percent", "Погрешность по методике, %", POSITIVE),
        ),
    ),
    EntryList(
        "budgets",
        "Расчёт погрешности приготовления",
        (
            _KEY,
            ProcedureEntry("title", "Название"),
            ProcedureEntry("weighing_mg", "Погрешность взвешивания, мг", POSITIVE),
            ProcedureEntry("factor", "Коэффициент", POSITIVE),
            ProcedureEntry(
                "parts", "Растворы из навесок, и посуда каждого", _PARTS, "stock = 50 ± 0,12 + 1 ± 0,01; other ="
            ),
            ProcedureEntry("glassware", "Общая посуда, см³", _GLASSWARE, "100 ± 0,2 + 1 ± 0,01"),
        ),
    ),
)
