#pragma once

#include "edsger/base/value.hpp"
#include "edsger/traffic/profile.hpp"

namespace edsger::traffic {

/// Reads the states of a [[chain]] table, and unfolds their durations into phases.
SectionChain read_section_chain(const Value& states, std::span<const std::string> global_states);

/// The duration that a table gives by `mean_minutes` and `scv`, in seconds.
markov::PhaseType read_duration(const Value& mean_minutes, const Value* scv);

/// Reads a list of names, which must differ.
std::vector<std::string> read_names(std::span<const Value> values, std::string_view key = {});

/// A day's name or its first three letters. Monday is 0.
int read_weekday(const Value& day);

bool is_built_in_profile(std::string_view name);

/// The newest, which fits are written in.
inline constexpr int profile_format_version = 3;

/// A profile from its text, as if that were the file at the path. Throws Error if it is wrong.
Profile parse_profile(std::string_view toml, const std::string& path = "fitted");

}  // namespace edsger::traffic
