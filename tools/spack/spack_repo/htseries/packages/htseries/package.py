from pathlib import Path

from spack.package import conflicts, depends_on, license, resource, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Htseries(CMakePackage):
    """Exact high-temperature series of quantum spin models, and fits to measurements."""

    # The checkout that holds this recipe.
    git = Path(__file__).resolve().parents[6].as_uri()

    license("MIT")

    version("main", branch="main")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.22:", type="build")
    conflicts("%gcc@:11", msg="htseries needs GCC 12 or later")

    depends_on("mpi")
    depends_on("boost@1.74: +filesystem +serialization")
    depends_on("flint@3:")
    depends_on("fmt@9.1:")
    depends_on("gmp")
    depends_on("hdf5@1.10:")
    depends_on("icu4c@72:")
    depends_on("libzip@1.7:")
    depends_on("mpfr")
    depends_on("muparser@2.3: ~wide_char")
    depends_on("nauty@2.9:")
    depends_on("netlib-lapack +shared")  # for liblapack.so.3, which is loaded by that name
    depends_on("pugixml@1.13:")
    depends_on("spglib@2:")
    depends_on("tomlplusplus@3.3:")
    depends_on("xxhash@0.8:")
    depends_on("gnuplot +cairo", type="run")

    # Only their headers are used.
    depends_on("ceres-solver@2.1:", type="build")
    depends_on("cli11@2.1:")
    depends_on("eigen@3.4:")
    depends_on("nlohmann-json@3.11:")

    # Spack has gemmi only as a Python package. This version is all headers.
    resource(
        name="gemmi",
        git="https://github.com/project-gemmi/gemmi.git",
        tag="v0.5.7",
        commit="6830e4c1e80ae6cf2a48366ced2c0d196dd18f23",
        placement="gemmi",
    )

    def cmake_args(self):
        return [
            self.define("HTSERIES_TESTS", False),
            self.define("CMAKE_CXX_FLAGS_RELEASE", "-O2 -ftree-vectorize -DNDEBUG"),
            self.define("MPI_CXX_COMPILER", self.spec["mpi"].mpicxx),
            self.define("ceres_INCLUDE_DIR", self.spec["ceres-solver"].prefix.include),
            self.define("gemmi_INCLUDE_DIR", str(Path(self.stage.source_path, "gemmi", "include"))),
        ]
