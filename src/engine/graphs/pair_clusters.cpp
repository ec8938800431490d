#include "engine/graphs/pair_clusters.hpp"

#include "engine/graphs/naming.hpp"

namespace htseries::engine::graphs {

PairClusters::PairClusters(const Patch& patch, const Scheme& scheme, const Points& points, const PrimePack& primes)
    : patch_(patch),
      scheme_(scheme),
      points_(points),
      primes_(primes),
      length_(scheme.orders.beta + 1),
      weights_(points.weights()),
      orbits_(patch, scheme.split - 1),
      counts_(orbits_),
      embedder_(patch),
      sweeps_(primes, scheme.orders.beta,
              scheme.with_equal_times() ? ClusterTraces::Wanted::correlations : ClusterTraces::Wanted::responses) {
  for (int colour = 0; colour < patch.colours(); ++colour)
    inverse_variances_.push_back(
        primes.inverse(variances_.emplace_back(primes.of(variance(patch.twice_spin_of(colour))))));
}

void PairClusters::add(const Graph& cluster, const Poll& poll) {
  embedder_.embed_cluster(cluster, scheme_.split, counts_, poll);
  const auto counts = counts_.take();
  if (counts.empty()) return;
  const Residues share = primes_.inverse(primes_.of(Name::canonical(cluster).automorphisms()));
  std::vector<Residues> factors;
  factors.reserve(counts.size());
  for (const auto& count : counts) factors.push_back(primes_.multiply(primes_.of(count.count), share));

  distances_.clear();
  for (int site = 0; site < cluster.vertices(); ++site) distances_.push_back(cluster.distances(site));
  Graph with_spins = cluster;
  for (auto& colour : with_spins.colours) colour = patch_.twice_spin_of(colour);
  sweeps_.set_cluster(with_spins);
  for (int point = 0, first_order = 2; point < std::ssize(weights_); ++point) {
    poll();
    while (points_.count(first_order) <= point) ++first_order;
    evaluate(cluster, weights_[point], poll);
    for (std::size_t i = 0; i < counts.size(); ++i) {
      for (const Scheme::Part part : {Scheme::inverse, Scheme::difference}) {
        if (part == Scheme::difference && (!scheme_.with_equal_times() || orbits_[counts[i].orbit].distance == 0))
          break;
        const std::size_t first = cells_(point, Scheme::pair_slot(counts[i].orbit, part)) * length_;
        if (first == totals_.size()) totals_.resize(first + length_);
        const Residues* series = result(counts[i].pair, part);
        for (int m = first_order; m < length_; ++m) {
          if (!series[m].is_zero()) primes_.add_product(totals_[first + m], series[m], factors[i]);
        }
      }
    }
  }
}

Sums PairClusters::take() {
  Sums sums;
  cells_.for_each([&](const Numbering::Key& key, std::size_t cell) {
    for (int m = 0; m < length_; ++m) {
      const Residues value = primes_.value(totals_[cell * length_ + m]);
      if (!value.is_zero()) sums[std::vector<int>(m, static_cast<int>(key[0]))][static_cast<int>(key[1])] = value;
    }
  });
  cells_ = {};
  totals_.clear();
  return sums;
}

// The Hamiltonian is 2 T less a constant, which cancels in every ratio.
void PairClusters::evaluate(const Graph& cluster, std::span<const std::int64_t> weights, const Poll& poll) {
  traces_ = sweeps_(weights, poll);
  const int pairs = pair_number(cluster.vertices(), 0);
  for (int m = 0; m < length_; ++m) {
    const Residues of_z = primes_.multiply(primes_.of(1 << m), primes_.inverse_factorial(m + 1));
    const Residues of_response = primes_.multiply(of_z, primes_.inverse_factorial(2));
    const Residues of_correlation = primes_.multiply(of_z, primes_.of(m + 1));
    for (int number = 0; number * length_ < std::ssize(traces_); ++number) {
      const Residues& scale = number == 0 ? of_z : number <= pairs ? of_response : of_correlation;
      if (!trace(number)[m].is_zero()) trace(number)[m] = primes_.multiply(trace(number)[m], scale);
    }
  }
  results_.assign(2 * pairs * length_, {});
  find_inverse(cluster);
  if (scheme_.with_equal_times()) find_differences(cluster.vertices());
}

// Solves N Y = Z C order by order. Then C Y is C K C, which is symmetric. Between sites that are d links apart, N
// starts at the order d, and K at 2 d unless they are neighbours.
void PairClusters::find_inverse(const Graph& cluster) {
  const int sites = cluster.vertices();
  const auto start = [&](int i, int j) { return distances_[i][j] < 2 ? distances_[i][j] : 2 * distances_[i][j]; };
  const auto y = [&](int i, int j) { return &columns_[(j * sites + i) * length_]; };
  columns_.resize(sites * sites * length_);
  for (int m = 0; m < length_; ++m) {
    for (int i = 0; i < sites; ++i) {
      for (int j = 0; j <= i; ++j) {
        if (m < start(i, j)) continue;
        ProductSum known;
        for (int l = 0; l < sites; ++l) {
          const Residues* response = trace(1 + pair_number(i, l));
          const Residues* column = y(l, j);
          const int last = m - std::max<int>(1, distances_[i][l]);
          for (int k = start(l, j); k <= last; ++k) primes_.add_product(known, response[m - k], column[k]);
        }
        const Residues free = i == j ? primes_.multiply(trace(0)[m], variances_[cluster.colours[i]]) : Residues();
        const Residues value = result(pair_number(i, j), Scheme::inverse)[m] =
            primes_.subtract(free, primes_.value(known));
        y(i, j)[m] = primes_.multiply(value, inverse_variances_[cluster.colours[i]]);
        y(j, i)[m] = primes_.multiply(value, inverse_variances_[cluster.colours[j]]);
      }
    }
  }
}

void PairClusters::find_differences(int sites) {
  for (int i = 0; i < sites; ++i) {
    for (int j = 0; j < i; ++j) {
      const int pair = pair_number(i, j);
      Residues* difference = result(pair, Scheme::difference);
      for (int m = distances_[i][j]; m < length_; ++m) {
        ProductSum known;
        for (int k = distances_[i][j]; k < m; ++k) primes_.add_product(known, difference[k], trace(0)[m - k]);
        difference[m] = primes_.subtract(trace(1 + pair_number(sites, 0) + pair)[m],
                                         primes_.add(trace(1 + pair)[m], primes_.value(known)));
      }
    }
  }
}

}  // namespace htseries::engine::graphs
