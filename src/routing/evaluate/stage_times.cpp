#include "src/routing/evaluate/stage_times.hpp"

namespace edsger::routing {

void StageTimes::reset(const Course& course, const Course::Stage& stage, const QueueDelays& queues,
                       traffic::SpeedTimeline& speeds) {
  course_ = &course;
  stage_ = &stage;
  queues_ = &queues;
  speeds_ = &speeds;
  count_ = 0;
  last_ = nullptr;
}

const StageTimes::Spell& StageTimes::find(double time) {
  const traffic::SpeedTimeline::Spell wanted = speeds_->at(Seconds(time));
  std::size_t i = 0;
  while (i < count_ && spells_[i].end != wanted.end.count()) ++i;
  if (i == spells_.size()) spells_.emplace_back();
  Spell& spell = spells_[i];
  if (i == count_) {
    ++count_;
    spell.end = wanted.end.count();
    work_out(spell, wanted.paces);
  }
  spell.start = wanted.start.count();
  return *(last_ = &spell);
}

void StageTimes::work_out(Spell& spell, traffic::Paces paces) const {
  const traffic::RoadSpeeds& speeds = speeds_->speeds();
  const auto pieces = course_->pieces_of(*stage_);
  const auto layers = course_->layers_of(*stage_);
  const std::size_t regimes = spell.regimes = queues_->regimes();
  spell.stride = pieces.size() + 1;
  spell.sums.assign(regimes * spell.stride, 0);
  spell.under.assign(regimes * layers.size(), 0);
  traffic::MeanSpread mean;
  for (std::size_t i = 0; const Course::Piece& piece : pieces) {
    double usual = piece.rough;
    traffic::Spread spread = piece.step != nullptr ? piece.spread : stage_->spread.mean();
    if (piece.step != nullptr && piece.spell_end != spell.end) {
      const Part& part = piece.step->part;
      usual = part.free_flow.count() * speeds.pace(*piece.step->edge, part.from, part.to, paces);
      spread = speeds.spread(*piece.step->edge, part.from, part.to, paces);
    }
    mean.add(spread, Seconds(usual + piece.pause));
    for (std::size_t regime = 0; regime < regimes; ++regime) {
      const double calm = usual * queues_->calm(piece, regime);
      double* sums = &spell.sums[regime * spell.stride + i];
      sums[1] = sums[0] + calm + piece.pause;
      if (layers.empty() || piece.step == nullptr) continue;
      piece.step->for_each_cover([&](const traffic::IncidentSet::Entry& entry) {
        const auto layer = std::ranges::find(layers, entry.incident, &Course::Layer::incident);
        if (layer == layers.end()) return;
        spell.under[(layer - layers.begin()) * regimes + regime] +=
            delay_if_there(*entry.cover, piece.step->part.length(), Seconds(calm)).count();
      });
    }
    ++i;
  }
  for (std::size_t i = 0; i < spell.under.size(); ++i) spell.under[i] += spell.usual(i % regimes);
  spell.variation = course_->rows.on(mean.mean());
}

}  // namespace edsger::routing
