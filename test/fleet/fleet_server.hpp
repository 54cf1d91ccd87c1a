#pragma once

#include "plugin/api/api.hpp"
#include "test/support/map.hpp"

namespace edsger::test {

/// One server in this process for the datasets of two maps, in that order. It runs on the first
/// map's engine, with its clock and its traffic profile. The maps must outlive it, and the first
/// must take no writes after it is gone.
class FleetServer {
 public:
  FleetServer(const Served& first, const Served& second) : host_(first.engine()), api_(host_) {
    host_.add(second.dataset_path(), first.traffic_profile());
  }

  plugin::Host& host() { return host_; }
  Answer send(const plugin::Request& request) const { return Answer(api_.answer(request)); }
  Answer put(const std::string& source, const std::string& body) const {
    return send({"PUT", "/feeds/v1/" + source, body});
  }
  /// `vehicle` is the word for its profile.
  double seconds(const std::string& vehicle, const std::string& coordinates) const {
    return RouteAnswer{send({.target = "/route/v1/" + vehicle + "/" + coordinates})}.duration();
  }

 private:
  plugin::Host host_;
  plugin::Api api_;
};

}  // namespace edsger::test
