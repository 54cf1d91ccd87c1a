#pragma once

#include "plugin/feeds/node.hpp"

namespace edsger::plugin::feeds {

/// Reads the `lanes` and `restrictions` of a WZDx road event, once its locations are known.
void read_wzdx_lanes_and_restrictions(Node properties, Record& record);

}  // namespace edsger::plugin::feeds
