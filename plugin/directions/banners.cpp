#include <cmath>

#include "plugin/directions/road_words.hpp"
#include "plugin/directions/step.hpp"

// Banners in the form of Mapbox's Directions API, which Ferrostar and MapLibre Navigation read.

namespace edsger::plugin::directions {
namespace {

void write_component(JsonWriter& json, std::string_view type, std::string_view text) {
  json.begin_object().key("type").string(type).key("text").string(text).end_object();
}

/// One line of a banner, with the arrow of a step's manoeuvre.
void write_banner_line(JsonWriter& json, const Step& step, std::string_view text,
                       std::string_view exit = {}) {
  const Manoeuvre& manoeuvre = step.manoeuvre;
  json.begin_object().key("text").string(text).key("type").string(name_of(manoeuvre.type));
  Modifier modifier = manoeuvre.modifier;
  if (manoeuvre.concerns_ring() && manoeuvre.exit > 0) {
    // The arrow shows the whole way round: 180 degrees is straight on.
    const double round = 180 + (step.keeps_left ? 1 : -1) * step.whole_turn.count();
    const bool back = size_of(step.whole_turn) > 150_deg && manoeuvre.exit > 1;
    json.key("degrees").integer(back ? 359 : std::clamp<long>(std::lround(round), 1, 359));
    if (manoeuvre.type != Type::roundabout_turn)
      modifier = back ? Modifier::uturn : modifier_of(step.whole_turn);
  }
  if (modifier != Modifier::as_drawn) json.key("modifier").string(name_of(modifier));
  json.key("driving_side").string(step.keeps_left ? "left" : "right");
  json.key("components").begin_array();
  if (!exit.empty()) write_component(json, "exit-number", exit);
  write_component(json, "text", text);
  json.end_array().end_object();
}

void write_banner_lanes(JsonWriter& json, std::span<const Lane> lanes) {
  json.begin_object().key("text").string("").key("components").begin_array();
  for (const Lane& lane : lanes) {
    json.begin_object()
        .key("type")
        .string("lane")
        .key("text")
        .string("")
        .key("directions")
        .begin_array();
    // Clients have no picture for a lane without an arrow.
    const auto drawn = [](std::string_view word) {
      return word == "none" || word.empty() ? "straight" : word;
    };
    for (const std::string_view word : lane.indications()) json.string(drawn(word));
    json.end_array().key("active").boolean(lane.valid);
    if (lane.valid && lane.has(lane.followed))
      json.key("active_direction").string(drawn(name_of(lane.followed)));
    json.end_object();
  }
  json.end_array().end_object();
}

std::string banner_title(const Step& step, const Wording& wording) {
  std::string road = step.manoeuvre.type == Type::arrive ? "" : road_label(step, wording);
  if (!road.empty()) return road;
  if (!step.destinations.empty() && step.manoeuvre.type != Type::arrive)
    return whole_signpost(step.destinations);
  return instruction_for(step, wording, true);
}

}  // namespace

void write_banners(JsonWriter& json, std::span<const Step> steps, const Wording& wording) {
  // Lanes are painted about this far ahead. Shown sooner, they would not be those of the road.
  constexpr Metres lanes_within = 400_m;
  constexpr Metres arrived_within = 20_m;
  constexpr Seconds straight_after(15);
  json.begin_array();
  const auto write_banner = [&](Metres before, const std::string& title, bool near) {
    const Step& next = steps[1];
    json.begin_object().key("distanceAlongGeometry").number(before.count(), 1);
    write_banner_line(json.key("primary"), next, title,
                      next.manoeuvre.type == Type::off_ramp ? distinct_values(next.exits) : "");
    const std::string signpost = whole_signpost(next.destinations);
    if (!signpost.empty() && !spelled_alike(signpost, title) && next.manoeuvre.type != Type::arrive)
      write_banner_line(json.key("secondary"), next, signpost);
    if (near && !next.lanes.empty()) {
      write_banner_lanes(json.key("sub"), next.lanes);
    } else if (steps.size() > 2 && next.duration < straight_after &&
               !next.manoeuvre.enters_ring()) {
      write_banner_line(json.key("sub"), steps[2], banner_title(steps[2], wording));
    }
    json.end_object();
  };
  if (steps.size() > 1) {
    const Metres length = steps[0].length;
    const std::string title = banner_title(steps[1], wording);
    write_banner(length, title, length <= lanes_within);
    if (length > lanes_within && !steps[1].lanes.empty()) write_banner(lanes_within, title, true);
    if (length > arrived_within && steps[1].manoeuvre.type == Type::arrive) {
      write_banner(arrived_within, instruction_for(steps[1], wording), true);
    }
  }
  json.end_array();
}

}  // namespace edsger::plugin::directions
