#include "preprocess/import/tags/condition.hpp"

#include <algorithm>

namespace edsger::preprocess {

using graph::Operation;
using graph::TimeRule;

namespace {

TimeRule as_operation(Operation operation, TimeRule operands = {}) {
  operands.operation = static_cast<std::uint8_t>(operation);
  return operands;
}

}  // namespace

Condition::Condition(Operation operation, TimeRule operands) {
  if (operands != TimeRule{}) code_.push_back(as_operation(operation, operands));
}

Condition Condition::dates(std::uint32_t first, std::uint32_t last) {
  return {Operation::dates, {first, last}};
}

Condition Condition::weekdays(unsigned days) {
  return {Operation::dates, {.weekdays = static_cast<std::uint8_t>(days)}};
}

Condition Condition::minutes(unsigned from, unsigned to) {
  if (from >= to) return Condition(false);
  return {Operation::minutes,
          {.from_minute = static_cast<std::uint16_t>(from),
           .to_minute = static_cast<std::uint16_t>(to)}};
}

Condition Condition::test(Operation operation, std::uint32_t first, std::uint32_t last) {
  Condition condition;
  condition.code_.push_back(as_operation(operation, {first, last}));
  return condition;
}

bool Condition::depends_on_request() const {
  return std::ranges::any_of(code_, graph::tests_the_request);
}

Condition Condition::later_by(int days) const {
  Condition later = *this;
  for (TimeRule& rule : later.code_) {
    if (tests_a_day(rule)) rule.from_minute = static_cast<std::uint16_t>(day_shift(rule) - days);
  }
  return later;
}

Condition Condition::given(graph::Traveller traveller) const {
  if (!depends_on_request()) return *this;
  std::vector<Condition> stack;
  for (const TimeRule& rule : code_) {
    const Operation operation = operation_of(rule);
    if (operation == Operation::negation) {
      stack.back() = !stack.back();
    } else if (operation == Operation::both || operation == Operation::either) {
      const Condition second = std::move(stack.back());
      stack.pop_back();
      stack.back() = join(stack.back(), second, operation == Operation::either);
    } else if (tests_the_request(rule)) {
      stack.emplace_back(traveller.passes_test(rule));
    } else {
      stack.emplace_back().code_.push_back(rule);
    }
  }
  return stack.back();
}

void Condition::append_to(std::vector<TimeRule>& timetable, TimeRule rule) const {
  if (never()) return;
  timetable.insert(timetable.end(), code_.begin(), code_.end());
  if (always()) timetable.push_back(as_operation(Operation::always));
  timetable.push_back(as_operation(Operation::decides, rule));
}

Condition Condition::operator!() const {
  if (code_.empty()) return Condition(!constant_);
  Condition opposite = *this;
  if (operation_of(code_.back()) == Operation::negation) {
    opposite.code_.pop_back();
  } else {
    opposite.code_.push_back(as_operation(Operation::negation));
  }
  return opposite;
}

Condition Condition::join(const Condition& a, const Condition& b, bool either) {
  if (a.code_.empty()) return a.constant_ == either ? a : b;
  if (b.code_.empty()) return b.constant_ == either ? b : a;
  if (a == b) return a;
  if (a == !b) return Condition(either);
  // With the longer part first, the stack grows only with the logarithm of the length.
  const bool in_order = a.code_.size() >= b.code_.size();
  Condition joined = in_order ? a : b;
  const std::vector<TimeRule>& rest = (in_order ? b : a).code_;
  joined.code_.insert(joined.code_.end(), rest.begin(), rest.end());
  joined.code_.push_back(as_operation(either ? Operation::either : Operation::both));
  return joined;
}

}  // namespace edsger::preprocess
