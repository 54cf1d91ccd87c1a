#include <cstdio>
#include <exception>
#include <type_traits>

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"
#include "cli/option_names.hpp"
#include "cli/settings.hpp"
#include "edsger/base/text.hpp"

namespace edsger::cli {
namespace {

using CommandLine = std::span<char* const>;

constexpr int failed = 1;
constexpr int misused = 2;

void declare(CLI::App& app, const Option& option, bool has_settings) {
  const auto add = [&]<class Target>(Target* target) {
    if constexpr (std::is_same_v<Target, bool>) {
      return app.add_flag(option.names, *target, option.help);
    } else {
      CLI::Option* added = app.add_option(option.names, *target, option.help);
      return *target == Target{} ? added : added->capture_default_str();
    }
  };
  std::visit(add, option.target)->required(option.required && !has_settings);
}

/// A list takes every word up to the next flag, as in `--feed URL DATASET --port 80`. This moves
/// the last word that it took in that way to the target, if there is one.
bool take_back(const Command& command, CommandLine words, std::string& target) {
  for (const Option& option : command.options) {
    const auto* list = std::get_if<std::vector<std::string>*>(&option.target);
    if (list == nullptr) continue;
    std::vector<std::string>& values = **list;
    for (std::size_t i = values.size(); i-- > 1;) {
      const auto in_a_row = [&](std::string_view first, std::string_view second) {
        return second == values[i] &&
               (first == values[i - 1] || first.ends_with('=' + values[i - 1]));
      };
      if (std::ranges::adjacent_find(words, in_a_row) == words.end()) continue;
      target = values[i];
      values.erase(values.begin() + static_cast<std::ptrdiff_t>(i));
      return true;
    }
  }
  return false;
}

/// Checks what the command line has given, and looks elsewhere for the rest.
void complete(const CLI::App& app, const Command& command, CommandLine words) {
  const Option* taken_back = nullptr;
  const auto given = [&](const Option& option) {
    return &option == taken_back || app.count(option.names.substr(option.names.rfind(',') + 1)) > 0;
  };
  for (const Option& option : command.options) {
    if (option.required && !given(option)) {
      const auto* text = std::get_if<std::string*>(&option.target);
      if (text != nullptr && take_back(command, words, **text)) taken_back = &option;
      if (!given(option) && !command.has_settings) throw UsageError(option.names + " is required");
    }
    try {
      if (given(option)) check_value(option);
    } catch (const Error& error) {
      throw UsageError(option.names + ": " + error.what());
    }
  }
  if (command.has_settings) apply_settings(command.options, given);
}

/// Says which command or flag may have been meant by one that the parser did not know.
void refuse_misspelling(const CLI::App& app, std::span<const Command> commands) {
  const std::vector<std::string> extras = app.remaining(true);
  if (extras.empty()) return;
  const std::string word = extras.front().substr(0, extras.front().find('='));
  const auto chosen = std::ranges::find_if(
      commands, [&](const Command& command) { return app.got_subcommand(command.name); });
  std::vector<std::string_view> known;
  if (chosen == commands.end()) {
    for (const Command& command : commands) known.emplace_back(command.name);
    throw UsageError("unknown command '" + word + "'; " + suggest(word, known));
  }
  if (!word.starts_with("--")) return;
  for (const Option& option : chosen->options) {
    if (const auto flags = flags_of(option); !flags.empty()) known.push_back(flags.back());
  }
  throw UsageError("unknown flag '" + word + "'; " + suggest(word, known));
}

int run(int argc, char** argv) {
  CLI::App app("Routing on OpenStreetMap for traffic that is uncertain", "edsger");
  app.set_version_flag("--version", "edsger " EDSGER_VERSION);
  const std::vector<Command> commands = all_commands();
  for (const Command& command : commands) {
    CLI::App* subcommand = app.add_subcommand(command.name, command.summary);
    for (const Option& option : command.options) declare(*subcommand, option, command.has_settings);
  }
  // Only the help is to know that these are required: complete() sees to it.
  std::vector<CLI::Option*> positionals;
  for (CLI::App* subcommand : app.get_subcommands({})) {
    for (CLI::Option* option : subcommand->get_options()) {
      if (option->get_positional() && option->get_required())
        positionals.push_back(option->required(false));
    }
  }
  try {
    app.require_subcommand(0, 1)->parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) refuse_misspelling(app, commands);
    for (CLI::Option* option : positionals) option->required();
    return app.exit(error) == 0 ? 0 : misused;
  }
  for (const Command& command : commands) {
    if (!app.got_subcommand(command.name)) continue;
    complete(*app.get_subcommand(command.name), command, CommandLine(argv, argc));
    command.run();
    if (std::fflush(stdout) != 0) throw Error("cannot write to standard output");
    return command.status ? command.status() : 0;
  }
  std::fputs(app.help().c_str(), stderr);
  return misused;
}

}  // namespace
}  // namespace edsger::cli

int main(int argc, char** argv) {
  using namespace edsger::cli;
  try {
    return run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::fputs("edsger: out of memory; give it more, or smaller input\n", stderr);
    return failed;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "edsger: %s\n", error.what());
    return dynamic_cast<const UsageError*>(&error) != nullptr ? misused : failed;
  }
}
