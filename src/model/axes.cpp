#include "model/axes.hpp"

#include <algorithm>
#include <set>

#include "model/exchange.hpp"
#include "model/operators.hpp"
#include "model/products.hpp"

namespace htseries::model {
namespace {

/// A rotation of the cube, which puts sign[a] S^image[a] in the place of each S^a.
class Rotation {
 public:
  Rotation(const std::array<int, 3>& image, const std::array<int, 3>& sign) {
    for (const int a : {0, 1}) {
      const LocalOperator component = spin_component(static_cast<SpinAxis>(image[a]));
      add_multiple(raising_, a == 0 ? ComplexRational{sign[a]} : ComplexRational{0, sign[a]}, component);
      add_multiple(lowering_, a == 0 ? ComplexRational{sign[a]} : ComplexRational{0, -sign[a]}, component);
    }
  }

  SpinModel operator()(SpinModel model) {
    for (Interaction& term : model.interactions) {
      if (is_scalar(term.op)) continue;
      LocalOperator sum;
      for (const auto& [tensors, coefficient] : term.op) {
        LocalOperator product{{{}, coefficient}};
        for (const Tensor& tensor : tensors) product = side_by_side(product, image_of(tensor));
        add_multiple(sum, {1}, product);
      }
      term.op = std::move(sum);
      term.form.clear();
    }
    return model;
  }

 private:
  /// From a tensor's definition. The least spin that has its rank serves for all.
  const LocalOperator& image_of(const Tensor& tensor) {
    if (const auto found = images_.find(tensor); found != images_.end()) return found->second;
    const std::array spin{std::max(tensor.rank, 1)};
    LocalOperator op{{{Tensor{}}, {1}}};
    if (tensor.weight == tensor.rank) {
      for (int i = 0; i < tensor.rank; ++i) op = operator_product(op, raising_, spin);
    } else {
      const LocalOperator& higher = image_of({tensor.rank, tensor.weight + 1});
      op = operator_product(lowering_, higher, spin);
      add_multiple(op, {-1}, operator_product(higher, lowering_, spin));
    }
    return images_[tensor] = std::move(op);
  }

  LocalOperator raising_;
  LocalOperator lowering_;
  std::map<Tensor, LocalOperator> images_;
};

/// The eight that take one axis to the other, or to its opposite.
std::vector<Rotation> rotations_between(SpinAxis from, SpinAxis to) {
  std::vector<Rotation> rotations;
  std::array image{0, 1, 2};
  do {
    if (image[static_cast<int>(from)] != static_cast<int>(to)) continue;
    const int parity = (image[0] + 1) % 3 == image[1] ? 1 : -1;
    for (const int x : {1, -1}) {
      for (const int y : {1, -1}) rotations.emplace_back(image, std::array{x, y, parity * x * y});
    }
  } while (std::next_permutation(image.begin(), image.end()));
  return rotations;
}

/// One kind of bond wherever the model links two sites.
SpinModel skeleton_of(const SpinModel& model) {
  std::set<Interaction> bonds;
  const Lattice lattice(model);
  for (int site = 0; site < model.sites(); ++site) {
    for (const auto& link : lattice.links(site))
      bonds.insert(normal_form(interaction_of({site, link.to.index, link.to.cell})));
  }
  return {model.dimension, model.twice_spins, {bonds.begin(), bonds.end()}, model.couplings, {}};
}

}  // namespace

SpinAxis renamed(SpinAxis other, SpinAxis axis) {
  return static_cast<SpinAxis>((static_cast<int>(other) + 2 - static_cast<int>(axis)) % 3);
}

SpinModel with_axis_along_z(const SpinModel& model, SpinAxis axis) {
  if (axis == SpinAxis::z) return model;
  const int first = static_cast<int>(renamed(SpinAxis::x, axis));
  return Rotation({first, (first + 1) % 3, (first + 2) % 3}, {1, 1, 1})(model);
}

bool conserves(const SpinModel& model, SpinAxis axis) {
  if (model.has_one_g() && is_heisenberg(model)) return true;
  return std::ranges::all_of(products_of(with_axis_along_z(model, axis)), [&](const auto& entry) {
    Polynomial change(model.variables());
    for (const auto& [site, tensor] : entry.first.second) change += model.g_of(site.index) * Rational(tensor.weight);
    return change.is_zero();
  });
}

std::optional<Symmetry> axis_map(const SpinModel& model, SpinAxis from, SpinAxis to) {
  const Symmetry identity = Symmetry::identity(model.sites());
  if (from == to || spin_symmetry(model) == SpinSymmetry::su2) return identity;
  const SpinModel pure = pure_terms(model).model;
  const Products products = products_of(pure);
  std::vector<Products> rotated;
  for (Rotation& rotation : rotations_between(from, to)) {
    if (rotated.emplace_back(products_of(rotation(pure))) == products) return identity;
  }
  for (const Symmetry& move : find_symmetries(Lattice(skeleton_of(pure)))) {
    bool keeps_g = true;
    for (std::size_t site = 0; site < model.g.size(); ++site)
      keeps_g = keeps_g && model.g[site] == model.g[move.image[site].index];
    if (keeps_g && std::ranges::any_of(rotated, [&](const Products& one) { return maps_onto(one, move, products); }))
      return move;
  }
  return std::nullopt;
}

std::vector<SpinAxis> distinct_axes(const SpinModel& model, const std::vector<SpinAxis>& axes) {
  std::vector<SpinAxis> kept;
  for (const SpinAxis axis : axes) {
    if (std::ranges::none_of(kept, [&](SpinAxis known) { return axis_map(model, known, axis).has_value(); }))
      kept.push_back(axis);
  }
  return kept;
}

}  // namespace htseries::model
