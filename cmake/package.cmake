# The .deb that `cpack` makes in the build folder, of all that install.cmake lays down.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Edsger contributors <maintainers@edsger.invalid>"
    CACHE STRING "The maintainer that the .deb names")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "routing on OpenStreetMap for traffic that is uncertain")
set(CPACK_PACKAGE_DESCRIPTION
"Edsger models incidents as Markov chains, routes by what each road will
probably be like on arrival, and says how sure it is. It speaks OSRM's HTTP
protocol and follows live traffic feeds.

This package has the program, systemd units and the C++ library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ
                                                GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "nginx, redis-server")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# Debian's policy asks for a changelog in its own format.
configure_file(cmake/changelog.in generated/changelog @ONLY)
execute_process(COMMAND gzip --best --force --no-name ${PROJECT_BINARY_DIR}/generated/changelog
                COMMAND_ERROR_IS_FATAL ANY)
install(FILES ${PROJECT_BINARY_DIR}/generated/changelog.gz DESTINATION ${CMAKE_INSTALL_DOCDIR})

# dpkg-shlibdeps finds what the program links, but not what it opens while it runs.
set(opened ca-certificates tzdata)
get_property(loaded_libraries GLOBAL PROPERTY EDSGER_LOADED_LIBRARIES)
foreach(file ${loaded_libraries})
  execute_process(COMMAND dpkg-query --search ${file} OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" owner "${owner}")
  list(APPEND opened ${owner})
endforeach()
list(JOIN opened ", " CPACK_DEBIAN_PACKAGE_DEPENDS)

include(CPack)
