#include "plugin/api/request_metrics.hpp"

#include <algorithm>

namespace edsger::plugin {

void RequestMetrics::record(std::string_view service, int status, Seconds duration) {
  auto found = services_.find(service);
  if (found == services_.end()) found = services_.find(no_service);
  Histogram& histogram =
      found->second.at(std::find(statuses.begin(), statuses.end() - 1, status) - statuses.begin());
  const auto bucket = std::ranges::lower_bound(buckets, duration.count()) - buckets.begin();
  histogram.counts.at(bucket).fetch_add(1, std::memory_order_relaxed);
  histogram.nanoseconds.fetch_add(
      std::chrono::duration_cast<std::chrono::nanoseconds>(duration).count(),
      std::memory_order_relaxed);
}

}  // namespace edsger::plugin
