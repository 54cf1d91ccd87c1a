#pragma once

#include "edsger/routing/route.hpp"
#include "edsger/traffic/snapshot.hpp"
#include "preprocess/calibrate/detectors/site_readings.hpp"
#include "preprocess/calibrate/detectors/site_trips.hpp"

namespace edsger::preprocess {

/// The ways to forecast. The three rivals use the profile's typical speeds.
enum class SpeedMethod : std::uint8_t {
  live,     // the latest readings, held
  typical,  // no readings
  fading,   // each site's excess fades with a mean of 80 minutes
  edsger_star,
};
inline constexpr auto speed_methods =
    std::to_array<std::string_view>({"live", "typical", "fading", "edsger-star"});
template <class Figure>
using BySpeedMethod = std::array<Figure, speed_methods.size()>;

inline constexpr std::array promised_percentiles{80, 90, 95};

/// What is said of a trip before it leaves, and what it then takes.
struct Promise {
  Promise() = default;
  Promise(const routing::Outlook& outlook, Seconds time_taken);

  Seconds taken;
  std::array<Seconds, promised_percentiles.size()> percentiles;
};

/// A history of speeds beside a model that was not fitted to it. Both must outlive it.
struct SpeedReplay {
  SpeedReplay(const traffic::Model& of_model, const SpeedHistory& of_history);

  /// What the turns and the ends of a route take. No detector measures that, so the truth and every
  /// method have the profile's figure.
  Seconds pauses(std::span<const routing::Drive> drives) const;

  const traffic::Model& model;
  const SpeedHistory& history;
  SiteRoads roads;
  /// The profile's pace at each site, for each step of the history.
  SpeedHistory::Paces typical;
};

/// What each method knows at one step of a replay, which must outlive it.
class SpeedMoment {
 public:
  SpeedMoment(const SpeedReplay& replay, SpeedHistory::Step step);

  /// What a rival expects of a site some steps later. Not a number after the history's end.
  double pace(SpeedMethod rival, std::size_t site, int steps) const;

  Instant now;
  /// As a server would have it.
  traffic::Snapshot snapshot;

 private:
  PacesFrom typical_;
  /// By site. A silent site is held at its typical pace.
  std::vector<float> held_;
  std::vector<float> excess_;
};

}  // namespace edsger::preprocess
