"""The record of what an installation wrote, so that uninstalling removes that and nothing else."""

from __future__ import annotations

import contextlib
import hashlib
import json
import sys
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

import xlrel
from xlrel.functions import FUNCTIONS
from xlrel.workbook import files


def fingerprint(*others: str) -> str:
    """What the wrappers were made from: they must be made again when it changes."""
    signatures = [function.signature for function in FUNCTIONS.values()]
    return hashlib.sha256("\n".join([xlrel.__version__, *others, *signatures]).encode()).hexdigest()


@dataclass
class Installation:
    interpreter: str = sys.executable
    fingerprint: str = ""
    files: list[str] = field(default_factory=list)
    folders: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, record: Path) -> Installation | None:
        try:
            return cls(**json.loads(record.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return None


def put(contents: Mapping[Path, bytes], record: Path, made_from: str) -> list[Path]:
    """Write files, in place of those of an earlier installation. Return them."""
    earlier = Installation.read(record) or Installation()
    now = Installation(sys.executable, made_from, list(map(str, contents)), earlier.folders)
    for path in (record, *contents):
        now.folders += [str(folder) for folder in path.parents if not folder.exists()]
        files.make_folder(path.parent)
    for path, content in contents.items():
        files.write_file(path, content)
    _delete([Path(name) for name in earlier.files if name not in now.files])
    files.write_file(record, json.dumps(asdict(now), indent=1).encode())
    return list(contents)


def remove(record: Path) -> list[Path]:
    """Remove what a record lists, and the folders made for it if they are empty."""
    installed = Installation.read(record)
    if installed is None:
        return []
    removed = [Path(name) for name in installed.files if Path(name).exists()]
    _delete([*removed, record])
    for folder in sorted(installed.folders, key=len, reverse=True):
        with contextlib.suppress(OSError):
            Path(folder).rmdir()
    return removed


def _delete(paths: list[Path]) -> None:
    for path in paths:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise files.unwritable(path, error) from None
