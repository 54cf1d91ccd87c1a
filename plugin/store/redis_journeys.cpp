#include "plugin/store/redis_rows.hpp"

namespace edsger::plugin::store {
namespace {

const RedisRows::Keys journey_keys{"edsger:journeys", "edsger:journeys:changes",
                                   "edsger:journeys:events", 1};

/// What follows the number and the space with which an event or a trace is stored.
std::string after_number(const std::string& member) {
  return member.substr(member.find(' ') + 1);
}

class RedisJourneys : public JourneyStore {
 public:
  RedisJourneys(const RedisAddress& address, Access access)
      : rows_(address, journey_keys, access), unreported_(rows_.rows()) {}

  bool shared() const override { return true; }

  JourneyUpdates catch_up() override {
    for (auto& [key, row] : rows_.catch_up()) unreported_[key] = std::move(row);
    JourneyUpdates updates;
    // No event up to that stamp is still to come, so every server has them in the same order.
    if (events_read_to_ < rows_.read_to()) {
      for (const std::string& member : rows_.redis().run({"ZRANGEBYSCORE", journey_keys.history,
                                                          "(" + std::to_string(events_read_to_),
                                                          std::to_string(rows_.read_to())}))
        updates.events.push_back({read_stamp(member), after_number(member)});
      events_read_to_ = rows_.read_to();
    }
    for (auto& [key, row] : std::exchange(unreported_, {})) updates.rows[key] = std::move(row.json);
    return updates;
  }

  void commit(const JourneyChange& change) override {
    if (!unreported_.empty()) throw Conflict("other servers keep changing the same journeys");
    Rows rows;
    for (const auto& [key, json] : change.rows) rows[key].json = json;
    Redis::Words more;
    const auto add = [&](std::string what, std::string key, std::string value) {
      more.insert(more.end(), {std::move(what), std::move(key), std::move(value)});
    };
    for (const std::string& json : change.events) add("event", "", json);
    for (const std::string& journey : change.erased_traces) add("untrace", journey, "");
    for (const auto& [journey, time, json] : change.traces)
      add("trace", journey, score_of(time) + ' ' + json);
    if (change.traces_from)
      add("prune", score_of(*change.traces_from), std::to_string(most_events + 1));
    rows_.commit(
        std::move(rows), std::move(more),
        change.traces_from ? std::optional(std::to_string(oldest_event_id())) : std::nullopt);
  }

  void read_traces(const std::function<void(const StoredTrace&)>& visit) override {
    Redis& redis = rows_.redis();
    for (const std::string& id : redis.run({"ZRANGE", journey_keys.state + ":traced", "0", "-1"})) {
      for (const std::string& member :
           redis.run({"ZRANGE", journey_keys.state + ":trace:" + id, "0", "-1"}))
        visit({id, Instant(Seconds(read_stamp(member))), after_number(member)});
    }
  }

 private:
  RedisRows rows_;
  /// Read from Redis, and yet to be handed on.
  Rows unreported_;
  Stamp events_read_to_ = 0;
};

}  // namespace

std::unique_ptr<JourneyStore> open_redis_journeys(const RedisAddress& address, Access access) {
  return std::make_unique<RedisJourneys>(address, access);
}

}  // namespace edsger::plugin::store
