# Which MPI is meant, and whether the libraries are recent enough. These functions also run in a script, for the tests.

# In a conda environment: the prefix of the MPI that a module or the user has named, or nothing for the environment's
# own. A site's MPI knows its network and its SLURM, so it wins wherever it stands on the PATH. A distribution's does not.
function(find_site_mpi result)
  set(${result} "" PARENT_SCOPE)
  cmake_path(CONVERT "$ENV{PATH}" TO_CMAKE_PATH_LIST folders)
  list(FILTER folders EXCLUDE REGEX "^(/usr)?/bin/?$")
  foreach(folder ${folders})
    if(NOT EXISTS ${folder}/../conda-meta)
      find_program(MPI_CXX_COMPILER mpicxx PATHS ${folder} NO_DEFAULT_PATH)
    endif()
  endforeach()
  if(NOT IS_ABSOLUTE "${MPI_CXX_COMPILER}")
    return()
  endif()
  cmake_path(GET MPI_CXX_COMPILER PARENT_PATH bin)
  cmake_path(GET bin PARENT_PATH prefix)
  if(EXISTS ${prefix}/conda-meta)
    return()
  endif()
  set(${result} ${prefix} PARENT_SCOPE)
  message(STATUS "Using the site's MPI in ${prefix}")
  if(EXISTS $ENV{CONDA_PREFIX}/bin/mpicxx)
    message(WARNING "The MPI in ${prefix} is used, but the conda environment has an mpirun and a PMIx of its own, which "
                    "may hide the site's. Remove them with 'conda remove openmpi'; or use them, with "
                    "-DMPI_CXX_COMPILER=$ENV{CONDA_PREFIX}/bin/mpicxx in a new build folder")
  endif()
endfunction()

# Sets NAME_VERSION to the first three numbers on those lines of a header that match.
function(read_version name header lines)
  set(found "")
  if(EXISTS ${header})
    file(STRINGS ${header} found REGEX "${lines}")
  endif()
  string(REGEX MATCHALL "[0-9]+" numbers "${found}")
  list(JOIN numbers "." version)
  string(REGEX MATCH "^[0-9]+(\\.[0-9]+)?(\\.[0-9]+)?" version "${version}")
  set(${name}_VERSION ${version} PARENT_SCOPE)
endfunction()

# Takes pairs of a NAME and the oldest version that is tested, and names at once every NAME_VERSION that is older.
function(check_versions)
  set(old "")
  while(ARGN)
    list(POP_FRONT ARGN name oldest)
    if(NOT "${${name}_VERSION}" STREQUAL "" AND "${${name}_VERSION}" VERSION_LESS oldest)
      string(APPEND old "  ${name} ${${name}_VERSION}, for ${oldest} or later\n")
    endif()
  endwhile()
  if(old AND HTSERIES_OLD_LIBRARIES)
    message(WARNING "These are older than any that was tested, so run the tests:\n${old}")
  elseif(old)
    message(FATAL_ERROR "These are too old:\n${old}Give the prefix of later ones as -DCMAKE_PREFIX_PATH=... in a new build "
                        "folder, or use environment.yml. -DHTSERIES_OLD_LIBRARIES=ON tries them all the same")
  endif()
endfunction()
