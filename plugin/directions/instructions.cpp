#include <cmath>

#include "plugin/directions/road_words.hpp"
#include "plugin/directions/step.hpp"

namespace edsger::plugin::directions {
namespace {

Modifier side_of(Modifier modifier) {
  if (modifier == Modifier::straight || modifier == Modifier::uturn) return modifier;
  return modifier < Modifier::straight ? Modifier::left : Modifier::right;
}

/// The key of a step's phrase, without its table.
std::string phrase_key(const Step& step, bool soon) {
  const Manoeuvre& manoeuvre = step.manoeuvre;
  if (manoeuvre.type == Type::arrive && (soon || !step.ends_trip)) {
    return std::string(step.ends_trip ? "arrive" : "arrive at stop") + (soon ? " soon" : "");
  }
  if (step.by_ferry && manoeuvre.type == Type::notification) return "ferry";
  if (manoeuvre.type == Type::off_ramp && !step.exits.empty() &&
      manoeuvre.modifier != Modifier::straight)
    return "numbered exit";
  const bool counts =
      manoeuvre.exit > 0 && (manoeuvre.type == Type::roundabout || manoeuvre.type == Type::rotary);
  return std::string(name_of(manoeuvre.type)) + (counts ? " exit" : "");
}

std::string phrase_for(const Step& step, const Wording& wording, bool soon) {
  const Modifier modifier = step.manoeuvre.modifier;
  const auto word = [&](std::string_view table, std::string_view key) {
    const std::string* text = wording.find(std::string(table).append(key));
    return text != nullptr ? std::string_view(*text) : std::string_view();
  };
  std::string key = "phrases." + phrase_key(step, soon);
  if (std::string own = key + " " + std::string(name_of(modifier)); wording.find(own) != nullptr)
    key = std::move(own);
  std::string ordinal;
  if (const int exit = step.manoeuvre.exit; exit > 0) {
    ordinal = word("ordinals.", std::to_string(exit));
    if (ordinal.empty())
      ordinal = wording.say("ordinals.other", {{"number", std::to_string(exit)}});
  }
  const bool departs = step.manoeuvre.type == Type::depart;
  return wording.say(
      key,
      {{"direction", word("directions.", name_of(modifier))},
       {"side", word("directions.", name_of(side_of(modifier)))},
       {"compass", departs ? word("compass.",
                                  std::to_string(std::lround(step.bearing_after / 45_deg) % 8 * 45))
                           : ""},
       {"ordinal", ordinal},
       {"number", first_value(step.exits)},
       {"ring", first_value(step.ring_name)}});
}

}  // namespace

std::string road_label(const Step& step, const Wording& wording) {
  const std::string_view name = first_value(step.name);
  const std::string_view number = first_value(step.ref);
  if (number.empty() || mentions(name, number)) return std::string(name);
  if (name.empty() || mentions(number, name)) return std::string(number);
  return wording.say("roads.name_and_number", {{"name", name}, {"number", number}});
}

std::string instruction_for(const Step& step, const Wording& wording, bool soon) {
  const Type type = step.manoeuvre.type;
  std::string phrase = phrase_for(step, wording, soon);
  if (type == Type::arrive || (step.manoeuvre.enters_ring() && step.manoeuvre.exit == 0))
    return phrase;
  const std::string road = road_label(step, wording);
  // At a branch the driver reads the signpost, and elsewhere the street's name.
  const bool by_sign = type == Type::fork || type == Type::on_ramp || type == Type::off_ramp ||
                       (road.empty() && type != Type::depart);
  if (by_sign && !step.destinations.empty()) {
    phrase = wording.say("roads.toward",
                         {{"phrase", phrase}, {"destination", short_signpost(step.destinations)}});
  } else if (!road.empty()) {
    const std::string_view key =
        type == Type::depart ? "roads.on"
        : type == Type::continues
            ? (step.manoeuvre.modifier == Modifier::uturn ? "roads.onto" : "roads.stay")
        : type == Type::notification && step.by_ferry ? "roads.ferry"
                                                      : "roads.onto";
    phrase = wording.say(key, {{"phrase", phrase}, {"road", road}});
  }
  return step.leaves_closure ? wording.say("roads.closed", {{"phrase", phrase}}) : phrase;
}

}  // namespace edsger::plugin::directions
