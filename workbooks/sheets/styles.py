"""Cell formats, each named by a few words such as "bold center box"."""

from typing import Any

_RULE = "#7f7f7f"
_BASE = {"font_name": "Arial", "font_size": 9, "valign": "vcenter"}
_WORDS: dict[str, dict[str, object]] = {
    "title": {"font_size": 13, "bold": True, "align": "center", "text_wrap": True},
    "section": {"font_size": 10, "bold": True, "valign": "bottom"},
    "large": {"font_size": 12},
    "medium": {"font_size": 10},
    "small": {"font_size": 8},
    "bold": {"bold": True},
    "grey": {"font_color": "#595959"},
    "red": {"font_color": "#c00000"},
    "left": {"align": "left"},
    "center": {"align": "center"},
    "right": {"align": "right"},
    "indent": {"indent": 1},
    "tight": {},  # a box with no indent
    "top": {"valign": "top"},
    "bottom": {"valign": "bottom"},
    "wrap": {"text_wrap": True},
    "fit": {"shrink": True},
    "box": {"border": 1, "border_color": _RULE},
    "open": {"top": 1, "bottom": 1, "top_color": _RULE, "bottom_color": _RULE},
    "start": {"left": 1, "left_color": _RULE, "indent": 1},
    "line": {"bottom": 1, "bottom_color": "#c8c8c8"},
    "head": {"border": 1, "border_color": _RULE, "bg_color": "#e7ecf3", "align": "center", "text_wrap": True},
    "band": {"bg_color": "#e7ecf3", "top": 1, "top_color": _RULE},
    "input": {"border": 1, "border_color": _RULE, "bg_color": "#fff8d6", "locked": False},
    "text": {"num_format": "@"},
    "date": {"num_format": "dd\\.mm\\.yyyy"},
    "moment": {"num_format": "dd\\.mm\\.yyyy\\ hh:mm"},
    "science": {"num_format": "0.00E+00"},
    "precise": {"num_format": "0.0000000E+00"},
    "unseen": {"num_format": ";;;"},
    "preset": {"num_format": '[<0.001]"по методике: "0.0#E+00;"по методике: "General;General;@', "align": "left"},
    "size": {"num_format": "0"},  # the page adds digits to small values
    "0": {"num_format": "0"},
    "0.0": {"num_format": "0.0"},
    "0.00": {"num_format": "0.00"},
    "0.000": {"num_format": "0.000"},
    "0.0000": {"num_format": "0.0000"},
    "0.000000": {"num_format": "0.000000"},
}
BAD: dict[str, Any] = {"font_color": "#9c0006", "bg_color": "#ffd9dc", "bold": True}
DOUBTFUL = {"font_color": "#7f3f00", "bg_color": "#ffe8c2"}
GOOD = {"font_color": "#00541f", "bg_color": "#dff2e1"}
NOTED = {"font_color": "#1f3864", "bg_color": "#dde8f7"}
STRUCK = {"font_color": "#7f7f7f", "font_strikeout": True}

RULED = {"border": 1, "border_color": _RULE}
UNSEEN = {"num_format": ";;;"}


class Styles:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[str, object] = {}

    def __getitem__(self, words: str) -> object:
        if words not in self._made:
            properties = _BASE | {key: value for word in words.split() for key, value in _WORDS[word].items()}
            if "border" in properties and properties.get("align") != "center" and "tight" not in words:
                properties["indent"] = 1
            self._made[words] = self._workbook.add_format(properties)
        return self._made[words]

    @staticmethod
    def size_of(words: str) -> float:
        """The style's font size, in points."""
        return float(
            str([_BASE, *(_WORDS[one] for one in words.split() if "font_size" in _WORDS[one])][-1]["font_size"])
        )

    @staticmethod
    def number_format(words: str) -> str:
        return next((str(_WORDS[one]["num_format"]) for one in words.split() if "num_format" in _WORDS[one]), "")

    def overlay(self, properties: dict[str, Any]) -> object:
        """A format for a conditional rule."""
        return self._workbook.add_format(properties)
