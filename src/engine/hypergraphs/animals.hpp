#pragma once

#include "engine/hypergraphs/hypergraph.hpp"
#include "engine/hypergraphs/scheme.hpp"
#include "engine/hypergraphs/sums.hpp"

namespace htseries::engine::hypergraphs {

/// How often a cluster's own series count in a cell.
struct Multiplicity {
  std::int64_t count = 0;
  /// By slot_of two vertices, and by the pair of the lattice that they stand for.
  std::map<std::pair<int, PairCode>, std::int64_t> of_pairs;

  [[nodiscard]] bool is_zero() const;
};

/// Connected sets of sites with all their links, by their canonical form.
struct Clusters {
  std::map<Key, Multiplicity> all;

  void save(WordWriter& out) const;
  void add_saved(WordReader& in);
};

/// Adds one of `shares` parts of the clusters whose sum is that of all terms on at most V = scheme.split sites.
///
/// The terms that cover a set B exactly are the alternating sum over its connected subsets A that all the rest of B is
/// next to. So an animal A with p neighbours counts the sum of (-1)^k C(p, k) times, over k from 0 to V - |A|.
void add_clusters(const Links& links, const Scheme& scheme, int share, int shares, Representatives& representatives,
                  Meter& meter, Clusters& clusters);

}  // namespace htseries::engine::hypergraphs
