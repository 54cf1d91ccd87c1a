# Sets `variable` to every source file below `folder`, and sorts them into the groups of a unity
# build. A compiler spends longer on the headers of a file than on the file itself, so up to
# EDSGER_UNITY_SIZE files of one folder are compiled as one. Their private names must thus differ.
function(edsger_sources variable folder)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  foreach(file ${found})
    cmake_path(GET file PARENT_PATH parent)
    cmake_path(RELATIVE_PATH parent BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${parent} group)
    math(EXPR batch "(0${count_${group}}) / ${EDSGER_UNITY_SIZE}")
    math(EXPR count_${group} "0${count_${group}} + 1")
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${group}_${batch})
  endforeach()
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

# Compiles a target's sources in the groups of edsger_sources.
function(edsger_unity target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC takes an included source file for a header, and warns of the private types in it.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# Makes edsger::<name> of a folder. Further arguments go to target_link_libraries.
function(edsger_library name folder)
  edsger_sources(sources ${folder})
  add_library(edsger_${name} STATIC ${sources})
  edsger_unity(edsger_${name})
  add_dependencies(edsger_${name} layers)
  add_library(edsger::${name} ALIAS edsger_${name})
  target_include_directories(edsger_${name} PUBLIC ${PROJECT_SOURCE_DIR}/include
                                                   ${PROJECT_SOURCE_DIR})
  target_compile_definitions(edsger_${name} PUBLIC EDSGER_VERSION="${PROJECT_VERSION}")
  target_link_libraries(edsger_${name} ${ARGN})
endfunction()

# Writes profiles/<kind>/*.toml as the entries of a C++ list, in <kind>_profiles.inc, so that the
# binary finds its built-in profiles wherever it is installed.
function(edsger_embed_profiles library kind)
  file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/profiles/${kind}/*.toml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(entries "")
  foreach(file ${files})
    get_filename_component(name ${file} NAME_WE)
    file(READ ${file} text)
    string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT generated/${kind}_profiles.inc CONTENT "@entries@" @ONLY)
  target_include_directories(edsger_${library} PRIVATE ${PROJECT_BINARY_DIR}/generated)
endfunction()

# Writes JSON on one line as a C++ string literal, in <name>.inc, with each @VARIABLE@ filled in.
function(edsger_embed_json library file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${file})
  get_filename_component(name ${file} NAME_WE)
  file(READ ${PROJECT_SOURCE_DIR}/${file} text)
  string(REGEX REPLACE "\n *" "" text "${text}")
  string(CONFIGURE "${text}" text @ONLY)
  file(CONFIGURE OUTPUT generated/${name}.inc CONTENT "R\"text(@text@)text\"" @ONLY)
  target_include_directories(edsger_${library} PRIVATE ${PROJECT_BINARY_DIR}/generated)
endfunction()
