#include "engine/hypergraphs/bridges.hpp"

#include <algorithm>

namespace htseries::engine::hypergraphs {

// An edge of a spanning tree is a bridge unless another edge joins its two sides.
Bridges::Bridges(const Hypergraph& graph, const Links& links) : vertices_(graph.vertices()) {
  struct Branch {
    int edge;
    int parent;
    int child;
  };
  Small<SiteSet> sets;
  for (const Edge& edge : graph.edges) sets.push_back(edge.copies > 0 ? edge.set() : 0);
  Small<Branch> tree;
  for (SiteSet reached = 1, before = 0; reached != before;) {
    before = reached;
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
      if ((sets[edge] & reached) == 0) continue;
      for (SiteSet fresh = sets[edge] & ~reached; fresh != 0; fresh &= fresh - 1)
        tree.push_back({edge, std::countr_zero(sets[edge] & reached), std::countr_zero(fresh)});
      reached |= sets[edge];
    }
  }
  PerVertex<SiteSet> below;
  for (int vertex = 0; vertex < vertices_; ++vertex) below[vertex] = only(vertex);
  for (auto branch = tree.rbegin(); branch != tree.rend(); ++branch) {
    const SiteSet side = below[branch->child];
    below[branch->parent] |= side;
    if (!links.kinds()[graph.edges[branch->edge].kind].is_odd) continue;
    if (std::ranges::count_if(sets, [&](SiteSet set) { return (set & side) != 0 && (set & ~side) != 0; }) == 1)
      bridges_.push_back({branch->edge, side});
  }
}

bool Bridges::has(int edge) const {
  return std::ranges::any_of(bridges_, [&](const Bridge& bridge) { return bridge.edge == edge; });
}

// Of two sides that meet, one holds the other or the other's complement. So the least are disjoint.
Small<SiteSet> Bridges::ends(const Hypergraph& term) const {
  Small<SiteSet> sides;
  for (const auto& [edge, side] : bridges_) {
    if (term.edges[edge].copies != 1) continue;
    sides.push_back(side);
    sides.push_back((only(vertices_) - 1) ^ side);
  }
  const SiteSet leaves = term.leaves();
  Small<SiteSet> least;
  for (SiteSet rest = leaves; rest != 0; rest &= rest - 1) least.push_back(rest & -rest);
  for (const SiteSet side : sides) {
    const auto lies_within = [&](SiteSet other) { return other != side && (other & ~side) == 0; };
    if ((side & leaves) == 0 && std::ranges::none_of(sides, lies_within)) least.push_back(side);
  }
  return least;
}

// The best tree starts at one end of a longest path, and takes the longest new branch each time.
int Bridges::left_outside(int marks) const {
  PerVertex<Word> beyond{};
  for (std::size_t i = 0; i < bridges_.size(); ++i) {
    for (SiteSet rest = bridges_[i].side; rest != 0; rest &= rest - 1) beyond[std::countr_zero(rest)] |= Word{1} << i;
  }
  const auto farthest = [&](Word start, Word taken) {
    return *std::max_element(beyond.begin(), beyond.begin() + vertices_, [&](Word a, Word b) {
      return std::popcount((a ^ start) & ~taken) < std::popcount((b ^ start) & ~taken);
    });
  };
  const Word start = farthest(0, 0);
  Word taken = 0;
  for (int end = 1; end < std::min(marks, vertices_); ++end) taken |= start ^ farthest(start, taken);
  return static_cast<int>(bridges_.size()) - std::popcount(taken);
}

Hypergraph in_closing_order(const Hypergraph& graph) {
  Hypergraph result{graph.colours, {}};
  Small<Edge> left = graph.edges;
  SiteSet touched = 0;
  while (!left.empty()) {
    PerVertex<int> open{};
    for (const Edge& edge : left) {
      for (int port = 0; port < edge.arity; ++port) open[edge.sites[port]] += edge.copies;
    }
    int best = -1;
    const auto cost = [&](int vertex) { return 2 * open[vertex] - ((touched & only(vertex)) != 0 ? 1 : 0); };
    for (int vertex = 0; vertex < graph.vertices(); ++vertex) {
      if (open[vertex] > 0 && (best < 0 || cost(vertex) < cost(best))) best = vertex;
    }
    for (auto edge = left.begin(); edge != left.end();) {
      if ((edge->set() & only(best)) == 0) {
        ++edge;
        continue;
      }
      touched |= edge->set();
      result.edges.push_back(*edge);
      edge = left.erase(edge);
    }
  }
  return result;
}

}  // namespace htseries::engine::hypergraphs
