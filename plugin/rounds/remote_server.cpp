#include "plugin/rounds/remote_server.hpp"

#include <fmt/core.h>

#include "edsger/traffic/incident.hpp"
#include "plugin/feeds/download.hpp"
#include "plugin/http/api_error.hpp"
#include "plugin/rounds/vroom_input.hpp"

namespace edsger::plugin::rounds {
namespace {

std::string as_base(std::string url) {
  while (url.ends_with('/')) url.pop_back();
  return url.find("://") == std::string::npos ? "http://" + url : url;
}

std::string without_password(const std::string& url) {
  return url.substr(url.rfind('@') + 1);
}

Value unless_refused(Value answer) {
  const std::string& code = answer.at("code").string();
  if (code != "Ok") throw Error(fmt::format("{}: {}", code, answer.at("message").string()));
  return answer;
}

}  // namespace

RemoteServer::RemoteServer(std::string url, std::string token)
    : url_(as_base(std::move(url))),
      token_(std::move(token)),
      health_(ask({.target = "/health"})),
      zone_(health_.at("timezone").string()) {}

Instant RemoteServer::now() const {
  return traffic::read_instant(health_.at("now"));
}

std::optional<Instant> RemoteServer::departure_of(std::string_view profile) const {
  for (const Value& alias : items_under(health_, "aliases")) {
    if (alias.at("name").string() == profile && alias.find("depart_at") != nullptr)
      return traffic::read_instant(alias.at("depart_at"));
  }
  return std::nullopt;
}

Value RemoteServer::ask(const Request& request) const {
  return unless_refused(answer_to(request));
}

std::optional<Value> RemoteServer::find(const std::string& target) const {
  Value answer = answer_to({.target = target});
  if (answer.at("code").string() == codes::not_found.name) return std::nullopt;
  return unless_refused(std::move(answer));
}

Value RemoteServer::answer_to(Request request) const {
  if (!token_.empty() && request.target.starts_with("/journeys/"))
    request.headers.emplace_back("authorization", "Bearer " + token_);
  feeds::Download reply;
  try {
    reply = feeds::send_request(url_, request);
  } catch (const Error& error) {
    throw Error(
        fmt::format("no answer from {} (--server): {}", without_password(url_), error.what()));
  }
  if (!reply.body.starts_with(R"({"code":)")) {
    throw Error(fmt::format("{} (--server) does not answer as Edsger does: status {} for {}",
                            without_password(url_), reply.status,
                            request.target.substr(0, request.target.find('/', 1))));
  }
  return Value::parse_json(reply.body, "the server's answer");
}

}  // namespace edsger::plugin::rounds
