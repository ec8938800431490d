#include "engine/hypergraphs/embedding.hpp"

#include <algorithm>
#include <tuple>

namespace htseries::engine::hypergraphs {

// Cycles come first, and are closed as soon as they can be, since most attempts at them fail.
Embedder::Embedder(const Hypergraph& shape, const Links& links, Meter& meter)
    : shape_(shape), links_(links), meter_(meter) {
  const Bridges bridges(shape, links);
  PerVertex<int> in_cycles{};
  Small<int> left;
  for (int edge = 0; edge < shape.edge_count(); ++edge) {
    left.push_back(edge);
    for (int port = 0; port < shape.edges[edge].arity; ++port)
      in_cycles[shape.edges[edge].sites[port]] += bridges.has(edge) ? 0 : 1;
  }
  start_ = static_cast<int>(std::ranges::max_element(in_cycles) - in_cycles.begin());
  PerVertex<int> time{};
  time[start_] = 1;
  for (SiteSet laid = only(start_); !left.empty();) {
    const auto latest_port = [&](const Edge& edge) {
      const auto* first = edge.sites.data();
      return static_cast<int>(
          std::max_element(first, first + edge.arity, [&](int a, int b) { return time[a] < time[b]; }) - first);
    };
    const auto next = std::ranges::max_element(left, {}, [&](int index) {
      const Edge& edge = shape.edges[index];
      return std::tuple((edge.set() & laid) != 0, (edge.set() & ~laid) == 0, !bridges.has(index),
                        time[edge.sites[latest_port(edge)]]);
    });
    const Edge& edge = shape.edges[*next];
    const int anchor = latest_port(edge);
    Step step{edge, anchor, edge.set() & ~laid};
    for (const Ports& order : links.kinds()[edge.kind].symmetries) {
      const int port = static_cast<int>(std::ranges::find(order, anchor) - order.begin());
      if (port < step.port) step = {edge.turned(order), port, step.fresh};
    }
    steps_.push_back(step);
    for (SiteSet rest = step.fresh; rest != 0; rest &= rest - 1)
      time[std::countr_zero(rest)] = 1 + static_cast<int>(steps_.size());
    laid |= step.fresh;
    left.erase(next);
  }
  meter.add(4000);
}

std::size_t Embedder::keep_moves(const Step& step, std::size_t moves) {
  std::size_t kept = 0;
  meter_.add(15 * static_cast<std::int64_t>(moves));
  for (std::size_t i = 0; i < moves; ++i) {
    Place change = 0;
    for (SiteSet rest = step.fresh; rest != 0 && change == 0; rest &= rest - 1) {
      const Place site = places_[std::countr_zero(rest)];
      change = place_of((*moves_[i])(site_at(site))) - site;
    }
    if (change < 0) return 0;
    if (change == 0) std::swap(moves_[kept++], moves_[i]);
  }
  return kept;
}

}  // namespace htseries::engine::hypergraphs
