#include "plugin/speeds/readers.hpp"

#include <fmt/core.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/feeds/read.hpp"

namespace edsger::plugin::speeds {

std::string read_site_id(std::string_view text) {
  text = trim(text);
  if (text.empty()) throw Error("it names no site");
  if (text.size() > traffic::longest_site_id || text.find_first_of("\r\n") != text.npos ||
      valid_utf8(text) != text)
    throw Error(
        fmt::format("the id of a site is one line of at most {} bytes", traffic::longest_site_id));
  return std::string(text);
}

std::string read_state(std::string_view state, std::string_view speed, std::size_t line) {
  constexpr std::size_t longest = 200;  // bytes
  if (state.size() > longest || state.find_first_of("\r\n") != state.npos)
    throw Error(
        fmt::format("line {}: the name of a state is one line of at most {} bytes", line, longest));
  if (!state.empty() && !speed.empty())
    throw Error(fmt::format(
        "line {}: it gives both a speed and the state '{}'; leave one cell empty", line, state));
  return std::string(state);
}

std::string id_of_place(const traffic::Site& site) {
  if (site.line.empty()) throw Error("it names no site, and gives no coordinates");
  const auto text_of = [](graph::Coordinate point) {
    return fmt::format("{},{}", point.lon(), point.lat());
  };
  if (site.is_point())
    return text_of(site.line.front()) +
           (site.bearing ? fmt::format(",{:g}", site.bearing->count()) : "");
  return fmt::format("{};{};{:.0f}", text_of(site.line.front()), text_of(site.line.back()),
                     (graph::length_of(site.line) - site.end_offset).count()) +
         (site.start_offset > 0_m ? fmt::format(";{:.0f}", site.start_offset.count()) : "");
}

std::string id_of_side(const std::string& id, std::size_t side) {
  return side == 0 ? id : fmt::format("{}#{}", id, side + 1);
}

void add_or_skip(Batch& batch, const std::function<void(std::string& id)>& read) {
  if (batch.size() >= feeds::max_records)
    throw Error(fmt::format("more than the limit of {} records", feeds::max_records));
  std::string id;
  try {
    read(id);
  } catch (const Error& error) {
    batch.skipped.push_back({std::move(id), valid_utf8(error.what())});
  }
}

traffic::SiteList read_site_file(const std::filesystem::path& path, const ColumnNames& columns) {
  constexpr std::size_t most_bytes = std::size_t{1} << 30;
  const std::string name = path.string();
  std::string bytes = read_file(path, most_bytes);
  if (is_gzip(bytes)) bytes = gunzip(bytes, name, most_bytes);
  const std::size_t first =
      bytes.find_first_not_of(std::string_view(" \t\r\n\0\xEF\xBB\xBF\xFE\xFF", 10));
  if (first == bytes.npos || bytes[first] != '<')
    return traffic::read_site_table(NamedTable::parse(bytes, name, traffic::site_table(), columns),
                                    Column::site_id, name);
  try {
    const auto batch = feeds::read_publication(bytes, most_bytes).speeds;
    if (!batch || !batch->is_site_table)
      throw Error("not a DATEX II table of sites or locations, or only a test of one");
    traffic::SiteList list{batch->sites};
    for (const auto& [id, reason] : batch->skipped)
      list.faults.push_back(fmt::format("{}: site '{}': {}", name, id, reason));
    return list;
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", name, error.what()));
  }
}

}  // namespace edsger::plugin::speeds
