#pragma once

#include <functional>
#include <span>

#include "cli/command.hpp"
#include "edsger/base/value.hpp"

// Options that come from a file or from the environment, beside the command line.

namespace edsger::cli {

/// Throws Error if the file cannot be read, or is not TOML.
Value parse_config(const std::string& path);

/// Throws Error, with the cause alone, unless the option's value is one that it takes.
void check_value(const Option& option);

/// Sets each option that the command line has not `given` from its variable EDSGER_NAME, or else
/// from the TOML file that the option `config` names. Throws Error for a fault in that file, and
/// UsageError for one in a variable or if a required option is nowhere.
void apply_settings(std::span<const Option> options,
                    const std::function<bool(const Option&)>& given);

}  // namespace edsger::cli
