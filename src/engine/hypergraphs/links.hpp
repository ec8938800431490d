#pragma once

#include <cstdint>

#include "model/lattice.hpp"

namespace htseries::engine::hypergraphs {

constexpr int max_arity = 4;

/// A site of the infinite lattice as one number, with its index in the lowest byte. A translation adds a constant.
using Place = std::int64_t;
Place place_of(const model::Site& site);
model::Site site_at(Place place);
constexpr int index_of(Place place) { return static_cast<int>(place & 255); }

/// One number for each site of a link.
using Ports = std::array<std::uint8_t, max_arity>;

/// The operator of a link: the sum of all terms on one set of sites, which are its ports.
struct LinkKind {
  std::vector<int> twice_spins;
  /// By coupling.
  std::map<int, model::LocalOperator> operators;
  /// The orders of the ports that leave it as it is, from the identity on.
  std::vector<Ports> symmetries{};
  /// Whether it has two ports, and is odd under time reversal of either alone.
  bool is_odd = false;

  [[nodiscard]] int arity() const { return static_cast<int>(twice_spins.size()); }
};

/// A model of pure terms as a hypergraph. The colour of a site stands for its spin and its own terms.
class Links {
 public:
  /// A link of several sites, from the one at a port. It has a view for each symmetric order of its sites, but only
  /// from ports that no symmetry lowers.
  struct View {
    int kind;
    int port;
    int arity;
    /// From that site to each port's.
    std::array<Place, max_arity> steps;
    /// True of one view of each link.
    bool is_first;
  };

  /// One site of each class under the symmetries that keep H, and those of them that keep the site.
  struct Start {
    Place site;
    std::vector<model::Symmetry> stabiliser;
    /// The sites of its class in a cell.
    int class_size;
  };

  explicit Links(const SpinModel& model);

  [[nodiscard]] int couplings() const { return couplings_; }
  [[nodiscard]] int sites() const { return static_cast<int>(views_.size()); }
  [[nodiscard]] bool is_molecule() const { return is_molecule_; }
  [[nodiscard]] const std::vector<LinkKind>& kinds() const { return kinds_; }
  [[nodiscard]] const std::vector<Start>& starts() const { return starts_; }
  [[nodiscard]] const std::vector<View>& views(Place site) const { return views_[index_of(site)]; }
  [[nodiscard]] int colour(Place site) const { return colours_[index_of(site)]; }
  [[nodiscard]] int colours() const { return static_cast<int>(palette_.size()); }
  [[nodiscard]] int twice_spin(int colour) const { return palette_[colour].first; }
  /// The kind of the terms on such a site alone, or -1.
  [[nodiscard]] int own_kind(int colour) const { return palette_[colour].second; }

  /// The most sites of a link, but at least 2.
  [[nodiscard]] int arity() const { return arity_; }
  /// Whether all links of several sites are odd.
  [[nodiscard]] bool are_odd() const { return are_odd_; }
  /// The most sites that so many connected links cover.
  [[nodiscard]] int most_sites(int links) const;

 private:
  int add_kind(const LinkKind& kind);
  void add_views(int kind, const std::vector<Place>& places);

  int couplings_;
  bool is_molecule_;
  int arity_ = 2;
  bool are_odd_ = true;
  std::vector<LinkKind> kinds_;
  std::vector<std::vector<View>> views_;
  std::vector<Start> starts_;
  std::vector<int> colours_;
  std::vector<std::pair<int, int>> palette_;
};

/// Which vertex stands on a site. Sites must leave in the reverse order of their coming.
class Occupancy {
 public:
  /// For a few times fewer than 2^bits sites.
  explicit Occupancy(int bits) : shift_(64 - bits), cells_(std::size_t{1} << bits) {}

  struct Cell {
    Place place = 0;
    int vertex = -1;
  };

  /// The site's own cell, or the free one that it would get.
  Cell& operator[](Place place) {
    std::size_t at = static_cast<Word>(place) * 0x9e3779b97f4a7c15 >> shift_;
    while (cells_[at].vertex >= 0 && cells_[at].place != place) at = (at + 1) & (cells_.size() - 1);
    return cells_[at];
  }

 private:
  int shift_;
  std::vector<Cell> cells_;
};

}  // namespace htseries::engine::hypergraphs
