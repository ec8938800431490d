#include <algorithm>
#include <set>

#include "model/exchange.hpp"
#include "model/lattice.hpp"
#include "model/products.hpp"

namespace htseries::model {
namespace {

using AxisImages = std::array<Offset, max_dimension>;
constexpr AxisImages unit_matrix = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

Offset times(const AxisImages& matrix, const Offset& cell) {
  Offset result{};
  for (int axis = 0; axis < max_dimension; ++axis) {
    for (int i = 0; i < max_dimension; ++i) result[i] += cell[axis] * matrix[axis][i];
  }
  return result;
}

/// The matrices with entries from -1 to 1 and determinant 1 or -1 that leave the unused axes alone.
std::vector<AxisImages> candidate_matrices(int dimension) {
  int count = 1;
  for (int i = 0; i < dimension * dimension; ++i) count *= 3;
  std::vector<AxisImages> matrices;
  for (int code = 0; code < count; ++code) {
    AxisImages m = unit_matrix;
    for (int i = 0, rest = code; i < dimension * dimension; ++i, rest /= 3)
      m[i / dimension][i % dimension] = rest % 3 - 1;
    int determinant = 0;
    for (int i = 0; i < 3; ++i) {
      determinant += m[0][i] * (m[1][(i + 1) % 3] * m[2][(i + 2) % 3] - m[1][(i + 2) % 3] * m[2][(i + 1) % 3]);
    }
    if (determinant * determinant == 1) matrices.push_back(m);
  }
  return matrices;
}

/// Maps the sites of the cell one after the other, each to a neighbour of its parent's image.
class Search {
 public:
  explicit Search(const Lattice& lattice) : lattice_(lattice), placed_(lattice.sites()), taken_(lattice.sites()) {
    std::vector<bool> seen(lattice.sites());
    seen[0] = true;
    tree_.push_back({-1, {}});
    for (std::size_t i = 0; i < tree_.size(); ++i) {
      const int parent = tree_[i].site.index;
      for (const auto& link : lattice.links(parent)) {
        if (!seen[link.to.index]) tree_.push_back({parent, link.to});
        seen[link.to.index] = true;
      }
    }
    trial_.image.resize(lattice.sites());
  }

  /// All symmetries with these matrices; none if the cell is not connected or the search was given up.
  std::vector<Symmetry> run(const std::vector<AxisImages>& matrices) {
    if (std::ssize(tree_) != lattice_.sites()) return {};
    for (const auto& matrix : matrices) {
      trial_.matrix = matrix;
      for (int site = 0; site < lattice_.sites(); ++site) place(0, {site, {}});
    }
    return gave_up() ? std::vector<Symmetry>() : found_;
  }

 private:
  struct Step {
    int parent;
    Site site;  // as the parent in cell 0 sees it
  };

  [[nodiscard]] bool gave_up() const { return found_.size() > 500 || steps_ > 5'000'000; }

  [[nodiscard]] bool keeps_links(int site) const {
    const auto& links = lattice_.links(site);
    return std::all_of(links.begin(), links.end(), [&](const auto& link) {
      return !placed_[link.to.index] || lattice_.kind_between(trial_.image[site], trial_(link.to)) == link.kind;
    });
  }

  void place(std::size_t depth, const Site& image) {
    const int site = tree_[depth].site.index;
    ++steps_;
    if (gave_up() || taken_[image.index] || lattice_.twice_spin(site) != lattice_.twice_spin(image.index) ||
        lattice_.links(site).size() != lattice_.links(image.index).size()) {
      return;
    }
    trial_.image[site] = image;
    placed_[site] = taken_[image.index] = true;
    if (keeps_links(site)) go_on(depth + 1);
    placed_[site] = taken_[image.index] = false;
  }

  void go_on(std::size_t depth) {
    if (depth == tree_.size()) return found_.push_back(trial_);
    const Site parent = trial_.image[tree_[depth].parent];
    const Offset shift = parent.cell - times(trial_.matrix, tree_[depth].site.cell);
    for (const auto& link : lattice_.links(parent.index)) place(depth, {link.to.index, link.to.cell + shift});
  }

  const Lattice& lattice_;
  std::vector<Step> tree_;
  std::vector<bool> placed_;
  std::vector<bool> taken_;
  Symmetry trial_;
  std::vector<Symmetry> found_;
  long steps_ = 0;
};

/// Each matrix comes with all its maps of the sites, so the symmetries form a group if their matrices do.
bool is_group(const std::vector<Symmetry>& symmetries) {
  std::set<AxisImages> matrices;
  for (const auto& symmetry : symmetries) matrices.insert(symmetry.matrix);
  for (const auto& a : matrices) {
    for (const auto& b : matrices) {
      if (!matrices.contains({times(a, b[0]), times(a, b[1]), times(a, b[2])})) return false;
    }
  }
  return !matrices.empty();
}

}  // namespace

Symmetry Symmetry::identity(int sites) {
  Symmetry none{unit_matrix, {}};
  for (int site = 0; site < sites; ++site) none.image.push_back({site, {}});
  return none;
}

Site Symmetry::operator()(const Site& site) const {
  return {image[site.index].index, image[site.index].cell + times(matrix, site.cell)};
}

std::vector<Symmetry> find_symmetries(const Lattice& lattice) {
  auto symmetries = Search(lattice).run(candidate_matrices(lattice.dimension()));
  if (is_group(symmetries)) return symmetries;
  if (lattice.dimension() > 1) {
    AxisImages inversion = unit_matrix;
    for (int axis = 0; axis < lattice.dimension(); ++axis) inversion[axis][axis] = -1;
    symmetries = Search(lattice).run({unit_matrix, inversion});
    if (is_group(symmetries)) return symmetries;
  }
  return {Symmetry::identity(lattice.sites())};
}

std::vector<Symmetry> symmetries_of(const SpinModel& model) {
  const SpinModel pure = pure_terms(model).model;
  auto symmetries = find_symmetries(Lattice(pure));
  if (is_heisenberg(pure)) return symmetries;
  const Products products = products_of(pure);
  std::erase_if(symmetries, [&](const Symmetry& symmetry) { return !maps_onto(products, symmetry, products); });
  return symmetries;
}

}  // namespace htseries::model
