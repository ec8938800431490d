#pragma once

#include "engine/graphs/embedding.hpp"
#include "engine/graphs/shapes.hpp"

namespace htseries::engine::graphs {

/// Estimates the work on the terms beyond a split from a seeded sample of the tree of shapes. Of each generation it
/// keeps a few shapes of each size, which stand for the others.
class ShapeCensus {
 public:
  struct Totals {
    double shapes = 0;
    double fertile_shapes = 0;
    double terms = 0;
    double terms_of_most_loops = 0;
    /// For all but the weights, and for those.
    double seconds = 0;
    double weighing_seconds = 0;
  };

  ShapeCensus(const Patch& patch, const Scheme& scheme, std::size_t kept_of_a_size, const Poll& poll);

  /// A smaller split takes longer.
  Totals beyond(int split);

 private:
  struct Sample {
    Graph least_term;
    GraphKey key;
    double weight;
    double automorphisms;
    Embedder::Size search;
    /// For each number of further bonds, what it takes to weigh a term.
    std::vector<double> weighing_seconds{};
  };

  void add_generation();
  void keep(const GraphKey& key, double weight);
  [[nodiscard]] double weighing_seconds(const Graph& term) const;
  [[nodiscard]] double patterns(const Sample& sample) const;
  [[nodiscard]] double pair_seconds(const Sample& sample, double alike) const;

  const Patch& patch_;
  Scheme scheme_;
  std::size_t kept_of_a_size_;
  const Poll& poll_;
  ShapeTree tree_;
  Embedder embedder_;
  std::mt19937_64 random_;
  std::vector<std::vector<Sample>> generations_;
};

}  // namespace htseries::engine::graphs
