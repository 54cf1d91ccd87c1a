#include "src/routing/search/lower_bounds.hpp"

#include "src/traffic/bounds/carried_bounds.hpp"

namespace edsger::routing {

SearchContext SearchContext::of(const traffic::Model& model, const traffic::Snapshot& snapshot,
                                const Query& query) {
  if (query.algorithm == Algorithm::free_flow) return {model, *snapshot.incidents, {}, query};
  SearchContext context{model, *snapshot.incidents, snapshot.bounds, query,
                        snapshot.measured.get()};
  if (const auto& carried = snapshot.carried_bounds; carried && carried->hold_in(snapshot)) {
    context.bounds = carried->bounds;
    context.discount = carried->discount;
  }
  return context;
}

double SearchContext::within_bounds(double earliest, double deadline) const {
  constexpr Seconds last_knot(graph::Surcharge::horizon / 1000 - 1);
  if (deadline == infinity) return deadline;
  for (const traffic::Bound& bound : bounds) {
    if (bound.until - bound.from < last_knot && &bound != &bounds.back()) continue;
    const double end = (bound.until - query.now).count() - 1;
    if (end > earliest) return std::min(deadline, end);
  }
  return deadline;
}

LowerBounds LowerBounds::choose(const SearchContext& context, Seconds deadline) {
  // A bound knows the incidents, which is worth more than speeds that fit this much better.
  constexpr std::chrono::minutes recent(30);
  const Query& query = context.query;
  const traffic::BaseMetrics& metrics = context.metrics();
  const Instant start = earliest_pricing(query);
  const Instant end = query.now + deadline;
  const auto bound = std::ranges::find_if(context.bounds, [&](const traffic::Bound& each) {
    return each.customization && each.from <= start && end <= each.until &&
           (context.discount || metrics.shares_measurements(*each.customization->base));
  });
  const bool has_bound = bound != context.bounds.end();
  const bool vary = query.algorithm != Algorithm::free_flow && metrics.vary();
  const bool restricts = query.excluded != 0 || query.avoided || query.vehicle ||
                         (query.may_use && !context.bars_little);

  if (vary && !(has_bound && start <= bound->from + recent)) {
    const Instant until = start + metrics.span(end - start);
    auto base = metrics.find(start, until);
    if (base && !(has_bound && base == bound->customization->base)) {
      return {.base = std::move(base), .until = until - query.now, .fit = !restricts};
    }
  }
  if (!has_bound)
    return {.base = vary ? metrics.floor() : metrics.free_flow(),
            .loose = vary,
            .fit = !vary && !restricts};
  Instant until = bound->until;
  for (const traffic::Bound& each : context.bounds) {
    if (each.customization == bound->customization) until = std::max(until, each.until);
  }
  const auto& [base, fading] = *bound->customization;
  return {base,
          &fading,
          bound->from - query.now,
          until - query.now,
          false,
          !restricts,
          context.discount.value_or(Seconds(0))};
}

}  // namespace edsger::routing
