#include "driver/pieces.hpp"

#include <fmt/format.h>

#include "limit/closed_form.hpp"
#include "model/axes.hpp"
#include "series/axes.hpp"
#include "series/pairs.hpp"

namespace htseries::driver {
namespace {

void add_field_pieces(std::vector<Piece>& pieces, const series::ResultData& result, const Reduction& reduction,
                      const Cumulants& cumulants, SpinAxis axis) {
  auto tables = full_tables(cumulants);
  // With unequal g, ln Z and chi come from different calls.
  if (!result.model.has_one_g() && tables[0].field > 0) tables.insert(tables.begin(), {tables[0].beta, 0});
  int first = axis == SpinAxis::z ? 0 : 2;
  for (const Orders& orders : tables) {
    if (orders.field < first) continue;
    Piece piece{reduction.field_part(orders, axis), {}, {}, {}, {}};
    const bool has_lnz = piece.call.wanted.axis == SpinAxis::z && !piece.call.sums_to_chi;
    for (int k = has_lnz ? 0 : 2; k <= orders.field; k += 2)
      piece.leaders.push_back(Channel::of_field(k).along(k == 0 ? SpinAxis::z : axis));
    const Channel& last = piece.leaders.back();
    piece.made = result.run_of(last);
    piece.is_closed =
        orders.field > model::max_field_order && limit::closed_order(result.model, cumulants) == orders.beta;
    if (first > 0) {
      piece.suffix = fmt::format("_h{}{}", axis == SpinAxis::z ? "" : std::string(1, letter_of(axis)), first);
      piece.title = series::name_of(Channel::of_field(first).along(axis));
      if (first < orders.field) piece.title += " to " + series::name_of(last);
    }
    pieces.push_back(std::move(piece));
    first = orders.field + 2;
  }
}

}  // namespace

Part Piece::call_to(int order, const SpinModel& model) const {
  Part lower = call;
  Orders& orders = lower.wanted.orders;
  orders.beta = order;
  if (is_closed) orders.field = std::min(orders.field, std::max(4, limit::closing_field_power(model, order)));
  return lower;
}

Cumulants Piece::with_all_powers(Cumulants found, const SpinModel& model) const {
  if (!is_closed) return found;
  Cumulants along_z;
  for (auto& [channel, series] : found) along_z[channel.along(SpinAxis::z)] = std::move(series);
  found.clear();
  for (auto& [channel, series] : series::with_field_power(std::move(along_z), model, call.wanted.orders.field))
    found[channel.field_power == 0 ? channel : channel.along(call.axis)] = std::move(series);
  return found;
}

std::vector<Piece> pieces_of(const series::ResultData& result, const Reduction& reduction) {
  std::vector<Piece> pieces;
  for (const SpinAxis axis : model::all_axes) {
    const Cumulants cumulants = series::along_stored(result, axis);
    add_field_pieces(pieces, result, reduction, cumulants, axis);
    for (const auto kind : {Channel::Kind::equal_time, Channel::Kind::response}) {
      const int order = series::pair_order(cumulants, kind);
      if (order < 0) continue;
      const Channel leader = Channel::of_pair(kind, {}).along(axis);
      const std::string name = series::name_of(leader);
      pieces.push_back({reduction.part({kind}, {order, 0}, axis), {leader}, result.run_of(leader), "_" + name, name});
    }
  }
  return pieces;
}

}  // namespace htseries::driver
