#include "engine/graphs/colouring.hpp"

#include <algorithm>

namespace htseries::engine::graphs {
namespace {

class Painter {
 public:
  Painter(const Graph& graph, int field_order, const std::function<void(const Colouring&)>& visit)
      : field_order_(field_order), visit_(visit), unpainted_(graph.vertices()) {
    colouring_.at_vertex.resize(graph.vertices());
    for (const Edge& edge : graph.edges) {
      ++unpainted_[edge.a];
      ++unpainted_[edge.b];
    }
    // The edge that comes closest to finishing a vertex goes first, so that dead ends show early.
    auto left = unpainted_;
    for (auto rest = graph.edges; !rest.empty();) {
      const auto next = std::min_element(rest.begin(), rest.end(), [&](const Edge& e, const Edge& f) {
        return std::minmax(left[e.a], left[e.b]) < std::minmax(left[f.a], left[f.b]);
      });
      --left[next->a];
      --left[next->b];
      edges_.push_back(*next);
      rest.erase(next);
    }
  }

  void paint(std::size_t index) {
    if (index == edges_.size()) return visit_(colouring_);
    const Edge& edge = edges_[index];
    const int copies = colouring_.copies;
    --unpainted_[edge.a];
    --unpainted_[edge.b];
    for (int x = 0; x <= edge.bonds; ++x) {
      for (int y = 0; x + y <= edge.bonds && (copies == 2 || y <= x); ++y) {
        colouring_.copies = x == y ? copies : 2;
        try_counts(index, {x, y, edge.bonds - x - y});
      }
    }
    colouring_.copies = copies;
    ++unpainted_[edge.a];
    ++unpainted_[edge.b];
  }

 private:
  void try_counts(std::size_t index, const AxisCounts& counts) {
    const Edge& edge = edges_[index];
    const int sources = colouring_.sources;
    const std::size_t classes = colouring_.classes.size();
    bool allowed = true;
    for (const int vertex : {edge.a, edge.b}) {
      AxisCounts& sum = colouring_.at_vertex[vertex];
      for (int axis = 0; axis < 3; ++axis) sum[axis] += counts[axis];
      if (unpainted_[vertex] > 0) continue;
      allowed = allowed && (sum[x_axis] + sum[y_axis]) % 2 == 0;
      colouring_.sources += field_parity(sum);
    }
    if (allowed && colouring_.sources <= field_order_) {
      for (int axis = 0; axis < 3; ++axis) {
        if (counts[axis] > 0) colouring_.classes.push_back({edge.a, edge.b, axis, counts[axis]});
      }
      paint(index + 1);
    }
    colouring_.classes.resize(classes);
    colouring_.sources = sources;
    for (const int vertex : {edge.a, edge.b}) {
      for (int axis = 0; axis < 3; ++axis) colouring_.at_vertex[vertex][axis] -= counts[axis];
    }
  }

  int field_order_;
  const std::function<void(const Colouring&)>& visit_;
  std::vector<Edge> edges_;
  std::vector<int> unpainted_;
  Colouring colouring_;
};

}  // namespace

void for_each_colouring(const Graph& graph, int field_order, const std::function<void(const Colouring&)>& visit) {
  Painter(graph, field_order, visit).paint(0);
}

}  // namespace htseries::engine::graphs
