cmake_minimum_required(VERSION 3.16)
project(plan LANGUAGES CXX)

find_package(edsger 0.1 REQUIRED)

add_executable(plan plan.cpp)
target_link_libraries(plan PRIVATE edsger::edsger)
