"""Makes calls through xlwings' own server object. They come as JSON, and so do their results."""

import datetime
import json
import sys
from pathlib import Path
from unittest.mock import MagicMock

import fake_com
from xlwings import udfs


def cell(value):
    if isinstance(value, dict):
        return (
            fake_com.ERRORS[value["error"]]
            if "error" in value
            else datetime.datetime(*value["date"])
        )
    return float(value) if type(value) is int else value


def argument(value, as_range):
    if value == "omitted":
        return fake_com.MISSING
    rows = (
        [[cell(item) for item in row] for row in value]
        if isinstance(value, list)
        else [[cell(value)]]
    )
    return fake_com.Range(rows) if as_range else fake_com.Range(rows).Value


def imported():
    """Run xlwings' own Import Functions on a stand-in for a workbook."""
    workbook, found = MagicMock(), {}
    workbook.Name, workbook.Application.Version = "book.xlsm", "16.0"
    workbook.VBProject.VBComponents.Import = lambda path: found.update(vba=Path(path).read_text())
    udfs.import_udfs("xlrel.hosts.excel.udfs", workbook)
    options = workbook.Application.MacroOptions.call_args_list
    return found | {"help": {each.args[0].partition("!")[2]: each.kwargs for each in options}}


calls = json.load(sys.stdin)
replies = {
    way: [
        fake_com.call(name, *(argument(a, way == "ranges") for a in rest)) for name, *rest in calls
    ]
    for way in ("values", "ranges")
}
begun = fake_com.call("act", "begin", "en", "", "", module="xlrel.hosts.excel.buttons")
ended = fake_com.call("act", "end", "en", begun[2][0], "", module="xlrel.hosts.excel.buttons")
print(json.dumps(replies | {"imported": imported(), "acts": [begun, ended]}))
