#include <cmath>

#include <fmt/core.h>

#include "plugin/directions/step.hpp"

// What is spoken along a step, in the form of Mapbox's Directions API. Each manoeuvre is said just
// before it is due, and once or twice earlier if the step is long enough.

namespace edsger::plugin::directions {
namespace {

constexpr Metres one_mile{1609.344};

struct SpokenDistance {
  Metres length;  // as rounded
  std::string words;
};

/// The nearest distance that is quick to say.
SpokenDistance spoken_distance(Metres length, const Style& style) {
  const Wording& wording = *style.wording;
  const auto rounded = [&](Metres unit, double step, std::string_view key) {
    const double count = std::max(1.0, std::round(length / unit / step)) * step;
    std::string number = fmt::format("{:g}", count);
    if (const std::size_t mark = number.find('.'); mark != std::string::npos)
      number.replace(mark, 1, wording.say("distances.decimal_mark"));
    // The key of the singular lacks the "s".
    return SpokenDistance{
        unit * count,
        wording.say(count == 1 ? key.substr(0, key.size() - 1) : key, {{"number", number}})};
  };
  if (style.units == Style::Units::metric) {
    if (length < 950_m)
      return rounded(1_m, length < 100_m ? 10 : length < 300_m ? 50 : 100, "distances.metres");
    return rounded(1_km, length < 3_km ? 0.5 : 1, "distances.kilometres");
  }
  if (length < 310_m) {
    return style.units == Style::Units::imperial
               ? rounded(Metres(0.3048), length < 60_m ? 50 : 100, "distances.feet")
               : rounded(Metres(0.9144), length < 90_m ? 10 : 50, "distances.yards");
  }
  constexpr auto quarters = std::to_array<std::string_view>(
      {"distances.quarter_mile", "distances.half_mile", "distances.three_quarter_mile"});
  const auto count = static_cast<std::size_t>(std::lround(4 * (length / one_mile)));
  if (count <= quarters.size())
    return {one_mile * (static_cast<double>(count) / 4), wording.say(quarters.at(count - 1))};
  return rounded(one_mile, length < one_mile * 3 ? 0.5 : 1, "distances.miles");
}

std::string as_clause(std::string sentence) {
  if (!sentence.empty() && sentence[0] >= 'A' && sentence[0] <= 'Z') sentence[0] += 'a' - 'A';
  return sentence;
}

void write_announcement(JsonWriter& json, Metres before, std::string_view text) {
  std::string ssml = "<speak>";
  for (const char letter : text) {
    if (letter == '&' || letter == '<' || letter == '>') {
      ssml += letter == '&' ? "&amp;" : letter == '<' ? "&lt;" : "&gt;";
    } else if (static_cast<unsigned char>(letter) >= ' ') {
      ssml += letter;
    }
  }
  json.begin_object().key("distanceAlongGeometry").number(before.count(), 1);
  json.key("announcement")
      .string(text)
      .key("ssmlAnnouncement")
      .string(ssml + "</speak>")
      .end_object();
}

void write_announcements(JsonWriter& json, std::span<const Step> steps, const Style& style) {
  // A sentence takes about this long to say, and the driver needs as long again to act on it.
  constexpr Seconds sentence(4);
  constexpr Seconds to_prepare(25);
  constexpr Seconds to_change_lanes(70);  // on a fast road
  const Wording& wording = *style.wording;
  const Step& step = steps[0];
  const Step& next = steps[1];
  // In a queue the driver may still reach the junction at a town's speed.
  const Speed speed =
      std::clamp(step.duration > Seconds(0) ? step.length / step.duration : 0_kmh, 25_kmh, 130_kmh);
  const bool departs = step.manoeuvre.type == Type::depart;
  const bool arrives = next.manoeuvre.type == Type::arrive;
  const std::string instruction = instruction_for(next, wording);
  const std::string early = instruction_for(next, wording, true);
  const auto say = [&](std::string_view key, std::string_view first, const std::string& second,
                       std::string_view distance = {}) {
    return wording.say(key, {{"instruction", first},
                             {"clause", as_clause(second)},
                             {"distance", distance},
                             {"road", road_label(step, wording)}});
  };

  const Metres due = std::min(arrives ? 25_m : speed * (2 * sentence), step.length);
  const Metres free_from = step.length - speed * (2 * sentence);  // after the opening words
  const std::string whole = spoken_distance(step.length, style).words;
  if (departs && due >= free_from) {
    write_announcement(json, step.length,
                       say("speech.then", instruction_for(step, wording), early));
    if (arrives && due < step.length)
      write_announcement(json, due, say("speech.now", instruction, instruction));
    return;
  }
  if (departs) {
    write_announcement(json, step.length,
                       say("speech.depart", instruction_for(step, wording), "", whole));
  } else if (step.length > speed * (2 * to_change_lanes)) {
    write_announcement(
        json, step.length,
        say(road_label(step, wording).empty() ? "speech.follow" : "speech.follow_road", "", "",
            whole));
  }
  for (const Seconds lead : {to_change_lanes, to_prepare}) {
    const SpokenDistance ahead = spoken_distance(speed * lead, style);
    if (ahead.length > free_from ||
        (next.manoeuvre.concerns_ring() && !next.manoeuvre.enters_ring()) ||
        (lead == to_change_lanes && speed < 70_kmh))
      continue;
    write_announcement(json, ahead.length, say("speech.ahead", early, early, ahead.words));
  }
  const bool in_a_row = steps.size() > 2 && next.duration < 3 * sentence &&
                        (!next.manoeuvre.enters_ring() || !steps[2].manoeuvre.concerns_ring());
  write_announcement(json, due,
                     in_a_row
                         ? say("speech.then", instruction, instruction_for(steps[2], wording, true))
                         : say("speech.now", instruction, instruction));
}

}  // namespace

void write_speech(JsonWriter& json, std::span<const Step> steps, const Style& style) {
  json.begin_array();
  if (steps.size() > 1) write_announcements(json, steps, style);
  json.end_array();
}

}  // namespace edsger::plugin::directions
