#include "preprocess/history/history_layout.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/table_cells.hpp"

namespace edsger::preprocess {
namespace {

using Names = HistoryLayout::Names;

struct LengthUnit {
  std::string_view column;
  std::string_view words;
  Metres size;
};

constexpr auto length_units =
    std::to_array<LengthUnit>({{"length_m", "m metres meters", 1_m},
                               {"length_km", "km kilometres kilometers", 1_km},
                               {"length_mi", "mi miles", Metres(1609.344)},
                               {"length_ft", "ft feet", Metres(0.3048)}});

/// The first of a header's names that is one of the `stems` and then one of the `endings`. Both are
/// lists of bare names with spaces between, the likeliest first.
Names find_usual(std::span<const std::string> header, std::string_view stems,
                 std::string_view endings) {
  for (const std::string_view stem : split(stems, ' ')) {
    for (const std::string_view ending : split(endings, ' ')) {
      const auto found = std::ranges::find(header, std::string(stem).append(ending), bare_name);
      if (found != header.end()) return {*found};
    }
  }
  return {};
}

Names find_time(std::span<const std::string> header, std::string_view stems) {
  if (Names whole = find_usual(header, stems, " datetime timestamp dt at"); !whole.empty())
    return whole;
  Names parts = find_usual(header, stems, "date");
  for (std::string& time : find_usual(header, stems, "time")) parts.push_back(std::move(time));
  return parts;
}

}  // namespace

HistoryLayout::HistoryLayout(std::span<const std::string> header, const HistoryFormat& format) {
  const auto given_or = [&](std::string_view column, Names usual) {
    const auto given = format.columns.find(std::string(column));
    if (given == format.columns.end()) return usual;
    if (column != "start" && column != "end") return Names{given->second};
    const std::vector<std::string_view> parts = split(given->second, '+');
    return Names(parts.begin(), parts.end());
  };
  start = given_or("start", find_time(header, "start begin started"));
  end = given_or("end", find_time(header, "end ended until cleared"));
  lon = given_or(
      "lon",
      find_usual(header, "lon longitude lng long startlon startlng startlongitude", " deg wgs84"));
  lat = given_or("lat", find_usual(header, "lat latitude startlat startlatitude", " deg wgs84"));
  kind = given_or("kind", find_usual(header, "kind incidenttype eventtype", ""));
  bearing = given_or("bearing", find_usual(header, "bearing azimuth", " deg degrees"));
  for (const bool by_the_user : {true, false}) {
    for (const LengthUnit& unit : length_units) {
      if (!length.empty()) return;
      length = by_the_user ? given_or(unit.column, {})
                           : find_usual(header, "length queuelength distance", unit.words);
      length_unit = unit.size;
    }
  }
}

Names HistoryLayout::required() const {
  Names all;
  using Needed = std::pair<const Names&, const char*>;
  for (const auto& [names, standard] :
       {Needed(start, "start"), Needed(end, "end"), Needed(lon, "lon"), Needed(lat, "lat")}) {
    if (names.empty()) all.emplace_back(standard);
    all.insert(all.end(), names.begin(), names.end());
  }
  for (const Names* names : {&kind, &bearing, &length})
    all.insert(all.end(), names->begin(), names->end());
  return all;
}

TableHeader take_history_header(InputStream& file, const HistoryFormat& format) {
  Names likeliest = HistoryLayout({}, format).required();
  std::ptrdiff_t most_found = 0;
  const auto test = [&](std::string_view /*line*/, std::span<const std::string> names) {
    const Names required = HistoryLayout(names, format).required();
    const auto found = std::ranges::count_if(required, [&](const std::string& name) {
      return std::ranges::count(names, column_key(name), column_key) > 0;
    });
    if (found > most_found) std::tie(most_found, likeliest) = std::pair(found, required);
    return found == std::ssize(required) ? required : Names();
  };
  if (std::optional<TableHeader> header = take_header(file, test)) return std::move(*header);
  try {  // for its message
    Table::parse(file.buffer(), file.path(), {likeliest.begin(), likeliest.end()});
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(" column ") == std::string_view::npos) throw;
    throw Error(fmt::format("{}; name them as in --column start=Begin", error.what()));
  }
  throw Error(fmt::format("{}: the header must be one line, among the first hundred", file.path()));
}

}  // namespace edsger::preprocess
