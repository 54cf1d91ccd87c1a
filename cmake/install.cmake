# What `cmake --install` lays down. docs/deploy.md lists it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(data_folder ${CMAKE_INSTALL_DATADIR}/edsger)
set(generated ${PROJECT_BINARY_DIR}/generated)

install(TARGETS edsger)
install(DIRECTORY profiles examples deploy DESTINATION ${data_folder})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES deploy/edsger.service deploy/edsger-refit.service deploy/edsger-refit.timer
        DESTINATION lib/systemd/system)

# The program writes these itself, from the tables that its options are parsed by.
add_custom_command(
  OUTPUT ${generated}/edsger.1.gz ${generated}/edsger.bash ${generated}/_edsger
  COMMAND edsger manual >edsger.1
  COMMAND gzip --best --force --no-name edsger.1
  COMMAND edsger completion bash >edsger.bash
  COMMAND edsger completion zsh >_edsger
  DEPENDS edsger
  WORKING_DIRECTORY ${generated}
  COMMENT "Writing the manual page and shell completion")
add_custom_target(manual ALL DEPENDS ${generated}/edsger.1.gz)
install(FILES ${generated}/edsger.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/edsger.bash RENAME edsger
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${generated}/_edsger DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)

# The notices of the libraries that are compiled into the program, whole or in part.
file(READ LICENSE licence)
configure_file(cmake/copyright.in generated/copyright @ONLY)
install(FILES ${generated}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
foreach(package libcli11-dev libeigen3-dev libfmt-dev libhowardhinnant-date-dev libjs-leaflet
                libosmium2-dev libprotozero-dev libspdlog-dev libtomlplusplus-dev rapidjson-dev)
  install(FILES /usr/share/doc/${package}/copyright OPTIONAL RENAME ${package}
          DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices)
endforeach()

# Sets `variable` to what a user of edsger::<name> must link too: other parts, and shared libraries
# by their versioned names. No public header includes another project's, so that user needs none of
# the development packages.
function(edsger_needs variable name)
  get_target_property(dependencies edsger_${name} LINK_LIBRARIES)
  get_property(loaded GLOBAL PROPERTY EDSGER_LOADED_LIBRARIES)  # on first use, so never linked
  set(needs "")
  foreach(dependency ${dependencies})
    if(dependency MATCHES "^(edsger|Threads)::")
      list(APPEND needs ${dependency})
      continue()
    endif()
    get_target_property(type ${dependency} TYPE)
    if(type STREQUAL INTERFACE_LIBRARY)
      get_target_property(file ${dependency} INTERFACE_LINK_LIBRARIES)
    else()
      get_target_property(file ${dependency} LOCATION)
    endif()
    if(file AND NOT IS_ABSOLUTE "${file}")
      list(APPEND needs ${file})  # what a library that is loaded on first use needs instead
    elseif(file)
      file(REAL_PATH ${file} file)
      if(file IN_LIST loaded)
        continue()
      endif()
      string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" soname ${file})
      if(EXISTS ${soname})
        set(file ${soname})
      endif()
      list(APPEND needs ${file})
    endif()
  endforeach()
  set(${variable} "${needs}" PARENT_SCOPE)
endfunction()

set(parts "")
foreach(name base markov graph traffic routing)
  install(TARGETS edsger_${name})
  edsger_needs(needs ${name})
  string(APPEND parts "_edsger_part(${name} \"${needs}\")\n")
endforeach()
install(DIRECTORY include/edsger TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/edsger)
configure_package_config_file(cmake/edsger-config.cmake.in generated/edsger-config.cmake
                              INSTALL_DESTINATION ${package_folder}
                              PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(generated/edsger-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES ${generated}/edsger-config.cmake ${generated}/edsger-config-version.cmake
        DESTINATION ${package_folder})
