# The libFuzzer target. scripts/fuzz builds the project's own libraries with its flags, in a folder
# of their own. The ordinary tests link the same checks, so those cannot break unseen.
add_executable(fuzz_readers EXCLUDE_FROM_ALL target.cpp)
target_compile_definitions(fuzz_readers PRIVATE EDSGER_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(fuzz_readers PRIVATE edsger::preprocess edsger::plugin)
target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)

if(CMAKE_BUILD_TYPE STREQUAL Fuzz)
  # RapidJSON 1.1's empty stack adds an offset to a null pointer, only to compare it.
  foreach(part base preprocess)
    target_compile_options(edsger_${part} PRIVATE -fno-sanitize=pointer-overflow)
  endforeach()
  # No reader runs these, and they are the slowest to compile.
  foreach(part markov routing)
    target_compile_options(edsger_${part} PRIVATE -O0 -fno-sanitize=all)
  endforeach()
endif()
