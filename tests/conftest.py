"""Fixtures for tests that start programs. This file also puts `harness` on the path."""

import contextlib
import functools
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import BIN, ROOT
from sessions import Session


@pytest.fixture
def folder():
    """Short enough for a socket's path, which pytest's own folders may not be."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        yield Path(name)


@pytest.fixture
def endpoint(folder):
    return f"ipc://{folder}/pool"


@pytest.fixture
def start():
    """Starts programs. Those that the test has not waited for must end well on SIGTERM."""
    processes = []

    def start_program(name, *arguments, **options):
        command = [BIN / name, *map(str, arguments)]
        processes.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options))
        return processes[-1]

    yield start_program
    running = [process for process in processes if process.returncode is None]
    try:
        for process in running:
            process.terminate()
        for process in running:
            _, complaints = process.communicate(timeout=20)
            assert (process.returncode, complaints) == (0, "")
    finally:
        for process in processes:
            process.kill()


@pytest.fixture
def session():
    """Starts commands as Sessions, each with a short TMPDIR, and kills what is left of them."""
    with contextlib.ExitStack() as stack:

        def start_session(*arguments, kind=Session):
            scratch = stack.enter_context(tempfile.TemporaryDirectory(dir="/tmp"))
            return stack.enter_context(contextlib.closing(kind(Path(scratch), *arguments)))

        yield start_session


@pytest.fixture(scope="session")
def build_faulty(tmp_path_factory):
    """Builds plugin/faulty.c with some compiler flags, and returns the library."""

    @functools.cache
    def build(*flags):
        library = tmp_path_factory.mktemp("plugin") / "faulty.so"
        header = ROOT / "flashservice" / "backends" / "plugin"
        source = ROOT / "tests" / "plugin" / "faulty.c"
        command = ["cc", "-shared", "-fPIC", "-I", header, *flags, source, "-o", library, "-lm"]
        subprocess.run(command, check=True)
        return library

    return build
