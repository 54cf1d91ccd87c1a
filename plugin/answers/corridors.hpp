#pragma once

#include <optional>

#include "edsger/routing/distribution/advice.hpp"
#include "plugin/service.hpp"

// What the services that use corridors share.

namespace edsger::plugin {

/// This thread's.
routing::CorridorRouter& corridor_router();

/// From the options `paths` and `detours`.
routing::CorridorOptions take_corridor_options(Options& options);

/// Writes a corridor's size, as members of an open object.
void write_corridor_size(JsonWriter& json, const traffic::Model& model,
                         const routing::Corridor& corridor);

/// The options `corridor` and `alternatives` of /route.
class RouteChoice {
 public:
  explicit RouteChoice(Options& options);

  /// The best route, and any alternatives after it. With no objective, the mean decides.
  std::vector<routing::Route> find(Call& call, const routing::Query& query,
                                   const routing::Objective& objective);
  /// After find(): adds `corridor` to an open object, if it was asked for.
  void write(JsonWriter& json, const traffic::Model& model) const;

 private:
  std::size_t alternatives_ = 0;
  std::optional<routing::CorridorOptions> options_;
  routing::Corridor corridor_;
};

}  // namespace edsger::plugin
