#pragma once

#include "engine/graphs/naming.hpp"
#include "engine/graphs/patch.hpp"
#include "engine/graphs/scheme.hpp"

namespace htseries::engine::graphs {

/// Grows the connected graphs of single edges that underlie the terms beyond the split. A child is its parent with a
/// leaf, or with an ear: a path or cycle whose ends lie in one blob. Each shape has one parent, so no list of all is
/// needed to find each once (McKay, J. Algorithms 26, 306, 1998). All descend from the single vertex.
class ShapeTree {
 public:
  /// Fertile shapes may have children.
  enum class Brood { fertile, barren, all };
  using Visit = std::function<void(const Name& canonical)>;

  ShapeTree(const Patch& patch, const Scheme& scheme)
      : scheme_(scheme), most_links_(patch.most_links()), bipartite_(patch.is_bipartite()) {}

  static GraphKey root() { return GraphKey(Name(Graph{{0}, {}}).key()); }

  /// Some may not fit the lattice. Then neither do their descendants.
  void for_each_child(const GraphKey& parent, Brood brood, const Visit& visit) const;

 private:
  struct Size {
    int vertices;
    int edges;
    int bridges;
    int ends;
    /// The fewest further bonds that leave no vertex bare, if the scheme has equal times.
    int cover;
  };

  [[nodiscard]] bool belongs(const Size& size, Brood brood) const;

  Scheme scheme_;
  int most_links_;
  bool bipartite_;
};

/// The least term of a shape where no bridge may be single.
Graph with_double_bridges(Graph shape);
/// One of a shape's terms of the lowest order that the scheme may need.
Graph least_term(Graph shape, const Scheme& scheme);

}  // namespace htseries::engine::graphs
