#include "engine/hypergraphs/animals.hpp"

#include <algorithm>

namespace htseries::engine::hypergraphs {
namespace {

/// Redelmeier's search, in which an animal's least site lies in cell 0.
class AnimalSearch {
 public:
  AnimalSearch(const Links& links, const Scheme& scheme, int share, int shares, Representatives& representatives,
               Meter& meter, Clusters& clusters)
      : links_(links),
        scheme_(scheme),
        share_(share),
        shares_(shares),
        representatives_(representatives),
        meter_(meter),
        clusters_(clusters),
        seen_(table_bits(links, scheme.split)) {}

  void start_at(Place site) {
    Occupancy::Cell& cell = seen_[site];
    cell = {site, beside};
    near_ = {&cell};
    grow(0);
    cell = {};
  }

 private:
  /// In place of a vertex, for a neighbour of the animal.
  static constexpr int beside = max_vertices;
  /// The animals of this size are dealt out to the shares.
  static constexpr std::size_t dealt_size = 4;

  static int table_bits(const Links& links, int sites) {
    std::size_t most = 1;
    for (Place site = 0; site < links.sites(); ++site) most = std::max(most, links.views(site).size());
    return static_cast<int>(std::bit_width(most * max_arity * sites)) + 1;
  }

  void grow(std::size_t first) {
    const std::size_t known = near_.size();
    for (std::size_t next = first; next < known; ++next) {
      const Place site = near_[next]->place;
      if (site < near_[0]->place) continue;
      if (sites_.size() + 1 == dealt_size && dealt_++ % shares_ != share_) continue;
      near_[next]->vertex = static_cast<int>(sites_.size());
      sites_.push_back(site);
      add_neighbours(site);
      if (sites_.size() >= dealt_size || share_ == 0) count();
      if (std::ssize(sites_) < scheme_.split) grow(next + 1);
      for (; near_.size() > known; near_.pop_back()) near_.back()->vertex = -1;
      sites_.pop_back();
      near_[next]->vertex = beside;
    }
  }

  void add_neighbours(Place site) {
    for (const Links::View& view : links_.views(site)) {
      for (int port = 0; port < view.arity; ++port) {
        Occupancy::Cell& cell = seen_[site + view.steps[port]];
        if (cell.vertex >= 0) continue;
        cell = {site + view.steps[port], beside};
        near_.push_back(&cell);
      }
    }
    meter_.add(20 * std::ssize(links_.views(site)));
  }

  [[nodiscard]] Hypergraph cluster() {
    Hypergraph graph;
    for (const Place site : sites_) {
      graph.colours.push_back(static_cast<std::uint8_t>(links_.colour(site)));
      for (const Links::View& view : links_.views(site)) {
        Edge edge{static_cast<std::uint16_t>(view.kind), 1, static_cast<std::uint8_t>(view.arity), {}};
        bool inside = view.is_first;
        for (int port = 0; port < view.arity && inside; ++port) {
          edge.sites[port] = static_cast<std::uint8_t>(seen_[site + view.steps[port]].vertex);
          inside = edge.sites[port] != beside;
        }
        if (inside) graph.edges.push_back(edge);
      }
    }
    return graph;
  }

  void count() {
    const int size = static_cast<int>(sites_.size());
    const int neighbours = static_cast<int>(near_.size()) - size;
    const int more = scheme_.split - size;
    if (neighbours > 0 && neighbours <= more) return;
    const std::int64_t times =
        neighbours == 0 ? 1 : algebra::binomial(neighbours - 1, more).to_int64() * (more % 2 == 0 ? 1 : -1);
    const Canonical canonical(cluster(), links_);
    Multiplicity& multiplicity = clusters_.all[canonical.graph.key()];
    meter_.add(1000 + Canonical::nanoseconds(canonical.graph, links_) + (scheme_.pairs.empty() ? 0 : 30 * size * size));
    if (scheme_.pairs.empty()) multiplicity.count += times;
    for (int a = 0; a < size && !scheme_.pairs.empty(); ++a) {
      for (int b = 0; b < size; ++b) {
        if (const PairCode code = code_of(sites_[a], sites_[b]); representatives_.of(code).first == code)
          multiplicity.of_pairs[{slot_of(canonical.places[a], canonical.places[b]), code}] += times;
      }
    }
  }

  const Links& links_;
  const Scheme& scheme_;
  int share_;
  int shares_;
  Representatives& representatives_;
  Meter& meter_;
  Clusters& clusters_;
  Occupancy seen_;
  /// The animal's sites and its neighbours, as they were found.
  std::vector<Occupancy::Cell*> near_;
  std::vector<Place> sites_;
  std::int64_t dealt_ = 0;
};

}  // namespace

bool Multiplicity::is_zero() const {
  return count == 0 && std::ranges::all_of(of_pairs, [](const auto& entry) { return entry.second == 0; });
}

void Clusters::save(WordWriter& out) const {
  for (const auto& [key, multiplicity] : all) {
    if (multiplicity.is_zero()) continue;
    std::vector<std::int64_t> numbers{multiplicity.count};
    for (const auto& [where, count] : multiplicity.of_pairs)
      numbers.insert(numbers.end(), {where.first, where.second, count});
    out.put_text(key);
    out.put_array(numbers);
  }
}

void Clusters::add_saved(WordReader& in) {
  while (!in.empty()) {
    Multiplicity& multiplicity = all[in.get_text()];
    const auto numbers = in.get_array<std::int64_t>();
    multiplicity.count += numbers.at(0);
    for (std::size_t i = 1; i + 2 < numbers.size(); i += 3)
      multiplicity.of_pairs[{static_cast<int>(numbers[i]), numbers[i + 1]}] += numbers[i + 2];
  }
}

void add_clusters(const Links& links, const Scheme& scheme, int share, int shares, Representatives& representatives,
                  Meter& meter, Clusters& clusters) {
  AnimalSearch search(links, scheme, share, shares, representatives, meter, clusters);
  for (Place site = 0; site < links.sites(); ++site) search.start_at(site);
}

}  // namespace htseries::engine::hypergraphs
