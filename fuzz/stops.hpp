#pragma once

#include <stdexcept>

#include "edsger/base/error.hpp"
#include "plugin/http/api_error.hpp"
#include "plugin/stop_list/stop_list.hpp"

namespace edsger::fuzz {

/// A round has a stop, and each stop has a place. Returns their number.
inline std::size_t check_stops(std::string_view bytes) {
  namespace stop_list = plugin::stop_list;
  static const TimeZone zone("Europe/Amsterdam");
  graph::Box map;
  for (const char* corner : {"4.3,52.0", "5.5,52.5"})
    map.add(graph::Coordinate::parse(corner).value());
  stop_list::StopList list;
  try {
    list = stop_list::read_stop_list(bytes, {map, zone, Instant(Seconds(1773144000))});
  } catch (const plugin::ApiError&) {
    return 0;
  } catch (const Error&) {
    return 0;
  }
  if (list.stops.empty()) throw std::logic_error("a round with no stop");
  for (const stop_list::Stop& stop : list.stops) {
    if (stop.address.empty() && !stop.location) throw std::logic_error("a stop with no place");
  }
  return list.stops.size();
}

}  // namespace edsger::fuzz
