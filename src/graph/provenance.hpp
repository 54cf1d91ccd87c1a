#pragma once

#include "edsger/base/json_writer.hpp"
#include "edsger/graph/dataset.hpp"

namespace edsger::graph {

/// As members of an object that has been begun.
void write_provenance(JsonWriter& json, const Provenance& provenance);
Provenance load_provenance(const BlockFile& file);

}  // namespace edsger::graph
