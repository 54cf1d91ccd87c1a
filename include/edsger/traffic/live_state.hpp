#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <mutex>

#include "edsger/base/published.hpp"
#include "edsger/traffic/snapshot.hpp"

namespace edsger::traffic {

class BoundsSchedule;

/// What a place measured in the minutes before a reading, as one weighted mean. It shows whether a
/// queue is growing. As it is constructed, nothing was measured.
struct EarlierSpeeds {
  /// The earlier speeds of the next reading, which follows one of `latest` after a gap. A gap of 0
  /// changes nothing, since the next reading is then a correction.
  EarlierSpeeds with(Speed latest, Seconds gap) const;
  Speed speed() const { return Speed(speed_mps); }
  bool operator==(const EarlierSpeeds&) const = default;

  float speed_mps = 0;
  /// How long before the reading.
  float lag_s = 0;
  /// From 0 to 1: how much of those minutes was measured.
  float weight = 0;
};

/// The speed of the traffic on a stretch of road at one time. It must be above 0: a road that is
/// closed is an incident.
struct Measurement {
  graph::Stretch stretch;
  Instant time;
  Speed speed;
  /// If set, the sections under the stretch were seen in this state of their chain, which is a
  /// position in SectionChain::state_names. It counts for ten minutes, and the speed is not read.
  std::optional<std::uint8_t> state;
  EarlierSpeeds earlier{};
};

/// The traffic as it is known now. It holds every incident, and says when one is over. Every change
/// publishes a new snapshot before it returns. Any thread may call any function, and snapshot()
/// waits for none of the others.
class LiveState {
 public:
  /// The model must outlive it.
  explicit LiveState(const Model& model);
  ~LiveState();

  const Model& model() const { return model_; }
  std::shared_ptr<const Snapshot> snapshot() const { return published_.get(); }

  /// Adds the reports, each in place of any with the same id. Returns those that were not applied.
  std::vector<Skipped> report(std::vector<IncidentReport> reports, Instant now);
  /// Returns false if there is no such incident.
  bool remove(const std::string& id);
  /// Also finds one that no snapshot shows, being over or on no road. Null if there is none.
  std::shared_ptr<const Incident> find(const std::string& id) const;

  /// Changes that appear together, in one snapshot.
  struct Update {
    /// Each in place of any with the same id.
    std::vector<std::shared_ptr<const Incident>> placed;
    /// From confirm_incident. Unlike those above, they leave the search's bounds in force.
    std::vector<std::shared_ptr<const Incident>> confirmed;
    /// These go first.
    std::vector<std::string> removed;
    /// It holds until another is set, or until the state is left to the incidents again.
    std::optional<std::size_t> global_state;
    bool infer_global_state = false;
    /// Incidents that are over by then are held and not shown.
    Instant now;
    /// If set, these replace all measurements. Each fades into the typical speed, and stops
    /// counting at the profile's greatest age. Where they overlap, the latest holds.
    std::shared_ptr<const std::vector<Measurement>> measurements;
    /// It replaces any other. An update that sets or infers the global state without one ends that.
    std::optional<Announcement> announced{};
  };
  void apply(const Update& update);

  /// Forgets the incidents that are over, and tightens the bounds if they are out of date. That
  /// takes a few customizations, so a server calls it in the background.
  void refresh(Instant now);

  // The two halves of refresh(), for an owner that keeps a history and takes frequent writes.

  /// Takes the incidents that are over out of the snapshot. It returns their ids, each time until
  /// they are removed.
  std::vector<std::string> expire(Instant now);
  /// Tightens the bounds if that is worth its time. While incidents come and go several times a
  /// second, the bounds count only on those that stay, so that they remain in force.
  void customize(Instant now) { customize(now, false); }

 private:
  struct Held {
    std::shared_ptr<const Incident> incident;
    std::chrono::steady_clock::time_point since;  // when it came, or last became cheaper
    bool shown = false;
  };
  class NextSnapshot;

  void customize(Instant now, bool eager);

  const Model& model_;
  Published<Snapshot> published_;

  std::mutex customizing_;
  mutable std::mutex writing_;  // guards the rest
  std::map<std::string, Held> incidents_;
  std::optional<std::size_t> given_state_;
  std::optional<Announcement> announced_;
  Instant latest_;  // the time of the last report or expiry
  std::unique_ptr<BoundsSchedule> bounds_;
  std::shared_ptr<const std::vector<Measurement>> measurements_;
  /// By then some have grown too old, and they are laid again.
  Instant measurements_until_ = never;
  bool measures_states_ = false;
  Instant measured_at_;  // the latest time of an update or an expiry
};

}  // namespace edsger::traffic
