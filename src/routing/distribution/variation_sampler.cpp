#include "src/routing/distribution/variation_sampler.hpp"

#include "src/base/vectorized.hpp"

namespace edsger::routing {
namespace {

/// The normal quantile at the middle of each stratum. It is valid for as long as the thread lives.
const float* normals_of(Stratum strata) {
  thread_local std::array<std::vector<float>, 32> tables;
  std::vector<float>& table = tables.at(static_cast<std::size_t>(std::countr_zero(strata)));
  if (table.empty()) {
    table.resize(strata);
    for (Stratum stratum = 0; stratum < strata / 2; ++stratum) {
      table[stratum] = static_cast<float>(traffic::normal_quantile((stratum + 0.5) / strata));
      table[strata - 1 - stratum] = -table[stratum];
    }
  }
  return table.data();
}

void draw_normals(std::size_t dimension, std::span<float> normals) {
  const auto samples = static_cast<Sample>(normals.size());
  const Lattice lattice(samples, dimension);
  const float* by_stratum = normals_of(samples);
  for (Sample sample = 0; sample < samples; ++sample)
    normals[sample] = by_stratum[lattice.stratum(sample)];
}

/// Of the means of the local factor over two drives in a row.
double correlation_of(Seconds first, Seconds second) {
  const auto share = [](Seconds length) {
    const double memories = length / traffic::local_memory;
    const double forgotten = -std::expm1(-memories);
    return memories < 1e-3 ? 1 : forgotten / std::sqrt(2 * (memories - forgotten));
  };
  return share(first) * share(second);
}

/// Within 0.01% for exponents from -3 to 3, and it runs on vectors.
inline float quick_exp(float exponent) {
  const float x = exponent / 8;
  float power = 1 + x * (1 + x * (1.0F / 2 + x * (1.0F / 6 + x * (1.0F / 24 + x * (1.0F / 120)))));
  for (int squaring = 0; squaring < 3; ++squaring) power *= power;
  return power;
}

struct Phase {
  Seconds clock;  // less the waits that all have
  float usual_s;
  traffic::Spread usual;
  traffic::Spread delayed;
};

/// With no `local` normals, one normal stands for both factors.
template <bool HasLocal>
EDSGER_VECTORIZED void vary_phase(Phase phase, std::span<Seconds> lags,
                                  const Seconds* __restrict idle, const float* __restrict trip,
                                  const float* __restrict local) {
  constexpr float longest = 1e9;  // anything else is a sample that never arrives
  Seconds* __restrict lag = lags.data();
  for (std::size_t i = 0; i < lags.size(); ++i) {
    const auto elapsed = static_cast<float>((phase.clock + lag[i] - idle[i]).count());
    const float finite = elapsed < longest ? elapsed : 0;
    const float driving = finite > 0 ? finite : 0;
    const float as_usual = phase.usual_s / (driving > phase.usual_s ? driving : phase.usual_s);
    const float deviation = phase.delayed.trip + as_usual * (phase.usual.trip - phase.delayed.trip);
    const float of_local = traffic::local_log_variance(
        phase.delayed.local_s + as_usual * (phase.usual.local_s - phase.delayed.local_s), driving);
    const float variance = deviation * deviation + of_local;
    const float exponent = HasLocal ? deviation * trip[i] + std::sqrt(of_local) * local[i]
                                    : std::sqrt(variance) * trip[i];
    lag[i] += Seconds(driving * (quick_exp(exponent - variance / 2) - 1));
  }
}

}  // namespace

void VariationSampler::start(const CompressedRoute& route, Times times, std::size_t trip_dimension,
                             std::size_t further_dimension) {
  trip_normals_.resize(times.lags.size());
  draw_normals(trip_dimension, trip_normals_);
  length_before_ = Seconds(0);
  local_dimension_ = route.phase_count() > 1 ? std::optional(further_dimension) : std::nullopt;
  begin_phase(times);
}

void VariationSampler::begin_phase(Times times) {
  usual_ = delayed_ = {};
  waits_ = Seconds(0);
  idle_.resize(times.lags.size());
  for (std::size_t i = 0; i < idle_.size(); ++i) idle_[i] = times.clock + times.lags[i];
}

void VariationSampler::end_phase(Times times) {
  vary(times);
  if (usual_.weight > Seconds(0)) {
    draw_local(local_before_);
    length_before_ = usual_.weight;
  }
  ++*local_dimension_;
}

bool VariationSampler::before(const CompressedRoute::Block& block, Times times) {
  if (block.starts_phase) {
    end_phase(times);
    begin_phase(times);
  }
  if (block.closed) {
    for (std::size_t i = 0; i < idle_.size(); ++i) idle_[i] -= times.clock + times.lags[i];
  }
  return block.starts_phase;
}

void VariationSampler::after(const CompressedRoute& route, const CompressedRoute::Block& block,
                             Times times) {
  // A section's queues are rare, so it counts for the delays only if no incident does.
  constexpr double weight_of_sections = 0.01;
  usual_ += block.spread;
  if (block.closed) {  // all that it took beyond its usual time was waiting
    for (std::size_t i = 0; i < idle_.size(); ++i)
      idle_[i] += times.clock + times.lags[i] - block.spread.weight;
    return;
  }
  waits_ += block.wait;
  Seconds delay = block.usual * (block.section.valid() ? weight_of_sections : 1e-6);
  for (const CompressedRoute::Limit& limit : route.limits(block))
    delay = std::max(delay, limit.crossing - block.usual);
  delayed_.add(block.spread.mean(), delay);
}

void VariationSampler::draw_local(std::vector<float>& local) const {
  thread_local std::vector<float> fresh;
  fresh.resize(trip_normals_.size());
  draw_normals(*local_dimension_, fresh);
  if (length_before_ > Seconds(0)) {
    const auto kept = static_cast<float>(correlation_of(length_before_, usual_.weight));
    const float rest = std::sqrt(1 - kept * kept);
    for (std::size_t i = 0; i < fresh.size(); ++i)
      fresh[i] = kept * local_before_[i] + rest * fresh[i];
  }
  local.swap(fresh);
}

void VariationSampler::vary(Times times) const {
  if (usual_.weight == Seconds(0)) return;
  const Phase phase{times.clock - waits_, static_cast<float>(usual_.weight.count()), usual_.mean(),
                    delayed_.weight > Seconds(0) ? delayed_.mean() : usual_.mean()};
  if (!local_dimension_)
    return vary_phase<false>(phase, times.lags, idle_.data(), trip_normals_.data(), nullptr);
  thread_local std::vector<float> local;
  draw_local(local);
  vary_phase<true>(phase, times.lags, idle_.data(), trip_normals_.data(), local.data());
}

}  // namespace edsger::routing
