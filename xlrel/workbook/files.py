"""Reading an input whole, and writing an output so that a failure leaves nothing behind."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import uuid
from pathlib import Path

from xlrel.findings import Refusal
from xlrel.language import Text
from xlrel.workbook.package import MAX_UNPACKED_BYTES, too_large

_DENIED = Text(
    "access is denied; close it if it is open in Excel, and check your rights on the folder",
    "l'accès est refusé ; fermez-le s'il est ouvert dans Excel, et vérifiez vos droits",
)
_FOLDER = Text("it is a folder; name a file", "c'est un dossier ; indiquez un fichier")
_NO_FOLDER = Text(
    "its folder does not exist; check the path", "son dossier n'existe pas ; vérifiez le chemin"
)
_CAUSES = {
    errno.EACCES: _DENIED,
    errno.EPERM: _DENIED,
    errno.EISDIR: _FOLDER,
    errno.ENOENT: _NO_FOLDER,
    errno.ENOTDIR: _NO_FOLDER,
    errno.ENOSPC: Text(
        "the disk is full; free some space", "le disque est plein ; libérez de la place"
    ),
}


def read_file(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "")
        if path.stat().st_size > MAX_UNPACKED_BYTES:
            raise too_large(path.name, Text("1 GiB", "1 Gio"))
        content = path.read_bytes()
    except FileNotFoundError:
        text = Text(
            "{path} does not exist: check its name.", "{path} n'existe pas : vérifiez son nom."
        )
        raise Refusal("missing_file", text.format(path=path)) from None
    except OSError as error:
        text = Text("{path} cannot be read: {cause}.", "{path} ne peut pas être lu : {cause}.")
        raise Refusal("unreadable_file", text.format(path=path, cause=_cause(error))) from None
    if not content:
        text = Text(
            "{name} is empty (0 bytes): save it again from its source.",
            "{name} est vide (0 octet) : réenregistrez-le.",
        )
        raise Refusal("empty_file", text.format(name=path.name))
    return content


def check_writable(path: Path) -> None:
    """Refuse an output that is known to fail, before any time is spent on it."""
    try:
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "")
        if not path.parent.is_dir():
            raise FileNotFoundError(errno.ENOENT, "")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise PermissionError(errno.EACCES, "")
    except OSError as error:
        raise unwritable(path, error) from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        text = Text(
            "{path} is a file: with several inputs, the output is a folder.",
            "{path} est un fichier : avec plusieurs entrées, la sortie est un dossier.",
        )
        raise Refusal("unwritable_output", text.format(path=path)) from None
    except OSError as error:
        raise unwritable(path, error) from None


def write_file(path: Path, content: bytes) -> None:
    """Write beside the target and then rename, so that the target is always whole."""
    check_writable(path)
    target = path.resolve()
    temporary = target.with_name(f".xlrel-{uuid.uuid4().hex[:12]}.tmp")
    try:
        with temporary.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            with contextlib.suppress(OSError):  # some network drives have no modes
                shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def unwritable(path: Path, error: OSError) -> Refusal:
    text = Text("{path} cannot be written: {cause}.", "{path} ne peut pas être écrit : {cause}.")
    return Refusal("unwritable_output", text.format(path=path, cause=_cause(error)))


def _cause(error: OSError) -> Text | str:
    return _CAUSES.get(error.errno or 0) or (error.strerror or str(error))
