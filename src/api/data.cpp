#include "api/data.hpp"

#include <fmt/format.h>

#include "model/exchange.hpp"
#include "series/axes.hpp"

namespace htseries {

const Cumulants& Result::Data::along(std::optional<Axis> axis) const {
  if (!axis || is_heisenberg(series().model)) return series().cumulants;
  const std::lock_guard lock(mutex_);
  if (const auto found = axes_.find(*axis); found != axes_.end()) return found->second;
  Cumulants cumulants = series::along(series(), *axis);
  std::erase_if(cumulants, [](const auto& entry) { return !entry.first.is_of_field(); });
  return axes_[*axis] = std::move(cumulants);
}

int Result::Data::order_for(Quantity quantity, std::optional<int> order, std::optional<Axis> axis) const {
  const Cumulants& cumulants = along(axis);
  const int derivatives = axis || order_of(cumulants, 2) >= 0 ? series::field_derivatives(quantity) : 0;
  if (derivatives > 0) series::check_field_power(cumulants, quantity, derivatives % 2);
  const int known = order_of(cumulants, derivatives > 0 ? 2 : 0);
  if (order && (*order < 0 || *order > known)) {
    throw InputError(fmt::format("`order`: there is no order {}: the series is known to order {}; ask for 0 to {}",
                                 *order, known, known));
  }
  return order.value_or(known);
}

const analysis::Source& Result::Data::source(int order, std::optional<Axis> axis) const {
  const std::lock_guard lock(mutex_);
  const Cumulants& cumulants = along(axis);
  return sources_.try_emplace({order, &cumulants}, cumulants, series().model, order).first->second;
}

analysis::Surface::Section Result::Data::section(int order, std::optional<Axis> axis,
                                                 const analysis::Surface::Settings& settings,
                                                 const std::vector<double>& couplings, bool in_field) const {
  const std::lock_guard lock(mutex_);
  const analysis::Source& own = source(order, axis);
  return surfaces_.try_emplace({&own, settings}, own, series().model, settings).first->second.at(couplings, in_field);
}

}  // namespace htseries
