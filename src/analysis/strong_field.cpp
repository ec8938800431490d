#include "analysis/strong_field.hpp"

#include <cmath>
#include <utility>

namespace htseries::analysis {

StrongField::StrongField(FieldSeries series, const SpinModel& model, double g)
    : series_(std::move(series)), g_(g), grid_(model, 24), nodes_(grid_.nodes()) {}

Value StrongField::part_at(MomentPart part, int node, double beta) {
  constexpr std::size_t most_values_kept = 2000;
  auto& slot = nodes_[node];
  Node& own = slot ? *slot : slot.emplace(Node{at_fixed_moment(series_, grid_.spins(), grid_.field_of(node))});
  const auto index = static_cast<std::size_t>(part);
  auto& values = own.values[index];
  if (const auto found = values.find(beta); found != values.end()) return found->second;
  if (beta > blind_beta(own.series[index])) return {};
  auto& curve = own.curves[index];
  if (values.size() > most_values_kept) values.clear();
  return values[beta] = (curve ? *curve : curve.emplace(own.series[index], mapped_approximants)).at(beta);
}

Value StrongField::at(Quantity quantity, double beta, double field) {
  const auto [value, error] =
      grid_.at(quantity, beta, g_ * field, [&](MomentPart part, int node) { return part_at(part, node, beta); });
  const double factor = std::pow(g_, series::field_derivatives(quantity));
  return {factor * value, std::abs(factor) * error};
}

}  // namespace htseries::analysis
