"""Bills of materials and studies, as a user would write and edit them."""

import warnings

import openpyxl

import xlrel
from tests.support.outside import ROOT
from xlrel import creating
from xlrel.analyses.workspace import Request

HEAD = "Reference,Value,Footprint,Qty\n"
BOARD = HEAD + (
    '"C1,C2",4.7uF 16V X7R,Capacitor_SMD:C_0805_2012Metric,2\n'
    "R1-R4,2.2k,Resistor_SMD:R_0603_1608Metric,4\n"
    "U1,STM32F405RGT6,Package_QFP:LQFP-64_10x10mm_P0.5mm,1\n"
    "D1,1N4148W,Diode_SMD:D_SOD-123,1\n"
    "J1,Entrée,Connector_PinHeader_2.54mm:PinHeader_2x05_P2.54mm_Vertical,1\n"
)


def bom(tmp_path, text, name="bom.csv", encoding="utf-8", **options):
    path = tmp_path / name
    path.write_bytes(text.encode(encoding))
    return xlrel.compute(path, **options)


def analysis(result, kind="prediction"):
    (found,) = (a for a in result.analyses if a["kind"] == kind)
    return found


def counts(result):
    return {
        status: analysis(result)[f"{status}_parts"]
        for status in ("fitted", "rated", "unrated", "excluded", "unfitted")
    }


def lines(result):
    """The rows of `xlrel Parts`, by their designators."""
    return {row["designators"]: row for row in analysis(result).tables["parts"].to_dict("records")}


def problems(result, level="error"):
    return [(f.code, f.sheet, f.cell) for f in result.findings if f.level == level]


def load(path, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl drops the data bars
        return openpyxl.load_workbook(path, **options)


def new(tmp_path, name, lang="en", blank=False, edition="2022"):
    path = tmp_path / f"{name}-{lang}-{blank}-{edition}.xlsx"
    creating.create(name, path, Request(lang), blank, edition, None)
    return path


class Table:
    """Reads and edits a template's table by heading. Rows count from 0, under the headings."""

    def __init__(self, sheet, heading):
        self.sheet = sheet
        row = next(row for row in sheet.iter_rows(max_row=8) if heading in [c.value for c in row])
        self.top, self.columns = row[0].row + 1, {c.value: c.column for c in row}

    def __getitem__(self, key):
        return self.sheet.cell(self.top + key[0], self.columns[key[1]]).value

    def __setitem__(self, key, value):
        self.sheet.cell(self.top + key[0], self.columns[key[1]]).value = value

    def put(self, row, cells):
        for heading, value in cells.items():
            self[row, heading] = value


def timer(tmp_path, name="timer.xlsx", change=None, source=None):
    """The timer board, or `source`, saved again after `change(workbook)`."""
    workbook = load(source or ROOT / "workbooks" / "timer-en.xlsx")
    if change:
        change(workbook)
    workbook.save(tmp_path / name)
    return tmp_path / name


def warmer(workbook, degrees=10):
    table = Table(workbook["Profile"], "Phase")
    for heading in ("Temperature (°C)", "Max temperature (°C)"):
        for row in (0, 1):
            table[row, heading] += degrees


def better_audited(workbook):
    Table(workbook["Audit"], "Level")[3, "Level"] = "N4"
