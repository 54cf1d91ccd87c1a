// Plans a trip, reports an accident halfway along it, and plans again.

#include <cstdio>

#include <edsger/base/time.hpp>
#include <edsger/routing/router.hpp>
#include <edsger/traffic/live_state.hpp>

using namespace edsger;

namespace {

graph::Coordinate point(const char* text) {
  if (const auto parsed = graph::Coordinate::parse(text)) return *parsed;
  throw Error(std::string(text) + " is not LON,LAT");
}

void print(const char* label, const routing::Route& route) {
  std::printf("%s: %.1f km, %.0f min expected, within %.0f min 19 times in 20\n", label,
              route.distance().count() / 1000, route.duration().count() / 60,
              route.outlook.travel_time.quantile(0.95).count() / 60);
}

void plan(const char* path, const char* from, const char* to) {
  const graph::Dataset dataset(path);
  const traffic::Model model(dataset, traffic::Profile::load("default"));
  traffic::LiveState traffic(model);
  routing::Router router;  // one for each thread

  const routing::Query query{.locations = {{point(from)}, {point(to)}}, .now = Clock().now()};
  // A route points into its snapshot, so hold that for as long as the route.
  const auto before = traffic.snapshot();
  const routing::Route clear = router.route(model, *before, query);
  print("Clear roads", clear);

  const std::vector<graph::Coordinate> line = clear.shape(dataset.roads());
  const std::size_t half = (line.size() - 1) / 2;
  const traffic::IncidentReport accident{.id = "example",
                                         .kind = traffic::IncidentKind::accident,
                                         .place = std::vector{line.at(half), line.at(half + 1)},
                                         .mean_remaining = std::chrono::minutes(40)};
  const std::vector<traffic::Skipped> skipped = traffic.report({accident}, query.now);
  if (!skipped.empty()) throw Error(skipped.front().reason);
  const auto after = traffic.snapshot();
  print("With an accident", router.route(model, *after, query));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) {
    std::fputs("Usage: plan DATASET LON,LAT LON,LAT\n", stderr);
    return 2;
  }
  try {
    plan(argv[1], argv[2], argv[3]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "plan: %s\n", error.what());
    return 1;
  }
}
