#pragma once

#include <vector>

#include "src/routing/distribution/chain_sampler.hpp"
#include "src/routing/distribution/clearances.hpp"
#include "src/routing/distribution/compressed_route.hpp"

namespace edsger::routing {

/// Discrete-event simulation of one block of a route in one sample: the vehicle goes from each
/// change of speed to the next. RouteSampler leaves to it the few samples that have no closed form.
class BlockSimulator {
 public:
  /// Which of the sections that bear on the block may be disrupted in one sample, and from when.
  struct Watchlist {
    Seconds from = forever;      // all are clear until then
    std::uint32_t sections = 0;  // a bit for each that may not be clear afterwards
  };
  struct Vehicle {
    Sample sample;
    Seconds time;
    Watchlist watchlist;
    Seconds known_until;  // they say nothing of later times
    ChainSampler::GlobalTracks global;
    bool met_disruption = false;
  };

  /// All must outlive the use.
  void reset(const traffic::Model& model, traffic::Timeline& timeline, ChainSampler& chains);
  /// `pace` is the block's typical one. `clearances` and `delays` are by the route's incidents.
  /// Each crossing adds to the latter.
  void select(const CompressedRoute& route, const CompressedRoute::Block& block, double pace,
              std::span<const Clearances> clearances, std::span<Seconds> delays);

  /// The share of the free-flow speed that the chains allow. The block has a section.
  double chain_speed(std::size_t global, std::size_t state, bool near) const {
    return chain_->regimes[global].speeds[state][near ? 1 : 0].factor_on(*section_);
  }

  /// Calls `visit(section, bit)` for the block's section and its neighbours. Very many share a bit.
  template <class Visit>
  void for_each_section(Visit visit) const {
    std::uint32_t bit = 1;
    visit(block_->section, bit);
    for (const graph::SectionId ahead : model_->sections().neighbours(block_->section)) {
      bit = std::rotl(bit, 1);
      visit(ahead, bit);
    }
  }

  /// Up to the block's pause.
  void cross(Vehicle& vehicle);

 private:
  /// A share of the free-flow speed, and until when it holds.
  struct Motion {
    double speed = 1;
    Seconds until = forever;
  };

  Motion usual_motion(Vehicle& vehicle);
  void follow_sections(Vehicle& vehicle, std::uint32_t sections);

  const traffic::Model* model_ = nullptr;
  traffic::Timeline* timeline_ = nullptr;
  ChainSampler* chains_ = nullptr;
  const CompressedRoute::Block* block_ = nullptr;
  double pace_ = 1;
  const graph::Section* section_ = nullptr;
  const traffic::SectionChain* chain_ = nullptr;
  std::span<const CompressedRoute::Limit> limits_;
  std::span<const Clearances> clearances_;
  std::span<Seconds> delays_;
  std::vector<ChainSampler::SectionTrack> tracks_;
  std::uint32_t followed_ = 0;  // the sections of those, as in Watchlist
};

}  // namespace edsger::routing
