#pragma once

#include <map>

#include "fuzz/calendar.hpp"
#include "fuzz/feeds.hpp"
#include "fuzz/osm.hpp"
#include "fuzz/stops.hpp"
#include "fuzz/traces.hpp"

namespace edsger::fuzz {

/// Reads any bytes, and returns how many things it has found: 0 if it refuses them, and more for
/// each seed. If something does not hold that must, it throws std::logic_error.
using Check = std::size_t (*)(std::string_view bytes);

/// Each has a folder of its name in fuzz/seeds/.
inline const std::map<std::string, Check> readers{
    {"calendar", check_calendar},
    {"cifs", check_feed<Format::cifs>},
    {"datex", check_feed<Format::datex>},
    {"edsger", check_feed<Format::edsger>},
    {"mapped", check_feed<Format::mapped>},
    {"open511", check_feed<Format::open511>},
    {"osm", check_osm},
    {"speeds", check_feed<Format::speeds>},
    {"stops", check_stops},
    {"traces", check_traces},
    {"waze", check_feed<Format::waze>},
    {"wzdx", check_feed<Format::wzdx>},
};

}  // namespace edsger::fuzz
