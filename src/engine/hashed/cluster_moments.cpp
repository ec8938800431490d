#include "engine/hashed/cluster_moments.hpp"

namespace htseries::engine::hashed {

// The tensor of rank 1 and weight 0 is -2 S^z, and that of rank 2 is 12 S^z S^z - 4 S (S + 1).

ClusterMoments::ClusterMoments(const SmallCluster& cluster, int order, OperatorAlgebra& algebra, parallel::Poll poll)
    : cluster_(cluster),
      order_(order),
      algebra_(algebra),
      poll_(std::move(poll)),
      unit_(source({0}, {{{model::Tensor{0, 0}}, {1}}})),
      powers_{Operator::identity(cluster.sites())} {
  for (int site = 0; site < cluster.sites(); ++site)
    spins_.push_back(source({site}, {{{model::Tensor{1, 0}}, {Rational(-1, 2)}}}));
}

const Operator& ClusterMoments::power(int exponent) {
  while (std::ssize(powers_) <= exponent) {
    Operator next;
    algebra_.add_product(next, cluster_.terms, powers_.back(), poll_);
    power_bytes_ += next.bytes();
    bytes_ = std::max(bytes_, power_bytes_);
    powers_.push_back(std::move(next));
  }
  return powers_[exponent];
}

PlacedTerm ClusterMoments::source(const std::vector<int>& sites, const model::LocalOperator& op) {
  TermKind kind{{}, op};
  for (const int site : sites) kind.twice_spins.push_back(cluster_.twice_spins[site]);
  return place(algebra_.number_of(kind), sites, cluster_.sites());
}

Polynomial ClusterMoments::trace(const Operator& a, const PlacedTerm& term, const Operator& b) {
  return algebra_.trace(cluster_.twice_spins, a, term, b, poll_);
}

Polynomial ClusterMoments::moment(int n, const PlacedTerm& term) { return trace(power(n / 2), term, power(n - n / 2)); }

const ClusterMoments::Series& ClusterMoments::partition() {
  while (std::ssize(z_) <= order_) z_.push_back(moment(static_cast<int>(z_.size()), unit_));
  return z_;
}

// A single spin has no mean, since H is even under time reversal.
ClusterMoments::Series ClusterMoments::over_z(Series moments) {
  for (int n = 1; n <= order_; ++n) {
    for (int k = 0; k < n; ++k) moments[n] -= moments[k] * partition()[n - k] * algebra::binomial(n, k);
  }
  return moments;
}

CumulantTable ClusterMoments::in_field(int field_order) {
  power((order_ + 1) / 2);
  std::deque<Operator> powers = powers_;  // times M^(k / 2)
  limit::Moments moments({order_, field_order}, Polynomial());
  for (int k = 0; k <= field_order; k += 2) {
    double held = power_bytes_;
    for (Operator& each : powers) {
      if (k > 0) algebra_.add_product(each, spins_, std::exchange(each, {}), poll_);
      held += 2 * each.bytes();
    }
    bytes_ = std::max(bytes_, held);
    for (int n = 0; n <= order_; ++n) moments(n, k) = trace(powers[n / 2], unit_, powers[n - n / 2]);
  }
  return limit::cumulants_of(moments);
}

CumulantTable ClusterMoments::in_weak_field() {
  limit::Moments moments({order_, 2}, Polynomial(partition()[0].variables()));
  for (int n = 0; n <= order_; ++n) moments(n, 0) = partition()[n];
  for (const Series& series : response_moments(spins_, spins_)) {
    for (int n = 0; n <= order_; ++n) moments(n, 2) += series[n];
  }
  return limit::cumulants_of(moments);
}

std::vector<ClusterMoments::Series> ClusterMoments::equal_time(int from) {
  using model::Tensor;
  const int twice_spin = cluster_.twice_spins[from];
  const model::LocalOperator square{{{Tensor{0, 0}}, {Rational(twice_spin * (twice_spin + 2), 12)}},
                                    {{Tensor{2, 0}}, {Rational(1, 12)}}};
  const model::LocalOperator product{{{Tensor{1, 0}, Tensor{1, 0}}, {Rational(1, 4)}}};
  std::vector<Series> all;
  for (int to = from; to < cluster_.sites(); ++to) {
    const PlacedTerm term = to == from ? source({from}, square) : source({from, to}, product);
    Series moments;
    for (int n = 0; n <= order_; ++n) moments.push_back(moment(n, term));
    all.push_back(over_z(std::move(moments)));
  }
  return all;
}

std::vector<ClusterMoments::Series> ClusterMoments::response(int from) {
  auto all = response_moments({&spins_[from], 1}, std::span(spins_).subspan(from));
  for (Series& series : all) series = over_z(std::move(series));
  return all;
}

// The moment is the mean of tr(H^a A H^b B) over a + b = n, or tr(D(n + 1) B) / (n + 1), where D(p) is the derivative
// of (H + x A)^p by x. And D(p + q) = D(p) H^q + H^p D(q), so p need only go to half the order.
std::vector<ClusterMoments::Series> ClusterMoments::response_moments(std::span<const PlacedTerm> first,
                                                                     std::span<const PlacedTerm> seconds) {
  std::vector<Operator> derivatives(1);
  double held = 0;
  for (int p = 0; p <= order_ / 2; ++p) {
    Operator next;
    algebra_.add_product(next, cluster_.terms, derivatives[p], poll_);
    algebra_.add_product(next, first, power(p), poll_);
    held += next.bytes();
    derivatives.push_back(std::move(next));
  }
  std::vector<Series> all;
  for (const PlacedTerm& second : seconds) {
    Series& moments = all.emplace_back();
    for (int n = 0; n <= order_; ++n) {
      const int p = n / 2 + 1;
      const int q = n + 1 - p;
      const Polynomial half = trace(derivatives[p], second, power(q));
      moments.push_back((half + (p == q ? half : trace(derivatives[q], second, power(p)))) * Rational(1, n + 1));
    }
  }
  bytes_ = std::max(bytes_, power_bytes_ + held);
  return all;
}

}  // namespace htseries::engine::hashed
