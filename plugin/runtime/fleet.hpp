#pragma once

#include <vector>

#include "edsger/base/value.hpp"
#include "plugin/runtime/engine.hpp"

namespace edsger::plugin {

/// The engines of one server: one for each dataset, which all share the first one's repository.
using Fleet = std::vector<std::shared_ptr<Engine>>;

/// The position of the engine that a URL's profile word means: by the name of its file, or of its
/// vehicle profile if no other has that. OSRM's usual word, "driving", means the first car, or else
/// the first of all. A single engine takes any word. Empty if the word means none.
std::optional<std::size_t> find_engine(const Fleet& fleet, std::string_view word);

/// Whether a word is "driving", or the name of an engine's file or vehicle profile.
bool is_dataset_word(const Fleet& fleet, std::string_view word);

/// The position of the engine that the key `profile` means in a table of the config file, or else
/// "driving". Throws Error, with the place, if that is no dataset's word.
std::size_t engine_of_table(const Fleet& fleet, const Value& table);

/// The word for the engine at a position. Throws Error if it has none of its own.
std::string profile_word(const Fleet& fleet, std::size_t position);
/// Those of all engines, with commas between.
std::string profile_words(const Fleet& fleet);

/// Throws Error unless the engines can serve side by side, each with its own word and with the
/// traffic profile that was chosen for it.
void check_fleet(const Fleet& fleet, const TrafficChoice& traffic);

}  // namespace edsger::plugin
