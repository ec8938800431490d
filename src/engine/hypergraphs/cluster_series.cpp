#include "engine/hypergraphs/cluster_series.hpp"

#include <numeric>

#include "algebra/interpolation.hpp"
#include "algebra/prime_pack.hpp"
#include "engine/hypergraphs/traces.hpp"

namespace htseries::engine::hypergraphs {
namespace {

/// By the power of H.
using OrderSeries = std::vector<Polynomial>;

algebra::Modulus next_modulus(Word below) {
  do {
    below = algebra::prime_below(below);
  } while (below % 4 != 1);
  return algebra::Modulus(static_cast<std::uint32_t>(below));
}

/// The coefficients of every trace. The first coupling is 1, since the trace of a power is homogeneous.
class TraceCoefficients {
 public:
  TraceCoefficients(const ClusterMatrix& matrix, ClusterTraces& traces, int order, Meter& meter)
      : matrix_(matrix), points_(algebra::simplex_points(static_cast<int>(matrix.couplings.size()) - 1, order)) {
    for (int m = 0; m <= order; ++m)
      sizes_.push_back(algebra::binomial(m + static_cast<int>(points_[0].size()), m).to_int64());
    values_.resize(traces.count());
    for (auto& of_trace : values_) {
      for (const std::size_t size : sizes_) of_trace.emplace_back(size);
    }
    algebra::Modulus modulus = next_modulus(traces.largest_prime());
    for (Integer product = 1; product.bits() < traces.most_bits() + 2.1; modulus = next_modulus(modulus.prime())) {
      add_prime(traces, modulus, product, meter);
      product *= modulus.prime();
    }
    check(traces, modulus);
  }

  /// The trace of each power of H, over that of 1.
  [[nodiscard]] OrderSeries series(int trace, int variables) const {
    OrderSeries result;
    for (int m = 0; m < std::ssize(sizes_); ++m) {
      std::vector<Polynomial::Term> terms;
      for (std::size_t i = 0; i < sizes_[m]; ++i) {
        if (values_[trace][m][i].is_zero()) continue;
        Monomial monomial(variables);
        monomial[matrix_.couplings[0]] = m - std::accumulate(points_[i].begin(), points_[i].end(), 0);
        for (std::size_t k = 0; k < points_[i].size(); ++k) monomial[matrix_.couplings[k + 1]] = points_[i][k];
        terms.push_back({std::move(monomial), values_[trace][m][i]});
      }
      result.push_back(Polynomial(variables, terms) * Rational(1, power(matrix_.denominator, m) * matrix_.states));
    }
    return result;
  }

 private:
  void add_prime(ClusterTraces& traces, const algebra::Modulus& modulus, const Integer& product, Meter& meter) {
    traces.set_prime(modulus);
    std::vector<ClusterTraces::Table> tables;
    for (const Monomial& point : points_) {
      std::vector<algebra::Residue> couplings{1};
      couplings.insert(couplings.end(), point.begin(), point.end());
      tables.push_back(traces.at(couplings));
    }
    std::map<Monomial, algebra::Residue> table;
    std::vector<algebra::Residue*> entries;
    for (std::size_t m = 0; m < sizes_.size(); ++m) {
      while (entries.size() < sizes_[m]) entries.push_back(&table[points_[entries.size()]]);
      for (std::size_t trace = 0; trace < values_.size(); ++trace) {
        for (std::size_t i = 0; i < entries.size(); ++i) *entries[i] = tables[i][trace][m];
        algebra::interpolate(table, modulus);
        for (std::size_t i = 0; i < entries.size(); ++i) {
          Integer& value = values_[trace][m][i];
          value = chinese_remainder(value, product, *entries[i], modulus.prime());
        }
        meter.add(500 * std::ssize(entries) * std::ssize(matrix_.couplings));
      }
    }
  }

  void check(ClusterTraces& traces, const algebra::Modulus& modulus) const {
    std::vector<algebra::Residue> point;
    for (std::size_t k = 0; k < matrix_.couplings.size(); ++k)
      point.push_back(static_cast<algebra::Residue>(1 + support::mix(k + 1) % (modulus.prime() - 1)));
    traces.set_prime(modulus);
    const ClusterTraces::Table fresh = traces.at(point);
    std::vector<algebra::Residue> monomials(points_.size(), 1);
    for (std::size_t k = 1; k < point.size(); ++k) {
      const algebra::Residue ratio = modulus.divide(point[k], point[0]);
      for (std::size_t i = 0; i < points_.size(); ++i)
        monomials[i] = modulus.multiply(monomials[i], modulus.power(ratio, points_[i][k - 1]));
    }
    for (std::size_t trace = 0; trace < values_.size(); ++trace) {
      for (std::size_t m = 0; m < sizes_.size(); ++m) {
        algebra::Residue sum = 0;
        for (std::size_t i = 0; i < sizes_[m]; ++i)
          sum = modulus.add(sum, modulus.multiply(values_[trace][m][i].residue(modulus.prime()), monomials[i]));
        require(modulus.multiply(sum, modulus.power(point[0], m)) == fresh[trace][m],
                "a cluster's traces hold at a spare prime and point");
      }
    }
  }

  const ClusterMatrix& matrix_;
  std::vector<Monomial> points_;
  /// The points that each power needs.
  std::vector<std::size_t> sizes_;
  /// By trace, power and point.
  std::vector<std::vector<std::vector<Integer>>> values_;
};

/// Entry m over (m + shift)!.
OrderSeries over_factorials(OrderSeries series, int shift) {
  for (int m = 0; m < std::ssize(series); ++m) series[m] *= Rational(1, algebra::factorial(m + shift));
  return series;
}

Polynomial sum_of(const OrderSeries& series) { return std::accumulate(series.begin() + 1, series.end(), series[0]); }

/// The correlation that a marked trace gives, where `z` has the plain coefficients of Z.
Polynomial correlation_of(const OrderSeries& traces, Channel::Kind kind, const OrderSeries& z) {
  OrderSeries quotient = over_factorials(traces, kind == Channel::Kind::response ? 1 : 0);
  for (std::size_t m = 0; m < z.size(); ++m) {
    for (std::size_t k = 0; k < m; ++k) quotient[m] -= quotient[k] * z[m - k];
  }
  return sum_of(quotient) * Rational(1, 4);
}

}  // namespace

void add_cluster(const Hypergraph& cluster, const Multiplicity& multiplicity, const Scheme& scheme,
                 LinkMatrices& matrices, Meter& meter, Sums& sums) {
  const ClusterMatrix matrix(cluster, matrices);
  ClusterTraces traces(matrix, scheme, meter);
  const TraceCoefficients coefficients(matrix, traces, scheme.order, meter);
  const int variables = matrices.links().couplings();

  limit::Moments moments({scheme.order, scheme.conserved ? scheme.field : 0}, Polynomial(variables));
  const int odd = std::accumulate(matrix.twice_spins.begin(), matrix.twice_spins.end(), 0) % 2;
  for (int trace = 0; trace < traces.plain_traces(); ++trace) {
    const OrderSeries series = coefficients.series(trace, variables);
    moments.for_each_power([&](int n, int k) { moments(n, k) += series[n] * power(Rational(2 * trace + odd, 2), k); });
  }
  const OrderSeries z = over_factorials({&moments(0, 0), &moments(0, 0) + scheme.order + 1}, 0);
  const auto correlation = [&](Channel::Kind kind, int slot) {
    meter.add(1000 * scheme.order * scheme.order);
    return correlation_of(coefficients.series(traces.index(kind, slot / max_vertices, slot % max_vertices), variables),
                          kind, z);
  };

  if (scheme.pairs.empty()) {
    const CumulantTable cumulants = limit::cumulants_of(moments);
    cumulants.for_each_power([&](int n, int k) {
      sums.add(Channel::of_field(k), cumulants(n, k) * Rational(multiplicity.count, algebra::factorial(n)));
    });
    if (scheme.field > 0 && !scheme.conserved)
      sums.add(Channel::of_field(2), correlation(Channel::Kind::response, 0) * Rational(multiplicity.count));
  }
  for (const Channel::Kind kind : scheme.pairs) {
    std::map<int, Polynomial> by_slot;
    for (const auto& [where, count] : multiplicity.of_pairs) {
      const auto [slot, code] = where;
      if (!by_slot.contains(slot)) by_slot.emplace(slot, correlation(kind, slot));
      sums.add(Channel::of_pair(kind, pair_with(code)), by_slot.at(slot) * Rational(count));
    }
  }
}

std::pair<double, double> cluster_seconds(const Hypergraph& cluster, const Scheme& scheme, LinkMatrices& matrices) {
  const ClusterMatrix matrix(cluster, matrices);
  Meter unused;
  const ClusterTraces traces(matrix, scheme, unused);
  const int couplings = static_cast<int>(matrix.couplings.size());
  const double points = algebra::binomial(scheme.order + couplings - 1, scheme.order).to_double();
  const double coefficients = traces.count() * points * (scheme.order + couplings) / couplings;
  const double primes = std::ceil((traces.most_bits() + 1.5) / std::log2(traces.largest_prime()));
  const auto [sweeps, besides] = traces.nanoseconds();
  // The products of two series, by their pairs of polynomials and by their pairs of terms.
  const double products = scheme.pairs.empty() ? std::pow(1.5 + scheme.field / 2.0, 2) / 2 : traces.count();
  const double per_product =
      700 * scheme.order * scheme.order + 4 * algebra::binomial(scheme.order + 2 * couplings, scheme.order).to_double();
  const double calls = points * primes + 1;
  return {1e-9 * calls * sweeps,
          1e-9 * (calls * besides + coefficients * (primes * 300 * couplings + 500) + products * per_product +
                  60.0 * matrix.states * (cluster.edge_count() + 4 * primes) + 1e5)};
}

}  // namespace htseries::engine::hypergraphs
