#include <cmath>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/table.hpp"
#include "edsger/traffic/scenario/reduction.hpp"

namespace edsger::scenario {

std::vector<State> read_seen_states(const std::filesystem::path& file, const Scenario& scenario) {
  std::vector<std::string_view> names;
  if (scenario.global.size() > 1) names.emplace_back("global");
  for (const Arc& arc : scenario.arcs) {
    if (arc.levels() > 1) names.push_back(arc.id);
  }
  const Table table = Table::read(file, names);
  std::vector<State> seen(table.rows().size(), {0, IdVector<ArcId, Level>(scenario.arcs.size())});
  if (seen.empty()) throw Error(fmt::format("{}: there are no states in it", file.string()));
  const auto read_column = [&](std::string_view name, std::size_t levels, auto level_in) {
    if (levels == 1) return;
    const Table::Column column = table.column(name);
    auto state = seen.begin();
    for (const Table::Row& row : table.rows()) {
      const double level = row.number(column, 0, static_cast<double>(levels - 1));
      if (level != std::floor(level)) row.fail(column, "a state is a whole number");
      *level_in(*state++) = static_cast<Level>(level);
    }
  };
  read_column("global", scenario.global.size(), [](State& state) { return &state.global; });
  for (const ArcId id : scenario.arcs.ids()) {
    const Arc& arc = scenario.arcs[id];
    read_column(arc.id, arc.levels(), [id](State& state) { return &state.arcs[id]; });
  }
  return seen;
}

}  // namespace edsger::scenario
