#pragma once

#include <unordered_map>

#include "edsger/traffic/forecast.hpp"

namespace edsger::traffic {

/// Reads the states of the paper's chains from measured speeds. A section is seen to be in a state
/// if nearly all of it has been measured, at nearly the speed of that state. Any other speed says
/// more than a state could, and is left to the fading chain.
class SectionObserver {
 public:
  explicit SectionObserver(const Model& model) : model_(model) {}

  /// What a part of a section, if it is valid, takes as measured and at its typical speed.
  void add(graph::SectionId section, Metres length, Seconds measured, Seconds typical);
  /// Sets the states of all sections.
  void observe(Conditions& conditions) const;

 private:
  struct Sums {
    Metres length;
    Seconds measured{0};
    Seconds typical{0};
  };

  /// With no `near`, the neighbours may be in any state.
  std::uint8_t state_at(graph::SectionId section, double speed_factor, std::size_t global_state,
                        std::optional<bool> near) const;

  const Model& model_;
  std::unordered_map<graph::SectionId, Sums> sums_;
};

}  // namespace edsger::traffic
