#pragma once

#include "src/routing/policy/process.hpp"

namespace edsger::routing {

/// What may change a decision, by estimates from EDSGER*'s prices.
struct Relevance {
  struct Section {
    graph::SectionId id;
    Seconds arrival;
  };

  /// Both with the most important first.
  std::vector<const traffic::Incident*> incidents;
  std::vector<Section> sections;
  /// The incidents that a good policy cannot do without.
  std::vector<const traffic::Incident*> decisive_incidents;
  /// All that are on the corridor and clear at random, relevant or not.
  std::vector<const traffic::Incident*> random_incidents;
};

Relevance find_relevance(const Trip& trip, const Prices& prices);

}  // namespace edsger::routing
