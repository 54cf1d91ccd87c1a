#pragma once

#include <mutex>
#include <unordered_map>

#include "plugin/store/transaction.hpp"

namespace edsger::plugin::store {

/// Which feed each incident belongs to, for readers that must not wait for a write to be stored.
class Owners {
 public:
  /// Empty if no feed has it.
  std::string of(const std::string& id) const {
    const std::scoped_lock lock(mutex_);
    const auto found = sources_.find(id);
    return found != sources_.end() ? found->second : "";
  }

  /// The entries are those after the update.
  void follow(const traffic::LiveState::Update& update, const Entries& entries) {
    const std::scoped_lock lock(mutex_);
    for (const std::string& id : update.removed) sources_.erase(id);
    for (const auto* incidents : {&update.placed, &update.confirmed}) {
      for (const auto& incident : *incidents) {
        const std::string& id = incident->report.id;
        sources_[id] = entries.at(id).stored.origin.source;
      }
    }
  }

 private:
  mutable std::mutex mutex_;
  std::unordered_map<std::string, std::string> sources_;
};

}  // namespace edsger::plugin::store
