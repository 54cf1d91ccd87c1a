#include "preprocess/import/place_finder.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"

namespace edsger::preprocess {
namespace {

std::optional<graph::PlaceKind> place_kind(const Tags& tags) {
  if (tags["highway"] == "motorway_junction") return graph::PlaceKind::exit;
  const auto* const tag = std::ranges::find(graph::place_tags, tags["place"]);
  if (tag == graph::place_tags.end()) return std::nullopt;
  return static_cast<graph::PlaceKind>(tag - graph::place_tags.begin());
}

/// The name, and then the other names and those in other languages, each once.
std::string all_names(const Tags& tags) {
  constexpr auto other_keys = std::to_array<std::string_view>(
      {"alt_name", "int_name", "loc_name", "official_name", "short_name"});
  std::vector<std::string_view> names;
  const auto add = [&](std::string_view list) {
    for (const std::string_view name : split(list, ';')) {
      if (!trim(name).empty() && std::ranges::count(names, trim(name)) == 0)
        names.push_back(trim(name));
    }
  };
  add(tags["name"]);
  for (const auto& [key, value] : tags) {
    const bool in_a_language = key.starts_with("name:") && key.size() == sizeof "name:xx" - 1;
    if (in_a_language || std::ranges::count(other_keys, key) > 0) add(value);
  }
  return fmt::format("{}", fmt::join(names, ";"));
}

/// Mappers write "12 500" and "12,500" too.
std::uint32_t population_of(const Tags& tags) {
  constexpr double most = 1e8;
  std::string digits(tags["population"]);
  std::erase_if(digits,
                [](char letter) { return letter == ' ' || letter == ',' || letter == '.'; });
  const double count = parse_number(digits).value_or(0);
  return count > 0 && count < most ? static_cast<std::uint32_t>(count) : 0;
}

std::string_view either_tag(const Tags& tags, std::string_view key, std::string_view other_key) {
  return trim(tags[key].empty() ? tags[other_key] : tags[key]);
}

}  // namespace

std::optional<PlaceFinder::Labels> PlaceFinder::read_labels(const Tags& tags) {
  Labels labels;
  // A village with no street names numbers its houses by `addr:place`.
  const std::string_view street = either_tag(tags, "addr:street", "addr:place");
  const std::string_view number = trim(tags["addr:housenumber"]);
  if (!street.empty() && number.find_first_of("0123456789") != std::string_view::npos)
    labels.address = {gazetteer_.add_text(street), gazetteer_.add_text(number)};
  if (const std::string_view town = either_tag(tags, "addr:city", "is_in:city"); !town.empty())
    labels.postal_town = gazetteer_.add_text(trim(town.substr(0, town.find_first_of(",;"))));
  if (const auto kind = place_kind(tags); kind && !trim(tags["name"]).empty()) {
    const graph::PlaceText names = gazetteer_.add_text(all_names(tags));
    labels.place = places_.add({{}, names, population_of(tags), *kind});
  }
  if (!labels.address && !labels.postal_town && !labels.place.valid()) return std::nullopt;
  return labels;
}

void PlaceFinder::put(const Labels& labels, graph::Coordinate location) {
  if (labels.address)
    gazetteer_.add_house(labels.address->street, labels.address->number, location);
  if (labels.postal_town)
    gazetteer_.add_place({location, *labels.postal_town, 0, graph::PlaceKind::postal_town});
  if (!labels.place.valid()) return;
  graph::Place place = places_[labels.place];
  place.location = location;
  gazetteer_.add_place(place);
}

void PlaceFinder::add_way(const Tags& tags, std::span<const graph::OsmNodeId> nodes,
                          std::span<const std::optional<graph::Coordinate>> locations) {
  const std::optional<Labels> labels = read_labels(tags);
  if (!labels || nodes.empty()) return;
  const Id<Outline> outline = outlines_.add({*labels, {}});
  // Two opposite corners place a building. An area takes more, and a line only its middle.
  const bool closed = nodes.front() == nodes.back();
  const std::size_t count = !closed ? 1 : labels->place.valid() ? 32 : 2;
  for (std::size_t corner = 0; corner < count; ++corner) {
    const std::size_t i = closed ? corner * (nodes.size() - 1) / count : nodes.size() / 2;
    if (i < locations.size() && locations[i]) {
      outlines_[outline].box.add(*locations[i]);
    } else {
      corners_.push_back({nodes[i], outline});
    }
  }
}

void PlaceFinder::end_ways() {
  std::ranges::sort(corners_, {}, &Corner::node);
}

void PlaceFinder::add_node(graph::OsmNodeId node, graph::Coordinate location, const Tags& tags) {
  for (auto corner = std::ranges::lower_bound(corners_, node, {}, &Corner::node);
       corner != corners_.end() && corner->node == node; ++corner) {
    outlines_[corner->outline].box.add(location);
  }
  if (tags.begin() == tags.end()) return;
  if (const std::optional<Labels> labels = read_labels(tags)) put(*labels, location);
}

graph::GazetteerBuilder PlaceFinder::finish() {
  corners_ = std::vector<Corner>();
  for (const auto& [labels, box] : std::exchange(outlines_, {})) {
    if (box.min.x <= box.max.x) put(labels, interpolate(box.min, box.max, 0.5));
  }
  return std::move(gazetteer_);
}

}  // namespace edsger::preprocess
