# Builds libemberwire with cargo, and installs it. It also serves add_subdirectory and FetchContent.
cmake_minimum_required(VERSION 3.21)

file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(Emberwire VERSION ${version} DESCRIPTION "Particle effects for any engine" LANGUAGES C)

option(EMBERWIRE_GRAPHS "Load graph files, and not only plans" ON)
option(EMBERWIRE_FBX "Read the FBX meshes that graphs name" OFF)
option(EMBERWIRE_DEBUG "Build with cargo's dev profile: sooner built, and slower" OFF)

find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
find_program(RUSTC rustc HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(cargo_flags --locked --lib --no-default-features)
if(EMBERWIRE_GRAPHS)
  list(APPEND cargo_flags --features graphs)
endif()
if(EMBERWIRE_FBX)
  list(APPEND cargo_flags --features fbx)
endif()
set(target_dir "$ENV{CARGO_TARGET_DIR}")
if(NOT target_dir)
  set(target_dir "${PROJECT_BINARY_DIR}/cargo")
endif()
if(EMBERWIRE_DEBUG)
  set(built "${target_dir}/debug")
else()
  list(APPEND cargo_flags --release)
  set(built "${target_dir}/release")
endif()

# The version in a shared library's name never changes, since nothing is ever taken away.
set(static "${CMAKE_STATIC_LIBRARY_PREFIX}emberwire${CMAKE_STATIC_LIBRARY_SUFFIX}")
set(shared "${CMAKE_SHARED_LIBRARY_PREFIX}emberwire${CMAKE_SHARED_LIBRARY_SUFFIX}")
set(import "")
if(WIN32)
  set(versioned "${shared}")
  set(import emberwire.dll.lib)
elseif(APPLE)
  set(versioned libemberwire.1.dylib)
else()
  set(versioned libemberwire.so.1)
endif()

# What a program that links the static library must link as well.
file(WRITE "${PROJECT_BINARY_DIR}/empty.rs" "")
execute_process(
  COMMAND "${RUSTC}" --crate-type staticlib --print native-static-libs empty.rs
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
  ERROR_VARIABLE printed
  COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "native-static-libs: ([^\r\n]*)" printed "${printed}")
# A C compiler adds its own unwinder, in the form that suits the link.
string(REPLACE "-lgcc_s " "" system_libraries "${CMAKE_MATCH_1}")

set(staged "${PROJECT_BINARY_DIR}/lib")
set(copied "${built}/${static}")
set(products "${staged}/${static}" "${staged}/${versioned}")
if(import)
  list(APPEND copied "${built}/${import}")
  list(APPEND products "${staged}/${import}")
endif()
add_custom_target(emberwire_cargo ALL
  COMMAND "${CARGO}" build ${cargo_flags} --target-dir "${target_dir}"
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${staged}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different ${copied} "${staged}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}/${shared}" "${staged}/${versioned}"
  BYPRODUCTS ${products}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

include(cmake/EmberwireTargets.cmake)
emberwire_import("${PROJECT_SOURCE_DIR}/include" "${staged}/${versioned}" "${staged}/${import}"
  "${staged}/${static}" "${system_libraries}")
foreach(target Emberwire::Shared Emberwire::Static)
  set_target_properties(${target} PROPERTIES IMPORTED_GLOBAL TRUE)
  add_dependencies(${target} emberwire_cargo)
endforeach()

install(FILES include/emberwire.h TYPE INCLUDE)
install(FILES "${staged}/${static}" TYPE LIB)
if(WIN32)
  set(shared_dir "${CMAKE_INSTALL_BINDIR}")
  install(FILES "${staged}/${import}" TYPE LIB)
else()
  set(shared_dir "${CMAKE_INSTALL_LIBDIR}")
  file(CREATE_LINK "${versioned}" "${PROJECT_BINARY_DIR}/${shared}" SYMBOLIC)
  install(FILES "${PROJECT_BINARY_DIR}/${shared}" TYPE LIB)
endif()
install(PROGRAMS "${staged}/${versioned}" DESTINATION "${shared_dir}")

# Both kinds of package file find the rest from their own place, so an installation can be moved.
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/Emberwire")
set(include_dir "${CMAKE_INSTALL_INCLUDEDIR}")
set(lib_dir "${CMAKE_INSTALL_LIBDIR}")
configure_package_config_file(cmake/EmberwireConfig.cmake.in EmberwireConfig.cmake
  INSTALL_DESTINATION "${package_dir}" PATH_VARS include_dir lib_dir shared_dir)
write_basic_package_version_file(EmberwireConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/EmberwireTargets.cmake "${PROJECT_BINARY_DIR}/EmberwireConfig.cmake"
  "${PROJECT_BINARY_DIR}/EmberwireConfigVersion.cmake" DESTINATION "${package_dir}")

file(RELATIVE_PATH include_from_lib "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/emberwire.pc.in emberwire.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/emberwire.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
