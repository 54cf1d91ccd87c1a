find_package(Catch2 2.13 REQUIRED GLOBAL)

edsger_sources(test_sources test)
add_executable(edsger_tests ${test_sources} ${PROJECT_SOURCE_DIR}/examples/delay_service.cpp)
edsger_unity(edsger_tests)
target_link_libraries(edsger_tests PRIVATE edsger::preprocess edsger::plugin Catch2::Catch2WithMain)
set_source_files_properties(support/files.cpp support/program.cpp PROPERTIES COMPILE_DEFINITIONS
  "EDSGER_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";EDSGER_BINARY=\"$<TARGET_FILE:edsger>\"")
# The work under test is in the libraries; unoptimized tests build in half the time.
target_compile_options(edsger_tests PRIVATE -O0)
add_dependencies(edsger_tests edsger)

add_test(NAME edsger_tests COMMAND edsger_tests)

add_test(NAME layers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-layers)

add_test(NAME links COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/docs/check-links)

add_test(NAME guides COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/docs/check-guides $<TARGET_FILE:edsger>)

add_test(NAME limits COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/limits/check-limits $<TARGET_FILE:edsger>)

add_test(NAME openapi COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/plugin/check-openapi $<TARGET_FILE:edsger>)

add_test(NAME real_maps COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/maps/check-routes $<TARGET_FILE:edsger>
                                ${PROJECT_SOURCE_DIR}/../shared/data)
set_tests_properties(real_maps PROPERTIES SKIP_RETURN_CODE 77)

# Each needs the packages that scripts/npm-packages installs. A test whose clean-up fails leaves
# its browser open and would never end, hence the time-out.
file(GLOB client_tests CONFIGURE_DEPENDS clients/*.test.js)
foreach(file ${client_tests})
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME ${name} COMMAND node ${file})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT EDSGER_BINARY=$<TARGET_FILE:edsger>
                                          TIMEOUT 900)
endforeach()

add_test(NAME replicas COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/deploy/check-replicas
                               $<TARGET_FILE:edsger>)
add_test(NAME journey_replicas COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/deploy/check-journeys
                                       $<TARGET_FILE:edsger>)
add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/deploy/check-package
                              ${PROJECT_BINARY_DIR})
