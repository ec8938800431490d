#include "engine/graphs/cluster_series.hpp"

#include <set>

namespace htseries::engine::graphs {

ClusterSeries::ClusterSeries(const Patch& patch, const Scheme& scheme, const PrimePack& primes)
    : patch_(patch),
      scheme_(scheme),
      primes_(primes),
      traces_(primes, scheme.orders.beta,
              scheme.with_inverse() ? ClusterTraces::Wanted::responses
              : scheme.field() > 0  ? ClusterTraces::Wanted::sectors
                                    : ClusterTraces::Wanted::total) {
  for (int colour = 0; colour < patch.colours(); ++colour)
    inverse_variances_.push_back(
        primes.inverse(variances_.emplace_back(primes.of(variance(patch.twice_spin_of(colour))))));
  for (int m = 0; m <= scheme.orders.beta; ++m)
    scales_.push_back(primes.multiply(primes.of(1 << m), primes.inverse_factorial(scheme.with_inverse() ? m + 1 : m)));
}

void ClusterSeries::set_cluster(const Graph& cluster) {
  Graph with_spins = cluster_ = cluster;
  for (auto& colour : with_spins.colours) colour = patch_.twice_spin_of(colour);
  traces_.set_cluster(with_spins);
}

void ClusterSeries::evaluate(std::span<const std::int64_t> weights, const Add& add, const Poll& poll) {
  std::vector<Residues> traces = traces_(weights, poll);
  const std::vector<EvenSeries> z = partition_function(traces);
  add_logarithm(z, weights, add);
  if (scheme_.with_inverse()) add_inverse(traces, z, add);
}

// With N twice the sum of the spins, and up to a factor (1 - t^2)^(N / 2) that does not depend on the couplings, the
// sector of M = N - 2 r and its mirror image weigh (1 - t^2)^r times the even part of (1 + t)^M.
const std::vector<EvenSeries>& ClusterSeries::sector_weights(int twice_spins) {
  std::vector<EvenSeries>& weights = sector_weights_[twice_spins];
  if (!weights.empty()) return weights;
  EvenSeries pairs{primes_.one()};
  for (int twice_m = twice_spins; twice_m >= 0; twice_m -= 2) {
    EvenSeries even;
    for (int k = 0; k <= twice_m; k += 2) even.push_back(primes_.of(algebra::binomial(twice_m, k)));
    weights.push_back(product(primes_, pairs, even, scheme_.field()));
    pairs = product(primes_, pairs, std::array{primes_.one(), primes_.of(-1)}, scheme_.field());
  }
  return weights;
}

std::vector<EvenSeries> ClusterSeries::partition_function(const std::vector<Residues>& traces) {
  int twice_spins = 0;
  for (const int colour : cluster_.colours) twice_spins += patch_.twice_spin_of(colour);
  const auto& weights = sector_weights(twice_spins);
  std::vector<EvenSeries> z(scales_.size(), EvenSeries(scheme_.field() / 2 + 1));
  for (std::size_t sector = 0; sector < (scheme_.with_inverse() ? 1 : traces.size() / z.size()); ++sector) {
    for (std::size_t m = 0; m < z.size(); ++m)
      add_multiple(primes_, z[m], primes_.multiply(scales_[m], traces[sector * z.size() + m]), weights[sector]);
  }
  return z;
}

// Z' = Z (ln Z)'. The Hamiltonian is 2 T less a constant, which counts at the first order only.
void ClusterSeries::add_logarithm(std::vector<EvenSeries> z, std::span<const std::int64_t> weights,
                                  const Add& add) const {
  std::vector<EvenSeries> derivative(z.size());
  for (int m = 1; m < std::ssize(z); ++m) {
    const Residues over_m = primes_.multiply(primes_.inverse_factorial(m), primes_.of(algebra::factorial(m - 1)));
    for (std::size_t j = 0; j < z[0].size(); ++j) {
      ProductSum known;
      for (int k = 1; k <= m; ++k) {
        for (std::size_t i = 0; i < std::min(j + 1, derivative[k].size()); ++i)
          primes_.add_product(known, derivative[k][i], z[m - k][j - i]);
      }
      derivative[m].push_back(primes_.subtract(primes_.multiply(z[m][j], primes_.of(m)), primes_.value(known)));
      add(m, static_cast<int>(j), primes_.multiply(derivative[m][j], over_m));
    }
  }
  std::int64_t constant = 0;
  for (const Edge& edge : cluster_.edges) {
    constant += weights[edge.bonds - 1] * patch_.twice_spin_of(cluster_.colours[edge.a]) *
                patch_.twice_spin_of(cluster_.colours[edge.b]);
  }
  add(1, 0, primes_.of(-constant));
}

// Solves N y = Z C s order by order, where s is 1 on the sites of one colour. Then C y is C K C s.
void ClusterSeries::add_inverse(std::vector<Residues>& traces, const std::vector<EvenSeries>& z, const Add& add) const {
  const int orders = static_cast<int>(z.size());
  const int sites = cluster_.vertices();
  for (int m = 0; m < orders; ++m) {
    const Residues scale = primes_.multiply(scales_[m], primes_.inverse_factorial(2));
    for (std::size_t i = orders + m; i < traces.size(); i += orders) traces[i] = primes_.multiply(traces[i], scale);
  }
  const auto response = [&](int i, int j) {
    return &traces[(1 + std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)) * orders];
  };
  std::vector<Residues> y(sites * orders);
  for (const int source : std::set<int>(cluster_.colours.begin(), cluster_.colours.end())) {
    for (int m = 0; m < orders; ++m) {
      for (int i = 0; i < sites; ++i) {
        const int colour = cluster_.colours[i];
        ProductSum known;
        for (int j = 0; j < sites; ++j) {
          const Residues* series = response(i, j);
          for (int k = 0; k < m; ++k) primes_.add_product(known, series[m - k], y[j * orders + k]);
        }
        const Residues wanted = colour == source ? primes_.multiply(z[m][0], variances_[colour]) : Residues();
        const Residues value = primes_.subtract(wanted, primes_.value(known));
        y[i * orders + m] = primes_.multiply(value, inverse_variances_[colour]);
        if (m > 1 && colour >= source) add(m, Scheme::inverse_slot(colour, source), value);
      }
    }
  }
}

}  // namespace htseries::engine::graphs
