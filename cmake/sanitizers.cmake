# Programs for scripts/sanitize and scripts/races. No plain build makes them. To keep their build
# short, only the parts under test are compiled again, and the rest are the plain build's objects.

# Compiles PARTS of the project with FLAGS and with assertions. Whatever links to `name` gets those
# objects before the plain libraries, so the linker takes them and their inline functions.
function(edsger_instrument name)
  cmake_parse_arguments(PARSE_ARGV 1 "" "" "" "PARTS;FLAGS")
  add_library(${name} INTERFACE)
  foreach(part ${_PARTS})
    get_target_property(sources edsger_${part} SOURCES)
    add_library(${name}_${part} OBJECT EXCLUDE_FROM_ALL ${sources})
    edsger_unity(${name}_${part})
    foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS COMPILE_OPTIONS)
      set_property(TARGET ${name}_${part} PROPERTY ${property}
                   $<TARGET_PROPERTY:edsger_${part},${property}>)
    endforeach()
    # The plain build has shown the warnings, and clang-tidy is to see each source once.
    target_compile_options(${name}_${part} PRIVATE ${_FLAGS} -g1 -w -UNDEBUG -D_GLIBCXX_ASSERTIONS)
    set_property(TARGET ${name}_${part} PROPERTY EXPORT_COMPILE_COMMANDS OFF)
    list(APPEND objects $<TARGET_OBJECTS:${name}_${part}>)
  endforeach()
  target_link_options(${name} INTERFACE ${_FLAGS})
  target_link_libraries(${name} INTERFACE edsger::preprocess edsger::plugin)
  set(${name}_objects ${objects} PARENT_SCOPE)
endfunction()

edsger_instrument(sanitized PARTS base markov graph traffic routing plugin
                  FLAGS -Og -fsanitize=address,undefined -fno-sanitize=vptr
                        -fno-sanitize-recover=all)
add_executable(edsger_sanitized EXCLUDE_FROM_ALL ${sanitized_objects} $<TARGET_OBJECTS:edsger>)
target_link_libraries(edsger_sanitized PRIVATE sanitized)
add_executable(edsger_tests_sanitized EXCLUDE_FROM_ALL ${sanitized_objects}
               $<TARGET_OBJECTS:edsger_tests>)
target_link_libraries(edsger_tests_sanitized PRIVATE sanitized Catch2::Catch2WithMain)

edsger_instrument(raced PARTS base traffic routing plugin FLAGS -O0 -fsanitize=thread)
add_executable(races EXCLUDE_FROM_ALL ${raced_objects} fuzz/races.cpp)
target_compile_options(races PRIVATE -O0 -g1 -fsanitize=thread)
target_link_libraries(races PRIVATE raced)
