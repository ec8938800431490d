#pragma once

#include "model/model.hpp"

namespace htseries::model {

/// A model seen from each site. Terms on the same pair are added up, and those that vanish are left out. The way back
/// along a link is of the same kind only if its operator is symmetric. A term on more sites links each two of them.
class Lattice {
 public:
  struct Link {
    Site to;
    int kind;
  };

  explicit Lattice(const SpinModel& model);

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] int sites() const { return static_cast<int>(links_.size()); }
  [[nodiscard]] int twice_spin(int site) const { return twice_spins_[site]; }

  /// The neighbours of a site of cell 0.
  [[nodiscard]] const std::vector<Link>& links(int site) const { return links_[site]; }

  /// The Heisenberg exchange on each kind of link: a linear form in the couplings.
  [[nodiscard]] const std::vector<Polynomial>& strengths() const { return strengths_; }

  /// The kind of the link from one site to another, or -1.
  [[nodiscard]] int kind_between(const Site& a, const Site& b) const;

  /// The most cells, along any axis, between two copies of one site that a path of `bonds` bonds can join.
  [[nodiscard]] int period_spanned(int bonds) const;

  /// The most cells, along any axis, between any two sites that such a path can join.
  [[nodiscard]] int reach(int bonds) const;

 private:
  [[nodiscard]] int farthest(int bonds, bool same_site) const;

  int dimension_;
  std::vector<int> twice_spins_;
  std::vector<std::vector<Link>> links_;
  std::vector<Polynomial> strengths_;
};

/// A map of the lattice onto itself that keeps spins and links: site i of cell r goes to image[i], moved by matrix r.
struct Symmetry {
  std::array<Offset, max_dimension> matrix{};
  std::vector<Site> image;

  static Symmetry identity(int sites);
  [[nodiscard]] Site operator()(const Site& site) const;
  auto operator<=>(const Symmetry& other) const = default;
};

/// A group of symmetries, one for each class modulo translations. It is the whole space group where its matrices have
/// entries from -1 to 1, as they do for any reduced cell; otherwise, and where the search grows too long, a subgroup.
std::vector<Symmetry> find_symmetries(const Lattice& lattice);

/// Those of them that keep H itself, with its terms on one site and on more than two.
std::vector<Symmetry> symmetries_of(const SpinModel& model);

}  // namespace htseries::model
