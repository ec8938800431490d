#include "model/forms.hpp"

#include "model/operators.hpp"

namespace htseries::model {
namespace {

/// `axis` counts on from x, cyclically.
LocalOperator component_number(int axis) { return spin_component(static_cast<SpinAxis>(axis % 3)); }

LocalOperator exchange_entry(int a, int b) { return side_by_side(component_number(a), component_number(b)); }

LocalOperator combination(const Rational& x, const LocalOperator& a, const Rational& y, const LocalOperator& b) {
  LocalOperator sum;
  add_multiple(sum, {x}, a);
  add_multiple(sum, {y}, b);
  return sum;
}

}  // namespace

bool is_two_axes(const std::string& name) { return name.size() == 2 && name.find_first_not_of("xyz") == name.npos; }

std::optional<LocalOperator> bond_form(const std::string& name, int twice_spin_from, int twice_spin_to) {
  if (name == "heisenberg") return heisenberg_exchange();
  if (name == "planar") return combination(1, exchange_entry(0, 0), 1, exchange_entry(1, 1));
  if (is_two_axes(name)) return exchange_entry(name[0] - 'x', name[1] - 'x');
  if (name == "dm_x" || name == "dm_y" || name == "dm_z") {
    const int axis = name[3] - 'x';
    return combination(1, exchange_entry(axis + 1, axis + 2), -1, exchange_entry(axis + 2, axis + 1));
  }
  if (name != "biquadratic") return std::nullopt;
  return operator_product(heisenberg_exchange(), heisenberg_exchange(), std::array{twice_spin_from, twice_spin_to});
}

std::optional<LocalOperator> onsite_form(const std::string& name, int twice_spin) {
  const auto product = [&](int a, int b) {
    return operator_product(component_number(a), component_number(b), std::array{twice_spin});
  };
  if (name == "rhombic") return combination(1, product(0, 0), -1, product(1, 1));
  if (!is_two_axes(name)) return std::nullopt;
  const int a = name[0] - 'x';
  const int b = name[1] - 'x';
  return combination({1, 2}, product(a, b), {1, 2}, product(b, a));
}

// P is the sum over all states of |b><a| |c><b| |d><c| |a><d|.
LocalOperator ring_exchange(int twice_spin) {
  const int size = twice_spin + 1;
  std::vector<LocalOperator> units;
  for (int i = 0; i < size * size; ++i) {
    SpinMatrix unit(twice_spin);
    unit(i / size, i % size) = 1;
    units.push_back(tensors_of(unit));
  }
  const auto half = [&](int from, int to) {
    LocalOperator sum;
    for (int middle = 0; middle < size; ++middle)
      add_multiple(sum, {1}, side_by_side(units[middle * size + from], units[to * size + middle]));
    return sum;
  };
  Interaction cycle{std::vector<Site>(4), {}};
  for (int a = 0; a < size; ++a) {
    for (int c = 0; c < size; ++c) add_multiple(cycle.op, {1}, side_by_side(half(a, c), half(c, a)));
  }
  return combination(1, cycle.op, 1, reordered(cycle, {3, 2, 1, 0}).op);
}

}  // namespace htseries::model
