#pragma once

#include "engine/hypergraphs/bridges.hpp"
#include "engine/hypergraphs/scheme.hpp"

namespace htseries::engine::hypergraphs {

/// The ways to lay a connected shape on the lattice, up to translations, by backtracking.
class Embedder {
 public:
  Embedder(const Hypergraph& shape, const Links& links, Meter& meter);

  /// Calls visit() for each, so once for each automorphism of a copy.
  template <class Visit>
  void for_each(const Visit& visit) {
    for (Place site = 0; site < links_.sites(); ++site) {
      if (links_.colour(site) != shape_.colours[start_]) continue;
      Occupancy::Cell& cell = occupied_[places_[start_] = site];
      cell = {site, start_};
      lay(steps_.data(), visit);
      cell = {};
    }
  }

  /// During a visit.
  [[nodiscard]] Place place(int vertex) const { return places_[vertex]; }
  /// During a visit; -1 for a free site.
  int vertex_at(Place site) { return occupied_[site].vertex; }

 private:
  /// An edge, from a port whose vertex is already laid.
  struct Step {
    Edge edge;
    int port;
    /// The vertices that it lays.
    SiteSet fresh;
  };

  template <class Visit>
  void lay(const Step* step, const Visit& visit) {
    if (step == steps_.data() + steps_.size()) return visit();
    const Edge& edge = step->edge;
    const Place from = places_[edge.sites[step->port]];
    meter_.add(20);
    for (const Links::View& view : links_.views(from)) {
      if (view.kind != edge.kind || view.port != step->port) continue;
      std::array<Occupancy::Cell*, max_arity> taken{};
      int count = 0;
      int port = 0;
      for (; port < edge.arity; ++port) {
        const int vertex = edge.sites[port];
        const Place site = from + view.steps[port];
        if ((step->fresh & only(vertex)) == 0) {
          if (places_[vertex] != site) break;
          continue;
        }
        Occupancy::Cell& cell = occupied_[site];
        if (cell.vertex >= 0 || links_.colour(site) != shape_.colours[vertex]) break;
        cell = {places_[vertex] = site, vertex};
        taken[count++] = &cell;
      }
      if (port == edge.arity) lay(step + 1, visit);
      while (count > 0) taken[--count]->vertex = -1;
    }
  }

  const Hypergraph& shape_;
  const Links& links_;
  Meter& meter_;
  int start_ = 0;
  Small<Step> steps_;
  PerVertex<Place> places_{};
  Occupancy occupied_{9};
};

}  // namespace htseries::engine::hypergraphs
