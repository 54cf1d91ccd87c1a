#include "plugin/speeds/source_speeds.hpp"

#include <fmt/format.h>

#include "src/traffic/measured/site_record.hpp"

namespace edsger::plugin::speeds {
namespace {

constexpr std::string_view speeds_magic = "edsger-speeds";
constexpr int speeds_version = 2;

Instant read_stored_time(RecordReader& record) {
  return Instant(Seconds(record.number(-1e10, 1e10)));
}

Speed read_stored_speed(RecordReader& record) {
  return Speed(record.number(1e-3, 1000));
}

graph::OsmNodeId read_stored_node(RecordReader& record) {
  return graph::OsmNodeId{static_cast<std::int64_t>(record.number(-0x1p53, 0x1p53))};
}

traffic::EarlierSpeeds read_earlier(RecordReader& record) {
  return {static_cast<float>(read_stored_speed(record).count()),
          static_cast<float>(record.number(0, 1e5)), static_cast<float>(record.number(0, 1))};
}

/// Its line starts with a space, so that a reader of version 1 passes over it.
void write_earlier(std::string& text, const traffic::EarlierSpeeds& earlier) {
  if (earlier.weight == 0) return;
  fmt::format_to(std::back_inserter(text), " earlier {} {} {}\n", earlier.speed_mps, earlier.lag_s,
                 earlier.weight);
}

}  // namespace

SourceSpeeds SourceSpeeds::parse(std::string_view text) {
  const std::string name = "the stored speeds";
  SourceSpeeds speeds;
  std::vector<traffic::Site> table;
  std::vector<traffic::Site> places;
  std::string state;
  traffic::EarlierSpeeds earlier;  // of the next segment or reading
  for (std::size_t number = 0; const std::string_view line : split(text, '\n')) {
    RecordReader record(line, name, ++number);
    const std::string_view kind = record.word();
    if (number == 1) {
      if (kind != speeds_magic || record.number(1, 1e9) > speeds_version)
        record.fail("written by a newer Edsger, or by none");
    } else if (kind.empty()) {
      const std::string_view remark = record.word();
      if (remark == "earlier") earlier = read_earlier(record);
      if (remark == "restricted") speeds.is_restricted = true;
    } else if (kind == "segment") {
      speeds.segments.push_back({read_stored_node(record),
                                 read_stored_node(record),
                                 read_stored_speed(record),
                                 read_stored_time(record),
                                 {},
                                 std::exchange(earlier, {})});
    } else if (kind == "reading") {
      const Reading reading{read_stored_time(record),
                            read_stored_speed(record),
                            read_stored_time(record),
                            record.count(0, 1e9),
                            {},
                            std::exchange(earlier, {})};
      speeds.readings.emplace(record.rest(), reading);
    } else if (kind == "state") {
      state = record.rest();
    } else if (kind.ends_with("-in-state") && state.empty()) {
      record.fail("expected the name of a state before this");
    } else if (kind == "segment-in-state") {
      speeds.segments.push_back({read_stored_node(record),
                                 read_stored_node(record),
                                 {},
                                 read_stored_time(record),
                                 state});
    } else if (kind == "site-in-state") {
      const Instant time = read_stored_time(record);
      speeds.readings.emplace(record.rest(),
                              Reading{.time = time, .same_since = time, .state = state});
    } else if (kind == "site" || kind == "place") {
      (kind == "site" ? table : places).push_back(traffic::read_site(record));
    } else {
      record.fail(
          "expected segment, reading, site, place, state, segment-in-state or site-in-state");
    }
  }
  speeds.table = std::make_shared<const std::vector<traffic::Site>>(std::move(table));
  speeds.places = std::make_shared<const std::vector<traffic::Site>>(std::move(places));
  return speeds;
}

std::string SourceSpeeds::text() const {
  const bool has_states =
      std::ranges::any_of(segments, [](const SegmentSpeed& one) { return !one.state.empty(); }) ||
      std::ranges::any_of(readings, [](const auto& one) { return !one.second.state.empty(); });
  const bool is_new = has_states || std::ranges::any_of(*table, traffic::needs_version_2) ||
                      std::ranges::any_of(*places, traffic::needs_version_2);
  // Replicas of an earlier release can read a text that needs nothing new.
  std::string text = fmt::format("{} {}\n", speeds_magic, is_new ? speeds_version : 1);
  if (is_restricted) text += " restricted\n";
  const auto out = std::back_inserter(text);
  const auto unix_time = [](Instant time) { return time.time_since_epoch().count(); };
  std::string_view last_state;
  const auto name_state = [&](std::string_view state) {
    if (std::exchange(last_state, state) != state) fmt::format_to(out, "state {}\n", state);
  };
  for (const auto& [from, to, speed, time, state, earlier] : segments) {
    const auto from_id = static_cast<std::int64_t>(from);
    const auto to_id = static_cast<std::int64_t>(to);
    if (state.empty()) {
      write_earlier(text, earlier);
      fmt::format_to(out, "segment {} {} {} {}\n", from_id, to_id, speed.count(), unix_time(time));
    } else {
      name_state(state);
      fmt::format_to(out, "segment-in-state {} {} {}\n", from_id, to_id, unix_time(time));
    }
  }
  for (const auto& [site, reading] : readings) {
    if (reading.state.empty()) {
      write_earlier(text, reading.earlier);
      fmt::format_to(out, "reading {} {} {} {} {}\n", unix_time(reading.time),
                     reading.speed.count(), unix_time(reading.same_since), reading.repeats, site);
    } else {
      name_state(reading.state);
      fmt::format_to(out, "site-in-state {} {}\n", unix_time(reading.time), site);
    }
  }
  for (const traffic::Site& site : *table) write_site(text += "site", site);
  for (const traffic::Site& site : *places) write_site(text += "place", site);
  return text;
}

}  // namespace edsger::plugin::speeds
