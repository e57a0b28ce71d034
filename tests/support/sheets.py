"""Writes sheets from text in which `|` separates the cells."""

import re

import xlsxwriter

import xlrel


def rows_of(text):
    def typed(cell):
        return (
            float(cell)
            if re.fullmatch(r"-?\d+(\.\d+)?(e-?\d+)?", cell)
            else cell.replace("\\n", "\n") or None
        )

    return [[typed(cell.strip(" ")) for cell in line.split("|")] for line in text.split("\n")[1:-1]]


def write(path, sheets, merges=(), extra=None):
    """`merges` are ranges of the first sheet."""
    workbook = xlsxwriter.Workbook(path)
    for number, (name, text) in enumerate(sheets.items()):
        sheet = workbook.add_worksheet(name)
        for area in merges if number == 0 else ():
            sheet.merge_range(area, None)
        for row, cells in enumerate(rows_of(text)):
            for column, cell in enumerate(cells):
                if cell is not None:
                    sheet.write(row, column, cell)
    if extra:
        extra(workbook)
    workbook.close()
    return path


def run(tmp_path, text, merges=(), extra=None, **options):
    sheets = text if isinstance(text, dict) else {"S": text}
    return xlrel.compute(write(tmp_path / "book.xlsx", sheets, merges, extra), **options)


def flagged(result, code=None):
    """The cells of the findings with a code, or else (code, cell) of every error and warning."""
    if code:
        return [finding.cell for finding in result.findings if finding.code == code]
    return [(finding.code, finding.cell) for finding in result.findings if finding.level != "note"]
