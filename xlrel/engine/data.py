"""Reads the CSV files that lie beside a model."""

from __future__ import annotations

import csv
from functools import cache
from importlib.resources import files


@cache
def data_rows(package: str, name: str) -> tuple[dict[str, str], ...]:
    text = files(package).joinpath("data", name).read_text(encoding="utf-8")
    return tuple(csv.DictReader(text.splitlines()))
