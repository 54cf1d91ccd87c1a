#pragma once

#include "cli/flag_values.hpp"
#include "plugin/dry_run/dry_run.hpp"

namespace edsger::cli {

/// The flags that give `dry-run` its trips and their departures.
struct TripFlags {
  /// When trips leave if neither the table nor a flag says.
  struct Default {
    Instant time;
    std::string_view in_words;
  };

  std::string file;
  std::vector<std::string> departures;
  std::vector<std::string> columns;
  std::string date_order;

  /// They refer to this object.
  std::vector<Option> options();
  /// `zone` is that of times with no offset. Throws Error for a wrong file or too many trips.
  plugin::dry_run::Study read(const TimeZone& zone,
                              const std::function<Default()>& by_default) const;
};

}  // namespace edsger::cli
