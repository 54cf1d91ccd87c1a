# libFuzzer targets for the feed readers: see scripts/fuzz. They take only the sources that they
# need, which keeps the instrumented build short.
set(readers cifs datex datex_location datex_validity edsger_json fields interpret projection read
            speeds validity wzdx xml)
list(TRANSFORM readers REPLACE ".+" "../plugin/feeds/\\0.cpp")
add_library(fuzzed STATIC EXCLUDE_FROM_ALL ${readers} ../src/base/gzip.cpp
            ../src/base/json_writer.cpp ../src/base/text.cpp
            ../src/base/time.cpp ../src/base/value.cpp ../src/base/value_builder.cpp
            ../src/base/value_json.cpp ../src/base/value_lazy_json.cpp
            ../src/base/cancellation.cpp ../src/graph/geo.cpp ../src/traffic/feed_rules.cpp
            ../src/traffic/incident_report.cpp ../src/base/value_toml.cpp)
target_include_directories(fuzzed PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR})
target_link_libraries(fuzzed PUBLIC fmt::fmt PRIVATE tomlplusplus::tomlplusplus date::date-tz rapidjson
                      pugixml::pugixml ZLIB::ZLIB proj)
target_compile_definitions(fuzzed PUBLIC _GLIBCXX_ASSERTIONS)
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  target_compile_options(fuzzed PUBLIC -O1 -gline-tables-only -fno-sanitize-recover=all
                                       -fsanitize=fuzzer-no-link,address,undefined)
  # RapidJSON 1.1's empty stack adds an offset to a null pointer, only to compare it.
  set_source_files_properties(../src/base/value_json.cpp ../src/base/value_lazy_json.cpp PROPERTIES
                              COMPILE_OPTIONS -fno-sanitize=pointer-overflow)
endif()

add_custom_target(fuzzers)
foreach(format datex cifs wzdx edsger speeds)
  add_executable(fuzz_${format} EXCLUDE_FROM_ALL target.cpp)
  target_compile_definitions(fuzz_${format} PRIVATE EDSGER_FUZZ_FORMAT="${format}"
                                                    EDSGER_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(fuzz_${format} PRIVATE fuzzed)
  target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer,address,undefined)
  add_dependencies(fuzzers fuzz_${format})
endforeach()

# clang-tidy checks a source once for each of its compile commands.
set_target_properties(fuzzed fuzz_cifs fuzz_wzdx fuzz_edsger fuzz_speeds
                      PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
