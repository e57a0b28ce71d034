"""One user's sitting in LibreOffice. It prints what it saw, as JSON."""

import json
import os
import signal
import sys
import time
from pathlib import Path

from office import Office, properties

folder = Path(sys.argv[1])
seen = {}


def cell(document, sheet, address):
    return document.Sheets.getByName(sheet).getCellRangeByName(address)


def workers(office):
    """The xlrel workers that this LibreOffice has started."""

    def children(pid):
        lists = Path(f"/proc/{pid}/task").glob("*/children")
        found = [int(child) for path in lists for child in path.read_text().split()]
        return [each for child in found for each in (child, *children(child))]

    commands = {
        pid: Path(f"/proc/{pid}/cmdline").read_bytes() for pid in children(office.process.pid)
    }
    return [pid for pid, command in commands.items() if b"libreoffice.worker" in command]


with Office(folder / "profile") as office:
    document = office.open(folder / "self-test.xlsx")
    seen["self_test"] = cell(document, "Self-test", "A4").String
    seen["own_macro"] = office.run(document, "Standard.Mine.Answer")
    office.save(document, folder / "self-test-saved.xlsx")
    document.close(True)

    document = office.open(folder / "calls.xlsx")
    seen["first"], first_workers = cell(document, "S", "B1").Value, workers(office)
    cell(document, "S", "A1").Value = 0.7
    seen["edited"], seen["same_worker"] = (
        cell(document, "S", "B1").Value,
        workers(office) == first_workers,
    )
    (worker,) = first_workers
    os.kill(worker, signal.SIGKILL)
    time.sleep(0.2)
    cell(document, "S", "A1").Value = 0.5
    seen["restarted"] = cell(document, "S", "B1").Value
    seen["table"] = cell(document, "S", "D1:E2").DataArray
    seen["skipped"] = [cell(document, "S", f"B{row}").String for row in (2, 3, 4)]
    office.run(document, "Standard.xlrel.XlrelCheck")
    seen["checked"] = [row[2::2] for row in cell(document, "xlrel Findings", "A5:E12").DataArray]
    seen["linked"] = cell(document, "S", "B6").String, cell(document, "S", "B6").Formula
    document.close(True)

    document = office.open(folder / "study.xlsm")
    seen["before"] = document.Sheets.ElementNames
    office.run(document, "Standard.xlrel.XlrelCompute")
    seen["after"] = document.Sheets.ElementNames
    seen["rate"] = cell(document, "xlrel Prediction", "B3").Value
    cell(document, "Study", "E4").Formula = "=$'xlrel Prediction'.B3"
    cell(document, "Study", "B10").Value = 8
    library = next(name for name in document.BasicLibraries.ElementNames if name != "Standard")
    office.run(document, f"{library}.XlrelTemplate.ComputeButton", location="document")
    seen["again"] = document.Sheets.ElementNames
    seen["linked_rate"] = cell(document, "Study", "E4").Value
    seen["charts"] = {}
    for name in ("xlrel Prediction", "xlrel Audit"):
        charts = document.Sheets.getByName(name).Charts
        sources = {seen["again"][area.Sheet] for chart in charts for area in chart.Ranges}
        seen["charts"][name] = [*sources, charts.Count]
    office.save(document, folder / "study-saved.xlsx")
    document.protect("")
    cell(document, "Study", "B10").Value = 2
    office.run(document, "Standard.xlrel.XlrelCompute")
    seen["protected"] = document.Sheets.ElementNames, cell(document, "Study", "E4").Value

    provider = office.service("com.sun.star.configuration.ConfigurationProvider")
    menu = (
        provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess",
            properties(nodepath="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar"),
        )
        .getByName("xlrel")
        .Submenu
    )
    seen["menu"] = sorted(menu.getByName(name).Title for name in menu.ElementNames)

print(json.dumps(seen))
