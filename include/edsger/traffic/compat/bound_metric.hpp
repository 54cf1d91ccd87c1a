#pragma once

#include <memory>
#include <mutex>

#include "edsger/graph/fading_metric.hpp"

namespace edsger::traffic {

// Kept for programs that were written against release 0.1. The library does not read it.

/// A shared pointer to plain weights. If they are those of a fading metric at one time, they are
/// worked out on first use.
class BoundMetric {
 public:
  using Arrays = graph::MetricArrays<graph::Owned>;

  BoundMetric() = default;
  template <std::convertible_to<std::shared_ptr<const Arrays>> Pointer>
  BoundMetric(Pointer arrays) : state_(std::make_shared<State>()) {
    state_->arrays = std::move(arrays);
  }
  BoundMetric(std::shared_ptr<const graph::FadingMetric> fading, float time);

  /// Its times count from the bound's `from`. Null for weights that were given.
  const graph::FadingMetric* fading() const { return state_ ? state_->fading.get() : nullptr; }

  operator std::shared_ptr<const Arrays>() const;
  const Arrays* get() const { return std::shared_ptr<const Arrays>(*this).get(); }
  const Arrays* operator->() const { return get(); }
  const Arrays& operator*() const { return *get(); }
  explicit operator bool() const { return state_ && (state_->fading || state_->arrays); }
  bool operator==(const BoundMetric&) const = default;
  bool operator==(std::nullptr_t) const { return !*this; }

 private:
  struct State {
    std::shared_ptr<const Arrays> arrays;
    std::shared_ptr<const graph::FadingMetric> fading;
    float time = 0;
    std::once_flag worked_out;
  };

  std::shared_ptr<State> state_;
};

}  // namespace edsger::traffic
