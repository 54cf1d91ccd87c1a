#pragma once

#include "src/routing/evaluate/arrival_grid.hpp"
#include "src/routing/evaluate/route_steps.hpp"

namespace edsger::routing {

/// A route's steps, grouped by what is left to chance on them. Times are plain seconds since the
/// query's `now`. A *rough* time is that of a vehicle which meets nothing and does not vary.
class Course {
 public:
  /// A step, and the turn or the halt after it.
  struct Piece {
    const RouteStep* step = nullptr;  // null if it is only a pause
    double pause = 0;
    /// Of the step alone, in the spell that ends at `spell_end`.
    double rough = 0;
    traffic::Spread spread;
    double spell_end = 0;
    /// A position in `passages`, if a chain bears on the step.
    std::optional<std::uint32_t> passage;
  };

  /// An incident over a whole stage.
  struct Layer {
    const traffic::Lifetime& lifetime() const { return incident->lifetime; }

    const traffic::Incident* incident;
    bool closed;
    bool spillback;
    double start;
    double end;
    /// At the rough time: that it is there, and the rate at which it clears.
    double rough_chance = 0;
    double hazard = 0;
    std::size_t encounter = 0;  // a position in `encounters`
    /// The vehicle reaches the incident here, or else its spillback.
    bool arrives = false;
    /// Of a cell's memories, if the incident is random. It is `fresh` if it held another before.
    std::optional<std::uint8_t> slot;
    bool fresh = false;
  };

  /// Pieces in a row under the same incidents, if any.
  struct Stage {
    std::size_t first_piece = 0;
    std::size_t end_piece = 0;
    std::size_t first_layer = 0;
    std::size_t end_layer = 0;
    /// For a road to open by its hours, before the first piece.
    double wait = 0;
    double rough_start = 0;
    /// The pieces' spreads, weighted by their rough times.
    traffic::MeanSpread spread;
    /// From its end on.
    Blur blur;
    /// An incident on it starts or ends by the clock.
    bool timed = false;
    bool ends_leg = false;
  };

  /// The way through one section that has a chain.
  struct Passage {
    graph::SectionId section;
    std::size_t first_piece;
    std::size_t end_piece;
    double rough_start;
    double rough;
    /// Its queues count before the stage that has this piece.
    std::size_t middle_piece = 0;
  };

  /// The steps and the query must outlive the use. One that is not `assessed` gets no passages.
  /// `pace` is the mean of the trip factor.
  void lay_out(const traffic::Model& model, const traffic::Conditions& conditions,
               const RouteSteps& route, const Query& query, traffic::SpeedTimeline& speeds,
               double pace = 1);

  std::span<const Piece> pieces_of(const Stage& stage) const {
    return std::span(pieces).subspan(stage.first_piece, stage.end_piece - stage.first_piece);
  }
  std::span<const Layer> layers_of(const Stage& stage) const {
    return std::span(layers).subspan(stage.first_layer, stage.end_layer - stage.first_layer);
  }

  double rough_time() const { return rough_end - stages.front().rough_start; }
  /// Whether there are so many incidents that their delays blur each other.
  bool is_crowded() const { return layered_incidents_ >= 8; }
  /// Whether anything on the way is left to chance.
  bool is_random() const {
    return !passages.empty() || !spread.mean().is_none() || memory_slots > 0 || stays_vary_;
  }

  std::vector<Piece> pieces;
  std::vector<Layer> layers;
  std::vector<Stage> stages;
  std::vector<Passage> passages;
  /// In the order in which they are met, with no figures.
  std::vector<Encounter> encounters;
  /// Of the whole route.
  traffic::MeanSpread spread;
  TripRows rows = one_row;
  double rough_end = 0;
  double fitted_share = 0;
  std::size_t memory_slots = 0;

 private:
  void add_step(const RouteStep& step);
  void add_pause(double pause);
  void begin_stage();
  bool continues_stage(const RouteStep& step, double rough);
  bool varies_otherwise(const Piece& piece) const;
  void note_incidents(const RouteStep& step, double rough);
  /// Whether any trip may be on the last step while an incident is there.
  bool may_meet(const traffic::Incident& incident) const;
  void add_layers(const RouteStep& step);
  void assign_slots();
  void find_blurs();

  const traffic::Model* model_ = nullptr;
  const traffic::Conditions* conditions_ = nullptr;
  traffic::SpeedTimeline* speeds_ = nullptr;
  const Query* query_ = nullptr;
  double departure_ = 0;
  bool stays_vary_ = false;
  /// Of the last piece.
  traffic::Spread last_spread_;
  graph::SectionId last_section_;
  std::vector<const traffic::Incident*> stage_incidents_;
  double stage_loss_ = 0;  // the share of its speed that the last stage's first piece may lose
  std::vector<std::size_t> arrival_layers_;  // by encounter
  std::unordered_map<const traffic::Incident*, std::size_t> encounter_of_;
  std::size_t layered_incidents_ = 0;
  /// When the slowest trips are at the end of the last step, with ample room for variation.
  double latest_ = 0;
};

}  // namespace edsger::routing
