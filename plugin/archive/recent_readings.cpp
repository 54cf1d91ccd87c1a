#include "plugin/archive/recent_readings.hpp"

#include "edsger/base/error.hpp"
#include "edsger/base/table.hpp"
#include "edsger/base/time.hpp"
#include "plugin/log/log.hpp"

namespace edsger::plugin::archive {
namespace {

constexpr std::chrono::days remembered_for(1);

}  // namespace

RecentReadings::RecentReadings(const std::filesystem::path& folder, Instant now) {
  constexpr std::size_t enough_rows = 1'000'000;
  const std::vector<Part> parts = list_parts(folder);
  std::size_t rows = 0;
  for (auto part = parts.rbegin(); part != parts.rend() && rows < enough_rows; ++part) {
    if (part->day > day_of(now) || part->day < day_of(now - remembered_for)) continue;
    const std::filesystem::path file = folder / part->speeds_name();
    try {
      if (std::filesystem::exists(file)) rows += read(file);
    } catch (const Error& error) {
      log_warning("A file of the archive cannot be read", {{"error", error.what()}});
    }
  }
}

std::size_t RecentReadings::read(const std::filesystem::path& file) {
  const Table table = Table::read(file, {"site", "time"});
  const Table::Column site = table.column("site");
  const Table::Column time = table.column("time");
  const std::vector<Table::Row> rows = table.rows();
  for (const Table::Row& row : rows) {
    if (const auto instant = parse_instant(row.text(time)))
      add(id_from_stored(row.text(site)), *instant);
  }
  return rows.size();
}

bool RecentReadings::add(const std::string& site, Instant time) {
  constexpr std::size_t most_times = 128;
  const Instant second = std::chrono::floor<std::chrono::seconds>(time);
  std::vector<Instant>& times = times_[site];
  const auto place = std::ranges::lower_bound(times, second);
  if (place != times.end() && *place == second) return false;
  times.insert(place, second);
  if (times.size() == most_times) times.erase(times.begin());
  return true;
}

void RecentReadings::forget_silent(Instant now) {
  std::erase_if(times_,
                [&](const auto& site) { return now - site.second.back() > remembered_for; });
}

}  // namespace edsger::plugin::archive
