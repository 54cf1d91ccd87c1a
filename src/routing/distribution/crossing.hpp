#pragma once

#include <vector>

#include "src/routing/distribution/background.hpp"
#include "src/routing/distribution/clearances.hpp"
#include "src/routing/distribution/course.hpp"

namespace edsger::routing {

/// One step of a course in one future, followed from each change of speed to the next.
class StepCrossing {
 public:
  /// What is known of the sections that bear on the step, in one future.
  struct Threats {
    Seconds from = forever;      // all are clear until then
    std::uint32_t sections = 0;  // a bit for each that may not be clear afterwards
  };
  struct Vehicle {
    Future future;
    Seconds time;
    Threats threats;
    Seconds known_until;  // they say nothing of later times
    Background::GlobalTracks global;
    bool met_disruption = false;
  };

  /// All must outlive the use.
  void reset(const traffic::Model& model, traffic::Timeline& timeline, Background& background);
  /// `clearances` and `delays` are by the course's incidents. Each crossing adds to the latter.
  void aim(const Course& course, const Course::Step& step, std::span<const Clearances> clearances,
           std::span<Seconds> delays);

  /// The share of the free-flow speed that the chains allow. The step has a section.
  double chain_speed(std::size_t global, std::size_t state, bool near) const {
    return chain_->regimes[global].speeds[state][near ? 1 : 0].factor_on(*section_);
  }

  /// Calls `visit(section, bit)` for the step's section and its neighbours. Very many share a bit.
  template <class Visit>
  void for_each_section(Visit visit) const {
    std::uint32_t bit = 1;
    visit(step_->section, bit);
    for (const graph::SectionId ahead : model_->sections().neighbours(step_->section)) {
      bit = std::rotl(bit, 1);
      visit(ahead, bit);
    }
  }

  /// Up to the step's pause.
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
  Background* background_ = nullptr;
  const Course::Step* step_ = nullptr;
  const graph::Section* section_ = nullptr;
  const traffic::SectionChain* chain_ = nullptr;
  std::span<const Course::Limit> limits_;
  std::span<const Clearances> clearances_;
  std::span<Seconds> delays_;
  std::vector<Background::SectionTrack> tracks_;
  std::uint32_t followed_ = 0;  // the sections of those, as in Threats
};

}  // namespace edsger::routing
