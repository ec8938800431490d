# Each folder is an object library within the one library. tools/check-includes holds which may use which.
add_library(htseries_core STATIC)
target_include_directories(htseries_core INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(htseries_core PUBLIC fmt::fmt OpenMP::OpenMP_CXX Threads::Threads)
set_target_properties(htseries_core PROPERTIES LINKER_LANGUAGE CXX)

function(add_folder folder)
  string(REPLACE "/" "_" name ${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${name} OBJECT ${sources})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE fmt::fmt OpenMP::OpenMP_CXX ${ARGN})
  target_sources(htseries_core PRIVATE $<TARGET_OBJECTS:${name}>)
  target_link_libraries(htseries_core PRIVATE ${ARGN})
endfunction()

add_folder(support deps::xxhash)
add_folder(algebra deps::flint)
add_folder(parallel MPI::MPI_CXX Boost::serialization)
add_folder(config tomlplusplus::tomlplusplus)
add_folder(model)
add_folder(limit)
add_folder(engine)
add_folder(engine/hashed)
add_folder(engine/compressed)
add_folder(engine/graphs deps::nauty)
add_folder(series)
add_folder(store HDF5::HDF5)
add_folder(driver)
add_folder(analysis deps::muparser)
add_folder(measurement deps::zip pugixml::pugixml)
add_folder(fit deps::ceres Eigen3::Eigen)
add_folder(report nlohmann_json::nlohmann_json)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(algebra/kernel_avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(algebra/kernel_avx512.cpp PROPERTIES COMPILE_OPTIONS -mavx512f)
endif()
file(RELATIVE_PATH bin_to_share ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/htseries)
set_source_files_properties(support/files.cpp PROPERTIES COMPILE_DEFINITIONS HTSERIES_BIN_TO_SHARE="${bin_to_share}")

add_custom_target(version
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DBINARY=${PROJECT_BINARY_DIR} -DVERSION=${PROJECT_VERSION}
          "-DLIBRARIES=Boost ${Boost_VERSION}, Ceres ${Ceres_VERSION}, fmt ${fmt_VERSION}, toml++ ${tomlplusplus_VERSION}, CLI11 ${CLI11_VERSION}"
          -P ${PROJECT_SOURCE_DIR}/tools/cmake/version.cmake
  BYPRODUCTS ${PROJECT_BINARY_DIR}/generated/version.hpp VERBATIM)

file(GLOB app_sources CONFIGURE_DEPENDS app/*.cpp)
add_executable(htseries ${app_sources})
target_include_directories(htseries PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(htseries PRIVATE htseries_core CLI11::CLI11)
add_dependencies(htseries version)

# In the build tree the program finds its series, models and job scripts through links to the checkout.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/htseries)
foreach(folder configs data jobs)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/htseries/${folder} SYMBOLIC)
endforeach()
