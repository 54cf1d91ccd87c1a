#pragma once

#include <optional>
#include <string>
#include <vector>

#include "edsger/traffic/feed_rules.hpp"
#include "edsger/traffic/incident_report.hpp"
#include "plugin/feeds/validity.hpp"
#include "plugin/feeds/version.hpp"

// What one record of a feed says, in the same terms for every format, and before any rule or map
// is applied.

namespace edsger::plugin::feeds {

using Report = traffic::IncidentReport;

/// The members mean what a report's do.
struct Location {
  Report::Place place;
  Report::Direction direction{};
  Report::Carriageway carriageway{};
  Metres start_offset;
  Metres end_offset;
  /// For points that may lie further from the road than a feed's usually do.
  std::optional<Metres> radius;
};

/// Each is empty if the record does not say.
struct Impact {
  /// Whether traffic gets through, if the record says so apart from its type and these figures.
  enum class Passage : std::uint8_t { unstated, open, closed };

  std::optional<double> lanes_closed;
  std::optional<double> lanes_open;
  std::optional<Speed> speed;  // a limit, or a measurement
  std::optional<Seconds> delay;
  std::optional<Metres> queue_length;
  /// The share of the road's capacity that remains.
  std::optional<double> capacity;
  Passage passage = Passage::unstated;
};

/// What happens where, and to whom.
struct Effect {
  /// The publisher's words for what it is, most specific first. Words that are equally specific
  /// stand in one string, with blanks between them.
  std::vector<std::string> types;
  /// If there is one, the types are not looked up.
  std::optional<traffic::FeedRule> rule;
  std::string cause;
  std::vector<Location> locations;
  Impact impact;
  std::vector<traffic::VehicleGroup> vehicles;
  bool through_traffic_only = false;
};

/// Something that may narrow a record in a way that we cannot follow. It rules out a closure.
struct Doubt {
  std::string reason;
  /// The name or value that is not understood. Empty if it is understood, and cannot be checked.
  std::string word;
};

struct Record : Effect {
  enum class Status : std::uint8_t {
    current,
    ended,
    /// It is not about the traffic that we route. An earlier version ends.
    irrelevant,
    /// An earlier version stays.
    unreadable,
  };
  /// What the publisher says of a current record besides its times. See Trust.
  enum class Stage : std::uint8_t { by_times, active, planned, requested };
  enum class Likelihood : std::uint8_t { certain, likely, possible };

  void set_aside(std::string why);
  void add(Doubt doubt);
  void doubt(std::string why) { add({std::move(why)}); }
  /// `what` is a field's name, or "element" or "field" if the word is such a name itself.
  void not_understood(std::string_view what, std::string_view word);
  void note(std::string text);

  std::string id;
  /// The id of the DATEX II situation that it belongs to.
  std::string situation;
  Version version;
  Status status = Status::current;
  std::string reason;

  /// Those besides its main effect, such as a weight limit within works.
  std::vector<Effect> further_effects;
  Validity validity;
  Stage stage = Stage::by_times;
  /// It goes on past its end.
  bool overrunning = false;
  Likelihood likelihood = Likelihood::certain;
  double probability = 1;
  std::string description;
  std::vector<Doubt> doubts;
  /// How it was read, where that is not plain. They do not weaken it.
  std::vector<std::string> notes;
  /// Our own format needs no rules, and gives this instead of the fields above.
  std::optional<Report> report;
};

/// Closes some places to some vehicles. With no group, it closes them to through traffic.
Effect ban(std::vector<Location> locations, std::vector<traffic::VehicleGroup> vehicles);
traffic::VehicleGroup vehicles_above(traffic::Measure measure, double size);
/// Whom a limit on weight or size may bind if the record does not give its figure.
traffic::VehicleGroup perhaps_heavy_vehicles();

}  // namespace edsger::plugin::feeds
