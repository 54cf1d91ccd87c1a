#include "preprocess/import/tags/timetables.hpp"

#include "edsger/base/error.hpp"

namespace edsger::preprocess {

using graph::Passage;
using graph::TimeRule;
using graph::TimetableId;

void Timetable::set(Passage passage, const Condition& when) {
  closed_ = passage == Passage::closed ? closed_ | when : closed_ & !when;
  not_open_ = passage == Passage::open ? not_open_ & !when : not_open_ | when;
}

void Timetable::exempt_destination(const Condition& when) {
  closed_ = closed_ & !when;
}

void Timetable::add(const Timetable& other) {
  closed_ = closed_ | other.closed_;
  not_open_ = not_open_ | other.not_open_;
}

void Timetable::offer(const Timetable& other) {
  closed_ = closed_ & other.closed_;
  not_open_ = not_open_ & other.not_open_;
}

Timetable Timetable::only(const Condition& when) const {
  Timetable limited;
  limited.closed_ = closed_ & when;
  limited.not_open_ = not_open_ & when;
  return limited;
}

Timetable Timetable::given(graph::Traveller traveller) const {
  Timetable decided;
  decided.closed_ = closed_.given(traveller);
  decided.not_open_ = not_open_.given(traveller);
  return decided;
}

Passage Timetable::best() const {
  return closed_.always()     ? Passage::closed
         : not_open_.always() ? Passage::restricted
                              : Passage::open;
}

Passage Timetable::worst() const {
  return !closed_.never()    ? Passage::closed
         : not_open_.never() ? Passage::open
                             : Passage::restricted;
}

std::vector<TimeRule> Timetable::rules() const {
  std::vector<TimeRule> rules;
  if (not_open_ != closed_)
    not_open_.append_to(rules, {.passage = Passage::restricted, .begins_layer = 1});
  closed_.append_to(rules, {.passage = Passage::closed, .begins_layer = 1});
  return rules;
}

TimetableId Timetables::add(const Timetable& timetable) {
  return timetable.best() == timetable.worst() ? TimetableId::none
                                               : intern(timetable.rules(), timetable);
}

TimetableId Timetables::worse_of(TimetableId a, TimetableId b) {
  if (a == b || a == TimetableId::none || b == TimetableId::none) return std::max(a, b);
  Timetable both = (*this)[a];
  both.add((*this)[b]);
  return intern(both.rules(), both);
}

TimetableId Timetables::for_own_vehicle(TimetableId id) {
  const auto index = static_cast<std::size_t>(id);
  if (!all_[index].own) {
    const Timetable decided = (*this)[id].given({&vehicle_});
    const TimetableId own = intern(decided.rules(), decided);
    all_[index].own = own;
  }
  return *all_[index].own;
}

TimetableId Timetables::intern(const std::vector<TimeRule>& rules, const Timetable& timetable) {
  const auto [known, added] = ids_.try_emplace(rules, static_cast<TimetableId>(all_.size()));
  if (added && all_.size() > UINT16_MAX) {
    throw Error("more than 65,535 different timetables of access; import a smaller region");
  }
  if (added) all_.push_back({rules, timetable});
  return known->second;
}

graph::Lists<Id<TimetableId>, TimeRule> Timetables::lists() const {
  graph::Lists<Id<TimetableId>, TimeRule> lists;
  for (const Entry& entry : all_) {
    lists.values.insert(lists.values.end(), entry.rules.begin(), entry.rules.end());
    lists.end_list();
  }
  return lists;
}

}  // namespace edsger::preprocess
