#include "engine/graphs/shapes.hpp"

namespace htseries::engine::graphs {
namespace {

/// What a child may lose to give a parent.
struct Ear {
  Mask edges;
  Mask inside;
  /// The least is the one that it does lose.
  int rank;
};

/// The leaves if there are any, or else the ears whose loss makes no new bridge.
Few<Ear> removable_ears(const Graph& shape) {
  PerVertex<int> degrees{};
  for (const Edge& edge : shape.edges) {
    ++degrees[edge.a];
    ++degrees[edge.b];
  }
  Mask leaves = 0;
  Mask in_paths = 0;
  for (int v = 0; v < shape.vertices(); ++v) {
    leaves |= degrees[v] == 1 ? bit(v) : 0;
    in_paths |= degrees[v] == 2 ? bit(v) : 0;
  }
  Few<Ear> ears;
  for (int e = 0; e < shape.edge_count() && leaves != 0; ++e) {
    const Edge& edge = shape.edges[e];
    if ((edge.ends() & leaves) != 0) ears.push_back({bit(e), edge.ends() & leaves, degrees[edge.a] + degrees[edge.b]});
  }
  if (leaves != 0) return ears;
  const Blobs blobs(shape);
  for (Mask rest = below(shape.edge_count()) & ~blobs.bridges; rest != 0;) {
    const Mask cycles = blobs.cycles[std::countr_zero(rest)];
    Mask edges = 0;
    for (int e = 0; e < shape.edge_count(); ++e) edges |= Mask{blobs.cycles[e] == cycles} << e;
    rest &= ~edges;
    Mask vertices = 0;
    for (const int e : Members{edges}) vertices |= shape.edges[e].ends();
    if (std::popcount(vertices & in_paths) + 1 < std::popcount(edges)) continue;
    int rank = std::popcount(edges) << 12;
    for (const int end : Members{vertices & ~in_paths}) rank += degrees[end] * degrees[end];
    ears.push_back({edges, vertices & in_paths, rank});
  }
  return ears;
}

/// The children of one parent.
class Litter {
 public:
  Litter(const GraphKey& parent, const ShapeTree::Visit& visit) : parent_(parent), visit_(visit) {}

  /// The child's last edge belongs to what it has gained.
  void offer(const Graph& child) {
    Few<Ear> ears = removable_ears(child);
    const auto is_new = [&](const Ear& ear) { return has(ear.edges, child.edge_count() - 1); };
    const auto gained = std::find_if(ears.begin(), ears.end(), is_new);
    if (gained == ears.end()) return;
    const int rank = gained->rank;
    if (std::any_of(ears.begin(), ears.end(), [&](const Ear& ear) { return ear.rank < rank; })) return;

    const Name name = Name::canonical(child);
    if (std::find(seen_.begin(), seen_.end(), name.key()) != seen_.end()) return;
    const Ear* lost = &*gained;
    for (int first = child.edge_count(); const Ear& ear : ears) {
      for (const int e : Members{ear.rank == rank ? ear.edges : 0}) {
        if (name.edge_place(e) < first) std::tie(lost, first) = std::pair(&ear, name.edge_place(e));
      }
    }
    if (!is_new(*lost)) {
      if (name.automorphisms() == 1) return;
      Graph other = child;
      for (const int e : Members{lost->edges}) other.edges[e].bonds = 0;
      if (Name::canonical(other.part(below(child.vertices()) & ~lost->inside)).key() != parent_) return;
    }
    seen_.emplace_back(name.key());
    visit_(name);
  }

 private:
  const GraphKey& parent_;
  const ShapeTree::Visit& visit_;
  std::vector<GraphKey> seen_;
};

/// The vertices at an odd distance from the first.
Mask odd_side(const PerVertex<Mask>& adjacency) {
  Mask odd = 0;
  for (Mask front = 1, seen = 1, distance = 0; front != 0; ++distance) {
    odd |= distance % 2 == 1 ? front : 0;
    Mask next = 0;
    for (const int v : Members{front}) next |= adjacency[v];
    seen |= front = next & ~seen;
  }
  return odd;
}

/// The fewest edges that touch all these vertices, which lie on no cycle. A leaf among them loses nothing by taking the
/// edge to its neighbour.
Mask covering_edges(const Graph& shape, const PerVertex<Mask>& adjacency, Mask bare) {
  Mask edges = 0;
  while (bare != 0) {
    for (const int v : Members{bare}) {
      const Mask partners = adjacency[v] & bare;
      if (!has(bare, v) || std::popcount(partners) > 1) continue;
      int e = 0;
      while (((bit(v) | partners) & ~shape.edges[e].ends()) != 0) ++e;
      edges |= bit(e);
      bare &= ~shape.edges[e].ends();
    }
  }
  return edges;
}

}  // namespace

// Neither the least order of a shape's terms nor their loops can fall from parent to child. A term with more sites than
// the split has at most order - split loops.
bool ShapeTree::belongs(const Size& size, Brood brood) const {
  const int order = scheme_.orders.beta;
  const bool doubled = scheme_.field() == 0 && !scheme_.with_equal_times();
  const int further = doubled ? size.bridges : scheme_.field() == 0 ? size.cover : size.ends - scheme_.field();
  const int least_order = size.edges + std::max(0, further);
  const int most_vertices = size.vertices + order - least_order;
  if (least_order > order || most_vertices <= scheme_.split) return false;
  const bool children_gain_loops = doubled || (scheme_.with_equal_times() && size.cover == 0);
  const bool fertile = least_order < order && most_vertices - (children_gain_loops ? 1 : 0) > scheme_.split;
  return fertile ? brood != Brood::barren : brood != Brood::fertile && size.vertices > scheme_.split;
}

void ShapeTree::for_each_child(const GraphKey& parent, Brood brood, const Visit& visit) const {
  const Graph shape = graph_of(parent);
  const auto adjacency = shape.adjacency();
  const Blobs blobs(shape);
  const Few<Ear> ears = removable_ears(shape);
  const Mask odd = odd_side(adjacency);
  Size size{shape.vertices(), shape.edge_count(), std::popcount(blobs.bridges), blobs.ends(), 0};
  const auto room = [&](int v) { return most_links_ - std::popcount(adjacency[v]); };
  Litter litter(parent, visit);
  for (int a = 0; a < shape.vertices(); ++a) {
    if (room(a) < 1) continue;
    if (scheme_.with_equal_times())
      size.cover = std::popcount(covering_edges(shape, adjacency, blobs.bare() & ~bit(a)));
    const int more_ends = has(blobs.with_two_bridges, blobs.of[a]) ? 1 : has(blobs.with_bridge, blobs.of[a]) ? 0 : 2;
    if (belongs({size.vertices + 1, size.edges + 1, size.bridges + 1, size.ends + more_ends, size.cover + 1}, brood)) {
      Graph child = shape;
      child.join(a, child.add_vertex(0));
      litter.offer(child);
    }
    for (const int b : Members{blobs.members[blobs.of[a]] & ~below(a)}) {
      if (room(b) < (a == b ? 2 : 1)) continue;
      // An ear that the new one leaves whole must not rank before it.
      int longest = scheme_.orders.beta - size.edges;
      for (const Ear& ear : ears) {
        if ((ear.inside & (bit(a) | bit(b))) == 0) longest = std::min(longest, ear.rank >> 12);
      }
      for (int length = a == b ? 3 : has(adjacency[a], b) ? 2 : 1; length <= longest; ++length) {
        if (bipartite_ && (has(odd, a) != has(odd, b)) != (length % 2 == 1)) continue;
        if (!belongs({size.vertices + length - 1, size.edges + length, size.bridges, size.ends, size.cover}, brood))
          continue;
        Graph child = shape;
        int end = a;
        for (int i = 1; i < length; ++i, end = child.vertices() - 1) child.join(end, child.add_vertex(0));
        child.join(end, b);
        litter.offer(child);
      }
    }
  }
}

Graph with_double_bridges(Graph shape) {
  for (const int e : Members{Blobs(shape).bridges}) shape.edges[e].bonds = 2;
  return shape;
}

Graph least_term(Graph shape, const Scheme& scheme) {
  if (scheme.field() > 0) return shape;
  if (!scheme.with_equal_times()) return with_double_bridges(shape);
  for (const int e : Members{covering_edges(shape, shape.adjacency(), Blobs(shape).bare())}) shape.edges[e].bonds = 2;
  return shape;
}

}  // namespace htseries::engine::graphs
