#pragma once

#include <vector>

#include "plugin/service.hpp"

namespace edsger::plugin {

Service conditions_service();
Service evaluate_service();
Service events_service();
Service feeds_service();
Service follow_service();
Service health_service();
Service incidents_service();
Service isochrone_service();
Service journeys_service();
Service match_service();
Service metrics_service();
Service nearest_service();
Service openapi_service();
Service page_service();
Service policy_service();
Service positions_service();
Service root_service();
Service route_service();
Service routes_service();
Service search_service();
Service sites_service();
Service stops_service();
Service table_service();
Service tile_service();
Service trip_service();

inline std::vector<Service> all_services() {
  return {
      route_service(),  table_service(),     evaluate_service(), nearest_service(),
      policy_service(), incidents_service(), feeds_service(),    conditions_service(),
      health_service(), tile_service(),      metrics_service(),  openapi_service(),
      root_service(),   page_service(),      trip_service(),     isochrone_service(),
      match_service(),  search_service(),    journeys_service(), positions_service(),
      events_service(), follow_service(),    sites_service(),    routes_service(),
      stops_service(),
  };
}

}  // namespace edsger::plugin
