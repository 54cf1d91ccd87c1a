#include <algorithm>
#include <memory>

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/option_names.hpp"

namespace edsger::cli {
namespace {

constexpr std::string_view bash_script =
    R"bash(# Completion for bash, from `edsger completion bash`.
_edsger() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} flags numbers
  COMPREPLY=()
  if ((COMP_CWORD == 1)); then
    compopt +o default 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -W '{} --help --version' -- "$word")
    return
  fi
  case ${{COMP_WORDS[1]}} in
{}  esac
  if [[ " $numbers " == *" $before "* ]]; then
    compopt +o default 2>/dev/null
  elif [[ $word == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$flags --help" -- "$word")
  fi
}}
complete -o default -F _edsger edsger
)bash";

constexpr std::string_view zsh_script = R"zsh(#compdef edsger
# Completion for zsh, from `edsger completion zsh`.
if ((CURRENT == 2)); then
  local -a subcommands=(
{}  )
  _describe command subcommands
  return
fi
shift words
((CURRENT--))
case $words[1] in
{}esac
)zsh";

void print_bash(const std::vector<Command>& commands) {
  std::vector<std::string_view> names;
  std::string cases;
  for (const Command& command : commands) {
    std::vector<std::string_view> flags;
    std::vector<std::string_view> numbers;  // the flags whose value is no file
    for (const Option& option : command.options) {
      for (const std::string_view flag : flags_of(option)) {
        flags.push_back(flag);
        if (!takes_text(option) && !holds<bool>(option)) numbers.push_back(flag);
      }
    }
    names.push_back(command.name);
    cases += fmt::format("    {}) flags='{}' numbers='{}' ;;\n", command.name,
                         fmt::join(flags, " "), fmt::join(numbers, " "));
  }
  fmt::print(bash_script, fmt::join(names, " "), cases);
}

/// For use between single quotes, in a specification of zsh.
std::string zsh_text(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("[]:\\").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter == '\'' ? "'\\''" : std::string(1, letter);
  }
  return escaped;
}

/// As arguments of _arguments.
std::string zsh_specifications(const Option& option) {
  const std::string_view repeat = is_repeatable(option) ? "*" : "";
  const std::string help = zsh_text(option.help);
  if (flags_of(option).empty()) return fmt::format(" \\\n    '{}:{}:_files'", repeat, help);
  std::string specifications;
  for (const std::string_view flag : flags_of(option)) {
    const bool valued = !holds<bool>(option);
    specifications += fmt::format(" \\\n    '{}{}{}[{}]", repeat, flag,
                                  valued && flag.starts_with("--") ? "=" : "", help);
    if (valued) specifications += takes_text(option) ? ":value:_files" : ":number: ";
    specifications += '\'';
  }
  return specifications;
}

void print_zsh(const std::vector<Command>& commands) {
  std::string summaries;
  std::string cases;
  for (const Command& command : commands) {
    summaries += fmt::format("    '{}:{}'\n", command.name, zsh_text(command.summary));
    cases += fmt::format("  {}) _arguments '--help[Print the options]'", command.name);
    for (const Option& option : command.options) cases += zsh_specifications(option);
    cases += " ;;\n";
  }
  fmt::print(zsh_script, summaries, cases);
}

void print_completion(const std::string& shell) {
  if (shell == "bash") return print_bash(all_commands());
  if (shell == "zsh") return print_zsh(all_commands());
  throw UsageError(fmt::format("there is completion for bash and zsh, and none for '{}'", shell));
}

}  // namespace

Command completion_command() {
  const auto shell = std::make_shared<std::string>();
  return {"completion",
          "Write the script that lets a shell complete these commands",
          {{"shell", shell.get(), "bash or zsh", true}},
          [shell] { print_completion(*shell); }};
}

}  // namespace edsger::cli
