#include "engine/hypergraphs/sweeps.hpp"

#include <algorithm>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define HTSERIES_FOR_EACH_PROCESSOR [[gnu::target_clones("avx512f", "fma", "default")]]
#else
#define HTSERIES_FOR_EACH_PROCESSOR
#endif

namespace htseries::engine::hypergraphs {
namespace {

template <class Step>
[[gnu::always_inline]] inline void in_all_lanes(const Step& step) {
#pragma GCC unroll 16
  for (int lane = 0; lane < lane_count; ++lane) step(lane);
}

/// Adding 3 * 2^51 rounds to a whole number.
[[gnu::always_inline]] inline void reduce_lanes(const Lanes& sum, double prime, double inverse, Lanes& out) {
  constexpr double rounder = 0x3p51;
  Lanes result;
  in_all_lanes([&](int i) { result.at[i] = sum.at[i] - ((sum.at[i] * inverse + rounder) - rounder) * prime; });
  in_all_lanes([&](int i) { out.at[i] = result.at[i]; });
}

[[gnu::always_inline]] inline void add_lanes(Lanes& sum, const Lanes& a, const Lanes& b) {
  in_all_lanes([&](int i) { sum.at[i] += a.at[i] * b.at[i]; });
}

}  // namespace

HTSERIES_FOR_EACH_PROCESSOR
void apply_rows(const SparseRows& matrix, const double* values, double prime, const Lanes* in, Lanes* out) {
  const double inverse = 1 / prime;
  const SparseRows::Entry* entry = matrix.entries.data();
  for (const std::size_t end : matrix.ends) {
    Lanes sum;
    for (const auto* last = matrix.entries.data() + end; entry != last; ++entry) {
      const double value = values[entry->value];
      const Lanes& from = in[entry->column];
      in_all_lanes([&](int i) { sum.at[i] += value * from.at[i]; });
    }
    reduce_lanes(sum, prime, inverse, *out++);
  }
}

HTSERIES_FOR_EACH_PROCESSOR
void sum_overlaps(const Overlaps& task, Lanes* sums) {
  const auto [left, right, rows, order, convolve, weights, groups, prime] = task;
  const double inverse = 1 / prime;
  const std::size_t count = std::size_t{1} * (order + 1) * groups;
  const std::size_t stride = stride_of(rows);
  std::fill_n(sums, count, Lanes());
  for (std::size_t row = 0; row < rows; ++row) {
    const Lanes* a = left + row;
    const Lanes* b = right + row;
    for (int m = 0; m <= order; ++m) {
      Lanes product;
      if (convolve && left == right) {
        for (int k = 0; 2 * k < m; ++k) add_lanes(product, a[k * stride], b[(m - k) * stride]);
        in_all_lanes([&](int i) { product.at[i] *= 2; });
        if (m % 2 == 0) add_lanes(product, a[m / 2 * stride], b[m / 2 * stride]);
      } else {
        for (int k = convolve ? 0 : m / 2; k <= (convolve ? m : m / 2); ++k)
          add_lanes(product, a[k * stride], b[(m - k) * stride]);
      }
      reduce_lanes(product, prime, inverse, product);
      for (int group = 0; group < groups; ++group) {
        const double weight = weights[row * groups + group];
        Lanes& sum = sums[m * groups + group];
        in_all_lanes([&](int i) { sum.at[i] += weight * product.at[i]; });
      }
    }
    if ((row + 1) % (least_terms - 1) != 0 && row + 1 != rows) continue;
    for (std::size_t i = 0; i < count; ++i) reduce_lanes(sums[i], prime, inverse, sums[i]);
  }
}

}  // namespace htseries::engine::hypergraphs
