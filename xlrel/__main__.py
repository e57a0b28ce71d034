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
        _run(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()


def _run(arguments: list[str]) -> None:
    """The main job in its usual forms does without the parser, which is slow to load."""
    match arguments:
        case ["compute", source] if _is_plain(source):
            output = None
        case ["compute", source, "-o", output] if _is_plain(source) and _is_plain(output):
            pass
        case _:
            from xlrel.cli import app

            app(prog_name="xlrel")
            return
    from xlrel import batch, jobs

    sys.exit(batch.run([source], output, None, jobs.Options(has_output=bool(output)), 1))


def _is_plain(path: str) -> bool:
    """On Windows, it is the parser that expands patterns and variables."""
    return path[:1] not in "-~" and set(path).isdisjoint("*?[%$")


if __name__ == "__main__":
    main()
