"""The installed program and the packages."""

import re
import shutil
import subprocess
import tarfile
from fractions import Fraction
from pathlib import Path

import pytest

from program import PROGRAM, TOP, launcher, published

BUILD = Path(PROGRAM).parent


def output(*line):
    return subprocess.run(line, check=True, capture_output=True, text=True).stdout


def test_a_moved_prefix_finds_its_own_files(tmp_path):
    output("cmake", "--install", BUILD, "--prefix", "first")
    prefix = Path("first").rename(tmp_path / "second place")
    program = prefix / "bin/htseries"
    assert output(program, "list", "--folder=jobs").strip() == str(prefix / "share/htseries/jobs")
    output(program, "run", "ladder", "--order=4")
    assert "\n1\t0.1" in output(program, "eval", "j1j2_chain", "--set=J1=1", "--set=J2=0.3", "--temperatures=1")
    assert r"\-\-molar\-mass" in (prefix / "share/man/man1/htseries.1").read_text()
    script = 'source "$1"; COMP_WORDS=(htseries run x --engine co); COMP_CWORD=4; _htseries; echo "${COMPREPLY[@]}"'
    assert output("bash", "-c", script, "-", prefix / "share/bash-completion/completions/htseries") == "compressed\n"
    assert all(library in output(program, "--version") for library in ("Open MPI", "FLINT", "HDF5", "Boost"))


def test_a_project_elsewhere_links_the_installed_library(tmp_path):
    output("cmake", "--install", BUILD, "--prefix", "first")
    prefix = Path("first").rename(tmp_path / "second place")
    shutil.copytree(TOP / "examples/library", "project")
    output("cmake", "-S", "project", "-B", "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    output("cmake", "--build", "build")
    *rows, remark = output(*launcher(2), "build/frustrated_chain").splitlines()
    found = {(int(n), int(k)): Fraction(c) for n, _, k, c in map(str.split, rows)}
    table = {(int(row["n"]), int(row["k"])): Fraction(row["coefficient"]) for row in published("j1j2_chi")}
    assert found == {key: c for key, c in table.items() if c != 0} and "chi(T = 1) = 0.127" in remark


def test_the_library_neither_prints_nor_handles_signals():
    # The shared library's own objects: it may also hold a static nauty.
    needed = set(re.findall(r"U (\S+)", output("nm", "--undefined-only", BUILD / "src/libhtseries_core.a")))
    assert "MPI_Comm_dup" in needed
    assert not needed & {"stdout", "stderr", "_ZSt4cout", "_ZSt4cerr", "puts", "printf", "signal", "sigaction"}
    assert not needed & {"MPI_Init", "MPI_Init_thread", "MPI_Finalize", "MPI_Abort", "ompi_mpi_comm_world", "exit"}


def test_the_source_archive_holds_the_sources_alone():
    output("cpack", "--config", BUILD / "CPackSourceConfig.cmake", "-B", ".")
    with tarfile.open(next(Path().glob("*.tar.gz"))) as archive:
        top = {name.split("/")[1] for name in archive.getnames() if "/" in name}
    assert {"CMakeLists.txt", "src", "data", ".commit"} <= top and not {".git", "build"} & top


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="this is not Debian")
def test_the_debian_package():
    output("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", ".")
    package = next(Path().glob("*.deb"))
    assert "libflint" in output("dpkg-deb", "--field", package, "Depends")
    output("dpkg-deb", "--extract", package, "root")
    assert "j1j2_chain" in output("root/usr/bin/htseries", "list")
