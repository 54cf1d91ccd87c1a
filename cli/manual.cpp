#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/option_names.hpp"

namespace edsger::cli {
namespace {

constexpr std::string_view opening = R"roff(.nh
.ad l
.SH NAME
edsger \- routing on OpenStreetMap for traffic that is uncertain
.SH SYNOPSIS
.B edsger
.I command
.RI [ options ]
.br
.B edsger
.RI [ command ]
.B \-\-help
.br
.B edsger \-\-version
.SH DESCRIPTION
Edsger models incidents as Markov chains, routes by what each road will probably be like on arrival,
and says how sure it is.
It speaks OSRM's HTTP protocol.
Results go to standard output, and progress and errors to standard error.
.SH COMMANDS
)roff";

constexpr std::string_view closing = R"roff(.SH EXIT STATUS
0 on success, 1 for bad input or a failure, and 2 for bad usage.
A refit that keeps the old profile has succeeded, unless its flags say otherwise.
.SH SIGNALS
On SIGHUP the server loads its dataset and traffic profile again, and keeps the old ones if the new
are bad.
On SIGTERM it finishes the requests under way and stops.
.SH ENVIRONMENT
.TP
.BI EDSGER_ NAME
An option of \fBedsger serve\fR, such as EDSGER_FEED_INTERVAL for \-\-feed\-interval.
Flags go before these, and these before the file of \-\-config.
.TP
.B EDSGER_TOKEN
The bearer token that writes to the server need.
Without it, the server takes writes only if it listens on loopback.
.SH FILES
These are under the prefix of the installation, such as \fI/usr\fR.
.TP
.I share/edsger/profiles
The built-in vehicle and traffic profiles, as a start for your own.
.TP
.I share/edsger/deploy
Configuration for systemd, nginx, Docker and Kubernetes.
.TP
.I share/doc/edsger
The full documentation.
.SH EXAMPLES
.nf
edsger import region.osm.pbf \-o region.edsger \-\-timezone Europe/Lisbon
edsger serve region.edsger
curl \(aqhttp://127.0.0.1:5000/route/v1/car/\-8.61,41.15;\-8.68,41.24\(aq
.fi
)roff";

std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    switch (letter) {
      case '\\':
        escaped += "\\e";
        break;
      case '-':
        escaped += "\\-";
        break;
      case '\'':
        escaped += "\\(aq";
        break;
      case '`':
        escaped += "\\(ga";
        break;
      default:
        escaped += letter;
    }
  }
  return escaped;
}

/// Such as "-o, --output TEXT", or "DATASET".
std::string usage_of(const Option& option) {
  const std::vector<std::string_view> flags = flags_of(option);
  if (flags.empty()) {
    std::string name = option.names;
    std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::toupper(c); });
    return fmt::format("\\fI{}\\fR", roff(name));
  }
  const std::string names = roff(fmt::format("{}", fmt::join(flags, ", ")));
  if (holds<bool>(option)) return fmt::format("\\fB{}\\fR", names);
  return fmt::format("\\fB{}\\fR \\fI{}\\fR", names, takes_text(option) ? "TEXT" : "NUMBER");
}

/// Empty if there is none.
std::string default_of(const Option& option) {
  const auto text = []<class Target>(const Target* target) {
    if constexpr (std::is_same_v<Target, std::vector<std::string>>) {
      return fmt::format("{}", fmt::join(*target, " "));
    } else {
      return *target == Target{} ? std::string() : fmt::format("{}", *target);
    }
  };
  // The page is read on other machines than the one whose cores were counted.
  return option.names == "--threads" && !std::visit(text, option.target).empty()
             ? "one for each core"
             : std::visit(text, option.target);
}

void print_command(const Command& command) {
  fmt::print(".SS edsger {}\n{}.\n", roff(command.name), roff(command.summary));
  for (const Option& option : command.options) {
    fmt::print(".TP\n{}\n{}.\n", usage_of(option), roff(option.help));
    if (option.range) fmt::print("From {} to {}.\n", option.range->first, option.range->second);
    if (option.required) fmt::print("Required.\n");
    if (const std::string value = default_of(option); !value.empty()) {
      fmt::print("Default: {}.\n", roff(value));
    }
  }
}

void print_manual() {
  fmt::print(".TH EDSGER 1 \"\" \"edsger {}\" \"User Commands\"\n{}", EDSGER_VERSION, opening);
  std::ranges::for_each(all_commands(), print_command);
  fmt::print("{}", closing);
}

}  // namespace

Command manual_command() {
  return {"manual", "Write the manual page, which `man -l -` shows", {}, print_manual};
}

}  // namespace edsger::cli
