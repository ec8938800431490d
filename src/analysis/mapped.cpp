#include <fmt/format.h>

#include <cmath>
#include <memory>
#include <numbers>

#include "analysis/approximants.hpp"

namespace htseries::analysis {
namespace {

constexpr int orders_pooled = 3;
constexpr int spread = 4;

/// beta = 2 R x / (1 - x^2), which takes T = 0 to x = 1 and the imaginary axis beyond R to the unit circle. It keeps
/// the powers of the last x, for all the approximants that share it.
class Map {
 public:
  Map(double scale, std::size_t size) : scale_(scale), size_(size) {}

  [[nodiscard]] double scale() const { return scale_; }
  [[nodiscard]] double beta(double x) const { return x < 1 ? 2 * scale_ * x / (1 - x * x) : infinity; }
  [[nodiscard]] double x(double beta) const { return beta / (scale_ + std::hypot(scale_, beta)); }

  const Reals& powers(double beta) {
    if (beta != beta_) powers_ = powers_of(x(beta), size_);
    beta_ = beta;
    return powers_;
  }

  /// By Horner's rule. Dividing by 1 - x^2 is a running sum.
  [[nodiscard]] Reals in_x(const Reals& series) const {
    const Reals factors = powers_of(2 * scale_, series.size());
    Reals result;
    for (std::size_t n = series.size(); n-- > 0;) {
      for (std::size_t i = 2; i < result.size(); ++i) result[i] += result[i - 2];
      result.insert(result.begin(), series[n] * factors[n]);
    }
    return result;
  }

 private:
  double scale_;
  std::size_t size_;
  double beta_ = -1;
  Reals powers_;
};

/// A series in x, and the way from one of its approximants back to the quantity.
struct Form {
  std::string name;
  Reals series;
  std::optional<Real> pin;
  std::function<double(const Pade&, Map&, double beta)> value;
};

Reals over_one_less_x_squared(Reals series) {
  for (std::size_t i = 2; i < series.size(); ++i) series[i] += series[i - 2];
  return series;
}

/// The quantity is x^zeros (1 - x^2)^falls times a function that should be finite at x = 1.
Form direct_form(const Problem& problem, const Map& map, int falls, const std::optional<Real>& pin) {
  int skipped = 0;
  while (skipped < 2 && skipped + 1 < std::ssize(problem.series) && problem.series[skipped].is_zero()) ++skipped;
  Reals series = map.in_x(problem.series);
  series.erase(series.begin(), series.begin() + skipped);
  const int zeros = skipped + problem.beta_power;
  int divisions = falls + problem.beta_power;
  for (; divisions > 0; --divisions) series = over_one_less_x_squared(std::move(series));
  for (; divisions < 0; ++divisions) {
    for (std::size_t i = series.size(); i-- > 2;) series[i] -= series[i - 2];
  }
  for (Real& coefficient : series) coefficient *= std::pow(2 * map.scale(), problem.beta_power);
  return {pin ? "mapped, with the velocity" : "mapped", series, pin, [=](const Pade& ratio, Map& m, double beta) {
            const double x = m.x(beta);
            return ratio(m.powers(beta)).to_double() * std::pow(x, zeros) * std::pow(1 - x * x, falls);
          }};
}

/// ln Z + beta e0 = (1 - x) F(x), which keeps the sum rules of both energy and entropy.
Form free_energy_form(const Problem& problem, const Map& map, const std::optional<Real>& pin) {
  const double e0 = problem.ground.energy->value;
  Reals shifted = problem.lnz;
  shifted.at(1) += e0;
  Reals series = map.in_x(shifted);
  for (std::size_t i = 1; i < series.size(); ++i) series[i] += series[i - 1];
  return {
      pin ? "mapped ln Z, with the ground-state energy and the velocity" : "mapped ln Z, with the ground-state energy",
      series, pin, [e0, quantity = problem.quantity](const Pade& ratio, Map& m, double beta) {
        const double position = m.x(beta);
        const Real x = position;
        const auto [f, df, ddf] = ratio.with_derivatives(x);
        const Real rest = Real(1) - x;
        const Real square = x * x;
        const Real slope = (square + 1) * (2 * m.scale()) / ((Real(1) - square) * (Real(1) - square));  // d beta / dx
        const Real first = (rest * df - f) / slope;
        if (quantity == Quantity::energy) return (Real(e0) - first).to_double();
        if (quantity == Quantity::lnz) return (rest * f).to_double() - beta * e0;
        if (quantity == Quantity::entropy) return (rest * f - first * beta).to_double();
        const Real bend = slope * (x * 2 / (square + 1) + x * 4 / (Real(1) - square));
        return ((rest * ddf - df * 2 - first * bend) / (slope * slope)).to_double() * beta * beta;
      }};
}

std::vector<Form> forms_for(const Problem& problem, const Map& map) {
  const GroundState& ground = problem.ground;
  const Quantity quantity = problem.quantity;
  const int falls = quantity == Quantity::lnz && problem.field_power == 0 ? -1 : 0;
  if (problem.field_power > 0 || problem.order() < 2) return {direct_form(problem, map, falls, {})};
  std::optional<Real> heat_pin;
  if (ground.velocity) heat_pin = std::numbers::pi / (3 * ground.velocity->value) / (2 * map.scale());
  std::vector<Form> forms{quantity != Quantity::chi && ground.energy ? free_energy_form(problem, map, heat_pin)
                                                                     : direct_form(problem, map, falls, {})};
  if (ground.velocity && quantity == Quantity::heat) forms.push_back(direct_form(problem, map, 1, heat_pin));
  if (ground.velocity && quantity == Quantity::chi) {
    forms.push_back(direct_form(problem, map, 0, Real(1 / (2 * std::numbers::pi * ground.velocity->value))));
  }
  return forms;
}

}  // namespace

Approximants mapped_approximants(const Problem& problem) {
  Approximants all;
  for (const double factor : {0.8, 1.05, 1.6}) {
    const auto map = std::make_shared<Map>(factor * problem.radius, problem.series.size() / 2 + spread + 1);
    for (Form& form : forms_for(problem, *map)) {
      for (int dropped = 0; dropped < orders_pooled && !form.series.empty(); ++dropped, form.series.pop_back()) {
        for (Pade& ratio : near_diagonal(form.series, spread, form.pin)) {
          const double pole = map->beta(first_root(ratio.bottom, 1));
          all.push_back(
              {form.name,
               [map, ratio = std::move(ratio), value = form.value](double beta) { return value(ratio, *map, beta); },
               pole});
        }
      }
    }
  }
  return all;
}

}  // namespace htseries::analysis
