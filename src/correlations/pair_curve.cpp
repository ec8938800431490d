#include "correlations/pair_curve.hpp"

#include <algorithm>
#include <cmath>

namespace htseries::correlations {
namespace {

using analysis::Approximants;
using analysis::not_a_number;
using analysis::NumericSeries;

/// Those of ln(series / its first term) / beta, turned back into the quantity.
Approximants logarithmic_approximants(const NumericSeries& problem) {
  if (problem.series.size() < 2) return {};
  NumericSeries logarithm = problem;
  logarithm.beta_power = 0;
  logarithm.series = algebra::series_quotient(algebra::series_derivative(problem.series), problem.series);
  for (std::size_t n = 0; n < logarithm.series.size(); ++n) logarithm.series[n] /= static_cast<double>(n + 1);
  Approximants all = analysis::mapped_approximants(logarithm);
  for (analysis::Approximant& one : all) {
    one.value = [inner = std::move(one.value), first = problem.series[0].to_double(), power = problem.beta_power](
                    double beta) { return first * std::pow(beta, power) * std::exp(beta * inner(beta)); };
  }
  return all;
}

bool is_known(const Value& value) { return std::isfinite(value.value) && std::isfinite(value.error); }

}  // namespace

NumericSeries problem_of(analysis::Reals series, int beta_power, const Scales& scales) {
  NumericSeries problem;
  problem.beta_power = beta_power;
  problem.lnz.resize(series.size());  // which gives the order
  problem.series = std::move(series);
  problem.radius = scales.radius;
  problem.dimension = scales.dimension;
  return problem;
}

PairCurve::PairCurve(analysis::Reals series, int beta_power, Sign sign, const Scales& scales)
    : sign_(sign),
      radius_(scales.radius),
      blind_beta_(scales.radius * std::max(0.27 * static_cast<double>(series.size() - 1), 1.0)) {
  const auto first = std::ranges::find_if_not(series, &analysis::Real::is_zero);
  if (first == series.end()) return;
  const auto problem = problem_of({first, series.end()}, beta_power + static_cast<int>(first - series.begin()), scales);
  direct_.emplace(problem, analysis::mapped_approximants);
  if (std::all_of(first + 1, series.end(), [](const auto& term) { return term.is_zero(); })) {
    if (first == series.begin() && series.size() > 4)
      blind_beta_ = analysis::infinity;  // as for a spin 1/2 with itself
  } else if (sign == Sign::positive && first->sign() > 0) {
    logarithmic_.emplace(problem, logarithmic_approximants);
  }
}

// tools/pair_calibration.py judges these errors.
Value PairCurve::raw(double temperature) const {
  if (!direct_) return {0, not_a_number};
  const Value a = direct_->at(1 / temperature);
  const Value b = logarithmic_ ? logarithmic_->at(1 / temperature) : Value();
  if (!is_known(a) || !is_known(b)) {
    const Value& alone = is_known(b) ? b : a;
    return {alone.value, 1.5 * alone.error};
  }
  const auto& [better, worse] = a.error < b.error ? std::pair(a, b) : std::pair(b, a);
  const double ratio = worse.error > 0 ? better.error / worse.error : 1;
  const double shift = (worse.value - better.value) * ratio * ratio / (1 + ratio * ratio);
  // The better pool may be narrow by chance, so the other keeps a say.
  return {better.value + shift, std::hypot(1.2 * better.error, (worse.value - better.value) * std::max(ratio, 0.25))};
}

// Far below their range the approximants can agree again by chance. So the curve is followed down a fixed ladder.
std::vector<Value> PairCurve::trusted(const std::vector<double>& temperatures) const {
  constexpr double tolerance = 0.05;
  constexpr double lost = 0.1;
  const auto scale_of = [&](const Value& value, double largest) {
    return sign_ == Sign::positive ? value.value : std::max(std::abs(value.value), largest);
  };
  const double wanted = temperatures.empty() ? 0 : 1 / std::ranges::min(temperatures);
  std::vector<std::pair<double, double>> rungs;  // beta, and the largest size down to it
  double last = radius_ / 2;
  for (double largest = 0; last < std::min(wanted, blind_beta_); last *= 1.15) {
    const Value value = raw(1 / last);
    if (!(value.error <= lost * (largest = scale_of(value, largest)))) break;
    rungs.emplace_back(last, largest);
  }
  std::vector<Value> values;
  values.reserve(temperatures.size());
  for (const double temperature : temperatures) {
    const double beta = 1 / temperature;
    const Value value = beta <= std::min(last, blind_beta_) ? raw(temperature) : Value();
    const auto below = std::ranges::upper_bound(rungs, std::pair(beta, 0.0));
    const double scale = scale_of(value, below == rungs.begin() ? 0 : std::prev(below)->second);
    values.push_back(is_known(value) && value.error <= tolerance * scale ? value : Value{not_a_number, not_a_number});
  }
  return values;
}

}  // namespace htseries::correlations
