#pragma once

#include <string>

#include "edsger/base/json_writer.hpp"
#include "plugin/directions/lanes.hpp"
#include "plugin/directions/style.hpp"

namespace edsger::plugin::directions {

/// A manoeuvre and the road after it, with all that words are made from.
struct Step {
  Manoeuvre manoeuvre;
  Metres length;
  Seconds duration{0};
  Seconds penalty{0};

  std::string_view name;
  std::string_view ref;
  std::string_view pronunciation;
  std::string_view destinations;
  std::string_view exits;
  std::string_view ring_name;  // of a rotary

  Degrees bearing_after;
  /// How far the road turns over the whole manoeuvre, to the right.
  Degrees whole_turn;
  bool by_ferry = false;
  bool keeps_left = false;
  bool leaves_closure = false;  // of a departure
  bool ends_trip = false;       // of an arrival, as opposed to one at a stop
  std::span<const Lane> lanes;  // before the manoeuvre
};

/// The sentence for a step's manoeuvre. With `soon` it is for saying some time before.
std::string instruction_for(const Step& step, const Wording& wording, bool soon = false);
/// Its name and number as one text; empty if it has neither.
std::string road_label(const Step& step, const Wording& wording);

// These write an array for the first of some steps, which announces the one after it.
void write_banners(JsonWriter& json, std::span<const Step> steps, const Wording& wording);
void write_speech(JsonWriter& json, std::span<const Step> steps, const Style& style);

}  // namespace edsger::plugin::directions
