#pragma once

#include "engine/graphs/graph.hpp"

namespace htseries::engine::graphs {

/// How one vertex of a graph is placed on the lattice. Vertices are named by their turn.
struct Turn {
  /// A placed vertex to which a path of later ones leads, and that path's length as a bit.
  struct Tie {
    int turn;
    Mask links;
  };
  struct Link {
    int turn;
    int edge;
  };

  int vertex;
  /// Its placed neighbours. It is tried next to the first.
  Few<Link> links;
  /// All others, neighbours too.
  Few<Tie> ties;
  /// The last placed vertex with which it can change places, or -1.
  int twin = -1;
};

/// An order in which the search for a connected graph's embeddings meets its dead ends soon.
void choose_turns(const Graph& graph, Few<Turn>& turns);

/// Fills in Turn::twin: two vertices are twins if their exchange keeps the graph with its colours and bonds.
void find_twins(const Graph& graph, Few<Turn>& turns);

}  // namespace htseries::engine::graphs
