"""The reference material, LibreOffice and Chromium. Tests skip where they are absent."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT.parent / "shared" / "reference"
# XLREL_FUZZ=50 makes the property tests 50 times as long, or more, and lifts their fixed seed.
FUZZ = int(os.environ.get("XLREL_FUZZ", "0"))
SOFFICE = shutil.which("soffice")
CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")

needs_reference = pytest.mark.skipif(not REFERENCE.is_dir(), reason="../shared/reference is absent")
needs_libreoffice = pytest.mark.skipif(SOFFICE is None, reason="LibreOffice is not installed")
needs_browser = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")


def reference_rows(name):
    if not REFERENCE.is_dir():
        return []
    with (REFERENCE / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def convert(paths, folder, kind="xlsx"):
    """Have LibreOffice open files and save them as `kind`. Return the new files."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [SOFFICE, profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / f"{Path(path).stem}.{kind.partition(':')[0]}" for path in paths]


def browse(page, *options):
    """Open a local file in Chromium, and return what it prints."""
    quiet = "gpu quic background-networking component-update sync".split()  # noqa: SIM905
    command = [CHROMIUM, "--headless", "--no-first-run", *(f"--disable-{each}" for each in quiet)]
    command += ["--no-sandbox"] * (os.name == "posix" and os.geteuid() == 0)
    command += [f"--user-data-dir={page.parent / 'browser'}", *options, page.as_uri()]
    return subprocess.run(command, check=True, capture_output=True, timeout=120).stdout.decode()
