# Built against the installed library. With pkg-config instead:
#   cc meteors.c -o meteors $(pkg-config --cflags --libs emberwire sdl2 gl) -lm
cmake_minimum_required(VERSION 3.21)
project(Meteors LANGUAGES C)

find_package(Emberwire 0.1 REQUIRED)
find_package(SDL2 REQUIRED)
find_package(OpenGL REQUIRED)

add_executable(meteors meteors.c)
target_link_libraries(meteors Emberwire::Shared SDL2::SDL2 OpenGL::GL $<$<BOOL:${UNIX}>:m>)
