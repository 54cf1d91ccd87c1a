#pragma once

#include "plugin/feeds/interpret.hpp"

namespace edsger::plugin::feeds {

/// What an effect does to the road.
struct Ruling {
  traffic::FeedRule rule;
  /// All but the id, the place and the times.
  Report report;
};

/// Adds its reasons to `remarks`. Throws Error, with the reason, if the effect slows no traffic.
Ruling rule_on(const Effect& effect, const Record& record, const traffic::FeedRules& rules,
               Format format, Interpretation& remarks);

}  // namespace edsger::plugin::feeds
