"""Each limit, under a cap of 2 GB and 60 s: python -m tests.benchmarks.limits [WORD]

Most files are over a limit; the others are just within one, or sparse.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from tests.benchmarks.measure import LAUNCHER
from tests.support.books import build, edit, parts

SHEET = "xl/worksheets/sheet1.xml"
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
DOCTYPE = f'<!DOCTYPE x [<!ENTITY e0 "laugh">{LAUGHS}]>'
TIME = "Mission time,43800\n"
TREE = TIME + "Name,Gate,Inputs,Probability\n"
NET = TIME + "Failure condition,A < 0\nName,Tokens,Inputs,Outputs,Rate (FIT),Delay,Time\n"
BLOCKS = "Block,Type,Members,Needed,Installed,Rate (FIT),Repair time (h)\n"
FMECA = "Parent,Item,Failure mode,Alpha,Local effect,Lambda (FIT)\n"
ODS = (
    '{}<document-content xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0">'
    '<table:table table:name="S"><table:table-row table:number-rows-repeated="{}">'
    '<table:table-cell table:number-columns-repeated="{}" office:value-type="string">'
    "<text:p>{}</text:p></table:table-cell></table:table-row></table:table></document-content>"
)


def lines(count, pattern):
    return "".join(pattern.format(n=n, m=n + 1) + "\n" for n in range(count))


def workbook(old, new, **cells):
    return lambda path: edit(build(path, {"S": {"A1": "=1+1", **cells}}), SHEET, old, new)


def bomb(path):
    kept = parts(build(path, {"S": {"A1": 1}}))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in kept.items():
            archive.writestr(name, content)
        with archive.open("xl/padding.bin", "w") as stream:
            for _ in range(1025):
                stream.write(bytes(1 << 20))


def ods(*fields):
    def write(path):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>")
            archive.writestr("content.xml", ODS.format(*fields))

    return write


def far_corners(path):
    cells = {"A1": "Designator", "B1": "Value", "A2": "R1", "B2": "1k", "C2": "=SUM(D:XFD)"}
    rows = "".join(
        f'<row r="{n}"><c r="XFD{n}"><v>1</v></c></row>' for n in range(50, 1_000_000, 50)
    )
    edit(build(path, {"S": cells}), SHEET, b"</sheetData>", f"{rows}</sheetData>".encode())


def tangled_tree(size=60):
    """Each pair joins events that no order of the variables can keep together."""
    pairs = [(a, (a * k + 7) % (4 * size)) for a in range(4 * size) for k in (11, 37, 53)]
    gates = "".join(f"g{n},AND,e{a}; e{b}\n" for n, (a, b) in enumerate(pairs) if a != b)
    top = "; ".join(line.partition(",")[0] for line in gates.splitlines())
    return f"{TREE}Top,OR,{top}\n{gates}" + lines(4 * size, "e{n},,,0.01")


CASES = {
    "1 GiB unpacked.xlsx": bomb,
    "5 million cells.xlsx": workbook(b"</row>", b"<c/>" * 5_000_001 + b"</row>"),
    "5 million cells.csv": "Designator,Value\n" + "R1,1k\n" * 2_600_000,
    "5 million cells, repeated.ods": ods("", 1_000_000, 90, "x"),
    "a whole-sheet array.xlsx": workbook(b"<f>", b'<f t="array" ref="A1:XFD1048576">'),
    "a whole-sheet spill.xlsx": workbook(b"1+1", b"SUM(_xlfn.SEQUENCE(1000000,10000))"),
    "far corners.xlsx": far_corners,
    "entities.xlsx": workbook(b"<worksheet", DOCTYPE.encode() + b'<worksheet a="&e9;"'),
    "late entities.xlsx": workbook(
        b"<worksheet", b"<!--" + b" " * 9000 + b"-->" + DOCTYPE.encode() + b'<worksheet a="&e9;"'
    ),
    "entities.ods": ods(DOCTYPE, 1, 1, "&e9;"),
    "entities.xml": f'{DOCTYPE}<opsa-mef name="&e9;"/>',
    "deep FMECA.csv": FMECA + lines(5000, "i{n},i{m},m,1,m,") + "i5000,R1,open,1,m,5\n",
    "deep diagram.csv": TIME + BLOCKS + lines(3000, "b{n},series,b{m}") + "b3000,,,,,5\n",
    "deep tree.csv": TREE + lines(3000, "g{n},OR,g{m}") + "g3000,,,0.1\n",
    "deep tree.xml": '<opsa-mef><define-fault-tree name="t"><define-gate name="g">'
    + "<and>" * 5000 + '<basic-event name="e"/>' + "</and>" * 5000
    + "</define-gate></define-fault-tree></opsa-mef>",
    "deep formula.xlsx": workbook(b"1+1", b"(" * 4000 + b"1" + b")" * 4000),
    "doubling diagram.csv": TIME + BLOCKS + lines(60, "b{n},hot,b{m},1,2") + "b60,,,,,5\n",
    "designators.csv": "Designator,Value\n" + lines(3000, "R{n}A1-R{n}A9999,1k"),
    "a tree within the limits.csv": TREE
    + lines(4990, "g{n},OR,g{m}; e{n}\ne{n},,,1e-6") + "g4990,,,0.1\n",
    "diagram nodes.csv": tangled_tree(),
    "states.csv": NET + "A,0\nB,0\nt,,,A,5\nu,,,2*B,5\n",
    "events of a net.csv": NET + "A,1\nt,,A,A,,fixed,0.001\n",
    "events of a diagram.csv": TIME + BLOCKS + "A,part,,,,1e11,0.001\n",
}  # fmt: skip


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def written(folder, name):
    path, content = Path(folder, name), CASES[name]
    if callable(content):
        content(path)
    else:
        path.write_text(content)
    return path


def main(word=""):
    launcher = [sys.executable, "-S", "-c", LAUNCHER, sys.executable, "-m", "xlrel", "compute"]
    with tempfile.TemporaryDirectory() as folder:
        for name in (name for name in CASES if word in name):
            path, found = written(folder, name), Path(folder, f"{name}.json")
            start = time.perf_counter()
            printed = subprocess.check_output([*launcher, path, "--json", found], preexec_fn=cap)
            seconds, (status, peak) = time.perf_counter() - start, map(int, printed.split())
            findings = json.loads(found.read_text())["findings"] if found.exists() else []
            said = next((f["message"] for f in findings if f["level"] == "error"), "")
            print(
                f"{name:<30} status {status:<3}{seconds:5.1f} s{peak / 1e3:6.0f} MB  {said[:110]}"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
