#include "src/traffic/measured/measured_speeds.hpp"

#include "src/traffic/measured/sites.hpp"
#include "src/traffic/pace/edge_parts.hpp"

// Measurements are cut into short pieces that do not overlap, so nothing after that can tell in
// what form they came. What a reported incident does not account for is an excess that fades.

namespace edsger::traffic {

using namespace graph;

namespace {

std::vector<MeasuredLayer::Step> steps_from(Instant start, const Fading& fading) {
  // By then a fiftieth of the neighbours' excess is left.
  const Seconds end = 4 * fading.neighbours_memory;
  std::vector<MeasuredLayer::Step> steps;
  for (Seconds time(0); time < end;) {
    // Little changes after the first hours, and every step costs each request some time.
    const Seconds length = Fading::step * std::max(1.0, std::floor(time / (9 * Fading::step)));
    steps.push_back({start + time + length, fading.after(time + (length - Fading::step) / 2),
                     time + length / 2});
    time += length;
  }
  steps.push_back({never, {}, forever});
  return steps;
}

/// Keeps the typical paces of the time that was asked for last. Most measurements are of one time.
class LastPaces {
 public:
  Paces at(const RoadSpeeds& speeds, Instant time) {
    if (std::exchange(time_, time) != time) paces_ = speeds.at(time).first;
    return paces_;
  }

 private:
  Instant time_ = never;
  Paces paces_{};
};

class LayerBuilder {
 public:
  LayerBuilder(const Model& model, const IncidentSet& incidents, const Conditions& conditions,
               Instant now)
      : model_(model),
        roads_(model.roads()),
        fading_(model.speeds().fading()),
        incidents_(incidents),
        conditions_(conditions),
        now_(now),
        least_pace_(keeps_up_with_traffic(model.dataset()) ? 0 : 1) {}

  /// They are all of one heading, in order of their starts.
  void add(std::span<const Measurement* const> along) {
    std::vector<const Measurement*>& open = open_;
    open.clear();
    for (Metres at; !along.empty() || !open.empty();) {
      if (open.empty()) at = along.front()->stretch.from;
      for (; !along.empty() && along.front()->stretch.from <= at; along = along.subspan(1))
        open.push_back(along.front());
      const Measurement& latest = *std::ranges::max(open, {}, [](const Measurement* one) {
        return std::pair(one->time, 0_m - one->stretch.length());
      });
      const Metres end = along.empty() ? latest.stretch.to
                                       : std::min(latest.stretch.to, along.front()->stretch.from);
      cut(latest, at, end);
      at = end;
      std::erase_if(open, [&](const Measurement* one) { return one->stretch.to <= at; });
    }
  }

  std::shared_ptr<const MeasuredSpeeds> finish() {
    if (drafts_.empty()) return nullptr;
    const std::vector<Surroundings> around = surroundings();
    const Instant latest = std::ranges::max(drafts_, {}, &Draft::time).time;
    const Instant start(Seconds(std::floor(latest.time_since_epoch().count())));
    auto layer = std::make_shared<MeasuredLayer>();
    layer->headings = SparseIndex(2 * roads_.links.size());
    layer->steps = steps_from(start, fading_);
    layer->pieces.values.reserve(drafts_.size());
    for (std::size_t i = 0; i < drafts_.size(); ++i) {
      const Draft& draft = drafts_[i];
      const Seconds age = Fading::step * std::floor((latest - draft.time) / Fading::step);
      Excess excess =
          Excess::of(draft.measured, draft.typical, around[i], fading_, fading_.after(age));
      // Under an incident, the incident says how long the queue lasts.
      excess.of_free *= draft.unexplained;
      excess.of_queue *= draft.unexplained;
      layer->pieces.values.push_back(
          {draft.from_m, draft.to_m, excess, static_cast<float>(age.count())});
      layer->lowest_pace = std::min<double>(layer->lowest_pace, excess.lowest_pace);
      if (i + 1 < drafts_.size() && drafts_[i + 1].heading == draft.heading) continue;
      layer->headings.append(draft.heading.index());
      layer->listed.push_back(draft.heading);
      layer->pieces.end_list();
    }
    drafts_ = std::vector<Draft>();  // before a customization takes its own memory
    return std::make_shared<const MeasuredSpeeds>(model_, std::move(layer));
  }

 private:
  struct Draft {
    float ratio() const { return std::log(measured / typical); }

    Instant time;
    Heading heading;
    float from_m;
    float to_m;
    float measured;  // both are paces, without the factor of the period
    float typical;
    float unexplained;  // the share of the excess that no incident accounts for
    float trend;
  };

  void cut(const Measurement& measurement, Metres from, Metres to) {
    constexpr Metres longest = 500_m;  // well below the reach of the neighbours
    const Edge& edge = roads_.edges[roads_.edge_of(measurement.stretch.heading)];
    const Covers covers = incidents_.on(edge.heading);
    const EarlierSpeeds& earlier = measurement.earlier;
    const Paces paces = paces_then_.at(model_.speeds(), measurement.time);
    const Paces before =
        paces_before_.at(model_.speeds(), measurement.time - Seconds(earlier.lag_s));
    for_each_part(roads_, edge, covers, from, to, [&](const Part& part) {
      // The chain of a section that is known to be disrupted says how slow it is.
      if (part.section.valid() && conditions_.state_of(part.section) != 0) return true;
      for (Metres start = part.from, end; start < part.to; start = end) {
        end = model_.speeds().next_change(edge, start, std::min(part.to, start + longest), paces);
        Draft draft = draft_of(edge, part, start, end, measurement.speed, paces);
        draft.time = measurement.time;
        if (earlier.weight > 0 && earlier.speed() > 0_kmh) {
          const Draft old = draft_of(edge, part, start, end, earlier.speed(), before);
          draft.trend = earlier.weight * (draft.ratio() - old.ratio());
        }
        drafts_.push_back(draft);
      }
      return true;
    });
  }

  /// Without its time and its trend.
  Draft draft_of(const Edge& edge, const Part& part, Metres from, Metres to, Speed speed,
                 Paces paces) const {
    const double period_factor = RoadSpeeds::period_factor(edge, paces);
    const Speed free_flow = edge.length() / Seconds(std::max(edge.free_flow, Milliseconds(1)));
    const double measured = std::max(free_flow / speed, least_pace_) * period_factor;
    const double typical = model_.speeds().own_pace(edge, from, to, paces);
    const Seconds unit = 1_m / free_flow / period_factor;  // a metre at a pace of 1
    double left = measured;
    double unexplained = 1;
    for (const auto& entry : incidents_.on(edge.heading)) {
      if (!part.under(*entry.cover) || !shows_in_measurements(entry, now_)) continue;
      left =
          std::min(left, time_without(*entry.cover, 1_m, unit * typical, unit * measured) / unit);
      unexplained = measured > typical ? (left - typical) / (measured - typical) : 0;
    }
    return {.heading = edge.heading,
            .from_m = static_cast<float>(from.count()),
            .to_m = static_cast<float>(to.count()),
            .measured = static_cast<float>(left),
            .typical = static_cast<float>(typical),
            .unexplained = static_cast<float>(unexplained)};
  }

  std::vector<ChainLink> link_drafts() const {
    std::vector<Stretch> stretches;
    stretches.reserve(drafts_.size());
    for (const Draft& draft : drafts_)
      stretches.push_back({draft.heading, Metres(draft.from_m), Metres(draft.to_m)});
    return link_stretches(roads_, stretches);
  }

  std::vector<Surroundings> surroundings() const {
    const Neighbours neighbours(link_drafts(), fading_);
    std::vector<Deviation> deviations;
    deviations.reserve(drafts_.size());
    for (const Draft& draft : drafts_) deviations.push_back({draft.ratio(), draft.trend});
    return neighbours.around(deviations);
  }

  const Model& model_;
  const RoadGraph& roads_;
  const Fading& fading_;
  const IncidentSet& incidents_;
  const Conditions& conditions_;
  Instant now_;
  double least_pace_;

  std::vector<const Measurement*> open_;
  std::vector<Draft> drafts_;  // by heading, and then in driving order

  LastPaces paces_then_;
  LastPaces paces_before_;
};

}  // namespace

Instant counts_until(const Model& model, const Measurement& one) {
  // A state is taken for that of now, so it cannot be much older.
  constexpr Seconds shelf_life_of_a_state = 2 * Fading::step;
  const RoadGraph& roads = model.roads();
  const auto& [heading, from, to] = one.stretch;
  const bool is_sound = one.time < never && (one.state || one.speed > 0_kmh) &&
                        heading.link().index() < roads.links.size() &&
                        roads.edge_of(heading).valid() && 0_m <= from && from < to &&
                        to <= roads.length(heading.link()) + Metres(0.05);
  if (!is_sound) return Instant(-forever);
  return one.time + (one.state ? shelf_life_of_a_state : model.speeds().fading().max_age);
}

std::shared_ptr<const MeasuredSpeeds> MeasuredSpeeds::lay(const Model& model,
                                                          std::span<const Measurement> measurements,
                                                          const IncidentSet& incidents,
                                                          const Conditions& conditions,
                                                          Instant now) {
  std::vector<const Measurement*> sorted;
  for (const Measurement& one : measurements) {
    if (!one.state && now < counts_until(model, one)) sorted.push_back(&one);
  }
  std::ranges::stable_sort(sorted, {}, [](const Measurement* one) {
    return std::pair(one->stretch.heading, one->stretch.from);
  });

  LayerBuilder builder(model, incidents, conditions, now);
  for (auto first = sorted.begin(), last = first; first != sorted.end(); first = last) {
    while (last != sorted.end() && (*last)->stretch.heading == (*first)->stretch.heading) ++last;
    builder.add({first, last});
  }
  return builder.finish();
}

MeasuredSpeeds::MeasuredSpeeds(const Model& model, std::shared_ptr<const MeasuredLayer> laid)
    : layer(std::move(laid)), metrics(model.dataset(), model.speeds(), layer) {}

bool MeasuredSpeeds::explained_by(const Incident& incident, Instant now) const {
  return std::ranges::any_of(incident.covers, [&](const Cover& cover) {
    return std::ranges::any_of(layer->on(cover.stretch.heading),
                               [&](const MeasuredLayer::Piece& piece) {
                                 return Metres(piece.from_m) < cover.stretch.to &&
                                        cover.stretch.from < Metres(piece.to_m) &&
                                        shows_in_measurements({&incident, &cover}, now);
                               });
  });
}

}  // namespace edsger::traffic
