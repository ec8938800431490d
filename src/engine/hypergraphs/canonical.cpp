#include <algorithm>

#include "engine/graphs/plain_graph.hpp"
#include "engine/hypergraphs/hypergraph.hpp"

namespace htseries::engine::hypergraphs {
namespace {

/// A plain graph with coloured vertices, the first of which are the hypergraph's, and with the same automorphisms.
/// A link whose ports are all alike is one more vertex, or a mere edge for one kind. Any other is a path beside its
/// sites for each order of them that leaves it as it is.
struct Flattened : graphs::PlainGraph {
  Flattened(const Hypergraph& given, const Links& links) {
    constexpr int most_copies = 32;
    constexpr std::array<std::size_t, max_arity + 1> orders_of{1, 1, 2, 6, 24};
    for (const int colour : given.colours) colours.push_back(colour * most_copies);
    int plain_kind = 1 << 16;
    for (const Edge& edge : given.edges) {
      if (edge.arity == 2 && links.kinds()[edge.kind].symmetries.size() == 2)
        plain_kind = std::min<int>(plain_kind, edge.kind);
    }
    for (const Edge& edge : given.edges) {
      const auto& symmetries = links.kinds()[edge.kind].symmetries;
      const int colour = ((256 + edge.kind) * most_copies + edge.copies) * max_arity;
      if (edge.arity == 1) {
        colours[edge.sites[0]] += edge.copies;
      } else if (edge.kind == plain_kind && edge.copies == 1) {
        joints.emplace_back(edge.sites[0], edge.sites[1]);
      } else if (symmetries.size() == orders_of[edge.arity]) {
        for (int port = 0; port < edge.arity; ++port) joints.emplace_back(size(), edge.sites[port]);
        colours.push_back(colour);
      } else {
        for (const Ports& order : symmetries) add_path(edge.turned(order), colour);
      }
    }
  }

  void add_path(const Edge& edge, int colour) {
    for (int port = 0; port < edge.arity; ++port) {
      joints.emplace_back(size(), edge.sites[port]);
      if (port > 0) joints.emplace_back(size(), size() - 1);
      colours.push_back(colour + port);
    }
  }
};

}  // namespace

std::int64_t Canonical::nanoseconds(const Hypergraph& given, const Links& links) {
  std::int64_t size = given.vertices();
  for (const Edge& edge : given.edges)
    size += edge.arity > 2 ? edge.arity * std::ssize(links.kinds()[edge.kind].symmetries) : 1;
  return 1000 + 120 * size + 4 * size * size;
}

Canonical::Canonical(const Hypergraph& given, const Links& links) : places{} {
  Flattened::List<int> labels;
  automorphisms = Flattened(given, links).sort_by_nauty(labels);
  for (int i = 0; i < given.vertices(); ++i) {
    places[labels[i]] = static_cast<std::uint8_t>(i);
    graph.colours.push_back(given.colours[labels[i]]);
  }
  for (Edge edge : given.edges) {
    for (int port = 0; port < edge.arity; ++port) edge.sites[port] = places[edge.sites[port]];
    Edge least = edge;
    for (const Ports& order : links.kinds()[edge.kind].symmetries) least = std::min(least, edge.turned(order));
    graph.edges.push_back(least);
  }
  std::sort(graph.edges.begin(), graph.edges.end(),
            [](const Edge& a, const Edge& b) { return std::bit_cast<Word>(a) < std::bit_cast<Word>(b); });
}

}  // namespace htseries::engine::hypergraphs
