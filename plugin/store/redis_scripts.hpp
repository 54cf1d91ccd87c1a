#pragma once

#include <string_view>

// What runs inside Redis, each script as one step that nothing interrupts. docs/state.md describes
// the keys and why the scripts suffice.

namespace edsger::plugin::store::scripts {

/// Stands before each script. ARGV[1] is the caller's format, and ARGV[2] the epoch that it knows.
/// Every reply starts with the stored format, and ends there if that is newer.
inline constexpr std::string_view prelude = R"lua(
local state, changes, history = KEYS[1], KEYS[2], KEYS[3]
local stored = redis.call('HMGET', state, 'format', 'epoch', 'head', 'horizon')
local format, epoch = stored[1] or '0', stored[2] or ''
local head, horizon = tonumber(stored[3]) or 0, tonumber(stored[4]) or 0
if tonumber(format) > tonumber(ARGV[1]) then return {format} end
local function digits(stamp) return string.format('%.0f', stamp) end
local function stamp_of(row) return row and tonumber(string.match(row, '^%d+')) or 0 end
local function next_stamp()
  local time = redis.call('TIME')
  return math.max(head + 1, time[1] * 1000000 + time[2])
end
local function continues(read_to, known_to)
  return epoch ~= '' and epoch == ARGV[2] and horizon <= read_to + 0 and head >= known_to + 0
end
)lua";

/// Takes the stamp that the caller has read up to, and the latest that it knows. Answers the epoch,
/// head and horizon, then 1 and the rows that changed since, or else 0 and all fields.
inline constexpr std::string_view read = R"lua(
if not continues(ARGV[3], ARGV[4]) then
  return {format, epoch, head, horizon, 0, redis.call('HGETALL', state)}
end
local rows = {}
for i, key in ipairs(redis.call('ZRANGEBYSCORE', changes, '(' .. ARGV[3], '+inf')) do
  rows[i] = {key, redis.call('HGET', state, key)}
end
return {format, epoch, head, horizon, 1, rows}
)lua";

/// Takes the same two stamps, the time before which history is forgotten, and then triples: `row`,
/// key and JSON; `past`, end and JSON; `recall`, the same with an empty serial; or `forget`, key
/// and stamp. For journeys there are also `event`, nothing and JSON; `trace`, a journey and its
/// time before JSON; `untrace`, a journey and nothing; and `prune`, the time before which traces go
/// and how many events stay. Answers the stamp of the write, or 0 if the caller has yet to read a
/// change to one of its rows.
inline constexpr std::string_view write = R"lua(
if not continues(ARGV[3], ARGV[4]) then return {format, 0} end
local event_id, events = next_stamp(), 0
for i = 6, #ARGV, 3 do
  if ARGV[i] == 'event' then events = events + 1 end
  if (ARGV[i] == 'row' or ARGV[i] == 'forget') and
     stamp_of(redis.call('HGET', state, ARGV[i + 1])) > ARGV[3] + 0 then
    return {format, 0}
  end
end
local stamp, traced, trace = digits(event_id + events), state .. ':traced', state .. ':trace:'
-- If Redis is full, it refuses this first write and none after it.
redis.call('HSET', state, 'head', stamp)
for i = 6, #ARGV, 3 do
  local what, key, value = ARGV[i], ARGV[i + 1], ARGV[i + 2]
  if what == 'row' then
    redis.call('HSET', state, key, stamp .. ' ' .. value)
    redis.call('ZADD', changes, stamp, key)
  elseif what == 'past' then
    redis.call('ZADD', history, key, value)
  elseif what == 'recall' then
    for _, past in ipairs(redis.call('ZRANGEBYSCORE', history, key, key)) do
      if string.gsub(past, '%x*"}$', '"}', 1) == value then
        redis.call('ZREM', history, past)
        break
      end
    end
  elseif what == 'event' then
    event_id = event_id + 1
    redis.call('ZADD', history, digits(event_id), digits(event_id) .. ' ' .. value)
  elseif what == 'trace' then
    redis.call('ZADD', trace .. key, string.match(value, '^%S+'), value)
    redis.call('ZADD', traced, 'NX', string.match(value, '^%S+'), key)
  elseif what == 'untrace' then
    redis.call('DEL', trace .. key)
    redis.call('ZREM', traced, key)
  elseif what == 'prune' then
    for _, id in ipairs(redis.call('ZRANGEBYSCORE', traced, '-inf', '(' .. key, 'LIMIT', 0, 5000)) do
      redis.call('ZREMRANGEBYSCORE', trace .. id, '-inf', '(' .. key)
      local oldest = redis.call('ZRANGE', trace .. id, 0, 0, 'WITHSCORES')[2]
      if oldest then redis.call('ZADD', traced, oldest, id) else redis.call('ZREM', traced, id) end
    end
    redis.call('ZREMRANGEBYRANK', history, 0, -1 - value)
  else
    redis.call('HDEL', state, key)
    redis.call('ZREM', changes, key)
    horizon = math.max(horizon, value + 0)
    redis.call('HSET', state, 'horizon', digits(horizon))
  end
end
redis.call('ZREMRANGEBYSCORE', history, '-inf', '(' .. ARGV[5])
return {format, stamp}
)lua";

/// Takes the caller's head and horizon, then pairs of key and row, and keeps the later of each. The
/// new epoch makes every server read all again. Does nothing if another epoch has begun meanwhile.
inline constexpr std::string_view repair = R"lua(
if epoch ~= ARGV[2] then return {format} end
head = math.max(head, ARGV[3] + 0)
local stamp = digits(next_stamp())
redis.call('HSET', state, 'format', ARGV[1], 'epoch', stamp, 'head', stamp,
           'horizon', digits(math.max(horizon, ARGV[4] + 0)))
for i = 5, #ARGV, 2 do
  if stamp_of(ARGV[i + 1]) > stamp_of(redis.call('HGET', state, ARGV[i])) then
    redis.call('HSET', state, ARGV[i], ARGV[i + 1])
  end
end
return {format}
)lua";

}  // namespace edsger::plugin::store::scripts
