"""Installs xlchrom on Windows for the current user, or removes it. The .bat files beside it run this.

It runs before xlchrom and its message catalog exist on the PC, so it needs only the standard library and
speaks Russian directly. Beside a `wheels` folder it needs no network.
"""

import argparse
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

HERE = Path(__file__).resolve().parent
WHEELS = HERE / "wheels"
UTF8 = ("-I", "-X", "utf8")
XLCHROM = (*UTF8, "-m", "xladdin")
MARK = "xlchrom-environment.txt"


def is_usable(folder: str) -> bool:
    """Whether the path is ASCII. Excel starts Python through the ANSI code page, where other letters can hang it."""
    return bool(folder) and folder.isascii() and "$(" not in folder


def default_root(environ: Mapping[str, str]) -> Path:
    """The user's own folder if its path is Latin; else one under ProgramData, where any user may make a folder."""
    own = environ.get("LOCALAPPDATA", "")
    if is_usable(own):
        return Path(own) / "xlchrom"
    shared = next(folder for folder in (environ.get("PROGRAMDATA", ""), "C:\\") if is_usable(folder))
    return Path(shared) / f"xlchrom-{hashlib.sha256(own.lower().encode()).hexdigest()[:8]}"


def interpreter(root: Path) -> Path | None:
    places = (root / "Scripts/python.exe", root / "python.exe", root / "bin/python")
    return next((place for place in places if place.exists()), None)


def run(*command: str | Path) -> int:
    """Run a command and return its exit code. Its UTF-8 output is relayed through ours, unless ours is a console."""
    words, environment = [str(word) for word in command], {**os.environ, "XLCHROM_LANG": "ru"}
    if sys.stdout.isatty():
        return subprocess.run(words, env=environment, check=False).returncode
    with subprocess.Popen(words, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        for line in process.stdout or ():
            print(line.decode(errors="replace").rstrip(), flush=True)
    return process.returncode


def unfit_python(home: str, version: str, bits: int, wheels: Sequence[str]) -> str:
    """Why this Python cannot serve, or an empty text. `version` is like 3.13."""
    wanted = sorted({f"3.{found[1]}" for name in wheels if (found := re.match(r"numpy-[^-]+-cp3(\d+)", name))})
    if "windowsapps" in home.lower():  # its files and registry keys go to a private copy that Excel cannot see
        return "Python из Microsoft Store не подходит: Excel не увидит установленного. Установите Python с python.org."
    if bits < 64:
        return "Нужен 64-разрядный Python. Установите его с python.org."
    if wanted and version not in wanted:
        advice = f"Установите его и запустите: py -{wanted[-1]} windows.py install"
        return f"Этот комплект собран для Python {', '.join(wanted)}, а найден {version}. {advice}"
    return ""


def make_private(root: Path) -> None:
    """Create a folder that other users cannot write to.

    Under ProgramData they could add files that Python would run.
    """
    root.parent.mkdir(parents=True, exist_ok=True)
    if sys.platform != "win32":
        root.mkdir()
        return
    import ctypes
    from ctypes import wintypes

    class Attributes(ctypes.Structure):
        _fields_ = (("length", wintypes.DWORD), ("descriptor", ctypes.c_void_p), ("inherit", wintypes.BOOL))

    security, kernel = ctypes.WinDLL("advapi32", use_last_error=True), ctypes.WinDLL("kernel32", use_last_error=True)
    token, size, sid, user = wintypes.HANDLE(), wintypes.DWORD(), wintypes.LPWSTR(), (ctypes.c_void_p * 32)()
    descriptor, this_process, query, token_user = ctypes.c_void_p(), wintypes.HANDLE(-1), 8, 1
    is_made = (
        security.OpenProcessToken(this_process, query, ctypes.byref(token))
        and security.GetTokenInformation(token, token_user, user, ctypes.sizeof(user), ctypes.byref(size))
        and security.ConvertSidToStringSidW(ctypes.c_void_p(user[0]), ctypes.byref(sid))
        and security.ConvertStringSecurityDescriptorToSecurityDescriptorW(
            rights(str(sid.value)), 1, ctypes.byref(descriptor), None
        )
        and kernel.CreateDirectoryW(str(root), ctypes.byref(Attributes(ctypes.sizeof(Attributes), descriptor, False)))
    )
    if not is_made:
        raise ctypes.WinError(ctypes.get_last_error())


def rights(sid: str) -> str:
    """In SDDL: all rights for this user, the system and administrators, and none inherited."""
    return "D:P" + "".join(f"(A;OICI;FA;;;{who})" for who in (sid, "SY", "BA"))


def make_environment(root: Path) -> Path:
    """A virtual environment; or a copy of this Python, when it is the embeddable one, which cannot make any."""
    make_private(root)
    (root / MARK).write_text("Uninstalling xlchrom deletes this folder.\n", encoding="ascii")
    home = Path(sys.executable).parent
    if any(home.glob("python*._pth")):
        shutil.copytree(home, root, copy_function=shutil.copyfile, dirs_exist_ok=True)
        for paths in root.glob("python*._pth"):
            paths.write_text(f"{paths.stem}.zip\n.\nLib\\site-packages\nimport site\n", encoding="ascii")
    else:
        import venv

        venv.create(root, with_pip=True)
    python = interpreter(root)
    if python is None:
        sys.exit(f"Не удалось создать окружение в {root}.")
    return python


def install_packages(python: Path) -> bool:
    if not WHEELS.is_dir():
        return run(python, *UTF8, "-m", "pip", "install", "--quiet", "--upgrade", HERE.parent) == 0
    pip: list[str | Path] = [
        python,
        *UTF8,
        next(WHEELS.glob("pip-*.whl")) / "pip",
        "install",
        "--quiet",
        "--no-warn-script-location",
    ]
    return (
        run(*pip, "--disable-pip-version-check", "--no-compile", "--no-index", "--find-links", WHEELS, "xlchrom") == 0
    )


def take_away(root: Path) -> Path | None:
    """Move an installation aside. Windows refuses while Excel or Calc is using it."""
    if not root.exists():
        return None
    if not (root / MARK).exists() and any(root.iterdir()):
        sys.exit(f"В папке {root} лежит не xlchrom. Укажите другую папку: --root ПАПКА")
    aside = root.with_name(f"{root.name}.old")
    if (aside / MARK).exists():
        shutil.rmtree(aside, ignore_errors=True)
    try:
        return root.rename(aside)
    except OSError:
        sys.exit(f"Папка {root} занята. Закройте Excel и LibreOffice и повторите.")


def install(root: Path, options: Sequence[str]) -> int:
    if not is_usable(str(root)):
        sys.exit(f"Excel не запустит Python из папки {root}. Укажите путь из латинских букв: --root ПАПКА")
    version, bits = "{}.{}".format(*sys.version_info), sys.maxsize.bit_length() + 1
    if problem := unfit_python(sys.base_prefix, version, bits, [wheel.name for wheel in WHEELS.glob("*.whl")]):
        sys.exit(problem)
    print(f"Устанавливаю xlchrom в {root}. Это займёт несколько минут.", flush=True)
    old, done, has_tried = take_away(root), False, False
    try:
        python = make_environment(root)
        if not install_packages(python):
            print("Не удалось установить пакеты. Без интернета нужен комплект, собранный для вашей версии Python.")
            return 1
        if (HERE / "guide").is_dir():  # the shortcuts need these once the setup program has gone
            shutil.copyfile(HERE / "windows.py", root / "windows.py")
            shutil.copytree(HERE / "guide", root / "guide", copy_function=shutil.copyfile)
        if old and (old / "uninstall.exe").exists():
            shutil.copyfile(old / "uninstall.exe", root / "uninstall.exe")
        has_tried = True
        done = run(python, *XLCHROM, "install", "any", *options) == 0
    finally:
        if not done:  # what worked before must go on working
            shutil.rmtree(root, ignore_errors=True)
        if old and done:
            shutil.rmtree(old, ignore_errors=True)
        elif old:
            old.rename(root)
            if has_tried and (root / "windows.py").exists():  # a failed try takes Calc's extension out
                run(interpreter(root) or "", *XLCHROM, "install", "any", "--keep-unichrom")
    return 0 if done else 1


def forget_setup(root: Path) -> None:
    """Remove the registry entry and the shortcuts, if the setup program made this installation."""
    if sys.platform == "win32":
        import winreg

        key = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\xlchrom"
        with suppress(OSError):
            with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as entry:
                place, shortcuts = (winreg.QueryValueEx(entry, name)[0] for name in ("InstallLocation", "Shortcuts"))
            if Path(place) == root:
                winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)
                for link in Path(shortcuts).glob("*.lnk"):
                    link.unlink()
                Path(shortcuts).rmdir()


def uninstall(root: Path, keeps_files: bool = False) -> int:
    """Remove xlchrom. With `keeps_files` the setup's uninstaller deletes the files, since this Python is among them."""
    python = interpreter(root)
    if python is None or not (root / MARK).exists():
        print(f"В папке {root} xlchrom не установлен.")
        return 0
    if run(python, *XLCHROM, "uninstall", "any"):
        print("Надстройка не удалена. Если причина не указана выше, установите xlchrom заново и повторите.")
        return 1
    if keeps_files:
        return 0
    if aside := take_away(root):
        shutil.rmtree(aside, ignore_errors=True)
    forget_setup(root)
    print("xlchrom удалён.")
    return 0


def doctor(root: Path) -> int:
    if python := interpreter(root):
        return run(python, *XLCHROM, "doctor")
    print(f"В папке {root} xlchrom не установлен. Установите его заново.")
    return 1


def console(root: Path) -> int:
    """A command prompt in the user's own folder, with xlchrom on its path alone."""
    if not (root / "Scripts/xlchrom.exe").exists():
        print(f"В папке {root} xlchrom не установлен. Установите его заново.")
        return 1
    print("Здесь работает команда xlchrom. Список команд: xlchrom --help", flush=True)
    own = {"PATH": f"{root / 'Scripts'}{os.pathsep}{os.environ.get('PATH', '')}", "XLCHROM_LANG": "ru"}
    shell = os.environ.get("COMSPEC", "cmd.exe")
    return subprocess.run([shell], env={**os.environ, **own}, cwd=Path.home(), check=False).returncode


def main() -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    parser = argparse.ArgumentParser(description="Установка и удаление xlchrom")
    parser.add_argument("task", choices=("install", "uninstall", "unregister", "doctor", "console", "root"))
    parser.add_argument("--pause", action="store_true", help="ждать Enter в конце")
    parser.add_argument("--log", type=Path, help="писать сообщения в этот файл, в UTF-16")
    parser.add_argument("--root", type=Path, default=default_root(os.environ), help="папка установки")
    arguments, options = parser.parse_known_args()
    root = arguments.root.absolute()
    if arguments.log:  # the setup program would read a pipe in the ANSI code page, which may have no Russian
        sys.stdout = sys.stderr = arguments.log.open("w", encoding="utf-16", errors="replace", buffering=1)
    try:
        if arguments.task == "root":
            print(root, end="")
            return 0
        if arguments.task in ("doctor", "console"):
            code = doctor(root) if arguments.task == "doctor" else console(root)
            if arguments.pause:
                input("Нажмите Enter, чтобы закрыть окно.")
            return code
        return (
            install(root, options) if arguments.task == "install" else uninstall(root, arguments.task == "unregister")
        )
    except OSError as error:
        print(f"Не удалось записать в {root}: {error.strerror}. Укажите другую папку: --root ПАПКА")
        return 1


if __name__ == "__main__":
    sys.exit(main())
