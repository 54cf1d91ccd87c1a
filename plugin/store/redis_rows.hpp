#pragma once

#include "plugin/store/redis.hpp"
#include "plugin/store/rows.hpp"

namespace edsger::plugin::store {

/// Of the digits that the text starts with, and 0 if there are none.
Stamp read_stamp(std::string_view text);
/// As Redis reads a score.
std::string score_of(Instant time);

/// A set of rows that several servers share. Each holds a copy of all of them. It reads what the
/// others change, and gives Redis back what Redis has lost.
class RedisRows {
 public:
  struct Keys {
    std::string state;
    std::string changes;
    /// A sorted set of what has happened, of which no server holds a copy.
    std::string history;
    /// Of the rows' format.
    int version;
  };

  /// For writing, it opens empty while Redis is unavailable.
  RedisRows(RedisAddress address, Keys keys, Access access);

  const Rows& rows() const { return copy_.rows; }
  /// The copy holds every write up to here, and our own after it.
  Stamp read_to() const { return read_to_; }
  /// Whether Redis had the rows' key when it was opened for reading.
  bool exists() const { return exists_; }
  Redis& redis() { return redis_; }

  /// The rows that other servers have changed since the last call.
  Rows catch_up();
  /// Writes the rows, and `more` triples of the script. With `history_from` it forgets the history
  /// below that score, and rows that were erased long ago. Throws Conflict.
  void commit(Rows rows, Redis::Words more, const std::optional<std::string>& history_from);

 private:
  struct Reading {
    std::string epoch;
    Copy copy;
    bool only_changes = false;
  };

  void check_format(std::string_view format);
  Redis::Words run(std::string_view script, const std::string& epoch, Redis::Words words);
  Reading read();
  Rows reconcile(Reading reading);
  Rows adopt(Reading reading);

  Redis redis_;
  Keys keys_;
  bool exists_ = false;
  Copy copy_;
  /// Empty until the copy has been reconciled over this connection.
  std::string epoch_;
  Stamp read_to_ = 0;
};

std::unique_ptr<JourneyStore> open_redis_journeys(const RedisAddress& address, Access access);

}  // namespace edsger::plugin::store
