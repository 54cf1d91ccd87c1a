# The libFuzzer target for the feed readers: see scripts/fuzz. It takes only the sources that the
# readers need, which keeps the instrumented build short.
edsger_sources(base src/base)
edsger_sources(feeds plugin/feeds)
list(FILTER feeds EXCLUDE REGEX "/(check/[a-z_]+|answers|download|poller|subscription)\\.cpp$")
edsger_sources(speeds plugin/speeds)
list(FILTER speeds INCLUDE REGEX "/(readers|datex_[a-z]+|site_speeds|waze_jams)\\.cpp$")
set(reports graph/geo graph/written_line traffic/feed_rules traffic/incident_report
            traffic/measured/site_table traffic/vehicle_group_json)
list(TRANSFORM reports REPLACE ".+" "../src/\\0.cpp")
set_source_files_properties(${reports} PROPERTIES UNITY_GROUP reports)

add_library(fuzzed_base OBJECT EXCLUDE_FROM_ALL ${base})
add_library(fuzzed OBJECT EXCLUDE_FROM_ALL ${feeds} ${speeds} ${reports})
add_executable(fuzz_feeds EXCLUDE_FROM_ALL target.cpp)
foreach(target fuzzed_base fuzzed fuzz_feeds)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_libraries(${target} PRIVATE fmt::fmt tomlplusplus::tomlplusplus date::date-tz rapidjson
                        pugixml::pugixml ZLIB::ZLIB Threads::Threads Eigen3::Eigen archive ical proj)
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    target_compile_options(${target} PRIVATE -gline-tables-only -fno-sanitize-recover=all
                                             -fsanitize=fuzzer-no-link,address,undefined)
  endif()
endforeach()
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  # RapidJSON 1.1's empty stack adds an offset to a null pointer, only to compare it.
  target_compile_options(fuzzed_base PRIVATE -fno-sanitize=pointer-overflow)
endif()
edsger_unity(fuzzed_base)
edsger_unity(fuzzed)
# clang-tidy checks a source once for each of its compile commands.
set_target_properties(fuzzed_base fuzzed PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

target_compile_definitions(fuzz_feeds PRIVATE EDSGER_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(fuzz_feeds PRIVATE fuzzed_base fuzzed)
target_link_options(fuzz_feeds PRIVATE -fsanitize=fuzzer,address,undefined)
