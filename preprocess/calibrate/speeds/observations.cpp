#include "preprocess/calibrate/speeds/observations.hpp"

#include <cstring>

#include <fmt/core.h>
#include <unistd.h>

#include "edsger/base/error.hpp"
#include "src/traffic/pace/edge_parts.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::preprocess {

using namespace graph;

namespace {

[[noreturn]] void fail_on_log() {
  throw Error(fmt::format(
      "cannot keep the traces in a temporary file in {}: {}; TMPDIR names another folder",
      std::filesystem::temp_directory_path().string(), std::strerror(errno)));
}

template <class Item>
void write_array(std::FILE* file, const std::vector<Item>& items) {
  const std::size_t size = items.size();
  if (std::fwrite(&size, sizeof size, 1, file) != 1 ||
      std::fwrite(items.data(), sizeof(Item), size, file) != size)
    fail_on_log();
}

/// False at the end of the file.
template <class Item>
bool read_array(std::FILE* file, std::vector<Item>& items) {
  std::size_t size = 0;
  if (std::fread(&size, sizeof size, 1, file) != 1) return false;
  items.resize(size);
  if (std::fread(items.data(), sizeof(Item), size, file) != size) fail_on_log();
  return true;
}

}  // namespace

TermMaker::TermMaker(const traffic::Model& model, std::size_t threads) : model_(model) {
  if (!model.profile().chains.empty()) queues_.emplace(model, threads);
}

std::uint16_t TermMaker::half_hour(Instant time) const {
  return static_cast<std::uint16_t>(
      static_cast<std::size_t>(model_.schedule().into_week(time) / std::chrono::minutes(30)) %
      half_hours_per_week);
}

float TermMaker::add_path(std::span<const PathEdge> path, Metres from, Metres to, Instant time,
                          std::vector<Term>& terms) const {
  const RoadGraph& roads = model_.roads();
  const Seconds into_week = model_.schedule().into_week(time);
  Seconds fixed(0);
  for (const PathEdge& driven : path) {
    if (&driven != &path.front() && driven.join == Join::turn) {
      const auto turns = roads.turns[(&driven - 1)->edge];
      if (const auto turn = std::ranges::find(turns, driven.edge, &Turn::to); turn != turns.end()) {
        fixed += turn->time();
        terms.push_back(
            {Term::turn,
             static_cast<std::uint32_t>(&*turn - roads.turns.values.data()) & 0x3fffffff, 1});
      }
    }
    // The traces hold the usual queues, which the profile's chains will add again. So the fit
    // expects them too, and what it finds is the speed of the clear road.
    const Edge& edge = roads.edges[driven.edge];
    Seconds amount(0);
    traffic::for_each_part(roads, edge, {}, &driven == &path.front() ? from : driven.from,
                           &driven == &path.back() ? to : driven.to,
                           [&](const traffic::Part& part) {
                             amount += part.free_flow;
                             if (queues_ && part.section.valid())
                               amount += queues_->at(part.section, into_week) *
                                         (part.length() / roads.sections[part.section].length());
                             return true;
                           });
    // A vehicle that stands still spends its time where it stands.
    constexpr float least_s = 0.01F;
    terms.push_back({Term::road, edge.heading.index() & 0x3fffffff,
                     std::max(static_cast<float>(amount.count()), least_s)});
  }
  return static_cast<float>(fixed.count());
}

Term TermMaker::terminal(Term::Kind kind, EdgeId edge, Metres driven) const {
  return {kind, model_.roads().edges[edge].heading.index() & 0x3fffffff,
          static_cast<float>(traffic::terminal_share(driven))};
}

ObservationLog::ObservationLog() : file_(nullptr, std::fclose) {
  std::string path = std::filesystem::temp_directory_path() / "edsger-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) fail_on_log();
  unlink(path.c_str());
  file_.reset(fdopen(descriptor, "w+b"));
  if (!file_) fail_on_log();
}

void ObservationLog::add(const Observation& observation, std::span<const Term> terms) {
  constexpr std::size_t block_terms = 1 << 15;  // it stays in the cache while it is read
  observations_.push_back(observation);
  terms_.values.insert(terms_.values.end(), terms.begin(), terms.end());
  terms_.end_list();
  if (terms_.values.size() >= block_terms) flush();
}

void ObservationLog::flush() const {
  if (observations_.empty()) return;
  write_array(file_.get(), std::exchange(observations_, {}));
  write_array(file_.get(), std::exchange(terms_.first, {}));
  write_array(file_.get(), std::exchange(terms_.values, {}));
  if (std::fflush(file_.get()) != 0) fail_on_log();
}

void ObservationLog::for_each(const Visit& visit) const {
  flush();
  std::rewind(file_.get());
  std::vector<Observation> observations;
  decltype(terms_) terms;
  while (read_array(file_.get(), observations) && read_array(file_.get(), terms.first) &&
         read_array(file_.get(), terms.values)) {
    for (const auto id : terms.ids()) visit(observations[id.index()], terms[id]);
  }
}

}  // namespace edsger::preprocess
