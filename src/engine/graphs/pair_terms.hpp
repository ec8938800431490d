#pragma once

#include "engine/graphs/embedding.hpp"
#include "engine/graphs/pair_weights.hpp"
#include "engine/graphs/tally.hpp"

namespace htseries::engine::graphs {

/// Sums the terms of shapes over the lattice, by the orbit of each pair and the product of the kinds of links.
class PairTerms {
 public:
  /// What it remembers grows up to `bytes`.
  PairTerms(const Patch& patch, const Scheme& scheme, const PrimePack& primes, double bytes);

  void add_shape(const Graph& shape, std::int64_t automorphisms, const Poll& poll);
  Sums take() { return tally_.take(); }

 private:
  struct Term {
    /// For each edge of the shape.
    std::array<std::uint8_t, 32> bonds;
    /// Its entries.
    std::size_t first = 0;
    std::size_t last = 0;
    /// The edge of each bond that some other term lacks.
    Few<std::uint8_t, max_order> further{};
  };

  void list_terms(Graph& term, int first_edge, int order, const Poll& poll);
  void weigh_terms(const Pattern& pattern, const Poll& poll);
  Mask find_shared_bonds();
  [[nodiscard]] PerVertex<Mask> pairs_with_entries() const;
  void add_patterns(std::span<const Pattern> patterns, const Residues& share, const Poll& poll);
  void add_pattern(const Pattern& pattern, std::span<const PairCounts::Count> counts, const Residues& share);

  const Patch& patch_;
  Scheme scheme_;
  const PrimePack& primes_;
  PairOrbits orbits_;
  PairCounts counts_;
  Embedder embedder_;
  PairWeights weights_;
  Tally tally_;
  std::map<std::int64_t, Residues> inverses_;

  /// The shape at hand. Once its terms are listed, it has the bonds that all of them have.
  Graph shape_;
  std::vector<Term> terms_;
  std::vector<PairWeights::Entry> entries_;
  /// One pattern's products, and for each of them the sum of its terms' entries.
  std::vector<int> products_;
  std::vector<Residues> matrices_;
  unsigned visits_ = 0;
};

}  // namespace htseries::engine::graphs
