#pragma once

#include "engine/hypergraphs/bridges.hpp"
#include "engine/hypergraphs/scheme.hpp"

namespace htseries::engine::hypergraphs {

/// The ways to lay a connected shape on the lattice, up to translations, by backtracking.
class Embedder {
 public:
  Embedder(const Hypergraph& shape, const Links& links, Meter& meter);

  /// Calls visit(count) for one of each `count` that the lattice's symmetries join. A copy of the shape has as many as
  /// the shape has automorphisms.
  template <class Visit>
  void for_each(const Visit& visit) {
    for (const Links::Start& start : links_.starts()) {
      if (links_.colour(start.site) != shape_.colours[start_]) continue;
      Occupancy::Cell& cell = occupied_[places_[start_] = start.site];
      cell = {start.site, start_};
      group_size_ = start.class_size * std::ssize(start.stabiliser);
      moves_.clear();
      for (const model::Symmetry& move : start.stabiliser) moves_.push_back(&move);
      lay(steps_.data(), moves_.size(), visit);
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

  /// Of the first `moves`, those that keep the step's sites come first then. Returns their number, or 0 if another one
  /// lowers the sites.
  std::size_t keep_moves(const Step& step, std::size_t moves);

  /// The first `moves` keep all that is laid.
  template <class Visit>
  void lay(const Step* step, std::size_t moves, const Visit& visit) {
    if (step == steps_.data() + steps_.size())
      return visit(moves == 1 ? group_size_ : group_size_ / static_cast<std::int64_t>(moves));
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
      const std::size_t left = port < edge.arity ? 0 : moves == 1 ? 1 : keep_moves(*step, moves);
      if (left > 0) lay(step + 1, left, visit);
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
  std::vector<const model::Symmetry*> moves_;
  std::int64_t group_size_ = 1;
};

}  // namespace htseries::engine::hypergraphs
