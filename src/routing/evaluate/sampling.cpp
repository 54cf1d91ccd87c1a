#include "src/routing/evaluate/sampling.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::routing {
namespace {

using traffic::Simulator;

Arrival arrival_of(std::vector<Instant>& times, Instant departure, const Stop& stop) {
  constexpr std::size_t most_points = 2048;
  std::ranges::sort(times);
  const auto count = static_cast<double>(times.size());
  Arrival arrival{.on_time = 0};
  std::vector<TravelTime::Point> points;
  for (std::size_t seen = 0; const Instant time : times) {
    const Seconds taken = time - departure;
    if (seen++ % (times.size() / most_points + 1) == 0 &&
        (points.empty() || taken > points.back().time))
      points.push_back({taken, 0});
    points.back().probability = static_cast<double>(seen) / count;
    arrival.mean += taken / count;
    if (time < stop.opens) arrival.wait += (stop.opens - time) / count;
    if (time <= stop.closes) arrival.on_time = points.back().probability;
  }
  arrival.time = TravelTime(std::move(points));
  return arrival;
}

}  // namespace

traffic::Vehicle vehicle_at(const Simulator& simulator, const Drive& first, Instant time) {
  const graph::RoadGraph& roads = simulator.model().roads();
  return {time, starts_inside_closure(roads, simulator.incidents(), roads.edges[first.edge].heading,
                                      first.from)};
}

void advance(Simulator& simulator, traffic::Vehicle& vehicle, const Drive& drive) {
  simulator.turn(vehicle, drive.edge, drive.turn - drive.wait);
  vehicle.time += drive.wait;
  simulator.drive(vehicle, simulator.model().roads().edges[drive.edge], drive.from, drive.to);
}

std::vector<Instant> arrival_times(Simulator& simulator, traffic::Vehicle vehicle,
                                   std::span<const Leg> legs, std::span<const Stop> stops) {
  std::vector<Instant> times;
  for (const Leg& leg : legs) {
    if (const Stop stop = stop_of(stops, times.size());
        stop.halts() || stop.service_stddev > Seconds(0)) {
      vehicle.time = std::max(vehicle.time, stop.opens);
      simulator.halt(vehicle, stop.service, stop.service_stddev);
    }
    for (const Drive& drive : leg.drives) {
      if (&drive == leg.drives.data()) {
        vehicle.leaving_closure = vehicle_at(simulator, drive, vehicle.time).leaving_closure;
        if (vehicle.edge.valid()) vehicle.edge = drive.edge;  // a leg begins with no turn
      }
      advance(simulator, vehicle, drive);
    }
    if (&leg == &legs.back() || stop_of(stops, times.size() + 1).halts()) simulator.park(vehicle);
    times.push_back(vehicle.time);
  }
  return times;
}

void sample_arrivals(const traffic::Model& model, const traffic::Snapshot& snapshot,
                     const Query& query, traffic::PathKind path, UnderWay under_way,
                     std::span<const Leg> legs, Outlook& outlook) {
  // The standard errors are a quarter of the bounds on the distribution function and on the mean.
  constexpr std::size_t fewest = 12'288;
  constexpr double mean_error = 0.00125;
  constexpr std::size_t most_drives = 6'000'000;  // in all samples, which bounds the work
  std::vector<std::shared_ptr<const traffic::Incident>> met;
  for (const Encounter& each : outlook.encounters)
    met.emplace_back(snapshot.incidents, each.incident);
  const Instant departure = query.now + query.departs_in;
  // By then the chains have forgotten their present states.
  const auto outset =
      query.departs_in > std::chrono::hours(12)
          ? traffic::Outset::long_after(model, departure - stop_of(query.stops, 0).service_stddev,
                                        snapshot.conditions)
          : traffic::Outset::given(model, query.now, snapshot.conditions);
  Simulator simulator(outset, std::make_shared<traffic::IncidentSet>(model.roads(), std::move(met)),
                      snapshot.measured);
  std::vector<std::vector<Instant>> by_leg(legs.size());
  double count = 0;
  double on_time = 0;
  double sum = 0;
  double squares = 0;
  for (std::size_t drives = 0; drives < most_drives || count < 256;) {
    cancellation_point();
    simulator.redraw(markov::Random(0).branch(by_leg.back().size()));
    const auto times = arrival_times(
        simulator,
        {.time = departure, .path = path, .has_set_off = under_way.moving, .pace = under_way.pace},
        legs, query.stops);
    bool missed = false;
    for (std::size_t leg = 0; leg < legs.size(); ++leg) {
      by_leg[leg].push_back(times[leg]);
      missed = missed || times[leg] > stop_of(query.stops, leg + 1).closes;
      drives += legs[leg].drives.size();
    }
    on_time += missed ? 0 : 1;
    sum += (times.back() - departure).count();
    squares += std::pow((times.back() - departure).count(), 2);
    if (++count >= fewest && !(squares / (sum * sum) - 1 / count > mean_error * mean_error)) break;
  }
  outlook.all_on_time = on_time / count;
  for (std::size_t leg = 0; leg < legs.size(); ++leg)
    outlook.arrivals[leg] = arrival_of(by_leg[leg], departure, stop_of(query.stops, leg + 1));
}

}  // namespace edsger::routing
