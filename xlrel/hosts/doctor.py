"""`xlrel doctor`: checks an installation, and names the remedy for each known failure."""

from __future__ import annotations

import importlib
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from xlrel.hosts.excel import addin
from xlrel.hosts.excel import installing as excel
from xlrel.hosts.installation import Installation
from xlrel.hosts.libreoffice import installing as libreoffice
from xlrel.language import Text

_OFFICE_KEYS = (
    r"Software\Microsoft\Office\16.0\Excel",
    r"Software\Policies\Microsoft\Office\16.0\Excel",
)
_AGAIN = Text(
    "Close the spreadsheet, and run: {command}", "Fermez le tableur, puis lancez : {command}"
)


@dataclass(frozen=True)
class Check:
    subject: Text
    is_sound: bool
    remedy: Text
    is_advice: bool = False


def _answers(interpreter: str, *arguments: str, request: str = "") -> str | None:
    try:
        done = subprocess.run(
            [interpreter, "-P", *arguments],
            input=request,
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    return None if done.returncode else done.stdout


def _installed(record: Path, fingerprint: str, command: str) -> Iterator[Check]:
    found, again = Installation.read(record), _AGAIN.format(command=command)
    is_whole = found is not None and all(Path(name).is_file() for name in found.files)
    yield Check(
        Text("xlrel's files are installed", "Les fichiers de xlrel sont installés"), is_whole, again
    )
    if found is None:
        return
    yield Check(
        Text(
            "They match this version, and its functions",
            "Ils correspondent à cette version et à ses fonctions",
        ),
        found.fingerprint == fingerprint,
        again,
    )
    request = json.dumps({"call": "FMEA_RPN", "arguments": [7, 6, 3]})
    reply = _answers(found.interpreter, "-m", "xlrel.hosts.libreoffice.worker", request=request)
    yield Check(
        Text(
            "Their Python computes a function ({path})", "Leur Python calcule une fonction ({path})"
        ).format(path=found.interpreter),
        (reply or "").strip() == "126.0",
        Text(
            "It was moved or removed, or no longer has xlrel.",
            "Il a été déplacé ou supprimé, ou n'a plus xlrel.",
        )
        + again,
    )


def excel_checks(system: str) -> Iterator[Check]:
    yield from _installed(excel.record(system), excel.fingerprint(), "xlrel install")
    if system == "darwin":
        yield Check(
            Text("RunPython has its AppleScript", "RunPython a son AppleScript"),
            excel.script_path().is_file(),
            _AGAIN.format(command="xlrel install"),
        )
        yield Check(
            Text("Python's path has no space", "Le chemin de Python n'a pas d'espace"),
            " " not in sys.executable,
            Text(
                "RunPython cannot start it. Install xlrel in another folder.",
                "RunPython ne peut pas le lancer. Installez xlrel dans un autre dossier.",
            ),
        )
    else:
        yield from _windows_checks(system)


def _windows_checks(system: str) -> Iterator[Check]:
    python = Path(sys.executable)
    library = f"xlwings64-{version('xlwings')}.dll"
    yield Check(
        Text("{name} is beside Python", "{name} est à côté de Python").format(name=library),
        any((folder / library).is_file() for folder in python.parents[:2]),
        Text(
            "Install xlrel in a virtual environment, not with --user. If it is in one, an "
            "antivirus may have removed the file: reinstall xlwings.",
            "Installez xlrel dans un environnement virtuel, sans --user. Si c'est le cas, un "
            "antivirus a pu retirer le fichier : réinstallez xlwings.",
        ),
    )
    yield Check(
        Text("The COM server can start", "Le serveur COM peut démarrer"),
        _answers(sys.executable, "-c", "import xlwings.com_server") is not None,
        Text(
            "Run: pip install --force-reinstall pywin32",
            "Lancez : pip install --force-reinstall pywin32",
        ),
    )
    yield Check(
        Text("Python is not the Microsoft Store's", "Python n'est pas celui du Microsoft Store"),
        "windowsapps" not in sys.base_prefix.lower(),
        Text(
            "That one hides what it installs from Excel. Use the Python of python.org.",
            "Celui-là cache à Excel ce qu'il installe. Prenez le Python de python.org.",
        ),
    )
    other = excel.addin_path(system).parents[2] / "AddIns" / addin.NAME
    yield Check(
        Text("There is no second add-in", "Il n'y a pas de second complément"),
        not other.exists(),
        Text("Delete {path}.", "Supprimez {path}.").format(path=other),
    )
    disabled = office_settings(r"Resiliency\DisabledItems").values()
    yield Check(
        Text("Excel has not disabled the add-in", "Excel n'a pas désactivé le complément"),
        not any(
            isinstance(v, bytes) and addin.NAME.encode("utf-16-le") in v.lower() for v in disabled
        ),
        Text(
            "Enable it in File, Options, Add-ins, Disabled Items.",
            "Réactivez-le dans Fichier, Options, Compléments, Éléments désactivés.",
        ),
    )
    security = office_settings("Security") | office_settings(r"Security\Trusted Locations")
    yield Check(
        Text("Excel allows the add-in's macros", "Excel autorise les macros du complément"),
        not any(
            security.get(name)
            for name in ("alllocationsdisabled", "disablealladdins", "requireaddinsig")
        ),
        Text(
            "The Trust Center blocks add-ins or trusted locations. Ask your administrator; xlrel "
            "compute needs no macro.",
            "Le Centre de gestion de la confidentialité bloque les compléments ou les emplacements "
            "approuvés. Voyez votre administrateur ; xlrel compute se passe de macros.",
        ),
    )


def office_settings(key: str) -> dict[str, object]:
    """Return the user's values under one of Excel's registry keys, and any policy's over them."""
    values: dict[str, object] = {}
    for root in _OFFICE_KEYS:
        try:
            registry = importlib.import_module("winreg")
            with registry.OpenKey(registry.HKEY_CURRENT_USER, rf"{root}\{key}") as opened:
                entries = (
                    registry.EnumValue(opened, n) for n in range(registry.QueryInfoKey(opened)[1])
                )
                values |= {name.lower(): value for name, value, _ in entries}
        except (ImportError, OSError):
            continue
    return values


def libreoffice_checks(profile: Path) -> Iterator[Check]:
    program, command = libreoffice.office_program(), "xlrel install --host libreoffice"
    yield Check(
        Text("LibreOffice is installed", "LibreOffice est installé"),
        program is not None,
        Text("Install LibreOffice Calc.", "Installez LibreOffice Calc."),
    )
    folder = Path(program).resolve().parent if program else None
    if folder and (folder / "sofficerc").is_file():
        yield Check(
            Text("It can run Python scripts", "Il sait exécuter des scripts Python"),
            (folder / "pythonscript.py").is_file(),
            Text(
                "Install the package libreoffice-script-provider-python.",
                "Installez le paquet libreoffice-script-provider-python.",
            ),
        )
        python = shutil.which("python3")
        yield Check(
            Text("It can be started from this terminal", "Il peut être lancé de ce terminal"),
            not (python and (Path(python).parents[1] / "pyvenv.cfg").exists()),
            Text(
                "Its own Python may fail while a virtual environment is active. Start it from the "
                "desktop, or deactivate first.",
                "Son propre Python peut échouer quand un environnement virtuel est actif. "
                "Lancez-le du bureau, ou désactivez d'abord.",
            ),
            is_advice=True,
        )
    yield from _installed(libreoffice.record(profile), libreoffice.fingerprint(), command)
    if not libreoffice.record(profile).is_file():
        return
    index, settings = (
        path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
        for path in (libreoffice.library_index(profile), libreoffice.settings(profile))
    )
    yield Check(
        Text("The Standard library lists xlrel", "La bibliothèque Standard contient xlrel"),
        f'name="{libreoffice.MODULE}"' in index,
        _AGAIN.format(command=command),
    )
    yield Check(
        Text("Macros are allowed", "Les macros sont autorisées"),
        not re.search(r'"DisableMacrosExecution"[^>]*><value>true', settings),
        Text(
            "Set DisableMacrosExecution to false in the expert configuration.",
            "Mettez DisableMacrosExecution à false dans la configuration avancée.",
        ),
    )
