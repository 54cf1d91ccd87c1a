# Fails if a file includes a header that its folder may not use. Every build runs it first:
#   cmake -DROOT=<source folder> -P layers.cmake
cmake_minimum_required(VERSION 3.25)

# What may use what. A folder of the library stands for its namesakes in include/edsger/ and src/.
# A file belongs to the longest of these that holds it. It may use its own, and those after the
# colon with all that lies below them. The library's public headers may use only public ones.
set(library "base markov graph traffic routing")
set(table
  "base:"
  "markov: base"
  "graph: base"
  "traffic: base markov graph"
  "routing: base markov graph traffic"
  "include/edsger: ${library}"
  "preprocess: ${library}"
  "plugin: ${library}"
  "plugin/log: base"
  "plugin/system: base"
  "plugin/http: base plugin/log plugin/system"
  "cli: ${library} preprocess plugin")

foreach(row ${table})
  string(REGEX MATCH "^([^:]+): ?(.*)$" _ "${row}")
  string(STRIP "${CMAKE_MATCH_1} ${CMAKE_MATCH_2}" usable)
  string(REPLACE " " "|" uses_${CMAKE_MATCH_1} ${usable})
endforeach()

set(roots include src preprocess plugin cli)
list(TRANSFORM roots REPLACE ".+" "${ROOT}/\\0/*.[ch]pp")
file(GLOB_RECURSE files RELATIVE ${ROOT} ${roots})
foreach(file ${files})
  cmake_path(GET file PARENT_PATH parent)
  string(REGEX REPLACE "^(include/edsger|src)/" "" folder ${parent})
  while(folder AND NOT DEFINED uses_${folder})
    cmake_path(GET folder PARENT_PATH folder)
  endwhile()
  if(NOT folder)
    message(SEND_ERROR "${file}: its folder has no row in cmake/layers.cmake")
    continue()
  endif()

  file(STRINGS ${ROOT}/${file} lines REGEX "^ *# *include")
  foreach(line ${lines})
    string(REGEX REPLACE "^[^\"<]*[\"<]([^\">]+)[\">].*$" "\\1" name "${line}")
    # The header as the compiler finds it. One that is not ours is a library's, or generated.
    foreach(header ${parent}/${name} include/${name} ${name})
      if(NOT EXISTS ${ROOT}/${header} OR IS_DIRECTORY ${ROOT}/${header})
        continue()
      endif()
      cmake_path(NORMAL_PATH header)
      string(REGEX REPLACE "^(include/edsger|src)/" "" path ${header})
      if(NOT path MATCHES "^(${uses_${folder}})/")
        message(SEND_ERROR "${file}: ${folder} may not use ${name}; see cmake/layers.cmake")
      elseif(file MATCHES "^include/" AND NOT header MATCHES "^include/")
        message(SEND_ERROR "${file}: a public header may not use the private ${name}")
      endif()
      break()
    endforeach()
  endforeach()
endforeach()
