#include "analysis/field_surface.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/pool.hpp"

namespace htseries::analysis {

FieldSurface::FieldSurface(const Source& source, const SpinModel& model, Quantity quantity, ActiveCouplings active)
    : source_(source),
      quantity_(quantity),
      parts_(MomentGrid::parts_for(quantity)),
      moments_(model, 12),
      grid_({model, std::move(active)}, [this](const auto& couplings, int node) { return tabulate(couplings, node); }) {
}

CurveGrid::Table FieldSurface::tabulate(const std::vector<double>& couplings, int node) const {
  // The parts are of order 1.
  constexpr double lost = 1;
  const auto all = at_fixed_moment(source_.in_any_field(couplings), moments_.spins(), moments_.field_of(node));
  CurveGrid::Table joined;
  for (const MomentPart part : parts_) {
    const NumericSeries& problem = all[static_cast<std::size_t>(part)];
    const Consensus consensus(problem, mapped_approximants);
    std::vector<Value> table{{problem.series[-problem.beta_power].to_double(), 0}};
    for (int i = 1; i < CurveGrid::intervals && CurveGrid::beta_of(i) < blind_beta(problem); ++i) {
      const Value next = consensus.at(CurveGrid::beta_of(i));
      if (!std::isfinite(next.value) || !(next.error < lost)) break;
      table.push_back({next.value, std::max(next.error, table.back().error)});
    }
    table = CurveGrid::completed(std::move(table), lost);
    joined.entries.insert(joined.entries.end(), table.begin(), table.end());
  }
  return joined;
}

FieldSurface::Section FieldSurface::at(const std::vector<double>& couplings) {
  return [this, place = grid_.directions.polar(couplings), tables = std::vector<CurveGrid::Table>(moments_.nodes())](
             double temperature, double field) mutable {
    const double y = CurveGrid::y_of(place.size / temperature);
    std::vector<Value> known(tables.size() * moment_parts);
    return moments_.at(quantity_, 1 / temperature, field, [&](MomentPart part, int node) {
      const auto index = static_cast<std::size_t>(std::ranges::find(parts_, part) - parts_.begin());
      Value& own = known[node * moment_parts + index];
      if (!std::isnan(own.value)) return own;
      if (tables[node].entries.empty()) tables[node] = grid_.at(place, node);
      const Value found = CurveGrid::look_up(std::span(tables[node].entries).subspan(index * CurveGrid::length), y);
      const double unit = is_energy(part) ? place.size : 1;
      return own = {unit * found.value, unit * found.error};
    });
  };
}

}  // namespace htseries::analysis
