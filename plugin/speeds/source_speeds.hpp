#pragma once

#include <map>
#include <memory>

#include "plugin/speeds/batch.hpp"

namespace edsger::plugin::speeds {

using Sites = std::shared_ptr<const std::vector<traffic::Site>>;

/// The latest that one source has measured. It refers to no dataset, and outlives a server.
struct SourceSpeeds {
  struct Reading {
    /// Traffic never keeps exactly one speed for an hour, but a broken detector does.
    bool is_stuck() const { return repeats >= 5 && time - same_since >= std::chrono::hours(1); }
    bool operator==(const Reading&) const = default;

    Instant time;
    Speed speed;
    /// The first reading of the run with this speed, and how many have followed it.
    Instant same_since;
    std::size_t repeats = 0;
    /// Unless it is empty, the name of a state that was seen. The speed and the repeats are then 0.
    std::string state;
    traffic::EarlierSpeeds earlier;
  };

  /// Reads what text() has written; docs/detectors.md has the format. Throws Error if it is wrong.
  static SourceSpeeds parse(std::string_view text);
  std::string text() const;
  /// The sites are equal only if they are shared.
  bool operator==(const SourceSpeeds&) const = default;

  /// In order of their nodes.
  std::vector<SegmentSpeed> segments;
  /// By site.
  std::map<std::string, Reading> readings;
  /// Those of its site table, and those that its readings have placed. Neither is null.
  Sites table = std::make_shared<const std::vector<traffic::Site>>();
  Sites places = table;
  /// Whether any of its readings came with a limit on who may see them.
  bool is_restricted = false;
};

/// The earlier speeds of what follows a reading or a segment's speed at a time.
traffic::EarlierSpeeds earlier_after(const auto& held, Instant time) {
  if (!held.state.empty() || held.time > time) return {};
  return held.earlier.with(held.speed, time - held.time);
}

}  // namespace edsger::plugin::speeds
