#include <cstdlib>

#include "fuzz/readers.hpp"

// The libFuzzer target. The variable EDSGER_FUZZ_READER names the reader that gets the input.

std::filesystem::path edsger::fuzz::project_file(std::string_view path) {
  return std::filesystem::path(EDSGER_SOURCE_DIR) / path;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("EDSGER_FUZZ_READER");
  static const auto check = edsger::fuzz::readers.at(name != nullptr ? name : "datex");
  check({reinterpret_cast<const char*>(data), size});
  return 0;
}
