#include "cli/history_flags.hpp"

#include <fmt/core.h>

#include "cli/column_flag.hpp"
#include "cli/flag_values.hpp"

namespace edsger::cli {
namespace {

std::pair<std::string_view, std::string_view> split_pair(std::string_view text,
                                                         std::string_view usage) {
  const std::size_t at = text.find('=');
  if (at == std::string_view::npos || at == 0 || at + 1 == text.size()) {
    throw UsageError(fmt::format("expected {}, not '{}'", usage, text));
  }
  return {trim(text.substr(0, at)), trim(text.substr(at + 1))};
}

}  // namespace

std::vector<Option> HistoryFlags::with(std::vector<Option> own) {
  own.insert(own.begin(),
             {{"dataset", &dataset, "A file written by `edsger import`", true},
              {"--history", &files, "CSV files of start,end,lon,lat,kind,bearing,length_m"}});
  own.insert(
      own.end(),
      {column_option(columns),
       {"--kind", &kinds, "A file's word for a kind: Ongeval=accident"},
       date_order_option(date_order),
       {"--timezone", &time_zone, "Of times with no offset (default: the dataset's)"},
       within("--radius", radius, 1, 5000, "How far a point may lie from its road, in metres")});
  return own;
}

preprocess::HistoryFormat HistoryFlags::format() const {
  preprocess::HistoryFormat format{.time_zone = time_zone, .radius = Metres(radius)};
  format.columns = columns_of(preprocess::history_table());
  for (const std::string& text : kinds) {
    const auto [theirs, ours] = split_pair(text, "--kind THEIRS=OURS, such as Ongeval=accident");
    format.kinds[lower_case(theirs)] = static_cast<traffic::IncidentKind>(
        parse_choice("--kind", ours, traffic::incident_kind_names));
  }
  format.date_order = parse_date_order(date_order);
  return format;
}

ColumnNames HistoryFlags::columns_of(const TableKind& kind) const {
  std::vector<const TableKind*> in_use;
  if (!files.empty()) in_use.push_back(&preprocess::history_table());
  if (other_tables) std::ranges::copy(other_tables(), std::back_inserter(in_use));
  return column_names(columns, kind, in_use, &preprocess::history_table());
}

std::vector<std::string> HistoryFlags::inputs() const {
  std::vector<std::string> paths = files;
  paths.push_back(dataset);
  return paths;
}

Speed queue_speed_of(double figure) {
  if (!(figure >= 1 && figure <= 130)) throw UsageError("--queue-speed must be 1 to 130 km/h");
  return kmh(figure);
}

}  // namespace edsger::cli
