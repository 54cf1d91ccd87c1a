#pragma once

#include "edsger/base/json_writer.hpp"
#include "plugin/store/repository.hpp"

// The members that several services write into their open object.

namespace edsger::plugin::feeds {

/// `records`, `applied`, `skipped`, and `warnings` and `notes` if there are any.
void write_outcome(JsonWriter& json, const store::Outcome& outcome);
/// How one feed is doing, without the outcome of its last publication.
void write_status(JsonWriter& json, std::string_view source, const store::FeedStatus& status,
                  Instant now);
/// `feeds`: how each is doing.
void write_feeds(JsonWriter& json, const store::Repository& repository, Instant now);

}  // namespace edsger::plugin::feeds
