"""A FMECA on five levels, from file to file: `python -m tests.benchmarks.fmeca [ROWS]`."""

import random
import sys
import tempfile
from pathlib import Path

import xlsxwriter

from tests.benchmarks.measure import compare
from tests.support.outside import SOFFICE

HEADINGS = "Parent|Item|Failure mode|Severity class|α|Local effect|β|λ (FIT)|t (h)"
XLREL = (sys.executable, "-m", "xlrel", "compute")
EFFECTS = ("output lost", "output wrong", "input shorted", "no effect")


def write(path, rows):
    """Every item has four modes, and each level has about as many times more items as the last."""
    chance, items = random.Random(0), rows // 4
    sizes = [round(items ** (level / 4)) for level in range(4)]
    sizes.append(items - sum(sizes))
    with xlsxwriter.Workbook(path) as workbook:
        sheet, row = workbook.add_worksheet("FMECA"), 0
        sheet.write_row(0, 0, HEADINGS.split("|"))
        for level, size in enumerate(sizes):
            for number in range(size):
                parent = f"Block {level - 1}.{number % sizes[level - 1]}" if level else None
                for index, mode in enumerate(EFFECTS):
                    effect = EFFECTS[(index + number) % 4] if level else None
                    cells = [parent, f"Block {level}.{number}", mode, None if level else index + 1]
                    cells += [(index + 1) / 10 if level == 4 else None, effect, 1]
                    cells += [chance.uniform(0.1, 50), 1000] if level == 4 and not index else []
                    sheet.write_row(row := row + 1, 0, cells)


def main(rows):
    with tempfile.TemporaryDirectory() as name:
        folder, times = Path(name), []
        for count, runs in ((rows, 3), (10 * rows, 1)):
            write(folder / "fmeca.xlsx", count)
            commands = {
                f"xlrel compute, {count} rows": [*XLREL, folder / "fmeca.xlsx"],
                "LibreOffice, opening and saving it": [
                    SOFFICE, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless",
                    "--convert-to", "xlsx", "--outdir", folder / "saved", folder / "fmeca.xlsx",
                ],
            }  # fmt: skip
            times.append(next(iter(compare(commands, runs).values())))
        print(f"Ten times the rows take {times[1] / times[0]:.1f} times as long")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20_000)
