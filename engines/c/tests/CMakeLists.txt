# Programs that use the installed library. `tests/run c`, in the repository's root, builds and runs them.
cmake_minimum_required(VERSION 3.21)
project(EmberwireTests LANGUAGES C CXX)

find_package(Emberwire 0.1 REQUIRED)
find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)
find_package(PNG REQUIRED)
find_package(Threads REQUIRED)
find_program(VALGRIND valgrind REQUIRED)
set(REFERENCES "" CACHE PATH "The folder that tests/make-references wrote")

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 11)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# A system header would be spared the warnings.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
add_compile_options(-g -Wall -Wextra -Wpedantic -Wshadow -Wundef -Werror -Wno-missing-field-initializers)
add_compile_definitions(ROOT="${PROJECT_SOURCE_DIR}/../../.." REFERENCES="${REFERENCES}")
enable_testing()

add_executable(from_cpp from_cpp.cpp)
target_link_libraries(from_cpp Emberwire::Shared)
add_test(NAME from_cpp COMMAND from_cpp)

add_executable(api check.c api/main.c api/effects.c api/playing.c api/draw_data.c api/errors.c)
target_link_libraries(api Emberwire::Static Threads::Threads)
add_test(NAME api COMMAND "${VALGRIND}" -q --error-exitcode=1 --leak-check=full
  --errors-for-leak-kinds=definite,indirect --show-leak-kinds=definite,indirect $<TARGET_FILE:api>)

# Valgrind is too slow for a software GL driver, and that driver leaks.
add_executable(pictures check.c pictures/main.c pictures/canvas.c pictures/gl_state.c pictures/own_shaders.c
  pictures/our_shaders.c)
target_compile_options(pictures PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(pictures PRIVATE -fsanitize=address,undefined)
target_link_libraries(pictures Emberwire::Shared OpenGL::OpenGL OpenGL::EGL PNG::PNG m)
foreach(api gl gles)
  add_test(NAME pictures_${api} COMMAND pictures ${api})
  set_tests_properties(pictures_${api} PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
endforeach()

# The manual's code, which `tests/run c` has cut out.
add_executable(manual "${PROJECT_BINARY_DIR}/manual.c")
target_link_libraries(manual Emberwire::Shared)
add_test(NAME manual COMMAND manual "${REFERENCES}/campfire.plan.ron")
