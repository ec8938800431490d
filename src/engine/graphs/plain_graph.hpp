#pragma once

#include <boost/container/small_vector.hpp>
#include <utility>

namespace htseries::engine::graphs {

/// A graph as nauty takes it: only the vertices have colours, and two of them are joined once or not at all.
struct PlainGraph {  // NOLINT(bugprone-exception-escape): moving a small_vector allocates nothing
  template <class T>
  using List = boost::container::small_vector<T, 64>;

  [[nodiscard]] int size() const { return static_cast<int>(colours.size()); }

  /// Lists the vertices in their canonical order, by rising colour, and returns the number of automorphisms.
  double sort_by_nauty(List<int>& labels) const;

  List<int> colours;
  List<std::pair<int, int>> joints;
};

}  // namespace htseries::engine::graphs
