#include <numeric>

#include <fmt/format.h>

#include "edsger/traffic/busyness.hpp"
#include "preprocess/calibrate/calibration.hpp"
#include "preprocess/calibrate/profile_head.hpp"
#include "src/base/calendar_names.hpp"

namespace edsger::preprocess {
namespace {

class ProfileWriter {
 public:
  explicit ProfileWriter(const Calibration& fit)
      : fit_(fit), names_(fit.busy_names()), order_(names_.size()) {
    // The first state holds when nothing is known.
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_partition(order_.begin(), order_.end(),
                          [&](std::size_t i) { return names_[i] == "usual"; });
  }

  std::string text() {
    line("# Fitted by `edsger calibrate` to {} queues in {:.0f} days from {} to {}.",
         fit_.queues.size(), fit_.calendar.days(), fit_.calendar.date(fit_.queues.front().start),
         fit_.calendar.date(fit_.queues.back().start));
    line("# Hours are those of {}. Every speed is assumed.",
         fit_.model.dataset().provenance().time_zone);
    text_ += profile_head("everyday");
    for (const KindFit& kind : fit_.kinds) add_kind(kind);
    add_speeds_of_other_kinds();
    add_chain();
    if (order_.size() > 1) add_global();
    add_periods();
    add_places();
    return std::move(text_);
  }

 private:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    text_ += fmt::format(format, std::forward<Arguments>(arguments)...) + "\n";
  }

  void begin_kind(traffic::IncidentKind kind) {
    line("\n[incident.{}]", traffic::incident_kind_names.at(static_cast<std::size_t>(kind)));
    if (is_queue(kind)) line("speed_kmh = {:g}", in_kmh(fit_.options.queue_speed));
  }

  void add_kind(const KindFit& kind) {
    begin_kind(kind.kind);
    line("mean_minutes = {:.4g}\nscv = {:.3g}", kind.mean_seconds / 60,
         std::clamp(kind.scv, 0.02, 100.0));
    if (kind.length) line("length_m = {:.0f}", std::max(*kind.length, 1_m).count());
    line("durations = [ # each Erlang is [share, phases, mean minutes]");
    for (const KindFit::Class& each : kind.classes) {
      std::vector<std::string> parts;
      for (const auto& [share, phases, mean] : each.durations.parts) {
        parts.push_back(fmt::format("[{:.4g}, {}, {:.4g}]", share, phases, mean / 60));
      }
      line("  {{ from_m = {:.0f}, erlangs = [{}] }},", each.from.count(), fmt::join(parts, ", "));
    }
    line("]");
  }

  void add_speeds_of_other_kinds() {
    for (std::size_t index = 0; index < traffic::incident_kind_names.size(); ++index) {
      const auto kind = static_cast<traffic::IncidentKind>(index);
      if (is_queue(kind) && std::ranges::count(fit_.kinds, kind, &KindFit::kind) == 0) {
        begin_kind(kind);
      }
    }
  }

  void add_chain() {
    constexpr double per_km_year = 1000 * 365.25 * 86400;
    std::vector<std::string_view> classes;
    for (const graph::Section& section : fit_.model.roads().sections) {
      const auto name = graph::road_class_names.at(static_cast<std::size_t>(section.road_class));
      if (std::ranges::count(classes, name) == 0) classes.push_back(name);
    }
    std::ranges::sort(classes);
    line("\n[[chain]]\nclasses = [\"{}\"]", fmt::join(classes, "\", \""));
    line("\n[[chain.state]]\nname = \"clear\"");
    for (const QueueState& state : fit_.states) {
      const double onset = fit_.onset_rate(state) * per_km_year;
      std::vector<std::string> onsets;
      for (const std::size_t i : order_) {
        onsets.push_back(fmt::format("{} = {:.4g}", names_[i], onset * fit_.busy.factors[i]));
      }
      line("\n[[chain.state]]\nname = \"{}queue\"", &state == &fit_.states.front() ? "" : "long ");
      line("onset_per_km_year = {}", order_.size() > 1
                                         ? fmt::format("{{ {} }}", fmt::join(onsets, ", "))
                                         : fmt::format("{:.4g}", onset));
      line("mean_minutes = {:.4g}\nqueue_m = {:.0f}\nspeed_kmh = {:g}", state.mean.count() / 60,
           std::max(fit_.charged_length(state), 1_m).count(), in_kmh(fit_.options.queue_speed));
    }
  }

  template <class Figure>
  std::vector<Figure> in_order(const std::vector<Figure>& by_state) const {
    std::vector<Figure> ordered;
    ordered.reserve(order_.size());
    for (const std::size_t i : order_) ordered.push_back(by_state[i]);
    return ordered;
  }

  void add_global() {
    line("\n[global]\nstates = [\"{}\"]\nrates_per_hour = [",
         fmt::join(in_order(names_), "\", \""));
    for (std::vector<double> row : in_order(fit_.busy.rates)) {
      for (double& rate : row) rate *= 3600;
      line("  [{:.3g}],", fmt::join(in_order(row), ", "));
    }
    Metres dispersion;
    for (const QueueState& state : fit_.states) dispersion += state.length * state.share;
    line("]\n\n[busyness]\nfactors = [{:.3g}]\ndispersion_km = {:.3g}",
         fmt::join(in_order(fit_.busy.factors), ", "), dispersion / 1_km);
    line("usual_km = [ # by the half hour, from Monday 00:00");
    Weekly km = fit_.week.usual;
    for (double& each : km) each /= 1000;
    for (std::size_t first = 0; first < slots_per_week; first += 12) {
      line("  {:.3g},", fmt::join(std::span(km).subspan(first, 12), ", "));
    }
    line("]");
  }

  /// One for each run of a day's slots that share a pattern.
  void add_periods() {
    Weekly factors = fit_.week.onset;
    for (double& factor : factors) factor /= fit_.mean_total_length();
    for (std::size_t first = 0, end = 1; first < slots_per_week; first = end++) {
      while (end % slots_per_day != 0 && pattern_of(end) == pattern_of(first)) ++end;
      const std::size_t day = first / slots_per_day;
      const auto clock = [&](std::size_t slot) {
        return fmt::format("{:02}:{:02}", (slot - day * slots_per_day) / 2, slot % 2 * 30);
      };
      line("\n[[period]]\nname = \"{0} {1}\"\ndays = [\"{0}\"]\nhours = [\"{1}-{2}\"]",
           weekday_names.at(day).substr(0, 3), clock(first), clock(end));
      line("pattern = \"{}\"", pattern_names.at(pattern_of(first)));
      line("onset_factor = [{:.3g}]",
           fmt::join(std::span(factors).subspan(first, end - first), ", "));
      if (!fit_.remaining_factors) continue;
      line("remaining_factor = [{:.2f}]",
           fmt::join(std::span(*fit_.remaining_factors).subspan(first, end - first), ", "));
    }
  }

  void add_places() {
    const traffic::Places places = fit_.places.as_places(fit_.model.roads());
    line("\n[places]\npatterns = [\"{}\"]", fmt::join(places.patterns, "\", \""));
    for (std::size_t i = 0; i < places.elsewhere.size(); ++i) {
      if (places.elsewhere.at(i).empty()) continue;
      line("elsewhere.{} = [{:.3g}]", graph::road_class_names.at(i),
           fmt::join(places.elsewhere.at(i), ", "));
    }
    line("listed = [ # longitude, latitude, bearing, metres, and a factor for each pattern");
    for (const auto& [middle, bearing, length, factors] : places.listed) {
      line("  [{:.6f}, {:.6f}, {:.0f}, {:.1f}, {:.3g}],", middle.lon(), middle.lat(),
           bearing.count(), length.count(), fmt::join(factors, ", "));
    }
    line("]");
  }

  const Calibration& fit_;
  std::vector<std::string> names_;
  std::vector<std::size_t> order_;  // of the busy chain's states in the file
  std::string text_;
};

}  // namespace

std::string profile_text(const Calibration& fit) {
  return ProfileWriter(fit).text();
}

}  // namespace edsger::preprocess
