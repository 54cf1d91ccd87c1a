#include <algorithm>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/http/api_error.hpp"
#include "plugin/stop_list/sheet.hpp"
#include "src/base/encoding.hpp"
#include "src/base/table_parser.hpp"

namespace edsger::plugin::stop_list {
namespace {

constexpr std::string_view list_source = "The file";

[[noreturn]] void refuse_other_file() {
  throw Error(
      "This file is not plain text with rows and columns. Open it in a spreadsheet and save it as "
      "CSV, or copy its cells and paste them.");
}

/// Some programs save XML or HTML under the name of a spreadsheet.
bool is_other_format(std::string_view text) {
  constexpr auto starts = std::to_array<std::string_view>({"<", "{", "[{", "[\n", "%PDF"});
  const auto is_control = [](unsigned char byte) {
    return byte < '\t' || (byte > '\r' && byte < 0x1A);
  };
  return std::ranges::any_of(starts, [&](auto start) { return trim(text).starts_with(start); }) ||
         std::ranges::any_of(text, is_control);
}

}  // namespace

std::string text_of_list(std::string_view bytes, Notes& notes) {
  if (bytes.size() > most_bytes) {
    throw ApiError(codes::too_big,
                   "The file is larger than 1 MB. Save only the stops of one round, as CSV.");
  }
  // The table reader would unpack far more than a list may have.
  const std::string plain =
      is_gzip(bytes) ? gunzip(bytes, list_source, most_bytes) : std::string(bytes);
  if (is_gzip(plain)) refuse_other_file();
  try {
    std::string text = unpack_table(plain, list_source);
    text.erase(text.find_last_not_of('\0') + 1);
    if (is_other_format(text)) refuse_other_file();
    if (valid_utf8(text) == text) return text;
    notes.add(
        "The file was read as Western European text (Windows-1252). If accents look wrong, save "
        "it as CSV UTF-8.");
    return convert_to_utf8(text, "WINDOWS-1252", list_source);
  } catch (const Error&) {
    refuse_other_file();
  }
}

}  // namespace edsger::plugin::stop_list
