#include <algorithm>
#include <random>

#include <fmt/format.h>

#include "plugin/log/log.hpp"
#include "plugin/store/redis_rows.hpp"

namespace edsger::plugin::store {
namespace {

const RedisRows::Keys incident_keys{"edsger:state", "edsger:changes", "edsger:history", 1};

/// One row that cannot be read must not keep all the others out.
Change readable(const Rows& rows) {
  Change change;
  for (const auto& [key, row] : rows) {
    try {
      add_row(change, key, row);
    } catch (const Error& error) {
      log_error("A row in Redis is left out", {{"error", error.what()}});
    }
  }
  return change;
}

class RedisStore : public Store {
 public:
  RedisStore(const RedisAddress& address, Access access)
      : address_(address), access_(access), rows_(address, incident_keys, access) {
    if (access == Access::read && !rows_.exists()) rows_.redis().fail("holds no state of Edsger");
  }

  bool shared() const override { return true; }
  Contents load() override { return readable(rows_.rows()).put; }
  Change catch_up() override { return readable(rows_.catch_up()); }

  void commit(const Change& change) override {
    Redis::Words more;
    for (const PastIncident& past : change.history) {
      const std::string serial = fmt::format("{:x}", serials_());
      more.insert(more.end(), {"past", score_of(past.end), to_json(past, serial)});
    }
    if (change.recalled)
      more.insert(more.end(),
                  {"recall", score_of(change.recalled->end), to_json(*change.recalled, "")});
    rows_.commit(
        rows_of(change), std::move(more),
        change.history_from ? std::optional(score_of(*change.history_from)) : std::nullopt);
  }

  void read_history(const std::function<void(const PastIncident&)>& visit) override {
    std::vector<PastIncident> history;
    for (const std::string& json :
         rows_.redis().run({"ZRANGE", incident_keys.history, "0", "-1"})) {
      history.push_back(read_past_incident(json));
    }
    std::ranges::stable_sort(history, {}, &PastIncident::start);
    std::ranges::for_each(history, visit);
  }

  std::unique_ptr<JourneyStore> open_journeys() override {
    return open_redis_journeys(address_, access_);
  }

 private:
  RedisAddress address_;
  Access access_;
  RedisRows rows_;
  std::mt19937_64 serials_{std::random_device()()};
};

}  // namespace

std::unique_ptr<Store> open_redis_store(std::string_view url, Access access) {
  return std::make_unique<RedisStore>(RedisAddress::parse(url), access);
}

}  // namespace edsger::plugin::store
