#include "src/markov/exponential.hpp"

#include <cmath>
#include <functional>
#include <numeric>
#include <optional>

#include "edsger/base/error.hpp"
#include "edsger/base/units.hpp"
#include "src/base/cancellation_point.hpp"
#include "src/markov/poisson.hpp"

namespace edsger::markov {
namespace {

using Columns = Exponential::Columns;

constexpr double most_uniform_jumps = 3000;

/// The first Chebyshev coefficients of exp(mean (x - 1)), which are scaled Bessel functions.
std::vector<double> chebyshev_weights(double mean, std::size_t count) {
  std::vector<double> weights(count + 1);
  for (std::size_t k = count - 1; k > 0; --k) {
    weights[k] = 1 / (2 * static_cast<double>(k) / mean + weights[k + 1]);  // ratios at first
  }
  weights.pop_back();
  weights[0] = 2;
  std::partial_sum(weights.begin(), weights.end(), weights.begin(), std::multiplies());
  weights[0] = 1;
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

double magnitude(const Columns& x) {
  return x.cwiseAbs().maxCoeff();
}

/// The same as uniformize(), in a number of terms that grows only as the root of the jumps. Empty
/// if the terms grow and cancel, as they do for a chain that is far from reversible.
template <class Jump>
std::optional<Columns> chebyshev(const Columns& x, double jumps, std::size_t most,
                                 const Jump& jump) {
  const std::vector<double> weights = chebyshev_weights(jumps, most);
  Columns before = x;
  Columns term(x.rows(), x.cols());
  Columns next(x.rows(), x.cols());
  jump(x, term);
  const double hopeless = 100 * (magnitude(x) + jumps * magnitude(term - x));
  Columns sum = weights[0] * x + weights[1] * term;
  double largest = magnitude(x);
  for (std::size_t k = 2; k < most && largest <= hopeless; ++k) {
    cancellation_point();
    jump(term, next);
    before = 2 * next - before;
    before.swap(term);
    sum += weights[k] * term;
    const double added = weights[k] * magnitude(term);
    largest = std::max(largest, added);
    if (weights[k] > 1e-14 || added > 1e-14 * largest) continue;
    if (largest <= 10 * std::max(magnitude(x), magnitude(sum))) return sum;
    break;
  }
  return std::nullopt;
}

/// The mean of the powers of `jump(from, to)` over a Poisson number of jumps.
template <class Jump>
Columns uniformize(Columns x, double jumps, const Jump& jump) {
  const std::vector<double> weights = poisson_weights(jumps, 1e-15);
  if (jumps > 8) {
    if (std::optional<Columns> sum = chebyshev(x, jumps, weights.size(), jump)) return *sum;
  }
  Columns sum = weights[0] * x;
  Columns next(x.rows(), x.cols());
  for (std::size_t k = 1; k < weights.size(); ++k) {
    cancellation_point();
    jump(x, next);
    x.swap(next);
    sum += weights[k] * x;
  }
  return sum;
}

/// With R = (I - pole h A)^-1, exp(h A) is R times the sum of L_k(1 / pole) (I - R)^k, where L_k
/// are the Laguerre polynomials. At this pole, eight terms have order 8 and damp every stiff mode.
constexpr double pole = 0.2343731596055836;
constexpr unsigned terms = 8;

/// `resolvent_for(pole h)` returns R as a function of x and of the constant that rewards multiply.
template <class MakeResolvent>
Columns implicit_steps(Columns x, double length, int steps, const MakeResolvent& resolvent_for) {
  const auto resolvent = resolvent_for(pole * length / steps);
  for (int step = 0; step < steps; ++step) {
    cancellation_point();
    x = resolvent(x, 1);
    Columns term = x;
    for (unsigned k = 1; k < terms; ++k) {
      term -= resolvent(term, k == 1 ? 1 : 0);
      x += std::laguerre(k, 1 / pole) * term;
    }
  }
  return x;
}

/// Halves the step until that changes little. What error remains is 256 times less than that.
template <class MakeResolvent>
Columns integrate(const Columns& x, double length, const MakeResolvent& resolvent_for) {
  Columns coarse = implicit_steps(x, length, 8, resolvent_for);
  for (int steps = 16; steps <= 4096; steps *= 2) {
    Columns fine = implicit_steps(x, length, steps, resolvent_for);
    const double scale = std::max(magnitude(x), magnitude(fine));
    if (magnitude(fine - coarse) <= (steps < 128 ? 3e-8 : 1e-6) * scale) return fine;
    coarse.swap(fine);
  }
  throw Error("the rates of the chain lie too far apart to solve it accurately");
}

/// The time that a unit of length takes, or 0 in a state that does not move.
Vector pace_of(const Exponential& e) {
  return (e.speeds.array() > 0).select(e.speeds.cwiseInverse(), 0);
}

/// The number of jumps over the length if the chain were always in its liveliest moving state.
double uniform_jumps(const Exponential& e) {
  return std::max(1.0,
                  e.length * ((e.q.exits.array() + e.discount) * pace_of(e).array()).maxCoeff());
}

/// V - step (Q - discount I), or its transpose.
std::shared_ptr<BalanceSolver> implicit_system(const Exponential& e, const SparseMatrix& rates,
                                               double step) {
  const Vector diagonal = e.speeds.array() + step * (e.q.exits.array() + e.discount);
  return std::make_shared<BalanceSolver>(diagonal, step * rates);
}

/// Adds what `reward` contributes to a moment: its order times the moment below.
void earn(Eigen::Ref<Vector> into, const Vector& reward, const Columns& moments, Index column,
          double constant) {
  if (reward.size() == 0) return;
  if (column == 0) {
    into += constant * reward;
  } else {
    into += static_cast<double>(column + 1) * reward.cwiseProduct(moments.col(column - 1));
  }
}

/// The states with speed 0. No distance passes in them, so what holds there follows from what holds
/// where they lead.
class Stops {
 public:
  explicit Stops(const Exponential& e) {
    for (Index s = 0; s < e.speeds.size(); ++s) {
      if (e.speeds[s] == 0) states_.push_back(s);
    }
    if (states_.empty()) return;
    SparseMatrix pick(static_cast<Index>(states_.size()), e.speeds.size());
    pick.reserve(Eigen::VectorXi::Ones(pick.rows()));
    for (Index row = 0; row < pick.rows(); ++row) pick.insert(row, states_[row]) = 1;
    rates_ = pick * e.q.rates;
    solver_.emplace(e.q.exits(states_).array() + e.discount,
                    rates_ * SparseMatrix(pick.transpose()));
  }

  void settle(Columns& x, const Vector& reward) {
    if (!solver_) return;
    for (Index k = 0; k < x.cols(); ++k) {
      x(states_, k).setZero();
      Vector earned = Vector::Zero(x.rows());
      earn(earned, reward, x, k, 1);
      x(states_, k) = solver_->solve(rates_ * x.col(k) + earned(states_));
    }
  }

 private:
  std::vector<Index> states_;
  SparseMatrix rates_;  // their rows
  std::optional<BalanceSolver> solver_;
};

}  // namespace

Columns Exponential::backward(const Columns& at_end, const Vector& reward) const {
  const double jumps = uniform_jumps(*this);
  if (jumps <= most_uniform_jumps) {
    const Vector time = pace_of(*this) * (length / jumps);
    const Vector stay = 1 - time.array() * (q.exits.array() + discount);
    Stops stops(*this);
    Columns settled = at_end;
    stops.settle(settled, reward);
    return uniformize(std::move(settled), jumps, [&](const Columns& from, Columns& to) {
      for (Index k = 0; k < from.cols(); ++k) {
        to.col(k).noalias() = q.rates * from.col(k);
        earn(to.col(k), reward, from, k, 1);
        to.col(k) = to.col(k).cwiseProduct(time) + from.col(k).cwiseProduct(stay);
      }
      stops.settle(to, reward);
    });
  }
  return integrate(at_end, length, [&](double step) {
    return [&, step, system = implicit_system(*this, q.rates, step)](Columns x, double constant) {
      for (Index k = 0; k < x.cols(); ++k) {
        Vector known = speeds.cwiseProduct(x.col(k));
        earn(known, step * reward, x, k, constant);
        x.col(k) = system->solve(known);
      }
      return x;
    };
  });
}

Vector Exponential::forward(const Vector& law) const {
  const double jumps = uniform_jumps(*this);
  if (jumps <= most_uniform_jumps && speeds.minCoeff() > 0) {
    const Vector time = pace_of(*this) * (length / jumps);
    const Vector stay = 1 - time.array() * (q.exits.array() + discount);
    return uniformize(law, jumps, [&](const Columns& from, Columns& to) {
      const Vector occupied = from.col(0).cwiseProduct(time);
      to.col(0) = q.reversed * occupied + from.col(0).cwiseProduct(stay);
    });
  }
  return integrate(law, length, [&](double step) {
    return [&, system = implicit_system(*this, q.reversed, step)](const Columns& x, double) {
      return Columns(speeds.cwiseProduct(system->solve(x.col(0))));
    };
  });
}

}  // namespace edsger::markov
