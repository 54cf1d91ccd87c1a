#include "src/traffic/pace/road_speeds.hpp"

// The paces of an edge that has several: those of the typical pieces and the measured ones on it.

namespace edsger::traffic {
namespace {

/// The lowest, if the paces span several steps.
double measured_pace(const MeasuredLayer::Piece& piece, const RoadPaces::Road& road, double typical,
                     Paces paces) {
  const double fastest = road.levels[paces.kind].pace;
  double least = infinity;
  for (std::size_t step = paces.first_step; step <= paces.last_step; ++step)
    least = std::min(least, piece.excess.pace(typical, fastest, paces.measured->steps[step].decay));
  return least;
}

}  // namespace

template <class Visit>
void RoadSpeeds::for_each_piece(const graph::Edge& edge, Metres from, Metres to, Paces paces,
                                Visit&& visit) const {
  const RoadPaces::Road& whole = road(edge);
  auto typical = std::span(pieces_).subspan(whole.first_piece, whole.piece_count);
  std::span<const MeasuredLayer::Piece> measured;
  if (paces.measured != nullptr) measured = paces.measured->on(edge.heading);
  const auto drop_passed = [&](auto& pieces) {
    while (!pieces.empty() && pieces.front().to_m <= from.count()) pieces = pieces.subspan(1);
  };
  do {
    drop_passed(typical);
    drop_passed(measured);
    const bool is_measured = !measured.empty() && measured.front().from_m <= from.count();
    Metres end = to;
    if (!typical.empty()) end = std::min(end, Metres(typical.front().to_m));
    if (!measured.empty())
      end = std::min(end, Metres(is_measured ? measured.front().to_m : measured.front().from_m));
    if (!visit(from, end, typical.empty() ? whole : roads_[typical.front().road],
               is_measured ? measured.data() : nullptr))
      return;
    from = end;
  } while (from < to);
}

double RoadSpeeds::mean_pace(const graph::Edge& edge, Metres from, Metres to, Paces paces) const {
  double mean = 0;
  const double per_metre = 1 / (to - from).count();
  for_each_piece(
      edge, from, to, paces, [&](Metres start, Metres end, const auto& own, const auto* piece) {
        const double typical = typical_pace(edge, own, paces);
        mean += (from < to ? (end - start).count() * per_metre : 1) *
                (piece != nullptr ? measured_pace(*piece, own, typical, paces) : typical);
        return true;
      });
  return mean;
}

Metres RoadSpeeds::next_change(const graph::Edge& edge, Metres from, Metres to, Paces paces) const {
  constexpr Metres shortest{0.1};  // the ends of pieces are rounded
  if (is_uniform(edge, paces)) return to;
  Metres change;
  for_each_piece(edge, from, to, paces, [&](Metres, Metres end, const auto&, const auto*) {
    change = end;
    return end < from + shortest;
  });
  return change + shortest < to ? change : to;
}

double RoadSpeeds::fitted_share(const graph::Edge& edge, Metres from, Metres to,
                                Paces paces) const {
  if (is_uniform(edge, paces) || from == to) return road(edge).measured_share;
  double mean = 0;
  for_each_piece(
      edge, from, to, paces, [&](Metres start, Metres end, const auto& own, const auto* piece) {
        double left = 0;
        if (piece != nullptr) {
          const Fading::Decay before = fading_.after(Seconds(piece->age_s));
          const Fading::Decay since = paces.measured->steps[paces.first_step].decay;
          left = fading_.share_left({before.own * since.own, before.neighbours * since.neighbours});
        }
        mean += (end - start) / (to - from) * std::lerp(double{own.measured_share}, 1.0, left);
        return true;
      });
  return mean;
}

Spread RoadSpeeds::mean_spread(const graph::Edge& edge, Metres from, Metres to, Paces paces) const {
  MeanSpread spreads;
  for_each_piece(
      edge, from, to, paces, [&](Metres start, Metres end, const auto& own, const auto* piece) {
        const RoadPaces::Level& level = own.levels[paces.kind];
        const double typical = typical_pace(edge, own, paces);
        const double pace = piece != nullptr ? measured_pace(*piece, own, typical, paces) : typical;
        const Seconds age =
            piece != nullptr ? Seconds(piece->age_s) + paces.measured->steps[paces.first_step].age
                             : forever;
        Spread spread = level.spread;
        if (own.has_detector) {
          const auto shares = Fading::Shares::of(pace, typical, level.pace);
          spread = fading_.spread(shares * fading_.doubt(age), shares * Fading::day_doubt(age));
        } else {  // the usual spread stays, and only an excess adds to it
          const double excess = std::abs(pace - typical) / std::max(pace, typical);
          spread.trip = static_cast<float>(std::hypot(
              spread.trip,
              fading_.doubt(age) * (fading_.queue_spread + fading_.excess_spread) * excess));
        }
        spreads.add(spread, Seconds(pace * (from < to ? (end - start).count() : 1)));
        return true;
      });
  return spreads.mean();
}

}  // namespace edsger::traffic
