#include "plugin/page/files.hpp"

#include <utility>

#pragma GCC diagnostic ignored "-Woverlength-strings"

namespace edsger::plugin {

std::optional<std::string_view> find_page_file(std::string_view name) {
  using namespace std::string_view_literals;
  static constexpr std::pair<std::string_view, std::string_view> files[] = {
#include "page_files.inc"
  };
  for (const auto& [known, text] : files) {
    if (known == name) return text;
  }
  return std::nullopt;
}

}  // namespace edsger::plugin
