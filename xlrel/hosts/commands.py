"""`xlrel install`, `uninstall` and `doctor`. With no host named, a profile means LibreOffice."""

from __future__ import annotations

import sys
from pathlib import Path

from xlrel.findings import Refusal
from xlrel.hosts import doctor
from xlrel.hosts.excel import addin
from xlrel.hosts.excel import installing as excel
from xlrel.hosts.libreoffice import installing as libreoffice
from xlrel.language import WROTE, Language, Text
from xlrel.workbook import files

SYSTEM: str = sys.platform

_NEXT = Text(
    'Start the spreadsheet again. To confirm, run "xlrel new selftest test.xlsx" and open that '
    "file.",
    "Relancez le tableur. Pour vérifier, lancez « xlrel new selftest test.xlsx » et ouvrez ce "
    "fichier.",
)


def _profile(host: str | None, profile: Path | None) -> Path | None:
    """Return the LibreOffice profile that is meant, or None for Excel."""
    if host == "excel" and profile:
        raise Refusal(
            "unusable_host",
            Text("--profile is for LibreOffice alone.", "--profile ne vaut que pour LibreOffice."),
        )
    return profile or (libreoffice.default_profile(SYSTEM) if host == "libreoffice" else None)


def install(
    host: str | None, profile: Path | None, output: Path | None, language: Language
) -> None:
    folder = _profile(host, profile)
    if output:
        if folder or output.suffix.lower() != ".xlam":
            text = Text(
                "--output builds the Excel add-in: give a name that ends in .xlam.",
                "--output construit le complément Excel : donnez un nom finissant par .xlam.",
            )
            raise Refusal("unwritable_output", text)
        files.write_file(output, addin.build(sys.executable))
        print(WROTE.format(path=output).render(language))
        return
    written = libreoffice.install(folder) if folder else excel.install(SYSTEM)
    print(WROTE.format(path=written[0]).render(language), _NEXT.render(language), sep="\n")


def uninstall(host: str | None, profile: Path | None, language: Language) -> None:
    folder = _profile(host, profile)
    removed = libreoffice.uninstall(folder) if folder else excel.uninstall(SYSTEM)
    lines = [Text("Removed {path}", "Supprimé : {path}").format(path=path) for path in removed]
    for line in lines or [Text("Nothing was installed.", "Rien n'était installé.")]:
        print(line.render(language))


def examine(host: str | None, profile: Path | None, language: Language) -> int:
    """With no host named, each that is installed is checked, or else the system's usual one."""
    folder, hosts = _profile(host, profile), {}
    if folder is None and host is None:
        usual = libreoffice.default_profile(SYSTEM)
        has_addin = excel.has_excel(SYSTEM) and excel.record(SYSTEM).is_file()
        is_there = libreoffice.record(usual).is_file()
        folder = usual if is_there or not excel.has_excel(SYSTEM) else None
        host = "excel" if has_addin or folder is None else None
    if host == "excel":
        hosts["Excel"] = list(doctor.excel_checks(SYSTEM))
    if folder:
        hosts["LibreOffice"] = list(doctor.libreoffice_checks(folder))
    for name, checks in hosts.items():
        print(name)
        for check in checks:
            verdict = Text("yes", "oui") if check.is_sound else Text("NO", "NON")
            print(f"  {verdict.render(language):<4} {check.subject.render(language)}")
            if not check.is_sound:
                print(f"       {check.remedy.render(language)}")
    return int(
        not all(check.is_sound or check.is_advice for checks in hosts.values() for check in checks)
    )
