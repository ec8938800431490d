"""What CMake makes of other people's machines."""

import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from program import PROGRAM, TOP

CMAKE = shutil.which("cmake")
CROSS_COMPILER = shutil.which("aarch64-linux-gnu-g++")


def script(text, *options, **environment):
    Path("script.cmake").write_text(
        f'cmake_minimum_required(VERSION 3.22)\ninclude("{TOP}/tools/cmake/checks.cmake")\n{text}'
    )
    done = subprocess.run(
        [CMAKE, *options, "-P", "script.cmake"], env=os.environ | environment, capture_output=True, text=True
    )
    return done.returncode, " ".join(done.stderr.split())


@pytest.mark.parametrize(
    ("path", "named", "chosen"),
    [
        (["conda", "module"], None, "module"),
        (["module", "conda"], None, "module"),
        (["conda", "base"], None, None),
        (["conda", "module"], "conda", None),
        (["conda"], "module", "module"),
    ],
    ids=str,
)
def test_a_module_beats_the_mpi_of_a_conda_environment(tmp_path, path, named, chosen):
    for prefix in ("conda", "base", "module"):
        Path(prefix, "bin").mkdir(parents=True)
        Path(prefix, "bin/mpicxx").touch(0o755)
    for prefix in ("conda", "base"):
        Path(prefix, "conda-meta").mkdir()
    status, message = script(
        'find_site_mpi(site)\nmessage("<${site}>")',
        *([f"-DMPI_CXX_COMPILER={tmp_path / named}/bin/mpicxx"] if named else []),
        PATH="".join(f"{tmp_path / prefix}/bin:" for prefix in path) + "/usr/bin:/bin",
        CONDA_PREFIX=str(tmp_path / "conda"),
    )
    assert status == 0 and f"<{tmp_path / chosen if chosen else ''}>" in message
    assert ("conda remove openmpi" in message) == (chosen is not None)


def test_all_old_libraries_are_named_at_once():
    Path("a.h").write_text("#define A_MAJOR 2\n#define OTHER 7\n#define A_MINOR 8\n#define A_PATCH 4\n")
    Path("b.h").write_text('const char* version = "2.10.1 (64 bits)";\n')
    text = """read_version(A a.h "define A_")
              read_version(B b.h "version =")
              read_version(Nameless absent.h "version =")
              set(C_VERSION 8.1.1)
              check_versions(A 2.9 B 2.8 Nameless 1 C 9.1)"""
    old = ": A 2.8.4, for 2.9 or later C 8.1.1, for 9.1 or later"
    status, message = script(text)
    assert status == 1 and old in message and "CMAKE_PREFIX_PATH" in message
    status, message = script(text, "-DHTSERIES_OLD_LIBRARIES=ON")
    assert status == 0 and old in message


@pytest.mark.long
def test_the_ceres_of_ubuntu_22_is_refused_with_the_remedy(tmp_path):
    Path("ceres").mkdir()
    numbers = {"MAJOR": 2, "MINOR": 0, "REVISION": 0}
    Path("ceres/version.h").write_text("".join(f"#define CERES_VERSION_{key} {n}\n" for key, n in numbers.items()))
    line = [CMAKE, "-S", TOP, "-B", "build", "-G", "Ninja", f"-Dceres_INCLUDE_DIR={tmp_path}"]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 1 and "Ceres 2.0.0 is too old" in done.stderr and "ceres_INCLUDE_DIR" in done.stderr


@pytest.mark.long
@pytest.mark.skipif(not CROSS_COMPILER, reason="needs g++-aarch64-linux-gnu")
def test_the_portable_path_compiles_for_aarch64():
    """Each folder that asks for the processor's kind. The libraries' headers are this machine's."""
    asking = re.compile("__x86_64__|__SSE|__AVX|immintrin")
    folders = {path.parent for path in (TOP / "src").rglob("*.?pp") if asking.search(path.read_text())}
    targets = {"_".join(folder.relative_to(TOP / "src").parts) + ".dir" for folder in folders}
    compiled = set()
    for unit in json.loads((Path(PROGRAM).parent / "compile_commands.json").read_text()):
        words = shlex.split(unit["command"])
        output = words.index("-o")
        if not (target := targets & set(Path(words[output + 1]).parts)):
            continue
        if "Unity" not in unit["file"] and not asking.search(Path(unit["file"]).read_text()):
            continue
        flags = [word for word in words[1:output] if not word.startswith("-m")]
        flags += ["-O0", "-Werror", "-idirafter", "/usr/include", "-idirafter", "/usr/include/x86_64-linux-gnu"]
        subprocess.run([CROSS_COMPILER, *flags, "-c", unit["file"], "-o", "unit.o"], check=True)
        assert Path("unit.o").read_bytes()[18] == 183  # EM_AARCH64
        compiled |= target
    assert compiled == targets >= {"algebra.dir", "engine_graphs.dir"}
