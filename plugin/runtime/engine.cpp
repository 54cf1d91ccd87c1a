#include "plugin/runtime/engine.hpp"

#include <atomic>

#include "plugin/feeds/read.hpp"
#include "plugin/store/repository.hpp"
#include "plugin/streets/street_index.hpp"

namespace edsger::plugin {
namespace {

std::atomic<std::uint64_t> engines_made = 0;

}  // namespace

Engine::Engine(const std::filesystem::path& dataset_path, const TrafficChoice& traffic, Clock time,
               const Holidays& holidays)
    : serial(++engines_made),
      dataset(dataset_path, holidays),
      model(dataset, traffic::Profile::load(traffic.of(dataset))),
      profile_date(ProfileDate::of(model.profile(), traffic.of(dataset))),
      state(model),
      clock(time),
      repository(std::make_shared<store::Repository>(state)),
      max_publication_bytes(feeds::default_size_limit),
      source_settings(std::make_shared<const feeds::SettingsBySource>()) {}

Engine::Engine(const std::filesystem::path& dataset_path, const TrafficChoice& traffic,
               const Engine& predecessor, const Holidays& holidays)
    : serial(++engines_made),
      dataset(dataset_path, holidays),
      model(dataset, traffic::Profile::load(traffic.of(dataset))),
      profile_date(ProfileDate::of(model.profile(), traffic.of(dataset))),
      state(model),
      clock(predecessor.clock),
      repository(predecessor.repository),
      max_publication_bytes(predecessor.max_publication_bytes),
      max_table_size(predecessor.max_table_size),
      source_settings(predecessor.source_settings) {}

std::shared_ptr<const StreetIndex> Engine::index_streets() const {
  return std::make_shared<StreetIndex>(dataset);
}

}  // namespace edsger::plugin
