#include "src/routing/table/slot_prices.hpp"

namespace edsger::routing {

using namespace graph;

SlotPrices::SlotPrices(const Task& task)
    : task_(task), model_(task.context.model), moves_(task.context.moves()) {
  constexpr std::size_t most_slots = 96;
  constexpr Seconds longest_with_queues = std::chrono::minutes(15);
  const Query& query = task.context.query;
  if (query.algorithm != Algorithm::edsger_star) {  // the other rules hold all speeds fixed
    slots_.push_back({query.departs_in, forever, {}});
    return;
  }
  for (Seconds start = query.departs_in; start < forever && slots_.size() < most_slots;
       start = slots_.back().end) {
    const traffic::SpeedTimeline::Spell spell = task.pricing.speeds.at(start);
    slots_.push_back({start, spell.end, spell.paces});
    if (task.exact || model_.profile().chains.empty()) continue;
    const Seconds rates_change = task.pricing.forecast.timeline().at(start + Seconds(1)).end;
    slots_.back().end = std::min({spell.end, start + longest_with_queues, rates_change});
  }
  queues_of_.resize(slots_.size());
}

bool SlotPrices::is_plain(EdgeId id) const {
  const Query& query = task_.context.query;
  const Edge& edge = model_.roads().edges[id];
  if (moves_.has_timetable(id) || !moves_.may_use(id) ||
      (query.avoided && query.avoided->contains(edge.heading.link()))) {
    return false;
  }
  return query.algorithm == Algorithm::free_flow ||
         (task_.context.incidents.on(edge.heading).empty() &&
          (!task_.exact || query.algorithm == Algorithm::live || !edge.section.valid() ||
           model_.profile().chains.empty()));
}

/// The hour slows all routes much alike, so a table with a budget does not search for that. A
/// measured excess is on some roads and not on others.
std::optional<Seconds> SlotPrices::without_drift(const Edge& edge, Metres from, Metres to) const {
  const traffic::LeastPaces* least = task_.least;
  if (least == nullptr || (least->measured && !least->measured->on(edge.heading).empty()))
    return std::nullopt;
  return free_flow_time(edge, to - from) * model_.speeds().pace(edge, from, to, *least);
}

bool SlotPrices::add(const TurnDrive& drive, std::size_t first_slot, std::span<SlotSum> sums) {
  if (!is_plain(drive.turn.to)) return false;
  const SearchContext& context = task_.context;
  const Edge& edge = model_.roads().edges[drive.turn.to];
  const Seconds turn = drive.turn.time() + context.turn_delay(drive.from, drive.turn.to);
  if (context.query.algorithm != Algorithm::edsger_star) {
    Label label;
    with_rule(model_, task_.snapshot, context.query, task_.pricing,
              [&](auto rule) { rule.drive(label, edge, 0_m, drive.to); });
    sums.front().time += turn + label.time;
    if (context.query.algorithm == Algorithm::live)
      sums.front().tally.drift_s += rounding_of_a_turn_s;
    return true;
  }

  const traffic::RoadSpeeds& speeds = model_.speeds();
  const Seconds free_flow = free_flow_time(edge, drive.to);
  const std::optional<Seconds> least = without_drift(edge, 0_m, drive.to);
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const traffic::Paces& paces = slots_[first_slot + i].paces;
    const Seconds usual = free_flow * speeds.pace(edge, 0_m, drive.to, paces);
    const traffic::Spread spread = speeds.spread(edge, 0_m, drive.to, paces);
    sums[i].time += turn + usual;
    sums[i].tally.spread.add(spread, turn + usual);
    if (least) sums[i].tally.drift_s += static_cast<float>((usual - *least).count());
  }
  if (!edge.section.valid()) return true;
  for_each_part(model_.roads(), edge, Covers(), 0_m, drive.to, [&](const Part& part) {
    if (model_.sections().chain(part.section) != nullptr) add_queues(edge, part, first_slot, sums);
    return true;
  });
  return true;
}

void SlotPrices::add_queues(const Edge& edge, const Part& part, std::size_t first_slot,
                            std::span<SlotSum> sums) {
  const std::span slots = std::span(slots_).subspan(first_slot, sums.size());
  Id<Queues> id = queues_of_[first_slot].find(part.section.index());
  if (!id.valid()) {
    id = Id<Queues>(queues_.size());
    queues_of_[first_slot].set(part.section.index(), id);
    list_queues(part.section, slots);
  }
  for (std::size_t i = 0; i < sums.size(); ++i, id = id.next()) {
    const auto metres = static_cast<float>(
        part.length().count() * model_.speeds().pace(edge, part.from, part.to, slots[i].paces));
    const Queues& queues = queues_[id];
    sums[i].time += Seconds(metres * queues.delay_s);
    sums[i].growth += metres * queues.growth;
    sums[i].tally.queues += queues.delays * metres;
  }
}

/// Forecasts are the dearest part of a sum, so every other one is left out where little changes.
std::vector<traffic::DelayCurve> SlotPrices::delays_between(SectionId id,
                                                            std::span<const Slot> slots) const {
  constexpr float little = 0.004F;  // of the section's time
  traffic::Forecast& forecast = task_.pricing.forecast;
  const auto after = [&](const Slot& slot) {
    return forecast.delay_on_entering(id, slot.end < forever ? slot.end : slot.start);
  };
  std::vector<traffic::DelayCurve> curves(slots.size() + 1);
  curves[0] = forecast.delay_on_entering(id, slots.front().start);
  for (std::size_t i = 2; i < curves.size(); i += 2) {
    curves[i] = after(slots[i - 1]);
    const auto& before = curves[i - 2].knots;
    if (std::abs(curves[i].knots.back() - before.back()) >
        little * model_.roads().sections[id].free_flow_s) {
      curves[i - 1] = after(slots[i - 2]);
      continue;
    }
    const Slot& first = slots[i - 2];
    const auto share =
        static_cast<float>((first.end - first.start) / (slots[i - 1].end - first.start));
    for (std::size_t knot = 0; knot < before.size(); ++knot)
      curves[i - 1].knots[knot] = before[knot] + share * (curves[i].knots[knot] - before[knot]);
  }
  if (slots.size() % 2 == 1) curves.back() = after(slots.back());
  return curves;
}

void SlotPrices::list_queues(SectionId id, std::span<const Slot> slots) {
  constexpr float largest_error = 0.004F;  // of the section's time
  const Section& section = model_.roads().sections[id];
  const auto unevenness = [](const traffic::DelayCurve& curve) {
    float most = 0;
    for (std::size_t i = 0; i < traffic::DelayCurve::steps; ++i) {
      const float share = static_cast<float>(i) / traffic::DelayCurve::steps;
      most = std::max(most, std::abs(curve.knots[i] - share * curve.knots.back()));
    }
    return most;
  };
  const std::vector<traffic::DelayCurve> curves = delays_between(id, slots);
  for (std::size_t i = 0; i < slots.size(); ++i) {
    const Slot& slot = slots[i];
    const traffic::DelayCurve& early = curves[i];
    const traffic::DelayCurve& late = curves[i + 1];
    const float gain = late.knots.back() - early.knots.back();
    // A law that settles within a slot leaves its chord by about an eighth of the gain.
    const float error = std::abs(gain) / 8 + std::max(unevenness(early), unevenness(late));
    const float per_metre = 1 / section.length_m;
    const RandomDelays delays =
        queues_on(model_, task_.pricing.forecast.phase_at(slot.start).state, id,
                  Seconds(section.free_flow_s), Seconds(early.knots.back() + gain / 2));
    queues_.push_back(
        {error <= largest_error * section.free_flow_s ? early.knots.back() * per_metre : HUGE_VALF,
         gain * per_metre / static_cast<float>((slot.end - slot.start).count()),
         delays * per_metre});
  }
}

}  // namespace edsger::routing
