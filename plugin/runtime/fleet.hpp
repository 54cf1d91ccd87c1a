#pragma once

#include <vector>

#include "plugin/runtime/engine.hpp"

namespace edsger::plugin {

/// The engines of one server: one for each dataset, which all share the first one's repository.
using Fleet = std::vector<std::shared_ptr<Engine>>;

/// The position of the engine that a URL's profile word means: by the name of its file, or of its
/// vehicle profile if no other has that. OSRM's usual word, "driving", means the first car, or else
/// the first of all. A single engine takes any word. Empty if the word means none.
std::optional<std::size_t> find_engine(const Fleet& fleet, std::string_view word);

/// A word for each engine, with commas between. Throws Error if one has no word of its own.
std::string profile_words(const Fleet& fleet);

}  // namespace edsger::plugin
