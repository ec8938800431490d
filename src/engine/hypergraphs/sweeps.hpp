#pragma once

#include <array>
#include <cstdint>
#include <vector>

// The inner loops of a cluster's traces, modulo a prime, for several columns at once.
//
// Residues are doubles of size at most half the prime, plus rounding. With prime^2 * terms <= 2^54, a sum of `terms`
// products stays below 2^53 and so is exact.
namespace htseries::engine::hypergraphs {

constexpr int lane_count = 16;
/// The sums over rows need room for so many terms.
constexpr std::size_t least_terms = 16;

struct alignas(64) Lanes {
  std::array<double, lane_count> at{};
};

struct SparseRows {
  struct Entry {
    std::uint32_t column;
    /// An index.
    std::uint32_t value;
  };

  std::vector<Entry> entries;
  /// Where each row ends.
  std::vector<std::size_t> ends;
};

/// out = matrix * in.
void apply_rows(const SparseRows& matrix, const double* values, double prime, const Lanes* in, Lanes* out);

/// From one vector to the next. It is odd, so that their rows do not compete for one set of the cache.
constexpr std::size_t stride_of(std::size_t rows) { return rows | 1; }

/// Sums over the rows r of products of two sets of vectors, left[a * stride + r] and right[b * stride + r].
struct Overlaps {
  const Lanes* left;
  const Lanes* right;
  std::size_t rows;
  int order;
  /// Whether the product for the power m sums over all a + b = m, or is that of a = m / 2 alone.
  bool convolve;
  /// weights[r * groups + g] multiplies the row in the sum of group g.
  const double* weights;
  int groups;
  double prime;
};

/// Sets sums[m * groups + g].
void sum_overlaps(const Overlaps& task, Lanes* sums);

}  // namespace htseries::engine::hypergraphs
