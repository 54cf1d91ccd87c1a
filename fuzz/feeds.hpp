#pragma once

#include <stdexcept>

#include "plugin/feeds/datex/location_table.hpp"
#include "plugin/feeds/formats/mapping.hpp"
#include "plugin/feeds/interpret.hpp"
#include "plugin/feeds/read.hpp"
#include "plugin/speeds/batch.hpp"

namespace edsger::fuzz {

/// The settings under which the seeds of one format are read. `folder` is fuzz/.
inline plugin::feeds::SourceSettings settings_for(std::string_view format,
                                                  const std::filesystem::path& folder) {
  namespace feeds = plugin::feeds;
  const auto known = std::ranges::find(feeds::format_names, format);
  if (known == feeds::format_names.end()) throw Error("there is no format " + std::string(format));
  feeds::SourceSettings settings{
      .format = static_cast<feeds::Format>(known - feeds::format_names.begin())};
  if (settings.format == feeds::Format::datex) {
    settings.location_tables = {
        std::make_shared<const feeds::LocationTable>(folder / "location-table")};
  }
  if (settings.format == feeds::Format::mapped) {
    settings.mapping =
        std::make_shared<const feeds::Mapping>(feeds::Mapping::load(folder / "mapping.toml"));
  }
  return settings;
}

/// What must hold for any input: reading it gives a publication or an Error, a record with a doubt
/// closes no road, and each report reads back the same from the form in which it is stored.
/// Anything else throws std::logic_error. Returns the number of reports and speeds.
inline std::size_t check_publication(std::string_view bytes, const traffic::FeedRules& rules,
                                     const plugin::feeds::SourceSettings& settings) {
  namespace feeds = plugin::feeds;
  static const TimeZone zone("Europe/Amsterdam");
  constexpr Instant now(Seconds(1773144000));  // 2026-03-10T12:00:00Z, as in the seeds
  const auto is_holiday = [](std::chrono::sys_days day) {
    return day.time_since_epoch().count() % 5 == 0;
  };

  std::vector<traffic::IncidentReport> reports;
  std::size_t speeds = 0;
  try {
    const feeds::Publication publication = feeds::read_publication(bytes, 1 << 20, settings, zone);
    if (const auto& batch = publication.speeds) speeds = batch->size() - batch->skipped.size();
    const auto trust = static_cast<feeds::Trust>(bytes.size() % feeds::trust_names.size());
    const feeds::Interpreter interpreter{rules, zone,  "fuzz",    publication.format,
                                         now,   trust, is_holiday};
    for (const feeds::Record& record : publication.records) {
      if (record.status != feeds::Record::Status::current) continue;
      try {
        for (traffic::IncidentReport& report : interpreter.interpret(record).reports) {
          if (!record.doubts.empty() && report.speed == 0_kmh) {
            throw std::logic_error("a closure, although " + record.doubts.front().reason);
          }
          reports.push_back(std::move(report));
        }
      } catch (const Error&) {
        continue;  // skipped, with a reason
      }
    }
  } catch (const Error&) {
    return 0;
  }
  for (const traffic::IncidentReport& report : reports) {
    const std::string stored = to_json(report);
    try {
      if (to_json(traffic::read_report(Value::parse_json(stored, "stored"))) != stored) {
        throw Error("it reads back differently");
      }
    } catch (const Error& error) {
      throw std::logic_error(stored + ": " + error.what());
    }
  }
  return reports.size() + speeds;
}

}  // namespace edsger::fuzz
