"""The rows of Методика with the recipes of control solutions. Part of `solutions`."""

from workbooks.form.entries import POSITIVE, Entry, EntryList, Spelling, named, several

_GLASSWARE = several(several(POSITIVE, "±"), "+")
_VESSELS = named(_GLASSWARE, "stock = 50 ± 0,12")
_PARTS = Spelling(
    lambda parts: _VESSELS.show({part["solution"]: part.get("glassware", ()) for part in parts}),
    lambda text: [{"solution": key, "glassware": vessels} for key, vessels in _VESSELS.read(text).items()],
)
_KEY = Entry("key", "Обозначение", hint="латиницей, от четырёх букв: stock")

LISTS = (
    EntryList(
        "solutions",
        "Растворы, по столбцу на каждый",
        (
            _KEY,
            Entry("title", "Название"),
            Entry("mass_mg", "Навеска, мг", POSITIVE),
            Entry("purity", "Доля основного вещества", POSITIVE, "от 0 до 1"),
            Entry("stock_mg_dm3", "Или концентрация стандартного образца, мг/дм³", POSITIVE),
            Entry("from", "Или исходный раствор", hint="его обозначение"),
            Entry("aliquot_cm3", "Аликвота, см³", POSITIVE),
            Entry("flask_cm3", "Объём раствора, см³", POSITIVE),
            Entry("error_percent", "Погрешность по методике, %", POSITIVE),
        ),
    ),
    EntryList(
        "budgets",
        "Расчёт погрешности приготовления",
        (
            _KEY,
            Entry("title", "Название"),
            Entry("weighing_mg", "Погрешность взвешивания, мг", POSITIVE),
            Entry("factor", "Коэффициент", POSITIVE),
            Entry("parts", "Растворы из навесок, и посуда каждого", _PARTS, "stock = 50 ± 0,12 + 1 ± 0,01; other ="),
            Entry("glassware", "Общая посуда, см³", _GLASSWARE, "100 ± 0,2 + 1 ± 0,01"),
        ),
    ),
)
