#pragma once

#include "edsger/base/value.hpp"
#include "plugin/http/url.hpp"
#include "plugin/runtime/fleet.hpp"
#include "plugin/runtime/named_time.hpp"

namespace edsger::plugin {

/// A profile word that carries options, for clients that cannot send any.
class Alias {
 public:
  /// Names and values.
  using Limits = std::vector<std::pair<std::string, std::string>>;

  /// From its table in the config file. Throws Error, with the place, if that is wrong.
  explicit Alias(Value table);

  const std::string& name() const { return table_.key(); }
  /// The word for its dataset.
  const std::string& profile() const { return profile_; }
  std::optional<double> confidence() const { return confidence_; }
  /// By the clock of its engine. A local time that has passed today gives `now`.
  std::optional<Instant> departure(const Engine& engine, Instant now) const;
  /// The vehicle's size and load, as options of /route.
  const Limits& limits() const { return limits_; }

  /// Gives a request what it carries, as far as the request's own options leave room for that.
  void fill_in(Options& options, const Engine& engine, Instant now) const;
  /// Throws Error, with the place, if it does not fit these datasets.
  void check(const Fleet& fleet) const;

 private:
  Value table_;
  std::string profile_ = "driving";
  std::optional<NamedTime> depart_at_;
  NamedTime::Weekdays days_ = NamedTime::Weekdays().set();
  std::optional<double> confidence_;
  Limits limits_;
};

/// The table `aliases` of a config file.
std::vector<Alias> read_aliases(const Value& config);

/// What a profile word stands for.
struct Meaning {
  /// In the fleet.
  std::size_t position = 0;
  /// Null if it is the word for a dataset.
  const Alias* alias = nullptr;
};

/// Throws Error if the word means nothing on this server.
Meaning meaning_of(std::string_view word, const Fleet& fleet, std::span<const Alias> aliases);

}  // namespace edsger::plugin
