#pragma once

#include "plugin/feeds/datex/datex.hpp"

namespace edsger::plugin::feeds::datex {

/// What a record's types say by their definitions. How much each slows traffic is left to the rules
/// of the traffic profile.
struct Types {
  /// Its xsi:type, or for a generic record the one that its cause stands for.
  std::string_view record_class;
  /// It has happened, and is not an operator's doing.
  bool is_event = false;
  bool both_ways = false;
  /// Traffic passes, even if no lane is fully operational.
  bool leaves_open = false;
  /// It closes the lanes that it names, or the carriageway if it names that and no lane.
  bool closes_lanes = false;
  bool closes_carriageway = false;
};

/// Sets the record's types and cause. `constriction` is where version 2 has it: in the impact.
Types read_types(Element element, Parts& parts, Element constriction, const Lanes& lanes,
                 Record& record);

}  // namespace edsger::plugin::feeds::datex
