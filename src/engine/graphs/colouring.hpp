#pragma once

#include <array>
#include <functional>

#include "engine/graphs/graph.hpp"

namespace htseries::engine::graphs {

enum Axis { x_axis, y_axis, z_axis };

/// How many of each of S^x, S^y and S^z.
using AxisCounts = std::array<int, 3>;

/// A choice of one of the three terms of S . S' for every bond of a graph.
struct Colouring {
  /// The bonds of one edge that have one axis.
  struct Class {
    int a;
    int b;
    int axis;
    int bonds;
  };

  std::vector<Class> classes;
  std::vector<AxisCounts> at_vertex;

  /// The vertices whose trace vanishes without an odd power of the field.
  int sources = 0;

  /// 2 if this also stands for its image under the exchange of x and y.
  int copies = 1;
};

/// Whether a vertex with these operators needs an odd power of the field.
inline int field_parity(const AxisCounts& counts) { return (counts[x_axis] + counts[z_axis]) % 2; }

/// Visits the colourings whose trace can be nonzero up to this power of the field: S^x and S^y must occur with the same
/// parity at each vertex.
void for_each_colouring(const Graph& graph, int field_order, const std::function<void(const Colouring&)>& visit);

}  // namespace htseries::engine::graphs
