#pragma once

#include "engine/graphs/moments.hpp"
#include "engine/graphs/naming.hpp"
#include "engine/graphs/weights.hpp"

namespace htseries::engine::graphs {

/// The weights in ln Z of any connected graphs, up to a power of the field.
///
/// A single bridge joins independent systems, so it acts on each as a field along z. So does a leaf of spin 1/2, with a
/// factor t. Hence a graph's weight is the product of its blobs', each with such a leaf for a bridge, over those
/// factors.
class FieldWeights final : public Weights {
 public:
  FieldWeights(const PrimePack& primes, int field_order, double bytes)
      : primes_(primes), field_order_(field_order), bytes_(bytes / 2), moments_(primes, field_order, bytes / 2) {}

  void weigh(const Graph& term, Weight& weight, const Poll& poll) override;

 private:
  /// Each series is empty until it is needed.
  struct Known {
    int order;
    EvenSeries moment{};
    EvenSeries linked{};
  };

  Known& entry(const Graph& graph);
  const EvenSeries& moment(const Graph& graph, const Poll& poll);
  /// Of the component on these vertices.
  EvenSeries linked(const Graph& graph, const Blobs& blobs, Mask members, const Poll& poll);
  const EvenSeries& with_leaves(const Graph& graph, Mask blob, const Few<std::uint8_t>& gates, const Poll& poll);
  EvenSeries by_splitting(const Graph& graph, const Poll& poll);

  const PrimePack& primes_;
  int field_order_;
  double bytes_;
  Moments moments_;
  ByKey<Known> known_;
  /// The weights of one site with leaves, by twice its spin and their number.
  std::array<PerVertex<EvenSeries>, model::max_twice_spin + 1> stars_;
  unsigned splits_ = 0;
};

}  // namespace htseries::engine::graphs
