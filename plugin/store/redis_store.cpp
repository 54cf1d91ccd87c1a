#include <algorithm>
#include <charconv>
#include <random>

#include <fmt/format.h>

#include "plugin/log/log.hpp"
#include "plugin/store/redis.hpp"
#include "plugin/store/redis_scripts.hpp"
#include "plugin/store/rows.hpp"

// Each server holds a copy of all rows. It reads what the others change, and gives Redis back what
// Redis has lost.

namespace edsger::plugin::store {
namespace {

using Words = Redis::Words;

constexpr int rows_version = 1;
const std::string state_key = "edsger:state";
const std::string changes_key = "edsger:changes";
const std::string history_key = "edsger:history";
constexpr Stamp erased_rows_stay = std::chrono::microseconds(std::chrono::days(1)).count();

/// Of the digits that the text starts with, and 0 if there are none.
Stamp read_stamp(std::string_view text) {
  Stamp stamp = 0;
  std::from_chars(text.begin(), text.end(), stamp);
  return stamp;
}

std::string digits(Instant time) {
  return fmt::format("{}", time.time_since_epoch().count());
}

/// One row that cannot be read must not keep all the others out.
void add_readable(Change& change, std::string_view key, const Row& row) {
  try {
    add_row(change, key, row);
  } catch (const Error& error) {
    log_error("A row in Redis is left out", {{"error", error.what()}});
  }
}

class RedisStore : public Store {
 public:
  RedisStore(RedisAddress address, Access access) : redis_(std::move(address)) {
    if (access == Access::read) {
      const std::string format = redis_.run({"HGET", state_key, "format"}).at(0);
      if (format.empty()) redis_.fail("holds no state of Edsger");
      check_format(format);
      return;
    }
    try {
      reconcile(read());
    } catch (const Unavailable&) {  // the server starts without it, and catches up later
    }
  }

  bool shared() const override { return true; }

  Contents load() override {
    Change all;
    for (const auto& [key, row] : copy_.rows) add_readable(all, key, row);
    return std::move(all.put);
  }

  Change catch_up() override {
    Reading reading = read();
    return reading.only_changes ? adopt(std::move(reading)) : reconcile(std::move(reading));
  }

  void commit(const Change& change) override {
    if (!redis_.connected()) throw Conflict("the connection to Redis was lost");
    Rows rows = rows_of(change);
    Words words{std::to_string(read_to_), std::to_string(copy_.head),
                change.history_from ? digits(*change.history_from) : "-inf"};
    for (const auto& [key, row] : rows) words.insert(words.end(), {"row", key, row.json});
    for (const PastIncident& past : change.history) {
      const std::string serial = fmt::format("{:x}", serials_());
      words.insert(words.end(), {"past", digits(past.end), to_json(past, serial)});
    }
    if (change.history_from) {
      for (const auto& [key, row] : copy_.rows) {
        if (!row.erased() || row.stamp > read_to_ - erased_rows_stay || rows.contains(key))
          continue;
        words.insert(words.end(), {"forget", key, std::to_string(row.stamp)});
      }
    }
    const Stamp stamp = read_stamp(run(scripts::write, epoch_, std::move(words)).at(1));
    if (stamp == 0) throw Conflict("other servers keep changing the same incidents");
    for (auto& [key, row] : rows) copy_.rows[key] = {stamp, std::move(row.json)};
    copy_.head = stamp;
  }

  void read_history(const std::function<void(const PastIncident&)>& visit) override {
    std::vector<PastIncident> history;
    for (const std::string& json : redis_.run({"ZRANGE", history_key, "0", "-1"})) {
      history.push_back(read_past_incident(json));
    }
    std::ranges::stable_sort(history, {}, &PastIncident::start);
    std::ranges::for_each(history, visit);
  }

 private:
  struct Reading {
    std::string epoch;
    Copy copy;
    bool only_changes = false;
  };

  void check_format(std::string_view format) {
    if (read_stamp(format) <= rows_version) return;
    redis_.fail(fmt::format("written by a newer Edsger, in format {}; this one reads up to {}",
                            format, rows_version));
  }

  Words run(std::string_view script, const std::string& epoch, Words words) {
    words.insert(words.begin(),
                 {"EVAL", fmt::format("{}{}", scripts::prelude, script), "3", state_key,
                  changes_key, history_key, std::to_string(rows_version), epoch});
    Words reply = redis_.run(words);
    check_format(reply.at(0));
    return reply;
  }

  Reading read() {
    // What answers a new connection may have lost anything, whatever its epoch.
    if (!redis_.connected()) epoch_.clear();
    const Words reply =
        run(scripts::read, epoch_, {std::to_string(read_to_), std::to_string(copy_.head)});
    Reading reading{reply.at(1),
                    {.head = read_stamp(reply.at(2)), .horizon = read_stamp(reply.at(3))},
                    reply.at(4) == "1"};
    for (std::size_t i = 5; i + 1 < reply.size(); i += 2) {
      const std::string& row = reply[i + 1];
      const std::size_t space = row.find(' ');  // which the fields that are no rows lack
      if (space == std::string::npos) continue;
      reading.copy.rows[reply[i]] = {read_stamp(row), row.substr(space + 1)};
    }
    return reading;
  }

  /// Makes Redis know all that we know, and then takes its whole state.
  Change reconcile(Reading reading) {
    constexpr int most_rounds = 16;  // another server's repair may get in the way of each
    epoch_.clear();
    for (int round = 0; round < most_rounds; ++round) {
      const Copy& theirs = reading.copy;
      const Rows ahead = rows_ahead(copy_, theirs);
      if (ahead.empty() && !reading.epoch.empty() && theirs.head >= copy_.head &&
          theirs.horizon >= copy_.horizon) {
        return adopt(std::move(reading));
      }
      if (!ahead.empty()) log_warning("Giving Redis what it lost", {{"rows", std::ssize(ahead)}});
      Words words{std::to_string(copy_.head), std::to_string(copy_.horizon)};
      for (const auto& [key, row] : ahead) {
        words.insert(words.end(), {key, fmt::format("{} {}", row.stamp, row.json)});
      }
      run(scripts::repair, reading.epoch, std::move(words));
      reading = read();
    }
    throw Unavailable("Redis keeps losing its state");
  }

  Change adopt(Reading reading) {
    Change news;
    Copy& theirs = reading.copy;
    if (!reading.only_changes || theirs.horizon > copy_.horizon) {
      std::erase_if(copy_.rows, [&](const auto& entry) {
        const auto& [key, row] = entry;
        if (reading.only_changes) return row.erased() && row.stamp <= theirs.horizon;
        if (theirs.rows.contains(key)) return false;
        add_row(news, key, {});
        return true;
      });
    }
    for (auto& [key, row] : theirs.rows) {
      Row& held = copy_.rows[key];
      if (held.stamp == row.stamp) continue;
      held = std::move(row);
      add_readable(news, key, held);
    }
    epoch_ = std::move(reading.epoch);
    read_to_ = copy_.head = theirs.head;
    copy_.horizon = theirs.horizon;
    return news;
  }

  Redis redis_;
  Copy copy_;
  /// Empty until the copy has been reconciled over this connection.
  std::string epoch_;
  /// The copy holds every write up to here, and our own after it.
  Stamp read_to_ = 0;
  std::mt19937_64 serials_{std::random_device()()};
};

}  // namespace

std::unique_ptr<Store> open_redis_store(std::string_view url, Access access) {
  return std::make_unique<RedisStore>(RedisAddress::parse(url), access);
}

}  // namespace edsger::plugin::store
