#pragma once

#include <filesystem>
#include <string_view>

namespace edsger::fuzz {

/// From the root of the sources. The fuzzer and the tests each define it.
std::filesystem::path project_file(std::string_view path);

}  // namespace edsger::fuzz
