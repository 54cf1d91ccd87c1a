cmake_minimum_required(VERSION 3.25)
project(edsger VERSION 0.2.0 LANGUAGES CXX)

option(EDSGER_TESTS "Build the tests" ON)
option(EDSGER_WERROR "Treat warnings as errors" OFF)
set(EDSGER_UNITY_SIZE 12 CACHE STRING "How many source files are compiled as one")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# -O3 builds more slowly, so only the code that answers routes gets it.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Designated initializers leave out fields on purpose.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${EDSGER_WERROR}>:-Werror>)

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)
include(cmake/page.cmake)

# One target for each folder. cmake/layers.cmake says which may use which, and every build checks it.
add_custom_target(layers COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
                                 -P ${PROJECT_SOURCE_DIR}/cmake/layers.cmake)
edsger_library(base src/base PUBLIC fmt::fmt Threads::Threads
               PRIVATE tomlplusplus::tomlplusplus date::date-tz rapidjson ZLIB::ZLIB ical)
edsger_library(markov src/markov PUBLIC edsger::base Eigen3::Eigen)
edsger_library(graph src/graph PUBLIC edsger::base PRIVATE Boost::headers xxhash proj)
edsger_library(traffic src/traffic PUBLIC edsger::markov edsger::graph PRIVATE Boost::headers)
edsger_library(routing src/routing PUBLIC edsger::traffic)
edsger_library(preprocess preprocess PUBLIC edsger::routing PRIVATE osmium protozero rapidjson
               EXPAT::EXPAT ZLIB::ZLIB archive)
edsger_library(plugin plugin PUBLIC edsger::routing PRIVATE Boost::headers spdlog::spdlog
               pugixml::pugixml SQLite::SQLite3 hiredis archive curl protozero)

foreach(folder graph traffic routing)
  target_compile_options(edsger_${folder} PRIVATE $<$<CONFIG:Release>:-O3>)
endforeach()
target_compile_options(edsger_routing PRIVATE -ffp-contract=off -fno-math-errno)  # see vectorized.hpp

edsger_embed_profiles(traffic traffic)
edsger_embed_profiles(preprocess vehicle)
edsger_embed_profiles(preprocess law)
edsger_embed_profiles(plugin wording)
edsger_embed_json(plugin plugin/api/openapi.json)
edsger_embed_page(plugin)

edsger_sources(cli_sources cli)
add_executable(edsger ${cli_sources})
edsger_unity(edsger)
target_link_libraries(edsger PRIVATE edsger::preprocess edsger::plugin CLI11::CLI11)

include(cmake/install.cmake)
include(cmake/package.cmake)

# This gives clang-tidy its compile command. Its own CMakeLists.txt uses the installed library.
add_executable(example EXCLUDE_FROM_ALL examples/library/plan.cpp)
target_link_libraries(example PRIVATE edsger::routing)

if(EDSGER_TESTS)
  enable_testing()
  add_subdirectory(test)
  add_subdirectory(fuzz)
  include(cmake/sanitizers.cmake)
  add_executable(http_layers EXCLUDE_FROM_ALL bench/http_layers.cpp)
  target_link_libraries(http_layers PRIVATE edsger::plugin Boost::headers)
endif()
