#include "src/routing/evaluate/course.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::routing {
namespace {

/// No trip takes more than this many times as long as is usual, and this much longer for queues.
constexpr double slowest_share = 4;
constexpr double longest_queues = 6 * 3600;

}  // namespace

void Course::lay_out(const traffic::Model& model, const traffic::Conditions& conditions,
                     const RouteSteps& route, const Query& query, traffic::SpeedTimeline& speeds,
                     double pace) {
  model_ = &model;
  conditions_ = &conditions;
  speeds_ = &speeds;
  last_section_ = {};
  last_spread_ = {};
  query_ = &query;
  stays_vary_ = std::ranges::any_of(
      query.stops, [](const Stop& stop) { return stop.service_stddev > Seconds(0); });
  rough_end = departure_ = query.departs_in.count();
  pieces.clear();
  layers.clear();
  stages.clear();
  passages.clear();
  encounters.clear();
  arrival_layers_.clear();
  encounter_of_.clear();
  layered_incidents_ = 0;
  latest_ = departure_;
  fitted_share = 0;
  double driving = 0;
  for (std::size_t leg = 0; leg < route.leg_count(); ++leg) {
    cancellation_point();
    const Stop stop = stop_of(query.stops, leg);
    rough_end += stop.stay(query_->now + Seconds(rough_end)).count();
    latest_ += slowest_share * (stop.service + stop.service_stddev).count();
    begin_stage();
    for (const RouteStep& step : route.of_leg(leg)) {
      const Seconds wait = std::min(step.pause, step.drive->wait);
      add_pause((step.pause - wait + step.delay).count());
      if (wait > Seconds(0)) {
        begin_stage();
        stages.back().wait = wait.count();
        stages.back().rough_start = rough_end += wait.count();
      }
      add_step(step);
      const double time = pieces.back().rough + step.delay.count();
      driving += time;
      fitted_share +=
          time * model.speeds().fitted_share(*step.edge, step.part.from, step.part.to,
                                             speeds.at(Seconds(rough_end - time)).paces);
    }
    if (const Seconds delay = route.terminal_delays[leg]; delay > Seconds(0)) {
      // No incident bears on setting off and stopping, so they get a piece with no length.
      if (stages.back().first_layer < layers.size()) begin_stage();
      add_pause(delay.count());
    }
    stages.back().ends_leg = true;
  }
  if (driving > 0) fitted_share /= driving;
  for (Passage& passage : passages) {
    passage.middle_piece = passage.first_piece;
    for (double left = passage.rough / 2; left > pieces[passage.middle_piece].rough;)
      left -= pieces[passage.middle_piece++].rough;
  }
  spread = {};
  for (const Stage& stage : stages) spread += stage.spread;
  for (const std::size_t layer : arrival_layers_) {
    if (layer < layers.size()) layers[layer].arrives = true;
  }
  assign_slots();
  find_blurs();
  rows.pace = pace;
}

void Course::begin_stage() {
  stages.push_back({pieces.size(), pieces.size(), layers.size(), layers.size(), 0, rough_end});
  stage_incidents_.clear();
}

void Course::add_pause(double pause) {
  if (pause == 0) return;
  Stage& stage = stages.back();
  if (stage.first_piece == stage.end_piece) {
    pieces.emplace_back();
    ++stage.end_piece;
  }
  pieces.back().pause += pause;
  stage.spread.add(last_spread_, Seconds(pause));
  rough_end += pause;
}

void Course::add_step(const RouteStep& step) {
  const Part& part = step.part;
  const auto [start, end, paces] = speeds_->at(Seconds(rough_end));
  Piece piece{&step, 0,
              part.free_flow.count() * model_->speeds().pace(*step.edge, part.from, part.to, paces),
              model_->speeds().spread(*step.edge, part.from, part.to, paces), end.count()};
  note_incidents(step, piece.rough);
  if (!continues_stage(step, piece.rough) || varies_otherwise(piece)) {
    if (stages.back().first_piece < pieces.size()) begin_stage();
    add_layers(step);
  }
  if (query_->assessed && part.section.valid() &&
      model_->sections().chain(part.section) != nullptr) {
    if (passages.empty() || passages.back().section != part.section ||
        passages.back().end_piece != pieces.size()) {
      passages.push_back({part.section, pieces.size(), pieces.size(), rough_end, 0});
    }
    ++passages.back().end_piece;
    passages.back().rough += piece.rough;
    piece.passage = passages.size() - 1;
  }
  last_section_ = part.section;
  last_spread_ = piece.spread;
  pieces.push_back(piece);
  ++stages.back().end_piece;
  stages.back().spread.add(last_spread_, Seconds(piece.rough));
  rough_end += piece.rough;
}

/// Lists a step's incidents as encounters, and moves `latest_` past them. A nightly closure is an
/// incident for each night of a month, of which a trip can meet only one or two.
void Course::note_incidents(const RouteStep& step, double rough) {
  constexpr double longest_life = 20;  // in mean lives
  latest_ =
      std::max(latest_, rough_end) + slowest_share * (rough + (step.pause + step.delay).count());
  double slowed = 0;
  step.for_each_cover([&](const traffic::IncidentSet::Entry& entry) {
    if (encounter_of_.try_emplace(entry.incident, encounters.size()).second) {
      encounters.push_back({entry.incident});
      arrival_layers_.push_back(SIZE_MAX);
    }
    if (!entry.cover->closed())
      slowed =
          std::max(slowed, time_under(*entry.cover, step.part.length(), Seconds(rough)).count());
  });
  latest_ += slowest_share * slowed;
  // One wait may last until another closure begins.
  for (double before = -infinity; !step.covers.empty() && before < latest_;) {
    before = latest_;
    step.for_each_cover([&](const traffic::IncidentSet::Entry& entry) {
      if (!entry.cover->closed() || !may_meet(*entry.incident)) return;
      const traffic::Lifetime& life = entry.incident->lifetime;
      const Instant cleared =
          life.clearance ? life.confirmed + Seconds(longest_life * life.clearance->mean()) : never;
      latest_ = std::max(latest_, (std::min(life.end, cleared) - query_->now).count());
    });
  }
}

bool Course::may_meet(const traffic::Incident& incident) const {
  const traffic::Lifetime& life = incident.lifetime;
  const Instant departure = query_->now + Seconds(departure_);
  return life.start > departure ? (life.start - query_->now).count() <= latest_ + longest_queues
                                : life.probability(departure) >= 1e-7;
}

/// A stage has one spread. At detectors, that of a queue may be many times that of the road before.
bool Course::varies_otherwise(const Piece& piece) const {
  constexpr double alike = 1.5;
  const traffic::Spread so_far = stages.back().spread.mean();
  return piece.spread.tail > 0 && so_far.tail > 0 && piece.step->part.length() > 0_m &&
         (piece.spread.trip > alike * so_far.trip || so_far.trip > alike * piece.spread.trip);
}

/// A stage with incidents is driven as if it were the same all along, so it must nearly be.
bool Course::continues_stage(const RouteStep& step, double rough) {
  constexpr double short_time = 20;   // within which it hardly matters where the time is lost
  constexpr double same_loss = 0.15;  // of the speed
  constexpr double longest_timed = 60;
  const Stage& stage = stages.back();
  const double so_far = rough_end - stage.rough_start;
  if (step.part.length() == 0_m) return true;
  // A section that is known to be disrupted has stages of its own, so that its delay comes in turn.
  const auto is_disrupted = [&](graph::SectionId id) {
    return id.valid() && conditions_->state_of(id) != 0;
  };
  if (step.part.section != last_section_ &&
      (is_disrupted(step.part.section) || is_disrupted(last_section_)))
    return false;

  std::size_t count = 0;
  bool same = true;
  double loss = 0;
  step.for_each_cover([&](const traffic::IncidentSet::Entry& entry) {
    if (!may_meet(*entry.incident)) return;
    ++count;
    const auto layer = std::ranges::find(layers_of(stage), entry.incident, &Layer::incident);
    same = same && std::ranges::count(stage_incidents_, entry.incident) > 0 &&
           (layer == layers_of(stage).end() || layer->spillback == entry.cover->spillback);
    loss = std::max(
        loss, 1 - rough / time_under(*entry.cover, step.part.length(), Seconds(rough)).count());
  });
  if (count == 0) {
    // The global state changes once in a stage at most, so a stage is short beside the trip.
    return stage_incidents_.empty() && so_far < std::max(300.0, (rough_end - departure_) / 4);
  }
  const bool continues = same && count == stage_incidents_.size() &&
                         (so_far < short_time || std::abs(loss - stage_loss_) < same_loss) &&
                         !(stage.timed && so_far > longest_timed);
  if (!continues) stage_loss_ = loss;
  return continues;
}

void Course::add_layers(const RouteStep& step) {
  step.for_each_cover([&](const traffic::IncidentSet::Entry& entry) {
    const auto& [incident, cover] = entry;
    if (!may_meet(*incident)) return;
    const traffic::Lifetime& life = incident->lifetime;
    stage_incidents_.push_back(incident);
    Layer layer{incident, cover->closed(), cover->spillback, (life.start - query_->now).count(),
                (life.end - query_->now).count()};
    layer.encounter = encounter_of_.at(incident);
    std::size_t& arrival = arrival_layers_[layer.encounter];
    if (arrival == SIZE_MAX) ++layered_incidents_;
    if (arrival == SIZE_MAX || (layers[arrival].spillback && !layer.spillback))
      arrival = layers.size();

    layer.rough_chance = life.probability(query_->now + Seconds(rough_end));
    if (life.clearance) {
      const double age = std::max(0.0, rough_end - (life.confirmed - query_->now).count());
      const double moment = life.clearance->mean() / 8;
      const double later = life.clearance->survival(age + moment);
      layer.hazard = later > 0 ? std::log(life.clearance->survival(age) / later) / moment : 0;
    }
    stages.back().timed = stages.back().timed || layer.start > departure_ || life.end < never;
    layers.push_back(layer);
    ++stages.back().end_layer;
  });
}

/// Where the slots run out, the incident that is needed last is forgotten (Belady's rule). An
/// incident that finds no slot at all lies under many slower ones, and is left out.
void Course::assign_slots() {
  std::vector<std::size_t> next_use(layers.size());
  std::vector<std::size_t> upcoming(encounters.size(), SIZE_MAX);
  for (std::size_t i = layers.size(); i-- > 0;)
    next_use[i] = std::exchange(upcoming[layers[i].encounter], i);

  std::array<std::size_t, Cell::memory_slots> slots{};  // where each is needed next, in `layers`
  slots.fill(SIZE_MAX);
  memory_slots = 0;
  for (const Stage& stage : stages) {
    for (std::size_t i = stage.first_layer; i < stage.end_layer; ++i) {
      Layer& layer = layers[i];
      if (!layer.lifetime().is_random()) continue;
      auto* slot = std::ranges::find(slots, i);
      layer.fresh = slot == slots.end();
      if (layer.fresh) slot = std::ranges::max_element(slots);
      if (layer.fresh && *slot < stage.end_layer) {
        layer.start = layer.end = -infinity;
        layer.fresh = false;
        continue;
      }
      *slot = i;
      layer.slot = static_cast<std::uint8_t>(slot - slots.begin());
      memory_slots = std::max<std::size_t>(memory_slots, *layer.slot + 1);
    }
    for (std::size_t& at : slots) at = at < stage.end_layer ? next_use[at] : at;
  }
}

void Course::find_blurs() {
  const std::span stops = query_->stops;
  // At detectors the speeds change quickly, so a trip that is minutes late meets other ones.
  constexpr double late_s = 60;
  const bool is_smooth =
      (spread.tail_s == 0 || spread.trip_s < late_s) &&
      std::ranges::none_of(stops, &Stop::has_window) &&
      std::ranges::none_of(stages, &Stage::timed) &&
      ((is_crowded() && stops.empty()) || std::ranges::none_of(layers, &Layer::closed));
  rows = is_smooth || spread.trip_s == 0 || !query_->assessed ? one_row : seven_rows;
  if (stops.size() > 2 && std::ranges::any_of(stops.subspan(1, stops.size() - 2), &Stop::halts))
    rows = rows.shared_in_part(model_->speeds().shared_by_legs());
  const Blur none{1 / rows.deviation_within};
  Blur ahead = none;
  for (std::size_t i = stages.size(); i-- > 0;) {
    Stage& stage = stages[i];
    if (stage.ends_leg && !stops.empty()) ahead = none;
    stage.blur = ahead;
    ahead.trip_deviation += stage.spread.trip_s;
    ahead.local_variance +=
        traffic::local_cumulants(stage.spread.mean().local_s, stage.spread.weight_s).first;
    if (stage.timed) ahead = none;
  }
}

}  // namespace edsger::routing
