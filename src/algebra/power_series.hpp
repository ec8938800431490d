#pragma once

#include <algorithm>
#include <vector>

// Truncated power series over a field, as vectors of coefficients from the constant on. A result is as long as the
// shorter operand.

namespace htseries::algebra {

template <class Number>
std::vector<Number> series_product(const std::vector<Number>& a, const std::vector<Number>& b) {
  std::vector<Number> result(std::min(a.size(), b.size()));
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (a[i].is_zero()) continue;
    for (std::size_t j = 0; i + j < result.size(); ++j) result[i + j] += a[i] * b[j];
  }
  return result;
}

/// b[0] must not be zero.
template <class Number>
std::vector<Number> series_quotient(std::vector<Number> a, const std::vector<Number>& b) {
  a.resize(std::min(a.size(), b.size()));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) a[i] -= a[j] * b[i - j];
    a[i] /= b[0];
  }
  return a;
}

/// sum += factor * term, as far as both go.
template <class Number>
void add_series(std::vector<Number>& sum, const Number& factor, const std::vector<Number>& term) {
  for (std::size_t i = 0; i < std::min(sum.size(), term.size()); ++i) sum[i] += factor * term[i];
}

/// The series 1, with this many coefficients.
template <class Number>
std::vector<Number> series_one(std::size_t size) {
  std::vector<Number> one(size);
  if (size > 0) one[0] = Number(1);
  return one;
}

template <class Number>
std::vector<Number> series_derivative(const std::vector<Number>& a) {
  std::vector<Number> result;
  for (std::size_t i = 1; i < a.size(); ++i) result.push_back(a[i] * Number(static_cast<int>(i)));
  return result;
}

/// outer(inner(x)), where inner(0) = 0.
template <class Number>
std::vector<Number> series_composition(const std::vector<Number>& outer, const std::vector<Number>& inner) {
  std::vector<Number> result(std::min(outer.size(), inner.size()));
  auto power = series_one<Number>(result.size());
  for (std::size_t i = 0; i < result.size(); ++i, power = series_product(power, inner))
    add_series(result, outer[i], power);
  return result;
}

/// The inverse function of a, where a[0] = 0 and a[1] is not, by Lagrange's formula.
template <class Number>
std::vector<Number> series_reversion(const std::vector<Number>& a) {
  const std::vector<Number> slope(a.begin() + 1, a.end());
  std::vector<Number> result(a.size());
  auto power = series_one<Number>(slope.size());
  for (std::size_t n = 1; n < a.size(); ++n) {
    power = series_quotient(power, slope);
    result[n] = power[n - 1] / Number(static_cast<int>(n));
  }
  return result;
}

}  // namespace htseries::algebra
