#include "plugin/runtime/engine.hpp"

#include <atomic>

#include "plugin/feeds/read.hpp"
#include "plugin/store/ledger.hpp"

namespace edsger::plugin {
namespace {

std::atomic<std::uint64_t> engines_made = 0;

}  // namespace

Engine::Engine(const std::filesystem::path& dataset_path, const std::string& traffic, Clock time)
    : serial(++engines_made),
      dataset(dataset_path),
      model(dataset, traffic::Profile::load(traffic)),
      state(model),
      clock(time),
      ledger(std::make_shared<store::Ledger>(state)),
      max_publication_bytes(feeds::default_size_limit) {}

Engine::Engine(const std::filesystem::path& dataset_path, const std::string& traffic,
               const Engine& predecessor)
    : serial(++engines_made),
      dataset(dataset_path),
      model(dataset, traffic::Profile::load(traffic)),
      state(model),
      clock(predecessor.clock),
      ledger(predecessor.ledger),
      max_publication_bytes(predecessor.max_publication_bytes) {}

Engine::~Engine() = default;

}  // namespace edsger::plugin
