#include "analysis/pade.hpp"

#include <limits>

namespace htseries::analysis {
namespace {

void strip(Reals& polynomial) {
  while (!polynomial.empty() && polynomial.back().is_zero()) polynomial.pop_back();
}

/// Leaves the remainder in `a`, and returns the quotient.
Reals divide(Reals& a, const Reals& b) {
  Reals quotient(a.size() + 1 - std::min(a.size() + 1, b.size()));
  for (std::size_t shift = quotient.size(); shift-- > 0; a.pop_back()) {
    quotient[shift] = a.back() / b.back();
    for (std::size_t i = 0; i + 1 < b.size(); ++i) a[shift + i] -= quotient[shift] * b[i];
  }
  strip(a);
  return quotient;
}

}  // namespace

Reals powers_of(const Real& x, std::size_t count) {
  Reals powers{1};
  powers.reserve(count);
  while (powers.size() < count) powers.push_back(powers.back() * x);
  return powers;
}

std::array<Real, 3> Pade::with_derivatives(const Real& x) const {
  // A polynomial's derivatives are its dot products with those of the powers. Many approximants ask at the same x.
  thread_local std::array<Reals, 3> powers;
  const std::size_t size = std::max({top.size(), bottom.size(), std::size_t{2}});
  if (powers[0].size() < size || !(powers[0][1] - x).is_zero()) {
    powers[0] = powers_of(x, size + 4);
    for (std::size_t d = 1; d < 3; ++d) {
      powers[d] = {Real()};
      for (std::size_t i = 1; i < size + 4; ++i) powers[d].push_back(powers[d - 1][i - 1] * static_cast<double>(i));
    }
  }
  const Real q = dot(bottom, powers[0]);
  const Real dq = dot(bottom, powers[1]);
  const Real f = dot(top, powers[0]) / q;
  const Real df = (dot(top, powers[1]) - f * dq) / q;
  return {f, df, (dot(top, powers[2]) - df * dq * 2 - f * dot(bottom, powers[2])) / q};
}

std::vector<Pade> pade_approximants(Reals series, int least_l, int most_l, const std::optional<Real>& pin) {
  Reals modulus(series.size());
  modulus.emplace_back(1);
  if (pin) {
    series.push_back(*pin - dot(series, Reals(series.size(), 1)));
    modulus.back() = -1;
    modulus.emplace_back(1);
  }
  const int total = static_cast<int>(series.size()) - 1;
  strip(series);
  // Throughout, series = cofactor times the given series, modulo the modulus.
  Reals earlier_cofactor;
  Reals cofactor{1};
  std::vector<Pade> found;
  for (int l = std::min(most_l, total); l >= std::max(least_l, 0); --l) {
    while (std::ssize(series) > l + 1) {
      const Reals quotient = divide(modulus, series);
      earlier_cofactor.resize(cofactor.size() + quotient.size() - 1);
      for (std::size_t i = 0; i < quotient.size(); ++i) {
        for (std::size_t j = 0; j < cofactor.size(); ++j) earlier_cofactor[i + j] -= quotient[i] * cofactor[j];
      }
      std::swap(modulus, series);
      std::swap(earlier_cofactor, cofactor);
    }
    Pade& next = found.emplace_back(Pade{l, total - l, series, cofactor});
    while (next.bottom.size() > 1 && next.bottom[0].is_zero()) {
      next.bottom.erase(next.bottom.begin());
      if (!next.top.empty()) next.top.erase(next.top.begin());
    }
  }
  return found;
}

std::vector<Pade> near_diagonal(const Reals& series, int spread, const std::optional<Real>& pin) {
  const int total = static_cast<int>(series.size()) - (pin ? 0 : 1);
  return pade_approximants(series, (total - spread + 1) / 2, (total + spread) / 2, pin);
}

Pade pade(const Reals& series, int l, int m) {
  return pade_approximants({series.begin(), series.begin() + l + m + 1}, l, l).at(0);
}

double first_root(const Reals& polynomial, double end) {
  std::vector<Reals> chain{polynomial, algebra::series_derivative(polynomial)};
  while (chain.back().size() > 1) {
    Reals rest = chain[chain.size() - 2];
    divide(rest, chain.back());
    for (Real& coefficient : rest) coefficient = -coefficient;
    chain.push_back(std::move(rest));
  }
  const auto sign_changes = [&](double x) {
    const Reals powers = powers_of(x, x == 0 ? 1 : polynomial.size());
    int changes = 0;
    int last = 0;
    for (const Reals& member : chain) {
      const int sign = dot(member, powers).sign();
      changes += sign * last < 0 ? 1 : 0;
      last = sign == 0 ? last : sign;
    }
    return changes;
  };
  const int at_zero = sign_changes(0);
  if (sign_changes(end) == at_zero) return std::numeric_limits<double>::infinity();
  double start = 0;
  while (end - start > 2e-4 * end && end > 1e-30) {
    const double middle = (start + end) / 2;
    (sign_changes(middle) == at_zero ? start : end) = middle;
  }
  return end;
}

Reals continued_fraction(Reals series) {
  Reals constants;
  while (!series.empty() && !series[0].is_zero()) {
    constants.push_back(series[0]);
    Reals numerator(series.size());
    numerator[0] = series[0];
    series = algebra::series_quotient(numerator, series);
    series.erase(series.begin());
  }
  return constants;
}

}  // namespace htseries::analysis
