#include "plugin/store/redis_rows.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "plugin/log/log.hpp"
#include "plugin/store/redis_scripts.hpp"

namespace edsger::plugin::store {

using Words = Redis::Words;

Stamp read_stamp(std::string_view text) {
  Stamp stamp = 0;
  std::from_chars(text.begin(), text.end(), stamp);
  return stamp;
}

std::string score_of(Instant time) {
  return fmt::format("{}", time.time_since_epoch().count());
}

RedisRows::RedisRows(RedisAddress address, Keys keys, Access access)
    : redis_(std::move(address)), keys_(std::move(keys)) {
  if (access == Access::read) {
    const std::string format = redis_.run({"HGET", keys_.state, "format"}).at(0);
    exists_ = !format.empty();
    check_format(format);
    return;
  }
  try {
    reconcile(read());
  } catch (const Unavailable&) {  // the server starts without it, and catches up later
  }
}

Rows RedisRows::catch_up() {
  Reading reading = read();
  return reading.only_changes ? adopt(std::move(reading)) : reconcile(std::move(reading));
}

void RedisRows::commit(Rows rows, Words more, const std::optional<std::string>& history_from) {
  constexpr Stamp erased_rows_stay = std::chrono::microseconds(std::chrono::days(1)).count();
  if (!redis_.connected()) throw Conflict("the connection to Redis was lost");
  Words words{std::to_string(read_to_), std::to_string(copy_.head), history_from.value_or("-inf")};
  for (const auto& [key, row] : rows) words.insert(words.end(), {"row", key, row.json});
  std::ranges::move(more, std::back_inserter(words));
  if (history_from) {
    for (const auto& [key, row] : copy_.rows) {
      if (!row.erased() || row.stamp > read_to_ - erased_rows_stay || rows.contains(key)) continue;
      words.insert(words.end(), {"forget", key, std::to_string(row.stamp)});
    }
  }
  const Stamp stamp = read_stamp(run(scripts::write, epoch_, std::move(words)).at(1));
  if (stamp == 0) throw Conflict("other servers keep changing the same rows");
  for (auto& row : rows) copy_.rows[row.first] = {stamp, std::move(row.second.json)};
  copy_.head = stamp;
}

void RedisRows::check_format(std::string_view format) {
  if (read_stamp(format) <= keys_.version) return;
  redis_.fail(fmt::format("written by a newer Edsger, in format {}; this one reads up to {}",
                          format, keys_.version));
}

Words RedisRows::run(std::string_view script, const std::string& epoch, Words words) {
  words.insert(words.begin(),
               {"EVAL", fmt::format("{}{}", scripts::prelude, script), "3", keys_.state,
                keys_.changes, keys_.history, std::to_string(keys_.version), epoch});
  Words reply = redis_.run(words);
  check_format(reply.at(0));
  return reply;
}

RedisRows::Reading RedisRows::read() {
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
Rows RedisRows::reconcile(Reading reading) {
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

Rows RedisRows::adopt(Reading reading) {
  Rows news;
  Copy& theirs = reading.copy;
  if (!reading.only_changes || theirs.horizon > copy_.horizon) {
    std::erase_if(copy_.rows, [&](const auto& entry) {
      const auto& [key, row] = entry;
      if (reading.only_changes) return row.erased() && row.stamp <= theirs.horizon;
      if (theirs.rows.contains(key)) return false;
      news[key] = {};
      return true;
    });
  }
  for (auto& [key, row] : theirs.rows) {
    Row& held = copy_.rows[key];
    if (held.stamp == row.stamp) continue;
    held = std::move(row);
    news[key] = held;
  }
  epoch_ = std::move(reading.epoch);
  read_to_ = copy_.head = theirs.head;
  copy_.horizon = theirs.horizon;
  return news;
}

}  // namespace edsger::plugin::store
