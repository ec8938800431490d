#pragma once

#include <deque>

#include "engine/hashed/operators.hpp"
#include "engine/hashed/small_clusters.hpp"
#include "limit/cumulants.hpp"

namespace htseries::engine::hashed {

/// The series of one cluster, from the powers of H up to half the order. A pair's series has the coefficients of
/// (-beta)^n / n!.
class ClusterMoments {
 public:
  using Series = std::vector<Polynomial>;

  ClusterMoments(const SmallCluster& cluster, int order, OperatorAlgebra& algebra, parallel::Poll poll);

  /// Of the whole cluster. M must commute with H.
  CumulantTable in_field(int field_order);

  /// The same to second order, for any H.
  CumulantTable in_weak_field();

  /// Of site `from` with itself and with each later site.
  std::vector<Series> equal_time(int from);
  std::vector<Series> response(int from);

  /// The most that its operators have held.
  [[nodiscard]] double bytes() const { return bytes_; }

 private:
  /// H^exponent.
  const Operator& power(int exponent);
  PlacedTerm source(const std::vector<int>& sites, const model::LocalOperator& op);
  Polynomial trace(const Operator& a, const PlacedTerm& term, const Operator& b);
  Polynomial moment(int n, const PlacedTerm& term);
  const Series& partition();
  std::vector<Series> response_moments(std::span<const PlacedTerm> first, std::span<const PlacedTerm> seconds);
  Series over_z(Series moments);

  const SmallCluster& cluster_;
  int order_;
  OperatorAlgebra& algebra_;
  parallel::Poll poll_;
  PlacedTerm unit_;

  /// S^z of each site.
  std::vector<PlacedTerm> spins_;
  std::deque<Operator> powers_;
  Series z_;
  double power_bytes_ = 0;
  double bytes_ = 0;
};

}  // namespace htseries::engine::hashed
