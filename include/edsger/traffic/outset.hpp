#pragma once

#include <optional>
#include <vector>

#include "edsger/markov/sampling.hpp"
#include "edsger/traffic/forecast.hpp"

namespace edsger::traffic {

/// How the background process of a sample starts. One object serves any number of samples and
/// threads. The model must outlive it.
class Outset {
 public:
  /// In exactly these conditions.
  static Outset given(const Model& model, Instant now, Conditions conditions);
  /// In any state within the profile's cap with equal chance, or any with this global state.
  static Outset uniform(const Model& model, Instant now, std::optional<std::size_t> global = {});
  /// As the process is at that time of the week when it has run for long, or has run for long in
  /// this global state.
  static Outset limiting(const Model& model, Instant now, std::optional<std::size_t> global = {});

  /// As the process is long after the conditions were seen, when only what they announce is left.
  static Outset long_after(const Model& model, Instant now, const Conditions& conditions);

  const Model& model() const { return *model_; }
  Instant now() const { return now_; }
  /// When the drawn states hold. Where rates change with time, that is a while before now().
  Instant begin() const { return begin_; }
  /// Until when the global state stays as it was drawn.
  Instant global_held_until() const { return holds_global_ ? now_ : begin_; }

  /// Its state counts only if something has been announced for it.
  GlobalPhase phase_at(Instant time) const {
    return Conditions{.announced = announced_}.phase_at(time);
  }

  std::size_t draw_global(markov::Random& random) const;
  /// Regardless of the cap.
  std::uint8_t draw_section(graph::SectionId section, std::size_t global,
                            markov::Random& random) const;
  /// All sections together, within the cap.
  IdVector<graph::SectionId, std::uint8_t> draw_sections(std::size_t global, std::size_t cap,
                                                         markov::Random& random) const;

 private:
  /// The odds of each state against the clear one, by global state, chain and state.
  using Odds = std::vector<std::vector<std::vector<double>>>;

  Outset(const Model& model, Instant now, std::optional<std::size_t> global);
  /// The odds that a section is not clear.
  double odds_of(graph::SectionId section, std::size_t global) const;
  std::uint8_t draw_disruption(graph::SectionId section, std::size_t global,
                               markov::Random& random) const;

  const Model* model_;
  Instant now_;
  Instant begin_;
  bool holds_global_;
  std::vector<double> global_weights_;
  std::optional<Conditions> given_;
  std::optional<Announcement> announced_;
  Odds odds_;
  const Period* period_ = nullptr;  // if the odds are per metre of exposure
};

}  // namespace edsger::traffic
