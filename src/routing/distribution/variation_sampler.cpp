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

void draw_normals(std::size_t dimension, std::span<float> normals, Stratum shift = 0) {
  const auto samples = static_cast<Sample>(normals.size());
  const Lattice lattice(samples, dimension);
  const float* by_stratum = normals_of(samples);
  for (Sample sample = 0; sample < samples; ++sample)
    normals[sample] = by_stratum[(lattice.stratum(sample) + shift) & (samples - 1)];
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

/// What the factor of a phase rests on.
struct Phase {
  Phase(const traffic::MeanSpread& all, const traffic::MeanSpread& slowed)
      : usual_s(static_cast<float>(all.weight.count())),
        usual(all.mean()),
        delayed(slowed.weight > Seconds(0) ? slowed.mean() : usual) {}

  /// For a sample that drives so many seconds. With no `local` normal, one stands for both.
  template <bool HasLocal>
  float factor(float driving, float trip, float local) const {
    const float as_usual = usual_s / (driving > usual_s ? driving : usual_s);
    const float deviation = delayed.trip + as_usual * (usual.trip - delayed.trip);
    const float of_local = traffic::local_log_variance(
        delayed.local_s + as_usual * (usual.local_s - delayed.local_s), driving);
    const float variance = deviation * deviation + of_local;
    const float exponent =
        HasLocal ? deviation * trip + std::sqrt(of_local) * local : std::sqrt(variance) * trip;
    return quick_exp(exponent - variance / 2);
  }

  float usual_s;
  traffic::Spread usual;
  traffic::Spread delayed;
};

/// `clock` is less the waits that all samples have.
template <bool HasLocal>
EDSGER_VECTORIZED void vary_phase(Phase phase, Seconds clock, std::span<Seconds> lags,
                                  const Seconds* __restrict idle, const float* __restrict trip,
                                  const float* __restrict local) {
  constexpr float longest = 1e9;  // anything else is a sample that never arrives
  Seconds* __restrict lag = lags.data();
  for (std::size_t i = 0; i < lags.size(); ++i) {
    const auto elapsed = static_cast<float>((clock + lag[i] - idle[i]).count());
    const float finite = elapsed < longest ? elapsed : 0;
    const float driving = finite > 0 ? finite : 0;
    lag[i] +=
        Seconds(driving * (phase.factor<HasLocal>(driving, trip[i], HasLocal ? local[i] : 0) - 1));
  }
}

EDSGER_VECTORIZED void find_factors(Phase phase, float driving, std::span<float> factors,
                                    const float* __restrict trip, const float* __restrict local) {
  for (std::size_t i = 0; i < factors.size(); ++i)
    factors[i] = phase.factor<true>(driving, trip[i], local[i]);
}

}  // namespace

void VariationSampler::start(const CompressedRoute& route, Times times, std::size_t trip_dimension,
                             std::size_t further_dimension) {
  route_ = &route;
  trip_dimension_ = trip_dimension;
  trip_normals_.resize(times.lags.size());
  draw_normals(trip_dimension, trip_normals_);
  local_length_ = Seconds(0);
  local_dimension_ = route.phase_count() > 1 ? std::optional(further_dimension) : std::nullopt;
  if (route.stops().empty()) begin_phase(route.blocks().front(), times);
}

void VariationSampler::begin_phase(const CompressedRoute::Block& first, Times times) {
  usual_ = delayed_ = {};
  waits_ = Seconds(0);
  for (const CompressedRoute::Block& block : std::span(&first, &route_->blocks().back() + 1)) {
    if (block.starts_phase && &block != &first) break;
    add_to_phase(block);
    if (block.ends_leg && !route_->stops().empty()) break;
  }
  if (local_dimension_ && usual_.weight > Seconds(0)) draw_local();
  idle_.resize(times.lags.size());
  for (std::size_t i = 0; i < idle_.size(); ++i) idle_[i] = times.clock + times.lags[i];
}

void VariationSampler::add_to_phase(const CompressedRoute::Block& block) {
  // A section's queues are rare, so it counts for the delays only if no incident does.
  constexpr double weight_of_sections = 0.01;
  usual_ += block.spread;
  if (block.closed) return;
  waits_ += block.wait;
  Seconds delay = block.usual * (block.section.valid() ? weight_of_sections : 1e-6);
  for (const CompressedRoute::Limit& limit : route_->limits(block))
    delay = std::max(delay, limit.crossing - block.usual);
  delayed_.add(block.spread.mean(), delay);
}

void VariationSampler::draw_local() {
  thread_local std::vector<float> fresh;
  fresh.resize(trip_normals_.size());
  draw_normals((*local_dimension_)++, fresh);
  if (local_length_ > Seconds(0)) {
    const auto kept = static_cast<float>(correlation_of(local_length_, usual_.weight));
    const float rest = std::sqrt(1 - kept * kept);
    for (std::size_t i = 0; i < fresh.size(); ++i)
      fresh[i] = kept * local_normals_[i] + rest * fresh[i];
  }
  local_normals_.swap(fresh);
  local_length_ = usual_.weight;
}

std::span<const float> VariationSampler::foreseen_factors() {
  factors_.resize(trip_normals_.size());
  find_factors({usual_, delayed_}, static_cast<float>((usual_.weight + delayed_.weight).count()),
               factors_, trip_normals_.data(), local_normals_.data());
  return factors_;
}

void VariationSampler::before_closure(Times times) {
  for (std::size_t i = 0; i < idle_.size(); ++i) idle_[i] -= times.clock + times.lags[i];
}

/// All that the block took beyond its usual time was waiting.
void VariationSampler::after_closure(const CompressedRoute::Block& block, Times times) {
  for (std::size_t i = 0; i < idle_.size(); ++i)
    idle_[i] += times.clock + times.lags[i] - block.spread.weight;
}

void VariationSampler::vary(Times times) const {
  if (usual_.weight == Seconds(0)) return;
  const auto kernel = local_dimension_ ? vary_phase<true> : vary_phase<false>;
  kernel({usual_, delayed_}, times.clock - waits_, times.lags, idle_.data(), trip_normals_.data(),
         local_normals_.data());
}

void VariationSampler::shift_normals(double share) {
  draw_normals(trip_dimension_, trip_normals_,
               static_cast<Stratum>(share * static_cast<double>(trip_normals_.size())));
}

void VariationSampler::end_phase(Times times) {
  vary(times);
  usual_ = {};
}

}  // namespace edsger::routing
