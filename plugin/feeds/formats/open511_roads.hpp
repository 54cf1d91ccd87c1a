#pragma once

#include "plugin/feeds/readers.hpp"

namespace edsger::plugin::feeds {

/// Makes the effects of an Open511 event from its `roads`, once the record has its types and
/// places.
void read_open511_roads(Node event, const SourceSettings& settings, Record& record);

}  // namespace edsger::plugin::feeds
