"""The installed program and the packages."""

import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from program import PROGRAM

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
