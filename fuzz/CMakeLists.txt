# libFuzzer targets for the feed readers: see scripts/fuzz. They take only the sources that they
# need, which keeps the instrumented build short.
set(readers cifs datex datex_location datex_validity edsger_json fields interpret projection read
            speeds validity wzdx xml)
list(TRANSFORM readers REPLACE ".+" "../plugin/feeds/\\0.cpp")
add_library(fuzzed STATIC EXCLUDE_FROM_ALL ${readers} ../src/base/gzip.cpp
            ../src/base/json_writer.cpp ../src/base/text.cpp
            ../src/base/time.cpp ../src/base/value.cpp ../src/base/value_builder.cpp
            ../src/base/value_json.cpp ../src/graph/geo.cpp ../src/traffic/feed_rules.cpp
            ../src/traffic/incident_report.cpp ../src/base/value_toml.cpp)
target_include_directories(fuzzed PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR})
target_link_libraries(fuzzed PUBLIC fmt::fmt PRIVATE tomlplusplus::tomlplusplus date::date-tz rapidjson
                      pugixml::pugixml ZLIB::ZLIB proj)
target_compile_definitions(fuzzed PUBLIC _GLIBCXX_ASSERTIONS)
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  target_compile_options(fuzzed PUBLIC -O1 -gline-tables-only -fno-sanitize-recover=all
                                       -fsanitize=fuzzer-no-link,address,undefined)
  # RapidJSON 1.1's empty stack adds an offset to a null pointer, only to compare it.
  set_source_files_properties(../src/base/value_json.cpp PROPERTIES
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

# For ThreadSanitizer: see scripts/races. The sources that touch what threads share are compiled
# again, and the linker prefers them to their namesakes in the libraries.
set(sharing plugin/api/api plugin/runtime/host plugin/runtime/upkeep plugin/feeds/answers plugin/services/conditions
            plugin/services/feeds plugin/services/health plugin/services/incidents
            plugin/services/route plugin/store/absorb plugin/store/draft plugin/store/intake
            plugin/store/ledger
            src/routing/search/cost_rules src/routing/search/incident_passage
            src/routing/search/leg_search
            src/routing/router src/traffic/bounds src/traffic/forecast src/traffic/incident
            src/traffic/least_delay src/traffic/lifetime src/traffic/live_state
            src/traffic/snapshot)
list(TRANSFORM sharing REPLACE ".+" "../\\0.cpp")
add_library(raced OBJECT EXCLUDE_FROM_ALL ${sharing})
target_compile_options(raced PUBLIC -O0 -g1 -fsanitize=thread)
target_link_libraries(raced PUBLIC edsger::plugin)
add_executable(races EXCLUDE_FROM_ALL races.cpp)
target_link_libraries(races PRIVATE raced)
target_link_options(races PRIVATE -fsanitize=thread)

# clang-tidy checks a source once for each of its compile commands.
set_target_properties(fuzzed fuzz_cifs fuzz_wzdx fuzz_edsger fuzz_speeds raced
                      PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
