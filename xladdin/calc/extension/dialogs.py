"""The dialogs of the Desk protocol, in LibreOffice's own toolkit."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import uno

from .pictures import graphic_of

_TITLE = "xlchrom"
_OK, _YES_NO, _DEFAULT_NO, _YES = 1, 3, 0x60000, 2  # com.sun.star.awt.MessageBoxButtons and MessageBoxResults
_OPEN, _SAVE = 0, 1  # com.sun.star.ui.dialogs.TemplateDescription
_WIDTH, _MARGIN, _PROMPT_HEIGHT, _BUTTON_WIDTH, _PICTURE_HEIGHT = 360, 8, 22, 50, 115
_INNER, _BOX_HEIGHT = _WIDTH - 2 * _MARGIN, 11
_LINE_LETTERS, _LINE_HEIGHT, _MOST_LINES = 80, 9, 25  # of a prompt
_SUCCESS = 1  # com.sun.star.frame.InfobarType
_state: dict[str, Any] = {}  # the running progress bar, and the folder for the next dialog


def _add(model: Any, name: str, control: str, box: tuple[int, int, int, int], **settings: object) -> Any:
    part = model.createInstance(f"com.sun.star.awt.UnoControl{control}Model")
    part.PositionX, part.PositionY, part.Width, part.Height = box
    for key, value in settings.items():
        uno.invoke(part, "setPropertyValue", (key, value))
    model.insertByName(name, part)
    return part


class Dialogs:
    def __init__(self, context: Any, model: Any = None) -> None:
        """`model` is the document that the button last worked on, whose window may not have the focus yet."""
        self._context, self._model = context, model

    def _service(self, name: str, *arguments: object) -> Any:
        return self._context.ServiceManager.createInstanceWithArgumentsAndContext(name, arguments, self._context)

    def _window(self) -> Any:
        frame = self._service("com.sun.star.frame.Desktop").getCurrentFrame()
        return frame and frame.getContainerWindow()

    def _message(self, kind: str, buttons: int, text: str) -> int:
        box_type = uno.Enum("com.sun.star.awt.MessageBoxType", kind)
        box = self._service("com.sun.star.awt.Toolkit").createMessageBox(
            self._window(), box_type, buttons, _TITLE, text
        )
        try:
            return int(box.execute())
        finally:
            box.dispose()

    def tell(self, text: str, is_problem: bool) -> None:
        self._message("ERRORBOX" if is_problem else "INFOBOX", _OK, text)

    def confirm(self, question: str) -> bool:
        return self._message("QUERYBOX", _YES_NO | _DEFAULT_NO, question) == _YES

    def _dialog(self, prompt: str, height: int, picture: str = "") -> tuple[Any, int]:
        """A dialog's model with its prompt and `height` of room for a field. Also returns where that room starts."""
        model = self._service("com.sun.star.awt.UnoControlDialogModel")
        lines = sum(1 + len(line) // _LINE_LETTERS for line in prompt.splitlines())
        prompt_height = max(_PROMPT_HEIGHT, _LINE_HEIGHT * min(lines, _MOST_LINES))
        above = _MARGIN + prompt_height + (_PICTURE_HEIGHT + 4 if picture else 0)
        model.Title, model.Width, model.Height = _TITLE, _WIDTH, above + height + 14 + 2 * _MARGIN
        if picture:
            box = _MARGIN, _MARGIN + prompt_height, _INNER, _PICTURE_HEIGHT
            shown = _add(model, "picture", "ImageControl", box, Tabstop=False)
            shown.ScaleMode, shown.Graphic = 1, graphic_of(picture)  # it keeps its proportions
        box = _MARGIN, _MARGIN, _INNER, prompt_height
        _add(model, "prompt", "FixedText", box, Label=prompt, MultiLine=True, NoLabel=True)
        return model, above

    def _answer(self, model: Any, focus: str, read: Callable[[], Any]) -> Any:
        """Add the buttons and run the dialog. Returns what `read` gives after OK, or None if it is cancelled."""
        left, top = _WIDTH - _MARGIN - 2 * _BUTTON_WIDTH - 4, model.Height - 14 - _MARGIN
        _add(model, "ok", "Button", (left, top, _BUTTON_WIDTH, 14), Label="ОК", DefaultButton=True).PushButtonType = 1
        box = left + _BUTTON_WIDTH + 4, top, _BUTTON_WIDTH, 14
        _add(model, "cancel", "Button", box, Label="Отмена").PushButtonType = 2
        dialog = self._service("com.sun.star.awt.UnoControlDialog")
        dialog.setModel(model)
        dialog.createPeer(self._service("com.sun.star.awt.Toolkit"), self._window())
        field = dialog.getControl(focus)
        field.setFocus()
        if hasattr(field, "setSelection"):  # so that typing replaces the offered text
            field.setSelection(uno.createUnoStruct("com.sun.star.awt.Selection", 0, len(field.Text)))
        try:
            return read() if dialog.execute() else None
        finally:
            dialog.dispose()

    def _with_field(self, prompt: str, kind: str, height: int, result: str, picture: str = "", **values: object) -> Any:
        """Run a dialog with one field, and return that field's property named `result`."""
        model, top = self._dialog(prompt, height, picture)
        field = _add(model, "field", kind, (_MARGIN, top, _INNER, height), **values)
        return self._answer(model, "field", lambda: getattr(field, result))

    def tick(self, prompt: str, options: list[str], ticked: list[int]) -> Any:
        model, top = self._dialog(prompt, _BOX_HEIGHT * len(options))
        boxes = []
        for place, label in enumerate(options):
            box = _MARGIN, top + _BOX_HEIGHT * place, _INNER, _BOX_HEIGHT
            boxes.append(_add(model, f"box{place}", "CheckBox", box, Label=label))
            boxes[-1].State = int(place in ticked)
        return self._answer(model, "box0", lambda: [place for place, one in enumerate(boxes) if one.State])

    def choose(self, prompt: str, options: list[str], chosen: int = 0, picture: str = "") -> int | None:
        items, first = uno.Any("[]string", tuple(options)), uno.Any("[]short", (chosen,))
        taken = self._with_field(
            prompt,
            "ListBox",
            230 if options[60:] and not picture else 130 if options[12:] else 100,
            "SelectedItems",
            picture,
            StringItemList=items,
            SelectedItems=first,
        )
        return int(taken[0]) if taken else None

    def _frame(self) -> Any:
        model = self._model or self._service("com.sun.star.frame.Desktop").getCurrentComponent()
        return model.CurrentController.Frame

    def notify(self, text: str) -> bool:
        """Show the text in a bar over the sheet. The next button removes the bar."""
        self._clear()
        self._frame().Controller.appendInfobar(_TITLE, "", text, _SUCCESS, (), True)
        return True

    def _clear(self) -> None:
        if (controller := self._frame().Controller).hasInfobar(_TITLE):
            controller.removeInfobar(_TITLE)

    def progress(self, text: str, share: float) -> None:
        if not text:
            if "bar" in _state:
                _state.pop("bar").end()
            return
        if "bar" not in _state:
            _state["bar"] = self._frame().createStatusIndicator()
            _state["bar"].start(text, 100)
            self._clear()
        _state["bar"].setText(text)
        _state["bar"].setValue(round(100 * share))

    def start_in(self, folder: str) -> None:
        _state["folder"] = Path(folder).as_uri()

    def _prepared(self, picker: Any, title: str) -> Any:
        picker.setTitle(title)
        if "folder" in _state:
            picker.setDisplayDirectory(_state.pop("folder"))
        return picker

    def ask(self, prompt: str, default: str) -> str | None:
        text = self._with_field(prompt, "Edit", 13, "Text", "", Text=default)
        return None if text is None else str(text)

    def _picker(self, template: int, title: str) -> Any:
        return self._prepared(self._service("com.sun.star.ui.dialogs.FilePicker", template), title)

    def pick_files(self, title: str, many: bool) -> list[str]:
        picker = self._picker(_OPEN, title)
        picker.setMultiSelectionMode(many)
        return [uno.fileUrlToSystemPath(url) for url in picker.getSelectedFiles()] if picker.execute() else []

    def pick_folder(self, title: str) -> str | None:
        picker = self._prepared(self._service("com.sun.star.ui.dialogs.FolderPicker"), title)
        return uno.fileUrlToSystemPath(picker.getDirectory()) if picker.execute() else None

    def pick_target(self, title: str, suggestion: str) -> str | None:
        picker, path = self._picker(_SAVE, title), Path(suggestion)
        picker.appendFilter(path.suffix[1:].upper(), f"*{path.suffix}")
        if path.is_absolute():
            picker.setDisplayDirectory(path.parent.as_uri())
        picker.setDefaultName(path.name)
        return uno.fileUrlToSystemPath(picker.getSelectedFiles()[0]) if picker.execute() else None
