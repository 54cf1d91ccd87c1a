# Writes the files of the map page, and Leaflet as Debian's libjs-leaflet has it, as the entries of
# a C++ list in page_files.inc. So the binary serves the page wherever it is installed.
find_path(LEAFLET_DIR leaflet.esm.min.js PATHS /usr/share/javascript/leaflet REQUIRED)
find_file(LEAFLET_LICENCE NAMES copyright LICENSE PATHS /usr/share/doc/libjs-leaflet ${LEAFLET_DIR}
          NO_DEFAULT_PATH REQUIRED)

function(edsger_add_page_file name file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} text)
  set(entries "${entries}{\"${name}\"sv, R\"page(${text})page\"sv},\n" PARENT_SCOPE)
endfunction()

function(edsger_embed_page library)
  set(entries "")
  edsger_add_page_file(leaflet.js ${LEAFLET_DIR}/leaflet.esm.min.js)
  edsger_add_page_file(leaflet.css ${LEAFLET_DIR}/leaflet.css)
  edsger_add_page_file(leaflet-licence.txt ${LEAFLET_LICENCE})
  set(folder ${PROJECT_SOURCE_DIR}/plugin/page)
  file(GLOB_RECURSE names CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*)
  list(FILTER names INCLUDE REGEX "\\.(html|css|js|svg)$")
  foreach(name ${names})
    edsger_add_page_file(${name} ${folder}/${name})
  endforeach()
  file(CONFIGURE OUTPUT generated/page_files.inc CONTENT "@entries@" @ONLY)
  # On one file only, so that a change to the page recompiles nothing else.
  set_property(SOURCE plugin/page/files.cpp TARGET_DIRECTORY edsger_${library}
               PROPERTY INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)
endfunction()
