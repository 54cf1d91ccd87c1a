#pragma once

#include <vector>

#include "src/graph/formula.hpp"
#include "src/graph/measures.hpp"

namespace edsger::preprocess {

/// A Boolean formula about the time and the request, in the postfix form of src/graph/formula.hpp.
/// Constants are folded away as it is built, so most conditions hold no formula at all.
class Condition {
 public:
  /// It always holds.
  Condition() = default;
  explicit Condition(bool constant) : constant_(constant) {}

  /// Dates as in a TimeRule, both included.
  static Condition dates(std::uint32_t first, std::uint32_t last);
  /// Monday is the lowest bit.
  static Condition weekdays(unsigned days);
  /// Within one day.
  static Condition minutes(unsigned from, unsigned to);
  /// Any other test, with its operands.
  static Condition test(graph::Operation operation, std::uint32_t first = 0,
                        std::uint32_t last = 0);

  bool always() const { return code_.empty() && constant_; }
  bool never() const { return code_.empty() && !constant_; }
  bool depends_on_request() const;
  /// True on each day that lies `days` after one on which this is.
  Condition later_by(int days) const;
  /// With its tests of the request decided.
  Condition given(graph::Traveller traveller) const;

  /// Appends the formula, and then `rule` as the one that decides where it is true.
  void append_to(std::vector<graph::TimeRule>& timetable, graph::TimeRule rule) const;

  friend Condition operator&(const Condition& a, const Condition& b) { return join(a, b, false); }
  friend Condition operator|(const Condition& a, const Condition& b) { return join(a, b, true); }
  Condition operator!() const;
  auto operator<=>(const Condition&) const = default;

 private:
  Condition(graph::Operation operation, graph::TimeRule operands);
  static Condition join(const Condition& a, const Condition& b, bool either);

  std::vector<graph::TimeRule> code_;
  bool constant_ = true;  // if there is no code
};

}  // namespace edsger::preprocess
