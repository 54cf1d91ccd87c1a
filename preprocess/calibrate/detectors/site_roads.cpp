#include "preprocess/calibrate/detectors/site_roads.hpp"

namespace edsger::preprocess {

SiteRoads::SiteRoads(const graph::RoadGraph& roads, const SpeedHistory& history)
    : lengths_(history.sites.size()) {
  std::vector<Part> all;
  for (std::size_t site = 0; site < history.placed.size(); ++site) {
    for (const graph::Stretch& stretch : history.placed[site].road) all.push_back({stretch, site});
  }
  std::ranges::stable_sort(
      all, {}, [](const Part& part) { return std::pair(part.stretch.heading, part.stretch.from); });
  std::vector<graph::Stretch> stretches;
  for (auto [stretch, site, unset] : all) {
    if (!stretches.empty() && stretches.back().heading == stretch.heading)
      stretch.from = std::max(stretch.from, stretches.back().to);
    if (stretch.length() <= 0_m) continue;
    stretches.push_back(stretch);
    parts_.push_back({stretch, site, stretch.length() / history.free_flow[site]});
    lengths_[site] += stretch.length();
  }
  links_ = traffic::link_stretches(roads, stretches);
}

std::span<const SiteRoads::Part> SiteRoads::on(graph::Heading heading) const {
  const auto heading_of = [](const Part& part) { return part.stretch.heading; };
  return {std::ranges::lower_bound(parts_, heading, {}, heading_of),
          std::ranges::upper_bound(parts_, heading, {}, heading_of)};
}

std::vector<traffic::Surroundings> SiteRoads::surroundings(
    const traffic::Neighbours& neighbours, std::span<const traffic::Deviation> of_sites) const {
  std::vector<traffic::Deviation> of_parts;
  of_parts.reserve(parts_.size());
  for (const Part& part : parts_) of_parts.push_back(of_sites[part.site]);
  std::vector<traffic::Surroundings> means(of_sites.size());
  for (auto part = parts_.begin(); const traffic::Surroundings& own : neighbours.around(of_parts)) {
    const auto share = static_cast<float>(part->stretch.length() / lengths_[part->site]);
    traffic::Surroundings& mean = means[(part++)->site];
    mean = {mean.neighbours + share * own.neighbours, mean.slow_region + share * own.slow_region,
            mean.trend + share * own.trend};
  }
  return means;
}

}  // namespace edsger::preprocess
