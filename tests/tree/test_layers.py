"""Each top folder includes and calls only what docs/development.md allows it."""

import re
import subprocess

import pytest

from harness import BIN, ROOT

MAY_USE = {
    "protocol": {"ZeroMQ", "libsodium", "msgpack"},
    "flashservice": {"protocol", "ZeroMQ", "OpenMP"},
    "flowsolver": {"protocol", "PETSc", "MPI", "HDF5", "Scotch", "OpenMP"},
    "orchestrator": {"protocol", "ZeroMQ", "libyaml", "HDF5"},
}

# The patterns of a library's headers, and of its symbols.
LIBRARIES = {
    "ZeroMQ": ("zmq", "zmq_"),
    "libsodium": ("sodium", "sodium_|crypto_|randombytes_"),
    "msgpack": ("msgpack", "msgpack_"),
    "OpenMP": (r"omp\.h", "G?OMP_|omp_"),
    "PETSc": ("petsc", "(Petsc|KSP|PC|Mat|Vec)[A-Z]"),
    "MPI": (r"mpi\.h", "MPI_|ompi_"),
    "HDF5": ("hdf5|H5", "H5"),
    "Scotch": ("scotch", "SCOTCH_"),
    "libyaml": ("yaml", "yaml_"),
}

SYSTEM_HEADER = re.compile(
    r"(sys|net|netinet|arpa|linux|sanitizer)/|(std\w+|assert|ctype|dirent|dlfcn|endian|errno|fcntl"
    r"|fenv|float|fnmatch|ftw|getopt|glob|iconv|immintrin|inttypes|langinfo|libgen|limits|locale"
    r"|malloc|math|netdb|poll|pthread|pwd|regex|sched|setjmp|signal|spawn|strings?|termios|time"
    r"|uchar|unistd|wchar|wctype)\.h"
)


def owner_of_header(header):
    """A library, a top folder, or else the header itself."""
    owners = [name for name, (pattern, _) in LIBRARIES.items() if re.match(pattern, header)]
    return owners[0] if owners else header.split("/")[0]


def symbols(folder, kind):
    archive = BIN.parent / folder / f"libmf_{folder}.a"
    command = ["nm", "--extern-only", "--format=just-symbols", kind, archive]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


@pytest.mark.parametrize("folder", MAY_USE)
def test_includes(folder):
    includes = {
        (str(path.relative_to(ROOT)), header)
        for path in (ROOT / folder).rglob("*.[ch]")
        for header in re.findall(r'^#\s*include\s*[<"](.+?)[>"]', path.read_text(), re.MULTILINE)
        if not SYSTEM_HEADER.match(header)
    }
    allowed = MAY_USE[folder] | {folder}
    assert includes
    assert not {
        (path, header)
        for path, header in includes
        if owner_of_header(header) not in allowed or ".." in header
    }


@pytest.mark.parametrize("folder", MAY_USE)
def test_calls(folder):
    foreign = symbols(folder, "--undefined-only") - symbols(folder, "--defined-only")
    foreign -= symbols("protocol", "--defined-only")
    barred = [pattern for name, (_, pattern) in LIBRARIES.items() if name not in MAY_USE[folder]]
    assert foreign
    assert not {name for name in foreign if re.match("|".join(["mf_", *barred]), name)}


FLOW_LAYERS = [
    "base",
    "io",
    "grid",
    "flux",
    "linear",
    "model",
    "initial",
    "state",
    "equations",
    "solver",
    "results",
    "run",
]


def flow_sources(layer):
    return {path: path.read_text() for path in (ROOT / "flowsolver" / layer).rglob("*.[ch]")}


def test_the_flow_solver_has_no_folder_outside_its_layers():
    folders = {path.name for path in (ROOT / "flowsolver").iterdir() if path.is_dir()}
    assert folders == set(FLOW_LAYERS)


@pytest.mark.parametrize("layer", FLOW_LAYERS)
def test_a_layer_includes_only_those_above_it(layer):
    allowed = FLOW_LAYERS[: FLOW_LAYERS.index(layer) + 1]
    assert not {
        (path.name, folder)
        for path, text in flow_sources(layer).items()
        for folder in re.findall(r'#include "flowsolver/(\w+)/', text)
        if folder not in allowed
    }


@pytest.mark.parametrize("layer", ["linear", "state", "equations", "solver"])
@pytest.mark.parametrize("barred", [r"->(mesh|normal|area)\b", r"MF_AT_(VALUE|CORRECTION)"])
def test_the_equations_see_no_geometry_and_index_no_duals(layer, barred):
    assert not [path.name for path, text in flow_sources(layer).items() if re.search(barred, text)]
