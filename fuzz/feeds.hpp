#pragma once

#include <stdexcept>

#include "edsger/base/text.hpp"
#include "fuzz/project_file.hpp"
#include "plugin/feeds/datex/location_table.hpp"
#include "plugin/feeds/formats/mapping.hpp"
#include "plugin/feeds/interpret.hpp"
#include "plugin/feeds/pages.hpp"
#include "plugin/speeds/batch.hpp"
#include "plugin/store/schedules.hpp"
#include "src/base/encoding.hpp"

namespace edsger::fuzz {

using plugin::feeds::Format;

inline plugin::feeds::SourceSettings settings_for(Format format) {
  namespace feeds = plugin::feeds;
  feeds::SourceSettings settings{.format = format};
  if (format == Format::datex) {
    settings.location_tables = {
        std::make_shared<const feeds::LocationTable>(project_file("fuzz/location-table"))};
  }
  if (format == Format::mapped) {
    settings.mapping = std::make_shared<const feeds::Mapping>(
        feeds::Mapping::load(project_file("fuzz/mapping.toml")));
  }
  return settings;
}

/// The input stands for a publisher's answers in turn, with a line "NEXT PAGE" between them. Each
/// may start with a line "Content-Type: ...". Nothing is fetched. Throws Error if it is refused.
inline std::shared_ptr<const plugin::feeds::Publication> read_answers(
    std::string_view bytes, const plugin::feeds::SourceSettings& settings, const TimeZone& zone) {
  namespace feeds = plugin::feeds;
  constexpr std::size_t max_bytes = 1 << 20;
  const std::string origin = "https://feed.invalid";
  const auto take_until = [](std::string_view& text, std::string_view end) {
    const std::string_view taken = text.substr(0, text.find(end));
    text.remove_prefix(std::min(text.size(), taken.size() + end.size()));
    return taken;
  };
  const auto fetch = [&](const std::string& url, const feeds::Validators& /*known*/) {
    const std::string lower = lower_case(url);
    if (!lower.starts_with(origin + '/') && !lower.starts_with(origin + ":443/"))
      throw std::logic_error("a link has led to " + url);
    std::string_view page = take_until(bytes, "\nNEXT PAGE\n");
    const std::string_view type = page.starts_with("Content-Type:") ? take_until(page, "\n") : "";
    return feeds::Download{200, std::string(page), charset_in(type)};
  };
  const auto read = [&](const feeds::Download& page) {
    return feeds::read_publication(page.body, max_bytes, settings, zone, page.charset);
  };
  return feeds::Pages().fetched_again(origin + "/events", max_bytes, fetch, read).publication();
}

/// Each report, and the schedule, must read back the same from the form in which they are stored.
inline void check_stored_forms(const plugin::feeds::Interpretation& meaning) {
  using plugin::store::Schedules;
  std::string stored;
  try {
    for (const traffic::IncidentReport& report : meaning.reports) {
      stored = to_json(report);
      if (to_json(traffic::read_report(Value::parse_json(stored, "stored"))) != stored)
        throw Error("it reads back differently");
    }
    if (!meaning.schedule) return;
    Schedules one;
    one.by_record["r"] =
        std::make_shared<Schedules::OfRecord>(Schedules::OfRecord{{}, *meaning.schedule});
    stored = one.text();
    if (Schedules::parse(stored, "fuzz").text() != stored) throw Error("it reads back differently");
  } catch (const Error& error) {
    throw std::logic_error(stored + ": " + error.what());
  }
}

/// Besides the above: a feed with a failed page is no snapshot, and a record with a doubt closes no
/// road. Returns the number of reports and speeds.
inline std::size_t check_publication(std::string_view bytes,
                                     const plugin::feeds::SourceSettings& settings) {
  namespace feeds = plugin::feeds;
  static const auto rules = traffic::Profile::load("none").feed_rules;
  static const TimeZone zone("Europe/Amsterdam");
  constexpr Instant now(Seconds(1773144000));  // 2026-03-10T12:00:00Z, as in the seeds
  const auto is_holiday = [](std::chrono::sys_days day) {
    return day.time_since_epoch().count() % 5 == 0;
  };
  std::shared_ptr<const feeds::Publication> publication;
  try {
    publication = read_answers(bytes, settings, zone);
  } catch (const Error&) {
    return 0;
  }
  if (!publication->fault.empty() && publication->scope == feeds::Publication::Scope::snapshot)
    throw std::logic_error("a snapshot, although " + publication->fault);

  const auto& batch = publication->speeds;
  std::size_t found = batch ? batch->size() - batch->skipped.size() : 0;
  const auto trust = static_cast<feeds::Trust>(bytes.size() % feeds::trust_names.size());
  const feeds::Interpreter interpreter{*rules, zone,  "fuzz",    publication->format,
                                       now,    trust, is_holiday};
  for (const feeds::Record& record : publication->records) {
    if (record.status != feeds::Record::Status::current) continue;
    feeds::Interpretation meaning;
    try {
      meaning = interpreter.interpret(record);
    } catch (const Error&) {
      continue;  // skipped, with a reason
    }
    for (const traffic::IncidentReport& report : meaning.reports) {
      if (!record.doubts.empty() && report.speed == 0_kmh)
        throw std::logic_error("a closure, although " + record.doubts.front().reason);
    }
    check_stored_forms(meaning);
    found += meaning.reports.size();
  }
  return found;
}

template <Format Wanted>
std::size_t check_feed(std::string_view bytes) {
  static const auto settings = settings_for(Wanted);
  return check_publication(bytes, settings);
}

}  // namespace edsger::fuzz
