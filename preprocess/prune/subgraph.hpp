#pragma once

#include "edsger/traffic/model.hpp"
#include "src/graph/details.hpp"
#include "src/graph/gazetteer.hpp"

namespace edsger::preprocess {

using LinkSet = IdVector<graph::LinkId, bool>;

/// The links of these edges, with the rest of their sections and the major roads ahead whose
/// queues reach back to them.
LinkSet links_to_keep(const traffic::Model& model, const IdVector<graph::EdgeId, bool>& edges);

struct Subgraph {
  graph::RoadArrays<graph::Owned> roads;
  /// What each was in the full graph.
  std::vector<graph::EdgeId> edges;
  std::vector<graph::SectionId> sections;
  std::vector<graph::LinkId> links;
};

/// These links in both directions, with the turns between them and the copies that hold their
/// restrictions. A section must be wholly in or wholly out.
Subgraph extract_subgraph(const graph::RoadGraph& roads, const LinkSet& links);

/// The details of a dataset for a subgraph of it. The roads that were cut away become side roads,
/// so that its directions stay the same.
graph::DetailArrays<graph::Owned> details_of(const graph::Dataset& full, const Subgraph& subgraph);

/// All the places of a dataset, and the addresses within `reach` of a subgraph's roads.
graph::GazetteerBuilder gazetteer_of(const graph::Dataset& full, const Subgraph& subgraph,
                                     Metres reach);

}  // namespace edsger::preprocess
