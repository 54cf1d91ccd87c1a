#include "plugin/store/redis.hpp"

#include <algorithm>
#include <array>
#include <cerrno>

#include <fmt/core.h>
#include <hiredis/hiredis.h>

#include "edsger/base/text.hpp"
#include "plugin/http/url.hpp"
#include "plugin/store/store.hpp"
#include "src/base/scanning.hpp"

namespace edsger::plugin::store {
namespace {

/// For a connection, and again for each reply.
constexpr timeval patience{.tv_sec = 3};

/// Any part of a wrong URL may be a piece of the password, so none is quoted.
[[noreturn]] void refuse(std::string_view cause) {
  throw Failure(fmt::format(
      "the state's URL {}; its form is redis://[[USER]:PASSWORD@]HOST[:PORT][/DB]", cause));
}

int read_number(std::string_view text, int lowest, std::string_view what) {
  const std::int64_t number = parse_integer(text).value_or(-1);
  if (number < lowest || number > UINT16_MAX) refuse(fmt::format("has a wrong {}", what));
  return static_cast<int>(number);
}

void read_credentials(std::string_view text, RedisAddress& address) {
  const std::size_t colon = text.find(':');
  try {
    if (colon != std::string_view::npos) address.user = percent_decode(text.substr(0, colon));
    address.password = percent_decode(text.substr(colon + 1));  // all of it, if there is no colon
  } catch (const Error&) {
    refuse("has a % that starts no escape (write %25)");
  }
}

void flatten(const redisReply& reply, Redis::Words& words) {
  if (reply.type == REDIS_REPLY_ARRAY) {
    for (std::size_t i = 0; i < reply.elements; ++i) flatten(*reply.element[i], words);
  } else if (reply.type == REDIS_REPLY_INTEGER) {
    words.push_back(std::to_string(reply.integer));
  } else {
    words.emplace_back(std::string_view(reply.str, reply.len));
  }
}

/// Whether an error tells of a state that Redis may leave, as opposed to a wrong setting of ours.
bool may_pass(std::string_view error) {
  constexpr auto starts =
      std::to_array<std::string_view>({"BUSY", "LOADING", "MASTERDOWN", "MISCONF", "NOREPLICAS",
                                       "OOM", "READONLY", "ERR max number of clients"});
  return std::ranges::any_of(starts, [&](auto start) { return error.starts_with(start); });
}

}  // namespace

RedisAddress RedisAddress::parse(std::string_view url) {
  constexpr std::string_view scheme = "redis://";
  if (lower_case(url).starts_with("rediss:")) refuse("asks for TLS, which needs a local proxy");
  if (!lower_case(url).starts_with(scheme)) refuse("does not start with redis://");
  url = trim(url.substr(scheme.size()));

  RedisAddress address;
  if (const std::size_t at = url.rfind('@'); at != std::string_view::npos) {
    read_credentials(url.substr(0, at), address);
    url.remove_prefix(at + 1);
  }
  if (const std::size_t slash = url.find('/'); slash != std::string_view::npos) {
    if (slash + 1 < url.size()) address.database = read_number(url.substr(slash + 1), 0, "DB");
    url = url.substr(0, slash);
  }
  if (const std::size_t colon = url.rfind(':');
      colon != std::string_view::npos && !url.ends_with(']')) {
    address.port = read_number(url.substr(colon + 1), 1, "port");
    url = url.substr(0, colon);
  }
  const bool bracketed = url.starts_with('[') && url.ends_with(']');
  if (bracketed) url = url.substr(1, url.size() - 2);
  if (url.empty() || url.find_first_of(bracketed ? "?#, " : "?#, :[]") != std::string_view::npos) {
    refuse("has a wrong host");
  }
  address.host = url;
  return address;
}

std::string RedisAddress::name() const {
  const bool version_6 = host.find(':') != std::string::npos;
  return fmt::format("redis://{}:{}/{}", version_6 ? '[' + host + ']' : host, port, database);
}

Redis::Redis(RedisAddress address) : address_(std::move(address)), context_(nullptr, redisFree) {}

Redis::Words Redis::run(const Words& command) {
  if (!connected()) connect();
  return exchange(command);
}

void Redis::connect() {
  context_.reset(redisConnectWithTimeout(address_.host.c_str(), address_.port, patience));
  if (!context_) throw std::bad_alloc();
  if (context_->err != 0 || redisSetTimeout(context_.get(), patience) != REDIS_OK) {
    lose(context_->errstr);
  }
  if (!address_.user.empty()) {
    exchange({"AUTH", address_.user, address_.password});
  } else if (!address_.password.empty()) {
    exchange({"AUTH", address_.password});
  }
  if (address_.database != 0) exchange({"SELECT", std::to_string(address_.database)});
}

Redis::Words Redis::exchange(const Words& command) {
  std::vector<const char*> starts;
  std::vector<std::size_t> sizes;
  for (const std::string& word : command) {
    starts.push_back(word.data());
    sizes.push_back(word.size());
  }
  const std::unique_ptr<redisReply, void (*)(void*)> reply(
      static_cast<redisReply*>(redisCommandArgv(context_.get(), static_cast<int>(starts.size()),
                                                starts.data(), sizes.data())),
      freeReplyObject);
  if (!reply) {
    if (context_->err == REDIS_ERR_PROTOCOL) fail("what answers there is not Redis");
    const bool silent = context_->err == REDIS_ERR_IO && errno == EAGAIN;
    lose(silent ? fmt::format("no answer within {} s", patience.tv_sec) : context_->errstr);
  }
  if (reply->type == REDIS_REPLY_ERROR) {
    const std::string_view error(reply->str, reply->len);
    if (may_pass(error)) lose(error.substr(0, error.find(" script: ")));
    // Redis quotes the arguments of a command that it does not know.
    fail(command[0] == "AUTH" ? "the user or password was refused" : error);
  }
  Words words;
  flatten(*reply, words);
  return words;
}

void Redis::fail(std::string_view cause) {
  const std::string message = fmt::format("{}: {}", address_.name(), cause);
  context_.reset();
  throw Failure(message);
}

void Redis::lose(std::string_view cause) {
  const std::string message = fmt::format("{}: {}", address_.name(), cause);
  context_.reset();
  throw Unavailable(message);
}

}  // namespace edsger::plugin::store
