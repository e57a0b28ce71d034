"""Many files in one command."""

import json
import os
import pty
import resource
import signal
import subprocess
import sys
import zipfile

import pytest

from tests.support.books import build
from tests.support.studies import BOARD
from tests.test_cli import FAILED, GOOD, run
from xlrel import pipeline

COMMAND = [sys.executable, "-m", "xlrel", "compute"]


@pytest.fixture
def sources(tmp_path):
    (tmp_path / "b.xlsx").write_bytes(b"not a workbook")
    (tmp_path / "d.csv").write_text(BOARD, encoding="utf-8")
    good, failed = build(tmp_path / "a.xlsx", GOOD), build(tmp_path / "c.xlsx", FAILED)
    return [good, tmp_path / "b.xlsx", failed, tmp_path / "d.csv"]


def written(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_bad_file_stops_no_other_and_jobs_change_nothing(tmp_path, sources):
    alone = run("compute", *sources, "-o", tmp_path / "1")
    together = run("compute", *sources, "-o", tmp_path / "2", "--jobs", 2, "--json", "-")
    assert alone.exit_code == together.exit_code == 2
    assert "Done: 2. To mend: 1. Refused: 1." in alone.stdout
    assert all(path.name in alone.stdout for path in sources)
    objects = [json.loads(line) for line in together.stdout.splitlines()]
    assert [each["input"] for each in objects] == list(map(str, sources))
    assert written(tmp_path / "1") == written(tmp_path / "2")
    assert len(written(tmp_path / "1")) == 3


def test_a_fault_of_ours_stops_no_other(tmp_path, sources, monkeypatch):
    real = pipeline.run
    monkeypatch.setattr(
        pipeline, "run", lambda path, *rest: 1 / 0 if path.stem == "a" else real(path, *rest)
    )
    result = run("compute", sources[0], sources[3], "-o", tmp_path / "out", "--json", "-")
    assert json.loads(result.stdout.splitlines()[0])["findings"][0]["code"] == "internal_error"
    assert list(written(tmp_path / "out")) == ["d.computed.xlsx"]


def test_a_terminal_shows_progress(sources):
    reader, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    command = [*COMMAND, sources[0], sources[2]]
    subprocess.run(
        command, stdout=subprocess.DEVNULL, stderr=terminal, env=environment, check=False
    )
    os.close(terminal)
    with os.fdopen(reader, "rb") as screen:
        assert b"0/2" in screen.read1()


@pytest.mark.parametrize(("jobs", "number"), [("1", signal.SIGTERM), ("2", signal.SIGINT)])
def test_an_interrupt_leaves_only_whole_files(tmp_path, jobs, number):
    names = [tmp_path / f"{n}.csv" for n in range(40)]
    for name in names:
        name.write_text(BOARD, encoding="utf-8")
    command = [*COMMAND, *names, "-o", tmp_path / "out", "--jobs", jobs, "--json", "-"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A shell starts a job in the background with SIGINT ignored, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        process.send_signal(number)
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 128 + number and b"Traceback" not in errors
    outputs = list((tmp_path / "out").iterdir())
    assert 0 < len(outputs) < len(names)
    for path in outputs:
        with zipfile.ZipFile(path) as archive:
            assert path.name.endswith(".computed.xlsx") and archive.testzip() is None


def test_a_file_that_outgrows_the_space_left_is_not_half_written(tmp_path, sources):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    command = [*COMMAND, sources[3], sources[0], "-o", tmp_path / "out", "--jobs", "2"]
    process = subprocess.run(command, capture_output=True, preexec_fn=limit, check=False)
    assert process.returncode == 2 and b"d.computed.xlsx cannot be written" in process.stderr
    assert list(written(tmp_path / "out")) == ["a.computed.xlsx"]
