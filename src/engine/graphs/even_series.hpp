#pragma once

#include <vector>

#include "engine/graphs/graph.hpp"

namespace htseries::engine::graphs {

/// A power series in t^2, where t = tanh h and each site has the field h sigma^z. It has at least its constant, and the
/// coefficients that it lacks are zero. Spins 1/2 give polynomials.
using EvenSeries = std::vector<Residues>;

/// Up to t^field_order.
inline EvenSeries product(const PrimePack& primes, std::span<const Residues> a, std::span<const Residues> b,
                          int field_order) {
  EvenSeries result(std::min<std::size_t>(a.size() + b.size() - 1, field_order / 2 + 1));
  for (std::size_t k = 0; k < result.size(); ++k) {
    ProductSum sum;
    for (std::size_t j = k < b.size() ? 0 : k + 1 - b.size(); j <= k && j < a.size(); ++j)
      primes.add_product(sum, a[j], b[k - j]);
    result[k] = primes.value(sum);
  }
  return result;
}

inline void add_multiple(const PrimePack& primes, EvenSeries& sum, const Residues& factor, const EvenSeries& term) {
  if (sum.size() < term.size()) sum.resize(term.size());
  for (std::size_t j = 0; j < term.size(); ++j) sum[j] = primes.add(sum[j], primes.multiply(factor, term[j]));
}

/// Without the zeros at its end.
inline EvenSeries trimmed(const EvenSeries& series) {
  auto end = series.end();
  while (end - 1 != series.begin() && (end - 1)->is_zero()) --end;
  return {series.begin(), end};
}

}  // namespace htseries::engine::graphs
