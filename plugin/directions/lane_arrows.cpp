#include "edsger/base/text.hpp"
#include "plugin/directions/lanes.hpp"
#include "src/base/scanning.hpp"

// Which arrow on the road means which way out of a junction.

namespace edsger::plugin::directions {
namespace {

constexpr Modifier no_arrow = Modifier::as_drawn;

/// The distinct arrows of some lanes, from the left.
std::vector<Modifier> arrows_of(std::span<const Lane> lanes) {
  std::vector<Modifier> arrows;
  for (auto arrow = Modifier::sharp_left; arrow <= Modifier::sharp_right;
       arrow = static_cast<Modifier>(static_cast<int>(arrow) + 1)) {
    if (std::ranges::any_of(lanes, [&](const Lane& lane) { return lane.has(arrow); }))
      arrows.push_back(arrow);
  }
  return arrows;
}

/// The exit that each arrow means, or an infinite angle for one that means none at this junction.
std::vector<Degrees> meanings_of(std::span<const Modifier> arrows, std::span<const Degrees> exits,
                                 bool has_unmarked) {
  constexpr Degrees most_apart = 70_deg;
  std::vector<Degrees> meanings;
  // Arrows are painted for the junction, so where they are as many as its exits, the order decides.
  bool in_order = arrows.size() == exits.size() && !has_unmarked;
  for (std::size_t i = 0; in_order && i < arrows.size(); ++i)
    in_order = size_of(exits[i] - angle_of(arrows[i], false)) < 100_deg;
  if (in_order) return {exits.begin(), exits.end()};
  for (const Modifier arrow : arrows) {
    const Degrees painted = angle_of(arrow, false);
    const auto misfit = [&](Degrees exit) {
      // An arrow to one side means the road on that side of the way straight on, however gently it
      // leaves.
      const bool outermost = exits.size() > 1 && arrow != Modifier::straight &&
                             exit == (painted < 0_deg ? exits.front() : exits.back());
      const bool beside_straight = std::ranges::any_of(
          exits, [&](Degrees other) { return other != exit && size_of(other) < 35_deg; });
      return size_of(exit - painted) -
             (outermost && beside_straight && size_of(exit - painted) < 100_deg ? 35_deg : 0_deg);
    };
    const Degrees nearest = std::ranges::min(exits, {}, misfit);
    meanings.push_back(misfit(nearest) <= most_apart || exits.size() == 1 ? nearest
                                                                          : Degrees(infinity));
  }
  return meanings;
}

}  // namespace

std::vector<std::string_view> Lane::indications() const {
  std::vector<std::string_view> words;
  for (const Modifier arrow :
       {no_arrow, Modifier::straight, Modifier::sharp_left, Modifier::left, Modifier::slight_left,
        Modifier::slight_right, Modifier::right, Modifier::sharp_right, Modifier::uturn}) {
    if (has(arrow)) words.push_back(arrow == no_arrow ? "none" : name_of(arrow));
  }
  return words;
}

std::vector<Lane> parse_lanes(std::string_view text) {
  // In the order of Modifier. A lane that merges has no arrow for a junction.
  constexpr auto words =
      std::to_array<std::string_view>({"none", "sharp_left", "left", "slight_left", "through",
                                       "slight_right", "right", "sharp_right", "reverse"});
  std::vector<Lane> lanes;
  for (std::string_view lane : split(text, '|')) {
    Lane& added = lanes.emplace_back(Lane{.open = !skip(lane, "!")});
    for (const std::string_view word : split(lane, ';')) {
      const auto index = std::ranges::find(words, word) - words.begin();
      if (index < std::ssize(words)) added.arrows |= static_cast<std::uint16_t>(1U << index);
    }
    if (added.arrows == 0) added.arrows = 1;
  }
  return lanes;
}

Degrees angle_of(Modifier arrow, bool keeps_left) {
  if (arrow == Modifier::uturn) return Degrees(keeps_left ? 180 : -180);
  return Degrees(std::array{0, -135, -90, -35, 0, 35, 90, 135}.at(static_cast<std::size_t>(arrow)));
}

bool mark_valid_lanes(std::span<Lane> lanes, std::vector<Degrees> exits, Degrees taken,
                      bool keeps_left) {
  const auto mark = [&](Modifier arrow) {
    for (Lane& lane : lanes) {
      if (!lane.open || !lane.has(arrow)) continue;
      lane.valid = true;
      lane.followed = arrow;
    }
  };
  const auto any_valid = [&] { return std::ranges::any_of(lanes, &Lane::valid); };
  // With no arrow for it, a turn is made from the outermost lane on its side.
  const auto mark_outermost = [&] {
    Lane* outermost = nullptr;
    for (Lane& lane : lanes) {
      if (lane.open && (outermost == nullptr || taken > 0_deg)) outermost = &lane;
    }
    if (outermost != nullptr) outermost->valid = true;
  };
  if (size_of(taken) == 180_deg) {
    mark(Modifier::uturn);
    if (!any_valid()) mark_outermost();
    return any_valid();
  }

  std::ranges::sort(exits);
  const std::vector<Modifier> arrows = arrows_of(lanes);
  const bool has_unmarked =
      std::ranges::any_of(lanes, [](const Lane& lane) { return lane.has(no_arrow); });
  const std::vector<Degrees> meanings = meanings_of(arrows, exits, has_unmarked);
  for (std::size_t i = 0; i < arrows.size(); ++i) {
    // Past a junction with one way out, only the arrows that are nearest to that way lead on.
    const auto nearer = [&](Modifier other) {
      return size_of(angle_of(other, false) - taken) + 40_deg <
             size_of(angle_of(arrows[i], false) - taken);
    };
    const bool outdone =
        std::ranges::any_of(arrows, nearer) || (has_unmarked && nearer(Modifier::straight));
    if (meanings[i] == taken && !(exits.size() == 1 && outdone)) mark(arrows[i]);
  }
  // A lane with no arrow goes where the straight arrow does, or else the straightest way that no
  // arrow means.
  if (exits.size() > 1 && std::ranges::count(arrows, Modifier::straight) == 0) {
    std::erase_if(exits, [&](Degrees exit) { return std::ranges::count(meanings, exit) > 0; });
  }
  if (!exits.empty() && std::ranges::min(exits, {}, size_of) == taken) mark(no_arrow);
  if (!any_valid() && size_of(taken) > 135_deg && (taken > 0_deg) == keeps_left)
    mark(Modifier::uturn);
  if (!any_valid() && size_of(taken) > 30_deg) mark_outermost();
  return any_valid();
}

}  // namespace edsger::plugin::directions
