#include "analysis/continuation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <boost/math/quadrature/gauss.hpp>

#include <cmath>

#include "analysis/moment_grid.hpp"
#include "support/text.hpp"

const std::vector<std::string>& htseries::method_names() {
  static const std::vector<std::string> all = {
      "auto",       "bare",      "continued-fraction", "pade",    "zero-temperature",
      "dispersion", "hard-core", "mean-field",         "entropy", "mapped",
      "exact"};
  return all;
}

namespace htseries::analysis {
namespace {

/// The value at T = 0 of the mapped approximants of the energy.
Value estimate_ground_energy(const NumericSeries& problem) {
  NumericSeries energy = problem;
  energy.quantity = Quantity::energy;
  energy.beta_power = -1;
  energy.series = problem.lnz;
  energy.ground = {};
  for (std::size_t n = 0; n < energy.series.size(); ++n) energy.series[n] *= -static_cast<double>(n);
  const Value estimate = Consensus(energy, mapped_approximants).at(1e6 * problem.radius);
  if (!(estimate.value < 0))
    throw InputError("this series is too short to estimate the ground-state energy; give `ground_energy`");
  return estimate;
}

std::string assumption(const NumericSeries& problem, bool gapped) {
  const GroundState& ground = problem.ground;
  const std::string law = gapped                 ? "is activated"
                          : ground.exponent == 1 ? "is linear in T"
                                                 : fmt::format("falls as T^{}", ground.exponent);
  return fmt::format(
      "assumed: the ground-state energy is {:.6g}, and near it C {}{}",
      ground.energy.value().value + problem.mean_energy, law,
      gapped ? "" : ", " + (ground.exponent_from.empty() ? "for want of a known law" : ground.exponent_from));
}

Named named_approximant(const NumericSeries& problem, const Method& method) {
  if (method.name == "bare") return bare_series(problem);
  if (method.name == "continued-fraction") return continued_fraction(problem, method.depth);
  if (method.name == "pade") return pade_approximant(problem, method.l, method.m);
  if (method.name == "zero-temperature") return with_zero_temperature(problem, method.depth);
  if (method.name == "dispersion") return dispersion_ansatz(problem, method.depth);
  return method.name == "hard-core" ? hard_core_formula(problem) : mean_field_formula(problem);
}

}  // namespace

Method Method::parse(const std::string& text) {
  const auto colon = text.find(':');
  Method method{support::lower(text.substr(0, colon))};
  if (std::find(method_names().begin(), method_names().end(), method.name) == method_names().end()) {
    throw InputError(fmt::format("`method`: no method {}; take one of {}", support::in_quotes(text),
                                 fmt::join(method_names(), ", ")));
  }
  if (colon == std::string::npos) return method;
  std::vector<int> numbers;
  for (const auto part : support::split(std::string_view(text).substr(colon + 1), '/')) {
    const double number = support::parse_double(part).value_or(-1);
    numbers.push_back(number == std::floor(number) && number >= 0 && number < 1e6 ? static_cast<int>(number) : -1);
  }
  const bool has_depth =
      method.name == "continued-fraction" || method.name == "zero-temperature" || method.name == "dispersion";
  if (method.name == "pade" && numbers.size() == 2 && std::min(numbers[0], numbers[1]) >= 0)
    return {method.name, 0, numbers[0], numbers[1]};
  if (has_depth && numbers.size() == 1 && numbers[0] > 0) return {method.name, numbers[0]};
  throw InputError(
      fmt::format("`method`: {} is not understood; write pade:L/M, or give a depth above 0 as in "
                  "continued-fraction:12, zero-temperature:12 or dispersion:12",
                  support::in_quotes(text)));
}

double field_truncation_error(const std::vector<double>& terms, double beta_h, double spin, double t_chi) {
  const double casimir = spin * (spin + 1);
  double ratio = beta_h * beta_h * (2 * casimir + 1) / 10;
  const double last = std::abs(terms.back());
  if (terms.size() < 3) ratio *= std::pow(std::max(1.0, 3 * t_chi / casimir), 3);
  if (terms.size() == 1) return ratio * last;
  const double before = std::abs(terms[terms.size() - 2]);
  if (terms.size() > 2)
    ratio = std::fmax(ratio, 1.5 * std::fmin(last / before, 3 * std::sqrt(last / std::abs(terms[terms.size() - 3]))));
  // One term or two may happen to pass through zero.
  const double third = terms.size() > 2 ? std::abs(terms[terms.size() - 3]) : 0;
  return ratio * std::max({last, ratio * before / 1.5, ratio * ratio * third / 6});
}

Continuation::Continuation(const std::vector<NumericSeries>& terms, const Method& method, bool in_field, double spin)
    : radius_(terms.at(0).radius), blind_beta_(blind_beta(terms[0])), quantity_(terms[0].quantity), spin_(spin) {
  const NumericSeries& first = terms[0];

  if (!in_field) gapped_ = Pool(gapped_approximants(first));
  if (first.ground.gap && gapped_.empty() && method.name == "auto") {
    warnings_.push_back(fmt::format("`gap` is not used, since {}",
                                    in_field ? "it holds in zero field only"
                                    : !first.ground.energy
                                        ? "auto needs `ground_energy` with it; `method=entropy` estimates that"
                                        : "no approximant with it is physical; check it and `ground_energy`"));
  }
  for (const NumericSeries& problem : terms)
    terms_.push_back({problem.field_power, Consensus(problem, automatic_approximants)});
  if (method.name == "auto") {
    notes_.push_back("method: auto, " + terms_[0].automatic.pool().summary());
    if (first.ground.energy && quantity_ != Quantity::chi && first.field_power == 0)
      notes_.push_back(assumption(first, /*gapped=*/false));
    if (first.ground.susceptibility && quantity_ == Quantity::chi)
      notes_.push_back(fmt::format("assumed: chi = {:.4g} at T = 0", first.ground.susceptibility->value));
  } else if (in_field || terms[0].field_power > 0) {
    throw InputError("only `method=auto` works in a field; leave `method` out");
  } else {
    choose(terms[0], method);
  }
}

void Continuation::choose(const NumericSeries& problem, const Method& method) {
  if (method.name == "mapped") {
    chosen_pool_.emplace(mapped_approximants(problem));
  } else if (method.name == "entropy") {
    NumericSeries completed = problem;
    if (!problem.ground.energy) {
      const Value estimate = completed.ground.energy.emplace(estimate_ground_energy(problem));
      notes_.push_back(fmt::format("ground-state energy, estimated from the series: {:.6g} +- {:.1g}",
                                   estimate.value + problem.mean_energy, estimate.error));
    }
    bool gapped = problem.ground.gapped;
    chosen_pool_.emplace(entropy_approximants(completed, gapped));
    // A gap whose size is unknown may lie far below the temperatures in reach.
    if (chosen_pool_->empty() && gapped && !problem.ground.gap)
      chosen_pool_.emplace(entropy_approximants(completed, gapped = false));
    notes_.push_back(assumption(completed, gapped));
    if (!gapped && problem.ground.exponent_from.empty() && problem.dimension != 1)
      warnings_.emplace_back(
          "the entropy method takes C to be linear at low T; give `low_t_exponent`, `gap` or `gapped`");
    if (chosen_pool_->empty())
      warnings_.emplace_back("no approximant of the entropy method is physical; check `ground_energy` and `gap`");
  } else {
    const Named named = named_approximant(problem, method);
    named_ = named.approximant;
    if (!named.constants.empty()) notes_.push_back("constants: " + named.constants);
    if (named_->pole < infinity) {
      warnings_.push_back(fmt::format("{} has a pole at T = {:.3g}, and is wrong near it; try another depth",
                                      named_->name, 1 / named_->pole));
    }
  }
  notes_.insert(notes_.begin(),
                fmt::format("method: {}, {}", method.name, named_ ? named_->name : chosen_pool_->summary()));
}

double Continuation::chosen_value(double beta) const {
  return named_ ? named_->value(beta) : (chosen_pool_ ? *chosen_pool_ : terms_[0].automatic.pool()).at(beta).value;
}

// The pool's median moves by jumps of a fraction of its error. Where that is tiny they harm no optimiser, and the
// table's interpolation would lose digits. So the reach of two errors shrinks below a relative error of 1e-4, and ends
// at 1e-7.
Value Continuation::smoothed(const Value& own, std::size_t term, double beta) const {
  const double reach = 2 * own.error * std::min(std::log10(own.error / std::abs(own.value) / 1e-7) / 3, 1.0);
  if (!(reach > 0)) return own;
  const double distance = smooth_(term, beta).value - own.value;
  const double t = std::min(2 - std::abs(distance) / reach, 1.0);  // 1 within the reach, and 0 at twice that
  if (!(t > 0)) return own;
  const double shift = t * t * (3 - 2 * t) * distance;
  return {own.value + shift, std::hypot(own.error, shift)};
}

Value Continuation::at(double beta, double field, bool as_shown) const {
  Value sum{0, 0};
  double zero_field_error = 0;
  std::vector<double> terms;
  for (const auto& [field_power, automatic] : terms_) {
    const Value term = as_shown && smooth_ ? smoothed(automatic.at(beta), terms.size(), beta) : automatic.at(beta);
    const double factor = std::pow(beta * field, field_power);
    sum.value += terms.emplace_back(term.value * factor);
    sum.error = std::hypot(sum.error, term.error * factor);
    if (terms.size() == 1) zero_field_error = sum.error;
    if (field == 0) break;
  }
  if (field != 0) {
    const double t_chi = quantity_ == Quantity::chi             ? terms[0] / beta
                         : quantity_ == Quantity::magnetization ? terms[0] / (beta * field)
                         : zero_field_chi_                      ? zero_field_chi_->at(beta).value / beta
                                                                : 0;
    const double missing = field_truncation_error(terms, beta * field, spin_, t_chi);
    sum.error = std::hypot(sum.error, zero_field_chi_ ? 2 * missing : missing);
    if (strong_) sum = blended(sum, zero_field_error, 1e-7, [&] { return strong_(beta, field); });
  }
  // The pool's median hardly feels the few approximants that know the gap.
  if (beta > blind_beta_ && !gapped_.empty()) sum.error = std::hypot(sum.error, sum.value - gapped_.at(beta).value);
  if (!as_shown || (!named_ && !chosen_pool_)) return sum;
  const double value = chosen_value(beta);
  return {value, std::hypot(value - sum.value, sum.error)};
}

Value Continuation::raw(double temperature, double field) const { return at(1 / temperature, field, true); }

bool Continuation::within(const Value& value, double tolerance) const {
  const bool must_be_positive = quantity_ != Quantity::energy && quantity_ != Quantity::magnetization;
  return value.error <= tolerance * std::abs(value.value) && (value.value >= 0 || !must_be_positive);
}

// Far below their range the approximants can agree again by chance. So the automatic curve is followed down on a fixed
// ladder of temperatures, and nothing is trusted below the rung at which it is lost.
double Continuation::last_beta(double wanted, double field) const {
  constexpr double lost = 0.1;
  double beta = radius_ / 2;
  for (int rung = 0; rung < 200 && beta < wanted && within(at(beta, field, false), lost); ++rung) beta *= 1.15;
  return gapped_.empty() ? std::min(beta, blind_beta_) : beta;
}

Value Continuation::trusted(double temperature, double field, double last) const {
  const Value value = 1 / temperature <= last ? raw(temperature, field) : Value();
  return within(value, tolerance()) ? value : Value{not_a_number, not_a_number};
}

// In y = beta / (radius + beta).
Continuation::EntropySum Continuation::entropy_sum() const {
  constexpr int panels = 12;
  if (named_ && named_->pole < infinity) return {not_a_number, 0};
  const double lowest = named_ || chosen_pool_ ? 0 : 1 / last_beta(1e3 * radius_, 0);
  const double end = 1 / (1 + radius_ * lowest);
  const auto slope = [&](double y) { return chosen_value(radius_ * y / (1 - y)) / (y * (1 - y)); };
  double sum = 0;
  for (int i = 0; i < panels; ++i)
    sum += boost::math::quadrature::gauss<double, 8>::integrate(slope, end * i / panels, end * (i + 1) / panels);
  return {sum, lowest};
}

}  // namespace htseries::analysis
