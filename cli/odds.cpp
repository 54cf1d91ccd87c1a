#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/environment.hpp"
#include "cli/flag_values.hpp"
#include "plugin/rounds/odds_report.hpp"
#include "plugin/rounds/start_rounds.hpp"
#include "plugin/runtime/named_time.hpp"

namespace edsger::cli {
namespace {

using plugin::NamedTime;
namespace rounds = plugin::rounds;

struct OddsFlags {
  std::string input;
  std::string solution;
  std::string server = "http://localhost:5000";
  std::string zero;
  double service_spread = 0;
  bool leave_early = false;
  bool json = false;
  bool start = false;
  rounds::JourneyNames names;
};

Value read_vroom_file(const std::string& path) {
  const bool is_piped = path == "-";
  return Value::parse_json(read_text_file(is_piped ? "/dev/stdin" : path),
                           is_piped ? "standard input" : path);
}

void check_zero(const std::string& text) {
  if (!NamedTime::parse(text)) throw Error(fmt::format("takes {}", NamedTime::forms));
}

void check_prefix(const std::string& text) {
  if (text.find('/') != std::string::npos) throw Error("a journey's id has no slash");
}

void give_odds(const OddsFlags& flags) {
  const auto input = rounds::VroomInput::read(read_vroom_file(flags.input));
  auto plan = rounds::VroomPlan::read(input, read_vroom_file(flags.solution));
  const rounds::RemoteServer server(flags.server, read_token());
  std::optional<Instant> zero;
  if (const auto named = NamedTime::parse(flags.zero))
    zero = named->as_of(server.now(), server.zone());
  set_clocks(plan, zero, server);
  if (flags.leave_early) leave_early(plan);

  std::vector<rounds::RoundOdds> odds;
  odds.reserve(plan.rounds.size());
  for (const rounds::Round& round : plan.rounds)
    odds.emplace_back(round, flags.service_spread, server);
  if (flags.start) {
    std::ranges::move(start_rounds(odds, plan.idle_vehicles, flags.names, server),
                      std::back_inserter(plan.notes));
  }
  for (const std::string& note : plan.notes) fmt::print(stderr, "{}\n", note);
  fmt::print("{}", flags.json ? odds_json(plan, odds) : odds_table(plan, odds, server.zone()));
}

}  // namespace

Command odds_command() {
  const auto flags = std::make_shared<OddsFlags>();
  return {
      "odds",
      "Give the odds of the rounds that VROOM has planned, and start them as journeys",
      {{"input", &flags->input, "The JSON file that VROOM was given", true},
       {"solution", &flags->solution, "What it answered; - is standard input", true},
       {"--server", &flags->server, "The running Edsger to ask"},
       {.names = "--zero",
        .target = &flags->zero,
        .help = "What 0 stands for in relative times, such as 'tomorrow 00:00'",
        .check = check_zero},
       within("--service-spread", flags->service_spread, 0, 1,
              "The standard deviation of a task's setup and service, as a share of them"),
       {"--leave-early", &flags->leave_early,
        "Vehicles leave when their hours start, and not when VROOM says"},
       {"--json", &flags->json, "Print JSON in place of the table"},
       {"--start", &flags->start, "Start the rounds as journeys; a token comes from EDSGER_TOKEN"},
       {.names = "--prefix",
        .target = &flags->names.prefix,
        .help = "Of the journeys' ids, before the date and the vehicle",
        .check = check_prefix},
       {"--by-description", &flags->names.by_description,
        "Fixes name a vehicle by its description, and not by its id"}},
      [flags] { give_odds(*flags); }};
}

}  // namespace edsger::cli
