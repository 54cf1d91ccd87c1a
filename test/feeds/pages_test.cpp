#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "plugin/feeds/poller.hpp"
#include "plugin/http/server.hpp"
#include "test/feeds/town.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

namespace feeds = plugin::feeds;
using Catch::Contains;

/// A publisher of pages, and a server that follows it with a key.
struct PagedFeed {
  /// A page of JSON with one event.
  std::string page(std::string_view id, std::string_view next = "") const {
    return fmt::format(
        R"({{"events": [{{"id": "{}", "event_type": "CONSTRUCTION", "geography": {{"type":
        "LineString", "coordinates": {}}}}}], "pagination": {{"next_url": "{}"}}}})",
        id, map.line("ab"), next);
  }
  plugin::Response answer(const plugin::Request& request) {
    const std::scoped_lock lock(mutex);
    keys.emplace_back(request.header("x-key"));
    if (request.target.starts_with("/endless/")) {
      const int number = std::stoi(request.target.substr(9));
      return {.body = page(std::to_string(number), std::to_string(number + 1))};
    }
    if (!pages.contains(request.target)) return {.status = 500};
    const std::string& body = pages.at(request.target);
    const std::string tag = fmt::format("\"{}\"", std::hash<std::string>()(body));
    if (request.header("if-none-match") == tag) return {.status = 304};
    return {200, body, "text/plain; charset=ISO-8859-1", {{"ETag", tag}}};
  }
  /// Returns the feed's error.
  std::string poll(std::map<std::string, std::string> changed) {
    {
      const std::scoped_lock lock(mutex);
      changed.merge(pages);
      pages = std::move(changed);
    }
    CHECK(poller.poll() == 60s);
    return status("error");
  }
  std::string status(std::string_view key) const {
    const Answer health = map.get("/health");
    const Value* text = health.json.at("feeds").items()[0].find(key);
    return text != nullptr ? text->string() : "";
  }

  Map map = town();
  std::mutex mutex;
  std::map<std::string, std::string> pages;
  Words keys;
  plugin::Server server{{.port = 0, .threads = 1},
                        [this](const plugin::Request& request) { return answer(request); }};
  plugin::Host host{map.engine()};
  feeds::Poller poller{host,
                       {.source = "s", .location = server.url() + "/a/1", .header = "X-Key: k"},
                       {.max_bytes = 100'000}};
};

}  // namespace

TEST_CASE_METHOD(PagedFeed, "All pages of a feed are one snapshot", "[feeds]") {
  CHECK(poll({{"/a/1", page("1", "?offset=1")},
              {"/a/1?offset=1", page("2", "../b/3#top")},
              {"/b/3", page("3", server.url() + "/4")},
              {"/4", page("\xE9")}})
            .empty());
  CHECK(ids(map) == Words{"s:1", "s:2", "s:3", "s:é"});
  CHECK(keys == Words(4, "k"));
  CHECK(status("warning").empty());

  // The first two pages answer 304.
  poll({{"/b/3", page("5")}});
  CHECK(ids(map) == Words{"s:1", "s:2", "s:5"});
  poll({{"/a/1",
         "<open511 xml:base='/b/'><events/><pagination><offset>0</offset><link rel='next' "
         "href='3'/></pagination></open511>"}});
  CHECK(ids(map) == Words{"s:5"});
}

TEST_CASE_METHOD(PagedFeed, "A page that cannot be had ends nothing, and is named", "[feeds]") {
  poll({{"/a/1", page("1", "2")}, {"/a/2", page("2")}});
  std::atomic<int> strays = 0;
  const plugin::Server other({.port = 0, .threads = 1}, [&](const plugin::Request&) {
    ++strays;
    return plugin::Response();
  });
  const std::string secure = "https" + server.url().substr(4);
  int failures = 0;
  for (const auto& [link, error] : std::vector<std::pair<std::string, std::string>>{
           {"gone", "page 2: the server answered 500"},
           {"cut", "page 2: the publication"},
           {"own", "another format"},
           {"1", "leads back"},
           {"large", "page 3: the publication is larger than the limit of 100000 bytes"},
           {"/endless/10", "page 201: more than the limit of 200 pages"},
           {other.url() + "/a/2?key=secret", "leads to " + other.url() + ","},
           {other.url().substr(5) + "/a/2", "leads to " + other.url() + ","},
           {secure + "/a/2", "leads to " + secure + ","},
           {"file:///events.json", "leads to file://"}}) {
    CAPTURE(link);
    const std::string padding(60'000, ' ');
    CHECK_THAT(poll({{"/a/1", page("3", link)},
                     {"/a/cut", page("4").substr(0, 50)},
                     {"/a/own", list({})},
                     {"/a/large", page("4", "larger") + padding},
                     {"/a/larger", page("5") + padding}}),
               Contains(error) && !Contains("secret"));
    CHECK_THAT(ids(map), Contains(Words{"s:1", "s:2", "s:3"}));
    CHECK_THAT(status("warning"), Contains("partial"));
    CHECK(map.get("/feeds/v1/s").json.at("failures").integer() == ++failures);
  }
  CHECK(strays == 0);
  CHECK(poll({{"/a/1", page("3", "2")}}).empty());
  CHECK(ids(map) == Words{"s:2", "s:3"});
}

TEST_CASE_METHOD(PagedFeed, "One page that is pushed or read from a file is partial", "[feeds]") {
  put(map, "s", page("1"));
  const Answer answer = put(map, "s", page("2", "/a/2"));
  CHECK(answer.json.at("mode").string() == "delta");
  CHECK_THAT(answer.json.at("notes").items()[0].string(), Contains("partial"));
  const TemporaryFolder folder;
  const std::string path = folder.write("page.json", page("3", server.url() + "/a/2"));
  feeds::Poller(host, {"s", path}, {}).poll();
  CHECK(ids(map) == Words{"s:1", "s:2", "s:3"});
  CHECK(keys.empty());
  CHECK(status("error").empty());
  CHECK_THAT(status("warning"), Contains("partial"));
  CHECK_THAT(run_edsger({"check-feed", map.dataset_path(), path}).out, Contains("it is partial"));
}

}  // namespace edsger::test
