#include <fmt/core.h>

#include "plugin/feeds/answers.hpp"
#include "plugin/feeds/subscription.hpp"
#include "plugin/services/all.hpp"
#include "plugin/speeds/readers.hpp"
#include "src/base/encoding.hpp"

namespace edsger::plugin {
namespace {

using feeds::Publication;

ApiError no_such_feed(const Call& call) {
  return {codes::not_found, fmt::format("There is no feed '{}'", call.url.rest)};
}

Response describe(const Call& call) {
  const auto statuses = call.engine.repository->feeds();
  const auto found = statuses->find(call.url.rest);
  if (found == statuses->end()) throw no_such_feed(call);
  return ok([&](JsonWriter& json) {
    feeds::write_status(json, found->first, found->second, call.now);
    if (found->second.outcome) feeds::write_outcome(json, *found->second.outcome);
  });
}

Response take(Call& call) {
  using Settings = feeds::SourceSettings;
  const auto mode =
      static_cast<Settings::Mode>(call.url.options.take_word("mode", Settings::mode_names));
  const std::optional<std::string> columns = call.url.options.take("columns");
  call.url.options.refuse_the_rest();
  const std::string& source = call.url.rest;
  if (!feeds::is_source_name(source)) {
    throw ApiError(codes::invalid_url,
                   fmt::format("The name of a source is {}", feeds::source_name_form));
  }
  store::Repository& repository = *call.engine.repository;
  try {
    Settings settings = call.engine.source_settings->of(source);
    if (mode != Settings::Mode::automatic) settings.mode = mode;
    if (columns) speeds::live_speed_table().add_names(settings.columns, *columns);
    const Publication publication = feeds::read_publication(
        call.request.body, call.engine.max_publication_bytes, settings,
        call.engine.dataset.time_zone(), charset_in(call.request.header("content-type")));
    const store::Outcome outcome = repository.take(source, publication, call.now);
    return ok([&](JsonWriter& json) {
      json.key("format").string(name_of(publication.format));
      json.key("mode").string(publication.scope == Publication::Scope::snapshot ? "snapshot"
                                                                                : "delta");
      feeds::write_outcome(json, outcome);
    });
  } catch (const Error& error) {
    if (repository.feeds()->contains(source)) repository.note(source, error.what());
    throw;
  }
}

Response answer_feeds(Call& call) {
  if (call.url.rest.empty()) call.allow_methods({"GET"});
  call.allow_methods({"GET", "PUT", "DELETE"});
  if (call.request.method == "PUT") return take(call);
  call.url.options.refuse_the_rest();
  if (call.request.method == "DELETE") {
    if (!call.engine.repository->drop(call.url.rest, call.now)) throw no_such_feed(call);
    return ok([&](JsonWriter& json) { json.key("removed").string(call.url.rest); });
  }
  if (!call.url.rest.empty()) return describe(call);
  return ok([&](JsonWriter& json) { feeds::write_feeds(json, *call.engine.repository, call.now); });
}

}  // namespace

Service feeds_service() {
  return {"feeds", "v1", answer_feeds};
}

}  // namespace edsger::plugin
