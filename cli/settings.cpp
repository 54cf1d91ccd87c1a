#include "cli/settings.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <map>
#include <set>
#include <sstream>
#include <type_traits>

#include <fmt/format.h>

#include "cli/environment.hpp"
#include "cli/option_names.hpp"
#include "edsger/base/text.hpp"
#include "plugin/http/option_text.hpp"

namespace edsger::cli {
namespace {

using Words = std::vector<std::string>;
constexpr std::string_view config = "config";
/// The parts of the file that are no options: see SettingsBySource, Alias and NamedRoute.
constexpr auto tables = std::to_array<std::string_view>({"sources", "aliases", "routes"});

/// "feed-interval" of "--feed-interval", and "output" of "-o,--output".
std::string long_name(const Option& option) {
  const std::string_view last = split(option.names, ',').back();
  return std::string(last.substr(last.find_first_not_of('-')));
}

/// "feed_interval", as in a file.
std::string as_key(std::string_view name) {
  std::string key = lower_case(name);
  std::ranges::replace(key, '-', '_');
  return key;
}

std::string variable_of(const Option& option) {
  std::string name = "EDSGER_" + as_key(long_name(option));
  for (char& letter : name) letter = static_cast<char>(std::toupper(letter));
  return name;
}

bool parse_switch(std::string_view text) {
  const std::string word = lower_case(trim(text));
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  throw Error(fmt::format("expected true or false, found '{}'", text));
}

template <class Number>
Number parse_as(std::string_view text) {
  using Limits = std::numeric_limits<Number>;
  const std::optional<double> number = parse_number(trim(text));
  if (!number) throw Error(fmt::format("expected a number, found '{}'", text));
  if (Limits::is_integer && *number != std::floor(*number)) {
    throw Error(fmt::format("expected a whole number, found {}", text));
  }
  if (*number < static_cast<double>(Limits::lowest()) ||
      *number >= static_cast<double>(Limits::max())) {
    throw Error(fmt::format("{} is out of range", text));
  }
  return static_cast<Number>(*number);
}

/// There is one word, unless the option is a list.
void set(const Option& option, const Words& words) {
  const auto assign = [&]<class Target>(Target* target) {
    if constexpr (std::is_same_v<Target, Words>) {
      *target = words;
    } else if constexpr (std::is_same_v<Target, std::string>) {
      *target = words.front();
    } else if constexpr (std::is_same_v<Target, bool>) {
      *target = parse_switch(words.front());
    } else {
      *target = parse_as<Target>(words.front());
    }
  };
  std::visit(assign, option.target);
  check_value(option);
}

void tidy_word(std::string& word) {
  if (word.empty()) return;
  word = tidied(word);
  if (word.empty()) throw Error("has only blanks");
}

void tidy_flag(const Option& option) {
  try {
    if (const auto* text = std::get_if<std::string*>(&option.target)) tidy_word(**text);
    if (const auto* list = std::get_if<Words*>(&option.target))
      std::ranges::for_each(**list, tidy_word);
  } catch (const Error& error) {
    throw UsageError(fmt::format("{}: {}", option.names, error.what()));
  }
}

/// Returns false if the variable is not set, or is empty.
bool set_from_environment(const Option& option) {
  const std::string name = variable_of(option);
  const char* found = std::getenv(name.c_str());
  const std::string text = tidied(found != nullptr ? found : "");
  // Kubernetes sets EDSGER_PORT=tcp://... in every pod beside a service that is named edsger.
  if (text.empty() || (name == "EDSGER_PORT" && text.starts_with("tcp://"))) return false;
  Words words{text};
  if (is_repeatable(option)) {
    std::istringstream list(text);
    words.assign(std::istream_iterator<std::string>(list), {});
  }
  try {
    set(option, words);
  } catch (const Error& error) {
    throw UsageError(fmt::format("{}: {}", name, error.what()));
  }
  return true;
}

void set_from_file(const Option& option, const Value& value, const std::filesystem::path& folder) {
  Words words;
  for (const Value& item :
       is_repeatable(option) && value.is_list() ? value.items() : std::span(&value, 1)) {
    if (item.is_list() || item.is_table()) item.fail("expected a single value");
    words.push_back(plugin::option_text(item));
  }
  try {
    for (std::string& word : words) {
      tidy_word(word);
      if (option.locate != nullptr && !word.empty()) word = option.locate(word, folder);
    }
    set(option, words);
  } catch (const Error& error) {
    value.fail(error.what());
  }
}

/// The file is checked as a whole, also where another source has `settled` an option.
void read_config(const std::string& path, std::span<const Option> options,
                 std::set<const Option*>& settled) {
  Words keys;
  for (const Option& option : options) keys.push_back(as_key(long_name(option)));
  std::vector<std::string_view> known(keys.begin(), keys.end());
  std::erase(known, config);
  known.insert(known.end(), tables.begin(), tables.end());

  const Value file = parse_config(path);
  std::set<std::string> seen;
  for (const Value& value : file.members()) {
    const std::string key = as_key(value.key());
    if (std::ranges::count(tables, value.key()) > 0) continue;
    if (key == "token") value.fail("the token is read only from the variable EDSGER_TOKEN");
    if (std::ranges::count(keys, key) == 0 || key == config)
      value.fail("unknown key; " + suggest(key, known));
    if (!seen.insert(key).second) value.fail("this key is given twice");
    const Option& option = options[std::ranges::find(keys, key) - keys.begin()];
    const auto read = [&](auto* target) {
      const auto before = *target;
      set_from_file(option, value, std::filesystem::path(path).parent_path());
      if (!settled.insert(&option).second) *target = before;
    };
    std::visit(read, option.target);
  }
}

}  // namespace

Value parse_config(const std::string& path) {
  constexpr std::size_t largest = 1 << 20;
  // A pipe, as from `--config <(envsubst < edsger.toml)`, can be read only once.
  static std::map<std::string, std::string> piped;
  std::error_code missing;
  if (!piped.contains(path) && std::filesystem::is_fifo(path, missing))
    piped.emplace(path, read_text_file(path, largest));
  const auto kept = piped.find(path);
  return Value::parse_toml(kept != piped.end() ? kept->second : read_text_file(path, largest),
                           path);
}

void check_value(const Option& option) {
  const auto check = [&]<class Target>(const Target* target) {
    if constexpr (std::is_same_v<Target, std::string>) {
      if (option.check) option.check(*target);
    } else if constexpr (std::is_same_v<Target, Words>) {
      if (option.check) std::ranges::for_each(*target, option.check);
    } else if constexpr (std::is_arithmetic_v<Target>) {
      if (!option.range) return;
      const auto [lowest, highest] = *option.range;
      const auto number = static_cast<double>(*target);
      if (number >= lowest && number <= highest) return;
      throw Error(fmt::format("takes {} to {}", lowest, highest));
    }
  };
  std::visit(check, option.target);
}

void apply_settings(std::span<const Option> options,
                    const std::function<bool(const Option&)>& given) {
  std::set<const Option*> settled;
  std::string path;
  for (const Option& option : options) {
    if (given(option)) tidy_flag(option);
    if (given(option) || set_from_environment(option)) settled.insert(&option);
    if (long_name(option) == config) path = *std::get<std::string*>(option.target);
  }
  if (!path.empty()) read_config(path, options, settled);
  for (const Option& option : options) {
    if (!option.required || settled.contains(&option)) continue;
    throw UsageError(fmt::format("{} is required: as an argument, in {} or in the --config file",
                                 option.names, variable_of(option)));
  }
}

}  // namespace edsger::cli
