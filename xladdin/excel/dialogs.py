"""Windows dialogs over Excel's window. VBA's own cannot show Russian on every PC, and have no list."""

import io
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

TITLE = "xlchrom"
FIELD, PICTURE = 100, 101
_PICTURE_HEIGHT = 115

_WIDTH, _MARGIN, _PROMPT_HEIGHT, _BUTTON = 400, 8, 26, (56, 15)  # in dialog units
_BUTTON_CLASS, _EDIT_CLASS, _STATIC_CLASS, _LIST_CLASS = 0x80, 0x81, 0x82, 0x83


def _message(owner: int, text: str, style: int) -> int:
    import win32con
    import win32gui

    return int(win32gui.MessageBox(owner, text, TITLE, style | win32con.MB_SETFOREGROUND))


def tell(owner: int, text: str, is_problem: bool) -> None:
    import win32con

    _message(owner, text, win32con.MB_ICONERROR if is_problem else win32con.MB_ICONINFORMATION)


def confirm(owner: int, question: str) -> bool:
    import win32con

    return _message(owner, question, win32con.MB_YESNO | win32con.MB_ICONQUESTION | win32con.MB_DEFBUTTON2) == 6


def _dialog(
    owner: int,
    prompt: str,
    field: tuple[int, int, int],
    fill: Callable[[int], None],
    take: Callable[[int], None],
    picture: bytes = b"",
) -> None:
    """A prompt, one field given as (class, style, height), and two buttons. `take` runs on OK."""
    import win32con as con
    import win32gui

    kind, style, height = field
    above = _MARGIN + _PROMPT_HEIGHT + (_PICTURE_HEIGHT + 4 if picture else 0)
    child, inner, top = con.WS_CHILD | con.WS_VISIBLE, _WIDTH - 2 * _MARGIN, above + height + _MARGIN
    frame = con.WS_POPUP | con.WS_CAPTION | con.WS_SYSMENU | con.DS_MODALFRAME | con.DS_SETFONT | con.DS_CENTER
    stop, last = child | con.WS_TABSTOP, _WIDTH - _MARGIN - _BUTTON[0]
    template = [
        [TITLE, (0, 0, _WIDTH, top + _BUTTON[1] + _MARGIN), frame | con.DS_SETFOREGROUND, None, (9, "Segoe UI")],
        [_STATIC_CLASS, prompt, -1, (_MARGIN, _MARGIN, inner, _PROMPT_HEIGHT), child | con.SS_NOPREFIX],
        [kind, "", FIELD, (_MARGIN, above, inner, height), stop | con.WS_BORDER | style],
        [_BUTTON_CLASS, "ОК", con.IDOK, (last - _BUTTON[0] - 4, top, *_BUTTON), stop | con.BS_DEFPUSHBUTTON],
        [_BUTTON_CLASS, "Отмена", con.IDCANCEL, (last, top, *_BUTTON), stop],
    ]

    place, bitmaps = (_MARGIN, _MARGIN + _PROMPT_HEIGHT, inner, _PICTURE_HEIGHT), list[int]()
    if picture:
        template.append([_STATIC_CLASS, "", PICTURE, place, child | con.SS_BITMAP | con.SS_CENTERIMAGE])

    def on_start(window: int, _message: int, _wparam: int, _lparam: int) -> int:
        if picture:
            bitmaps.append(_show(win32gui.GetDlgItem(window, PICTURE), picture))
        fill(win32gui.GetDlgItem(window, FIELD))
        return 1

    def on_command(window: int, _message: int, wparam: int, _lparam: int) -> int:
        control, event = wparam & 0xFFFF, wparam >> 16
        accepted = control == con.IDOK or (kind == _LIST_CLASS and (control, event) == (FIELD, con.LBN_DBLCLK))
        if accepted:
            take(win32gui.GetDlgItem(window, FIELD))
        if accepted or control == con.IDCANCEL:
            win32gui.EndDialog(window, 0)
        return 0

    win32gui.DialogBoxIndirect(0, template, owner, {con.WM_INITDIALOG: on_start, con.WM_COMMAND: on_command})
    for bitmap in bitmaps:
        win32gui.DeleteObject(bitmap)


def _show(control: int, png: bytes) -> int:
    """Show the PNG in a control, and return the bitmap's handle. Windows loads it only from a file, already scaled."""
    import win32con
    import win32gui
    from PIL import Image

    image = Image.open(io.BytesIO(png)).convert("RGB")
    image.thumbnail(win32gui.GetClientRect(control)[2:], Image.Resampling.LANCZOS)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        image.save(file := Path(scratch) / "picture.bmp")
        bitmap = int(win32gui.LoadImage(0, str(file), win32con.IMAGE_BITMAP, 0, 0, win32con.LR_LOADFROMFILE))
    win32gui.SendMessage(control, win32con.STM_SETIMAGE, win32con.IMAGE_BITMAP, bitmap)
    return bitmap


def choose(owner: int, prompt: str, options: Sequence[str], first: int = 0, picture: bytes = b"") -> int | None:
    import win32con
    import win32gui

    chosen: list[int] = []

    def fill(field: int) -> None:
        for option in options:
            win32gui.SendMessage(field, win32con.LB_ADDSTRING, 0, option)
        win32gui.SendMessage(field, win32con.LB_SETCURSEL, first, 0)

    def take(field: int) -> None:
        chosen.append(win32gui.SendMessage(field, win32con.LB_GETCURSEL, 0, 0))

    _dialog(
        owner,
        prompt,
        (_LIST_CLASS, win32con.WS_VSCROLL | win32con.LBS_NOTIFY, 220 if options[60:] and not picture else 110),
        fill,
        take,
        picture,
    )
    return chosen[0] if chosen and chosen[0] >= 0 else None


def tick(owner: int, prompt: str, options: Sequence[str], ticked: Sequence[int]) -> list[int] | None:
    """A list in which a click selects a line, or takes its selection off."""
    import win32con
    import win32gui

    chosen: list[list[int]] = []

    def fill(field: int) -> None:
        for place, option in enumerate(options):
            win32gui.SendMessage(field, win32con.LB_ADDSTRING, 0, option)
            win32gui.SendMessage(field, win32con.LB_SETSEL, int(place in ticked), place)
        win32gui.SendMessage(field, win32con.LB_SETCARETINDEX, 0, 0)

    def take(field: int) -> None:
        chosen.append([n for n in range(len(options)) if win32gui.SendMessage(field, win32con.LB_GETSEL, n, 0) > 0])

    _dialog(owner, prompt, (_LIST_CLASS, win32con.WS_VSCROLL | win32con.LBS_MULTIPLESEL, 150), fill, take)
    return chosen[0] if chosen else None


def ask(owner: int, prompt: str, default: str) -> str | None:
    import win32con
    import win32gui

    typed: list[str] = []
    _dialog(
        owner,
        prompt,
        (_EDIT_CLASS, win32con.ES_AUTOHSCROLL, 13),
        lambda field: win32gui.SetWindowText(field, default),
        lambda field: typed.append(win32gui.GetWindowText(field)),
    )
    return typed[0] if typed else None
