"""The main job beside LibreOffice: python -m tests.benchmarks.main_job [ROWS [RUNS [LAYOUT]]]

Each row has one FIDES_LAMBDA and three ordinary formulas. LibreOffice converts the same sheet from
xlsx to xlsx, with a product in place of the call. Neither file has stored values. LibreOffice
always has the usual layout.
"""

import compileall
import random
import sys
import tempfile
from pathlib import Path

import openpyxl

from tests.benchmarks.measure import compare
from tests.support.outside import ROOT, SOFFICE
from tests.support.profiles import sample_rows

PARTS = [
    ("resistor/chip_thick", None, None),
    ("capacitor/ceramic_2_low", None, None),
    ("ic/microcontroller", "LQFP", 64),
    ("discrete/signal_diode", "SOD-123", None),
    ("ic/analog_mixed", "SOIC", 8),
    ("connector/pcb", "soldered_smd", 10),
]
CALL = "=FIDES_LAMBDA(B{n},Profile!$A$1:$O$7,C{n},D{n},E{n},F{n})"
PRODUCT = "=E{n}*F{n}+1"


USUAL = ["=G{n}*H{n}", "=1E9/I{n}", '=IF(I{n}>50,"high","low")']
COLUMNS = ["=G{n}*H{n}", "=I{n}/SUM(I:I)", "=RANK(I{n},I:I)"]
CRITERIA = ["=G{n}*H{n}", "=SUMIFS(I:I,B:B,B{n},G:G,G{n})", '=SUMIF(I:I,">="&I{n})']
# INT is not among the plain functions, so the sums and ranks wait for the formula engine.
ENGINE = ["=INT(G{n})*H{n}", *COLUMNS[1:]]
LAYOUTS = {"usual": USUAL, "columns": COLUMNS, "criteria": CRITERIA, "engine": ENGINE}


def write(path, rows, rate, others=USUAL):
    draw = random.Random(1)
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Parts")
    sheet.append(
        ["Ref", "Part", "Package", "Pins", "Stress", "Rise", "Qty", "Each", "Line", "MTBF", "Rank"]
    )
    for n in range(2, rows + 2):
        inputs = [
            f"X{n}",
            *draw.choice(PARTS),
            draw.uniform(0.05, 0.9),
            draw.uniform(0, 20),
            draw.randint(1, 9),
        ]
        sheet.append([*inputs, *(text.format(n=n) for text in (rate, *others))])
    profile = workbook.create_sheet("Profile")
    for row in sample_rows():
        profile.append(row)
    workbook.save(path)
    return path


def main(rows=10_000, runs=5, layout="usual"):
    compileall.compile_dir(ROOT / "xlrel", quiet=1)  # as pip does when it installs
    xlrel = Path(sys.executable).with_name("xlrel")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours, plain = (
            write(folder / "ours.xlsx", rows, CALL, LAYOUTS[layout]),
            write(folder / "plain.xlsx", rows, PRODUCT, USUAL),
        )
        office = [SOFFICE, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
        commands = {
            "LibreOffice, with a plain formula": [
                *office,
                "--convert-to",
                "xlsx",
                "--outdir",
                folder / "out",
                plain,
            ],
            "xlrel compute": [xlrel, "compute", ours],
            "xlrel compute, on its own output": [xlrel, "compute", folder / "ours.computed.xlsx"],
            "xlrel --version": [xlrel, "--version"],
        }
        print(f"{rows} rows, median of {runs} runs")
        office_time, own_time, *_ = compare(commands, runs).values()
        print(f"xlrel takes {own_time / office_time:.2f} times LibreOffice's time")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), *sys.argv[3:])
