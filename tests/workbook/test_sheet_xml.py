"""The same sheet, in each way that XML allows it to be written, computes to the same values."""

import re

import pytest
from lxml import etree

from tests.support.books import Computed, Spill, build, parts, repack

SHEET = "xl/worksheets/sheet1.xml"
CELLS = {
    "A1": 2,
    "B1": '=IF(A1<3,"é & <b>","")',
    "A2": "=A1*2",
    "B2": Spill("={1,2;3,4;5,6}*A2"),
    "A3": "text",
    "A5": "=A3&SUM(B2:C4)",
}


def reserialised(text, **options):
    return etree.tostring(etree.fromstring(text.encode()), **options)


def without_addresses(text):
    return re.sub(r'<c r="\w+"', "<c", re.sub(r'<row r="[123]"', "<row", text))


FORMS = {
    "as written": lambda text: text,
    "prefixed": lambda text: re.sub(r"<(/?)(?!\?)", r"<\1x:", text).replace("xmlns=", "xmlns:x="),
    "indented": lambda text: reserialised(text, pretty_print=True),
    "utf-16": lambda text: reserialised(text, encoding="utf-16"),
    "latin-1": lambda text: reserialised(text, encoding="iso-8859-1"),
    "byte order mark": lambda text: "\ufeff" + text,
    "character references": lambda text: text.replace("é", "&#xE9;").replace("&lt;", "&#60;"),
    "single quotes": lambda text: re.sub(r'( \w+)="([^"<]*)"', r"\1='\2'", text),
    "address last": lambda text: re.sub(r'<c( r="\w+")([^>]*)>', r"<c\2\1>", text),
    "comments": lambda text: text.replace("<c ", '<!-- <c r="A1"><v>9</v></c> --><c '),
    "cdata": lambda text: text.replace("A1*2", "<![CDATA[A1*2]]>"),
    "no addresses": without_addresses,
    "inline string": lambda text: re.sub(
        r'<c r="A3".*?</c>',
        '<c r="A3" t="inlineStr"><is><r><t>te</t></r><r><rPr/><t>xt</t></r>'
        '<rPh sb="0" eb="1"><t>x</t></rPh></is></c>',
        text,
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_xml(tmp_path, form):
    contents = parts(build(tmp_path / "book.xlsx", {"S": CELLS}))
    book = Computed(
        repack(tmp_path / "book.xlsx", contents | {SHEET: FORMS[form](contents[SHEET].decode())})
    )
    assert book["A1:C5"] == [
        [2, "é & <b>", None],
        [4, 4, 8],
        ["text", 12, 16],
        [None, 20, 24],
        ["text84", None, None],
    ]


def test_only_the_values_change_to_the_byte(tmp_path):
    source = build(tmp_path / "book.xlsx", {"S": {"A1": 2, "B1": "=A1*2", "C1": '="a"', "A2": "x"}})
    expected = parts(source)[SHEET].replace(b"A1*2</f><v>0", b"A1*2</f><v>4")
    expected = expected.replace(b'"C1"><f>"a"</f><v>0', b'"C1" t="str"><f>"a"</f><v>a')
    assert parts(Computed(source).path)[SHEET] == expected


def test_spilled_cells_keep_the_format_of_their_column(tmp_path):
    def percent(workbook):
        workbook.worksheets()[0].set_column("B:B", 9, workbook.add_format({"num_format": "0%"}))

    book = Computed(build(tmp_path / "book.xlsx", {"S": {"B1": Spill("={1;2}")}}, extra=percent))
    assert book.workbook["S"]["B2"].number_format == "0%"
