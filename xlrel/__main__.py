"""The entry point of `xlrel`, and of `python -m xlrel`."""

import gc
import io
import signal
import sys

import xlrel


def main() -> None:
    if sys.argv[1:] == ["--version"]:
        print(f"xlrel {xlrel.__version__}")  # before the command line's own imports
        return
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe is in a code page that lacks λ, Π and χ.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # leave no file behind
    # The process is short: memory is collected between files, and the last one's goes with it.
    gc.disable()
    try:
        from xlrel.cli import app

        app(prog_name="xlrel")
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
