#include "engine/graphs/turns.hpp"

namespace htseries::engine::graphs {
namespace {

/// Visits the placed vertices to which paths through the others lead from a vertex, by rising length of the path.
template <class Visit>
void for_each_tie(int vertex, const PerVertex<Mask>& adjacency, Mask placed, const Visit& visit) {
  Mask seen = bit(vertex);
  for (Mask front = seen, links = 1; front != 0 && (placed & ~seen) != 0; ++links) {
    Mask next = 0;
    for (const int v : Members{front}) next |= adjacency[v];
    next &= ~seen;
    for (const int end : Members{next & placed}) {
      if (!visit(end, static_cast<int>(links))) return;
    }
    seen |= next;
    front = next & ~placed;
  }
}

/// The length of the shortest cycle through a vertex, if it is below `bound`.
int shortest_cycle(int vertex, const PerVertex<Mask>& adjacency, int bound) {
  for (const int first : Members{adjacency[vertex]}) {
    Mask seen = bit(vertex) | bit(first);
    for (Mask front = bit(first), length = 3; front != 0 && static_cast<int>(length) < bound; ++length) {
      Mask next = 0;
      for (const int v : Members{front}) next |= adjacency[v];
      seen |= front = next & ~seen;
      if ((front & adjacency[vertex]) != 0) bound = static_cast<int>(length);
    }
  }
  return bound;
}

int bonds_between(const Graph& graph, int a, int b) {
  for (const Edge& edge : graph.edges) {
    if (edge.ends() == (bit(a) | bit(b))) return edge.bonds;
  }
  return 0;
}

}  // namespace

// Short cycles rule out the most, so the search starts on one, and goes on where the next closes soonest.
void choose_turns(const Graph& graph, Few<Turn>& turns) {
  const auto adjacency = graph.adjacency();
  int next = 0;
  for (int v = 0, best = 0, girth = max_vertices; v < graph.vertices(); ++v) {
    if (std::popcount(adjacency[v]) < 3) continue;
    const int cycle = shortest_cycle(v, adjacency, girth + 1);
    const int merit = (max_vertices + 1 - cycle) * max_vertices + std::popcount(adjacency[v]);
    if (merit > best) std::tie(next, best, girth) = std::tuple(v, merit, std::min(cycle, girth));
  }
  PerVertex<int> turn_of;
  turns.clear();
  for (Mask placed = 0, near = 0;;) {
    turn_of[next] = static_cast<int>(turns.size());
    Turn& turn = turns.emplace_back();
    turn.vertex = next;
    for (int e = 0; e < graph.edge_count(); ++e) {
      if ((graph.edges[e].ends() & ~placed) == bit(next))
        turn.links.push_back({turn_of[graph.edges[e].other(next)], e});
    }
    for_each_tie(next, adjacency, placed, [&](int end, int links) {
      if (turn_of[end] != turn.links[0].turn) turn.ties.push_back({turn_of[end], bit(links)});
      return links == 1 || turn.ties.size() < 2;
    });
    placed |= bit(next);
    near = (near | adjacency[next]) & ~placed;
    if (near == 0) return;
    next = std::countr_zero(near);
    if (std::has_single_bit(near)) continue;
    for (int best = 0; const int v : Members{near}) {
      int merit = std::popcount(adjacency[v]);
      int ties = 0;
      for_each_tie(v, adjacency, placed, [&](int, int links) {
        merit += (max_vertices - links) << (ties == 2 ? 5 : 10);
        return ++ties < 3;
      });
      if (merit > best) std::tie(next, best) = std::pair(v, merit);
    }
  }
}

void find_twins(const Graph& graph, Few<Turn>& turns) {
  const auto adjacency = graph.adjacency();
  for (int turn = 1; turn < std::ssize(turns); ++turn) {
    const int a = turns[turn].vertex;
    for (int other = turn - 1; other >= 0 && turns[turn].twin < 0; --other) {
      const int b = turns[other].vertex;
      const Mask around = adjacency[a] & ~bit(b);
      bool alike = graph.colours[a] == graph.colours[b] && around == (adjacency[b] & ~bit(a));
      for (const int v : Members{alike ? around : 0}) alike &= bonds_between(graph, a, v) == bonds_between(graph, b, v);
      if (alike) turns[turn].twin = other;
    }
  }
}

}  // namespace htseries::engine::graphs
