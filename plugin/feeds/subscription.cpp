#include "plugin/feeds/subscription.hpp"

#include <cstdlib>
#include <filesystem>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/http/url.hpp"

namespace edsger::plugin::feeds {
namespace {

bool alphanumeric(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0;
}

/// The last part of the path up to its first dot, or else the host.
std::string default_name(std::string_view location) {
  const std::size_t scheme = location.find("://");
  if (scheme != std::string_view::npos) {
    location = location.substr(scheme + 3, location.find_first_of("?#") - scheme - 3);
  }
  while (location.ends_with('/')) location.remove_suffix(1);
  const bool has_path = scheme == std::string_view::npos || location.find('/') != location.npos;
  location.remove_prefix(location.find_last_of(has_path ? '/' : '@') + 1);
  std::string name(
      location.substr(0, std::min(location.find(has_path ? '.' : ':'), longest_source_name - 4)));
  std::ranges::replace_if(name, std::not_fn(allowed_in_source_name), '-');
  return name.empty() ? "feed" : name;
}

/// Puts the variable's value, escaped, in place of each ${NAME}.
std::string fill_in(std::string url, const std::string& source) {
  for (std::size_t start = 0; (start = url.find("${", start)) != std::string::npos;) {
    const std::size_t end = url.find('}', start);
    const std::string name = url.substr(start + 2, end - start - 2);
    const char* value = std::getenv(name.c_str());
    if (end == std::string::npos || value == nullptr) {
      throw Error(fmt::format("feed {}: the environment has no variable {}", source, name));
    }
    url.replace(start, end + 1 - start, percent_encode(value));
  }
  return url;
}

std::string credential(const std::string& source, std::string_view suffix) {
  std::string name = fmt::format("EDSGER_FEED_{}_{}", source, suffix);
  for (char& letter : name) {
    letter = alphanumeric(letter) ? static_cast<char>(std::toupper(letter)) : '_';
  }
  const char* found = std::getenv(name.c_str());
  const std::string_view value = trim(found != nullptr ? found : "");
  if (value.find_first_of("\r\n") != std::string_view::npos) {
    throw Error(fmt::format("{} must be one line", name));
  }
  return std::string(value);
}

void complete(Subscription& feed) {
  if (!feed.is_url()) {
    if (std::filesystem::is_regular_file(feed.location)) return;
    throw Error(fmt::format("{}: no such file", feed.location));
  }
  const std::string scheme = lower_case(feed.location.substr(0, feed.location.find(':')));
  if (scheme != "http" && scheme != "https") {
    throw Error(fmt::format("feed {}: expected a file, or an http or https URL", feed.source));
  }
  feed.location = fill_in(feed.location, feed.source);
  feed.token = credential(feed.source, "TOKEN");
  feed.user = credential(feed.source, "USER");
  feed.password = credential(feed.source, "PASSWORD");
  feed.header = credential(feed.source, "HEADER");
  if (!feed.header.empty() && feed.header.find(':') == std::string::npos) {
    throw Error(fmt::format("feed {}: its header must have the form 'Name: value'", feed.source));
  }
}

}  // namespace

std::vector<Subscription> read_subscriptions(std::span<const std::string> arguments) {
  std::vector<Subscription> feeds;
  const auto taken = [&](const std::string& name) {
    return std::ranges::count(feeds, name, &Subscription::source) > 0;
  };
  for (const std::string& argument : arguments) {
    const std::size_t equals = argument.find('=');
    Subscription feed{argument.substr(0, equals), argument.substr(equals + 1)};
    std::error_code unreadable;
    if (equals == std::string::npos || !is_source_name(feed.source) ||
        std::filesystem::exists(argument, unreadable)) {
      const std::string name = default_name(argument);
      feed = {name, argument};
      for (int n = 2; taken(feed.source); ++n) feed.source = fmt::format("{}-{}", name, n);
    }
    if (taken(feed.source)) throw Error(fmt::format("two feeds are named {}", feed.source));
    complete(feed);
    feeds.push_back(std::move(feed));
  }
  return feeds;
}

}  // namespace edsger::plugin::feeds
