#pragma once

#include <map>
#include <vector>

#include "edsger/graph/arrays.hpp"
#include "preprocess/import/tags/condition.hpp"

namespace edsger::preprocess {

/// When a vehicle may pass. It starts as open at all times.
class Timetable {
 public:
  /// Overrides the passage where the condition holds.
  void set(graph::Passage passage, const Condition& when = Condition());
  /// Where it holds, lets destination traffic through what is closed.
  void exempt_destination(const Condition& when);
  /// From now on the worse of the two holds.
  void add(const Timetable& other);
  /// From now on the better of the two holds.
  void offer(const Timetable& other);
  /// The same where the condition holds, and open elsewhere.
  Timetable only(const Condition& when) const;
  Timetable given(graph::Traveller traveller) const;

  /// No time or request is better than the one, and none is worse than the other.
  graph::Passage best() const;
  graph::Passage worst() const;
  bool depends_on_request() const {
    return closed_.depends_on_request() || not_open_.depends_on_request();
  }

  std::vector<graph::TimeRule> rules() const;

 private:
  Condition closed_{false};
  Condition not_open_{false};  // closed, or for destination traffic only
};

/// The distinct timetables of a dataset. Each function that adds one throws Error if there are too
/// many.
class Timetables {
 public:
  /// The vehicle is the dataset's own, and must outlive this.
  explicit Timetables(const graph::Vehicle& vehicle) : vehicle_(vehicle) {}

  /// None for one that is the same for every time and request.
  graph::TimetableId add(const Timetable& timetable);
  /// For rules that are not about passage.
  graph::TimetableId add(const std::vector<graph::TimeRule>& rules) { return intern(rules, {}); }
  graph::TimetableId worse_of(graph::TimetableId a, graph::TimetableId b);
  /// What it is for the dataset's own vehicle. None if that may always pass.
  graph::TimetableId for_own_vehicle(graph::TimetableId id);

  const Timetable& operator[](graph::TimetableId id) const {
    return all_[static_cast<std::size_t>(id)].timetable;
  }
  graph::Lists<Id<graph::TimetableId>, graph::TimeRule> lists() const;

 private:
  struct Entry {
    std::vector<graph::TimeRule> rules;
    Timetable timetable;
    std::optional<graph::TimetableId> own;
  };

  graph::TimetableId intern(const std::vector<graph::TimeRule>& rules, const Timetable& timetable);

  const graph::Vehicle& vehicle_;
  std::vector<Entry> all_ = std::vector<Entry>(1);
  std::map<std::vector<graph::TimeRule>, graph::TimetableId> ids_{{{}, graph::TimetableId::none}};
};

}  // namespace edsger::preprocess
