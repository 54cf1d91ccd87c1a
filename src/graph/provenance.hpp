#pragma once

#include "edsger/base/json_writer.hpp"
#include "edsger/graph/dataset.hpp"

namespace edsger::graph {

/// As members of an object that has been begun.
void write_provenance(JsonWriter& json, const Provenance& provenance);
Provenance load_provenance(const BlockFile& file);

/// Holidays::read by the clock of the dataset at that path. Throws Error if either is unreadable.
Holidays read_holidays_for(const std::filesystem::path& dataset,
                           std::span<const std::string> sources);

}  // namespace edsger::graph
