#include <catch2/catch.hpp>

#include "fuzz/readers.hpp"
#include "test/support/files.hpp"

std::filesystem::path edsger::fuzz::project_file(std::string_view path) {
  return test::project_file(path);
}

namespace edsger::test {

TEST_CASE("Every fuzzed reader has seeds, which pass its check", "[fuzz]") {
  namespace fs = std::filesystem;
  std::size_t folders = 0;
  for (const fs::path& folder : fs::directory_iterator(project_file("fuzz/seeds"))) {
    ++folders;
    for (const fs::path& seed : fs::directory_iterator(folder)) {
      CAPTURE(seed);
      CHECK(fuzz::readers.at(folder.filename())(read_bytes(seed)) > 0);
    }
  }
  CHECK(folders == fuzz::readers.size());
}

}  // namespace edsger::test
