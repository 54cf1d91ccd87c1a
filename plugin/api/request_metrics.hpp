#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <map>
#include <string>

#include "edsger/base/units.hpp"

namespace edsger::plugin {

/// Counts and times answers by service and status. No request can add a label to either.
class RequestMetrics {
 public:
  /// The last stands for any that is not listed.
  static constexpr std::array statuses{200, 304, 400, 401, 403, 404, 405, 408, 409,
                                       415, 429, 499, 500, 501, 503, 507, 0};
  /// Upper bounds, in seconds.
  static constexpr std::array buckets{0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05,
                                      0.1,     0.25,   0.5,   1.0,    2.5,   10.0, 30.0};
  static constexpr std::string_view no_service = "none";

  struct Histogram {
    /// Each answer is in one only. The last is for those beyond every bound.
    std::array<std::atomic<std::int64_t>, buckets.size() + 1> counts{};
    std::atomic<std::int64_t> nanoseconds = 0;
  };
  using Services = std::map<std::string, std::array<Histogram, statuses.size()>, std::less<>>;

  RequestMetrics() { add_service(no_service); }

  /// Before the first request.
  void add_service(std::string_view name) { services_.try_emplace(std::string(name)); }
  /// Any thread may call it. A service that was not added counts as `no_service`.
  void record(std::string_view service, int status, Seconds duration);
  const Services& services() const { return services_; }

 private:
  Services services_;
};

}  // namespace edsger::plugin
