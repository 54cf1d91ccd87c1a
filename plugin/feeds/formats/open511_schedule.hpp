#pragma once

#include "plugin/feeds/node.hpp"

namespace edsger::plugin::feeds {

/// Sets the record's validity from an Open511 event, once its id is known. `zone` holds unless the
/// event has its own.
void read_open511_schedule(Node event, const TimeZone& zone, Record& record);

}  // namespace edsger::plugin::feeds
