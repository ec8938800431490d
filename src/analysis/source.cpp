#include "analysis/source.hpp"

#include <fmt/format.h>

namespace htseries::analysis {
namespace {

int checked_order(const series::Result& result, std::optional<int> order) {
  const int known = result.cumulants.orders().beta;
  if (order && (*order < 0 || *order > known)) {
    throw InputError(
        fmt::format("there is no order {}: the series is known to order {}; ask for 0 to {}", *order, known, known));
  }
  return order.value_or(known);
}

}  // namespace

Source::Source(const series::Result& longest, const std::optional<series::Result>& in_field, std::optional<int> order)
    : longest_(longest.cumulants, longest.model, checked_order(longest, order)),
      largest_spin_(*std::max_element(longest.model.twice_spins.begin(), longest.model.twice_spins.end()) / 2.0) {
  if (in_field)
    in_field_.emplace(in_field->cumulants, in_field->model, std::min(this->order(), in_field->cumulants.orders().beta));
}

int Source::highest_field_power(Quantity quantity) const {
  return series::highest_field_power((in_field_ ? *in_field_ : longest_).orders(), quantity);
}

Problem Source::problem(const std::vector<double>& couplings, Quantity quantity, int field_power) const {
  const bool in_longest = field_power <= series::highest_field_power(longest_.orders(), quantity);
  const Coefficients& coefficients = in_longest || !in_field_ ? longest_ : *in_field_;
  series::check_field_power(coefficients.orders(), quantity, field_power);
  const algebra::Precision precision(bits_for(order()));
  std::vector<Real> values;
  values.reserve(couplings.size());
  for (const double coupling : couplings) {
    values.emplace_back(Rational::parse(fmt::format("{}", coupling)).value_or(Rational::from_double(coupling)));
  }
  return coefficients.at(values, quantity, field_power);
}

}  // namespace htseries::analysis
