#include "plugin/streets/street_index.hpp"

#include <map>

#include "edsger/base/text.hpp"
#include "plugin/streets/search_words.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin {
namespace {

using graph::Coordinate;
using graph::LinkId;

Coordinate middle_of(const graph::RoadGraph& roads, LinkId link) {
  std::vector<Coordinate> line{roads.shape(link).front()};
  roads.append_shape({{link, false}, 0_m, roads.length(link) / 2}, line);
  return line.back();
}

/// Lower is better: the whole name, then whole words of it, then beginnings. Empty for no match.
std::optional<int> closeness(std::string_view name, std::string_view wanted) {
  if (name == wanted) return 0;
  bool whole_words = true;
  for (std::size_t start = 0; start < wanted.size();) {
    const std::string_view word = wanted.substr(start, wanted.find(' ', start + 1) - start);
    const std::size_t found = name.find(word);
    if (found == std::string_view::npos) return std::nullopt;
    whole_words =
        whole_words && (name.substr(found + word.size()).starts_with(' ') || name.ends_with(word));
    start += word.size();
  }
  return whole_words ? 1 : 2;
}

}  // namespace

void StreetIndex::read_names() const {
  std::map<std::string_view, std::vector<LinkId>> links_of;
  for (const LinkId link : roads_.links.ids()) {
    if (roads_.any_edge(link).road_class == graph::RoadClass::ferry) continue;
    if (!roads_.name(link).empty()) links_of[roads_.name(link)].push_back(link);
    if (roads_.ref(link).empty()) continue;
    for (const std::string_view ref : split(roads_.ref(link), ';')) {
      if (trim(ref) != roads_.name(link)) links_of[trim(ref)].push_back(link);
    }
  }
  for (auto& [text, links] : links_of)
    names_.push_back({search_words(text), text, std::move(links)});
}

/// Links belong together if a chain of neighbouring cells of a grid joins their points.
std::vector<Street> StreetIndex::streets_of(const Name& name) const {
  constexpr double cells_per_degree = 200;  // about 500 m
  using Cell = std::pair<long, long>;
  const auto cell_of = [](Coordinate point) {
    return Cell(std::lround(point.lon() * cells_per_degree),
                std::lround(point.lat() * cells_per_degree));
  };
  std::multimap<Cell, LinkId> left;
  for (const LinkId link : name.links) {
    left.emplace(cell_of(roads_.shape(link).front()), link);
    left.emplace(cell_of(roads_.shape(link).back()), link);
  }
  std::vector<Street> streets;
  while (!left.empty()) {
    std::vector<LinkId> links;
    for (std::vector<Cell> pending{left.begin()->first}; !pending.empty();) {
      const auto [x, y] = pending.back();
      pending.pop_back();
      for (int near = 0; near < 9; ++near) {
        while (const auto found = left.extract({x + near % 3 - 1, y + near / 3 - 1})) {
          links.push_back(found.mapped());
          pending.push_back(cell_of(roads_.shape(found.mapped()).front()));
          pending.push_back(cell_of(roads_.shape(found.mapped()).back()));
        }
      }
    }
    std::ranges::sort(links);
    links.erase(std::unique(links.begin(), links.end()), links.end());
    streets.push_back(describe(name.text, links));
  }
  return streets;
}

Street StreetIndex::describe(std::string_view name, std::span<const LinkId> links) const {
  Street street{name};
  graph::Box box;
  std::optional<graph::RoadClass> most_important;
  for (const LinkId link : links) {
    street.length += roads_.length(link);
    box.add(middle_of(roads_, link));
    for (const graph::NodeId node : {roads_.links[link].from, roads_.links[link].to}) {
      for (const graph::Heading away : roads_.leaving[node]) {
        const std::string_view other = roads_.name(away.link());
        const graph::RoadClass road_class = roads_.any_edge(away.link()).road_class;
        if (other.empty() || std::ranges::binary_search(links, away.link())) continue;
        if (most_important && *most_important <= road_class) continue;
        most_important = road_class;
        street.meets = other;
      }
    }
  }
  const Coordinate centre = interpolate(box.min, box.max, 0.5);
  const auto from_centre = [&](LinkId link) { return distance(middle_of(roads_, link), centre); };
  street.location = middle_of(roads_, std::ranges::min(links, {}, from_centre));
  return street;
}

std::vector<Street> StreetIndex::find(std::string_view text, std::optional<Coordinate> near,
                                      std::size_t most) const {
  // A short text matches thousands of names. Only the best of them are looked at street by street.
  const std::size_t most_names = 5 * most;
  std::call_once(read_, [this] { read_names(); });
  const std::string wanted = search_words(text);
  if (wanted.empty()) return {};

  using Rank = std::pair<int, Metres>;
  std::vector<std::pair<Rank, const Name*>> names;
  for (std::size_t looked = 0; const Name& name : names_) {
    cancellation_point(++looked);
    const std::optional<int> match = closeness(name.words, wanted);
    if (!match) continue;
    Metres figure(near ? infinity : 0);
    for (const LinkId link : name.links) {
      figure = near ? std::min(figure, distance(*near, roads_.shape(link).front()))
                    : figure - roads_.length(link);
    }
    names.emplace_back(Rank(*match, figure), &name);
  }
  std::ranges::sort(names);
  names.resize(std::min(names.size(), most_names));

  std::multimap<Rank, Street> ranked;
  for (const auto& [rank, name] : names) {
    for (const Street& street : streets_of(*name))
      ranked.emplace(
          Rank(rank.first, near ? distance(*near, street.location) : 0_m - street.length), street);
  }
  std::vector<Street> streets;
  for (auto each = ranked.begin(); each != ranked.end() && streets.size() < most; ++each)
    streets.push_back(each->second);
  return streets;
}

}  // namespace edsger::plugin
