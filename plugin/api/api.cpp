#include "plugin/api/api.hpp"

#include <fmt/core.h>

#include "edsger/base/cancellation.hpp"
#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/answers/planning.hpp"
#include "plugin/http/negotiation.hpp"
#include "plugin/http/server.hpp"
#include "plugin/log/log.hpp"
#include "plugin/services/all.hpp"
#include "plugin/store/store.hpp"

namespace edsger::plugin {
namespace {

/// This thread's, for one engine of a fleet. It puts the planners of the others aside. After a
/// reload they start anew, so that nothing is kept of the old datasets.
routing::Router& router_for(const Fleet& fleet, std::size_t position) {
  thread_local std::vector<routing::Planner> aside;
  thread_local std::size_t current = 0;
  thread_local std::uint64_t serial = fleet.front()->serial;
  if (std::exchange(serial, fleet.front()->serial) != fleet.front()->serial) {
    thread_planner() = {};
    aside.clear();
    current = 0;
  }
  if (position != current) {
    aside.resize(fleet.size());
    std::swap(thread_planner(), aside[std::exchange(current, position)]);
    std::swap(thread_planner(), aside[position]);
  }
  return thread_planner().router;
}

bool is_about_journeys(const Service& service) {
  return service.is_personal || service.name == "follow";
}

/// Which engine answers. The services that are about the traffic, named routes or journeys have no
/// profile in their path.
Meaning choose_engine(const Fleet& fleet, std::span<const Alias> aliases, const Service& service,
                      const Url& url) {
  const bool shared = service.name == "incidents" || service.name == "feeds" ||
                      service.name == "conditions" || service.name == "sites" ||
                      service.name == "routes" || is_about_journeys(service);
  if (shared || service.version.empty() || url.rest.empty()) return {};
  const std::string_view word = std::string_view(url.rest).substr(0, url.rest.find('/'));
  try {
    return meaning_of(word, fleet, aliases);
  } catch (const Error& error) {
    throw ApiError(codes::invalid_url, error.what());
  }
}

Lane lane_of_writes(const Service& service) {
  if (is_about_journeys(service)) return Lane::journey;
  return service.name == "feeds" ? Lane::publication : Lane::write;
}

/// The service at / has no name of its own.
std::string_view label_of(std::string_view service) {
  return service.empty() ? "page" : service;
}

}  // namespace

Api::Api(Host& host, WriteGuard guard) : host_(host), guard_(std::move(guard)) {
  for (Service& service : all_services()) add(std::move(service));
}

Api::Api(Engine& engine, WriteGuard guard)
    : own_host_(std::make_unique<Host>(engine)), host_(*own_host_), guard_(std::move(guard)) {
  for (Service& service : all_services()) add(std::move(service));
}

void Api::add(Service service) {
  host_.requests.add_service(label_of(service.name));
  services_.push_back(std::move(service));
}

Lane Api::lane_of(const Request& request) const {
  if (request.method == "OPTIONS") return Lane::quick;
  try {
    guard_.check(request);
    Url url = Url::parse(request.target);
    const Service& service = find_service(url);
    if (service.is_personal) guard_.check_personal(request);
    // Some trackers send their fixes with GET.
    const bool takes_fixes = service.name == "positions" ||
                             (service.name == "follow" && url.rest.ends_with("/positions"));
    if (!request.reads_only() || takes_fixes) return lane_of_writes(service);
    const bool small = request.body.size() <= max_header_bytes && !is_gzip(request.body);
    return small && service.is_quick != nullptr && service.is_quick(url) ? Lane::quick
                                                                         : Lane::heavy;
  } catch (const ApiError&) {
    return Lane::quick;
  }
}

std::optional<Response> Api::refuse_early(const Request& request) const {
  try {
    guard_.check(request);
    return std::nullopt;
  } catch (const ApiError& error) {
    return error.response();
  }
}

void Api::record(const Request& request, const Response& response, Seconds duration) const {
  std::string_view service = RequestMetrics::no_service;
  if (const std::string_view target = request.target; target.starts_with('/')) {
    const std::string_view name = target.substr(1, target.find_first_of("/?", 1) - 1);
    if (std::ranges::count(services_, name, &Service::name) > 0) service = label_of(name);
  }
  host_.requests.record(service, response.status, duration);
  if (!log_options().requests) return;
  constexpr std::size_t longest = 128;
  log_info("Request", {{"method", std::string_view(request.method).substr(0, longest)},
                       {"service", service},
                       {"status", response.status},
                       {"ms", 1000 * duration.count()},
                       {"bytes", std::ssize(response.body)},
                       {"id", request.header("x-request-id").substr(0, longest)},
                       {"target", log_options().coordinates && service != "follow"
                                      ? std::string_view(request.target)
                                      : ""}});
}

Response Api::answer(const Request& request) const {
  Response response =
      request.method == "OPTIONS" ? answer_preflight(request) : answer_or_refuse(request);
  allow_any_origin(request, response);
  compress(request, response);
  return response;
}

Response Api::answer_or_refuse(const Request& request) const {
  try {
    return dispatch(request);
  } catch (const Cancelled&) {
    throw;
  } catch (const ApiError& error) {
    return error.response();
  } catch (const routing::NoSegment& error) {
    return ApiError(codes::no_segment, error.what()).response();
  } catch (const routing::NoRoute& error) {
    return ApiError(codes::no_route, error.what()).response();
  } catch (const store::Unavailable& error) {
    log_warning("A write could not be stored", {{"error", error.what()}});
    return ApiError(codes::not_stored_now, error.what(), {{"Retry-After", "1"}}).response();
  } catch (const store::Failure& error) {
    log_error("A write could not be stored", {{"error", error.what()}});
    return ApiError(codes::not_stored, error.what()).response();
  } catch (const Error& error) {
    return ApiError(codes::invalid_value, error.what()).response();
  } catch (const std::bad_alloc&) {
    log_error("A request ran out of memory");
    return ApiError(codes::overloaded, "The server is out of memory", {{"Retry-After", "1"}})
        .response();
  } catch (const std::exception& error) {
    log_error("A request failed", {{"error", error.what()}});
    return ApiError(codes::internal_error, "The request failed; the log says why").response();
  }
}

Response Api::dispatch(const Request& request) const {
  guard_.check(request);
  if (!request.body.empty()) check_content_encoding(request);
  Url url = Url::parse(request.target);
  const Service& service = find_service(url);
  if (service.is_personal) guard_.check_personal(request);
  // A publication needs only the repository, and two lanes that overlap could put a reload off
  // forever.
  std::shared_lock<std::shared_mutex> no_reload;
  if (!request.reads_only() && lane_of_writes(service) == Lane::write)
    no_reload = host_.hold_engine();
  const Fleet fleet = host_.fleet();
  const auto [position, alias] = choose_engine(fleet, host_.aliases(), service, url);
  Engine* const engine = fleet[position].get();
  const auto snapshot = engine->state.snapshot();
  Call call{request,   std::move(url),      *engine,
            *snapshot, engine->clock.now(), router_for(fleet, position),
            host_};
  if (alias != nullptr) alias->fill_in(call.url.options, *engine, call.now);
  Response response = service.answer(call);
  if (is_about_journeys(service)) response.headers.emplace_back("Cache-Control", "no-store");
  return response;
}

const Service& Api::find_service(Url& url) const {
  const auto service = std::ranges::find(services_, url.service, &Service::name);
  if (service == services_.end()) {
    std::vector<std::string_view> names;
    for (const Service& known : services_) {
      if (!known.name.empty()) names.push_back(known.name);
    }
    throw ApiError(
        url.rest.empty() ? codes::invalid_url : codes::invalid_service,
        fmt::format("There is no service '{}'; {}", url.service, suggest(url.service, names)));
  }
  if (service->version.empty()) return *service;
  const std::string version = url.take_segment();
  if (version != service->version) {
    const bool well_formed = version.starts_with('v') && parse_number(version.substr(1));
    throw ApiError(well_formed ? codes::invalid_version : codes::invalid_url,
                   fmt::format("The path must start with /{}/{}", service->name, service->version));
  }
  return *service;
}

}  // namespace edsger::plugin
