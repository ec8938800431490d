#pragma once

#include "engine/hypergraphs/hypergraph.hpp"

namespace htseries::engine::hypergraphs {

/// The odd edges without which a connected hypergraph falls apart, and what they imply for its weight.
///
/// A pure operator is traceless on each site, so a leaf needs a mark: an insertion of S^z. By time reversal, so does
/// each side of a single odd bridge.
class Bridges {
 public:
  Bridges(const Hypergraph& graph, const Links& links);

  [[nodiscard]] bool has(int edge) const;
  /// Disjoint sets of vertices that each need a mark. `term` has the same edges, each still present, and maybe more
  /// of one site.
  [[nodiscard]] Small<SiteSet> ends(const Hypergraph& term) const;
  /// How many bridges lie outside the best tree with so many ends, at least two, and so need a second copy.
  [[nodiscard]] int left_outside(int marks) const;

 private:
  struct Bridge {
    int edge;
    SiteSet side;
  };

  int vertices_;
  Small<Bridge> bridges_;
};

/// The edges in an order that finishes vertices early, so that a search over them meets its dead ends soon.
Hypergraph in_closing_order(const Hypergraph& graph);

}  // namespace htseries::engine::hypergraphs
