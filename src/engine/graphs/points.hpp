#pragma once

#include "engine/graphs/patch.hpp"
#include "engine/graphs/sums.hpp"

namespace htseries::engine::graphs {

/// A series for each slot of a Scheme, as polynomials in the couplings.
using SlotSeries = std::map<int, std::vector<Polynomial>>;

/// The values of the couplings at which clusters are summed: enough to fix a homogeneous polynomial of the order, and
/// whole numbers that are as small as may be. Where there are fewer kinds of links than couplings, the kinds' strengths
/// are the variables.
class Points {
 public:
  Points(const Patch& patch, int couplings, int order);

  /// Known before the points are.
  [[nodiscard]] double count() const { return count(order_); }
  /// How many of the first points a lower order needs.
  [[nodiscard]] double count(int order) const;
  /// For each point, the weight of each kind.
  [[nodiscard]] std::vector<std::vector<std::int64_t>> weights() const;

  /// Of sums whose label repeats a point's number.
  [[nodiscard]] SlotSeries interpolate(const ExactSums& sums) const;

 private:
  /// The variables at a point. Each but the first is a node times the first.
  [[nodiscard]] std::vector<std::int64_t> values(const Monomial& point) const;
  [[nodiscard]] int ratios() const { return static_cast<int>(variables_.size()) - 1; }

  int couplings_;
  int order_;
  std::vector<Polynomial> variables_;
  /// Each kind's strength in the variables.
  std::vector<std::vector<std::int64_t>> forms_;
  std::vector<Rational> nodes_;
};

}  // namespace htseries::engine::graphs
