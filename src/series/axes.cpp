#include "series/axes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "limit/closed_form.hpp"
#include "model/axes.hpp"
#include "model/exchange.hpp"
#include "model/pairs.hpp"
#include "series/pairs.hpp"

namespace htseries::series {
namespace {

using model::SpinAxis;

std::set<SpinAxis> stored_axes(const Cumulants& cumulants) {
  std::set<SpinAxis> axes;
  for (const auto& [channel, terms] : cumulants) {
    if (channel != Channel::of_field(0)) axes.insert(channel.first);
  }
  return axes;
}

/// Of several equal axes, each channel comes from that which has it furthest.
Cumulants along_one(const ResultData& result, SpinAxis axis) {
  const auto stored = stored_axes(result.cumulants);
  if (stored.empty() || (stored == std::set{SpinAxis::z} && axis == SpinAxis::z)) return result.cumulants;
  Cumulants found{{Channel::of_field(0), result.cumulants.at(Channel::of_field(0))}};
  std::optional<model::PairClasses> classes;
  for (const SpinAxis source : stored) {
    const auto move = axis_map(result.model, source, axis);
    if (!move) continue;
    for (const auto& [channel, terms] : result.cumulants) {
      if (channel != channel.along(source)) continue;
      Channel label = channel.along(SpinAxis::z);
      if (channel.kind != Channel::Kind::free_energy) {
        if (!classes) classes.emplace(result.model);
        label = Channel::of_pair(
            channel.kind, classes->representative(model::pair_of(move->image[channel.from], (*move)(channel.to))));
      }
      if (auto& kept = found[label]; kept.size() < terms.size()) kept = terms;
    }
  }
  if (found.size() > 1) return found;
  std::string letters;
  for (const SpinAxis known : stored) letters += letter_of(known);
  throw InputError(
      fmt::format("`axis`: this series is known along {}, and no symmetry gives {}; run its model with "
                  "that among its `axes`, or choose another axis",
                  fmt::join(letters, " and "), letter_of(axis)));
}

Cumulants powder_mean(const ResultData& result) {
  const std::array parts{along_one(result, SpinAxis::x), along_one(result, SpinAxis::y),
                         along_one(result, SpinAxis::z)};
  const auto order_for = [&](const Channel& channel) {
    int order = model::max_order;
    for (const Cumulants& part : parts) {
      order = std::min(order, channel.kind == Channel::Kind::free_energy ? order_of(part, channel.field_power)
                                                                         : pair_order(part, channel.kind));
    }
    return channel.field_power > 2 ? -1 : order;
  };
  Cumulants mean;
  for (const Cumulants& part : parts) {
    for (const auto& [channel, terms] : part) {
      const int order = order_for(channel);
      if (order < 0) continue;
      auto& sum = mean.try_emplace(channel, order + 1, Polynomial(result.model.variables())).first->second;
      for (int n = 0; n <= order; ++n) sum[n] += terms.at(n) * Rational(1, 3);
    }
  }
  return mean;
}

}  // namespace

Cumulants along(const ResultData& result, Axis axis) {
  if (axis != Axis::powder) return along_one(result, static_cast<SpinAxis>(axis));
  return spin_symmetry(result.model) == model::SpinSymmetry::su2 ? along_one(result, SpinAxis::z) : powder_mean(result);
}

Cumulants along_stored(const ResultData& result, SpinAxis axis) {
  Cumulants found;
  for (const auto& [channel, terms] : result.cumulants) {
    if (channel == channel.along(axis) || channel == Channel::of_field(0)) found[channel.along(SpinAxis::z)] = terms;
  }
  return found;
}

Channel stored_channel(const ResultData& result, Axis axis, const Channel& channel) {
  const SpinAxis wanted = axis == Axis::powder ? SpinAxis::z : static_cast<SpinAxis>(axis);
  Channel best = Channel::of_field(0);
  std::pair<int, std::size_t> most{-1, 0};
  for (const SpinAxis source : stored_axes(result.cumulants)) {
    if (channel == Channel::of_field(0) || !axis_map(result.model, source, wanted)) continue;
    for (const auto& [stored, terms] : result.cumulants) {
      const std::pair rank{stored.field_power, terms.size()};
      if (stored.first != source || stored.kind != channel.kind || rank.first > channel.field_power || rank <= most)
        continue;
      best = stored;
      most = rank;
    }
  }
  return best;
}

void check_high_powers(const SpinModel& model, Axis axis) {
  if (!model.has_one_g())
    throw InputError("with unequal g the series ends at h^2 in ln Z, which gives chi; ask for that");
  std::string conserved;
  for (const SpinAxis one : model::all_axes) {
    if (conserves(model, one)) conserved += letter_of(one);
  }
  if (conserved.size() == model::all_axes.size() || conserved == name_of(axis)) return;
  throw InputError(fmt::format("`axis`: {}, so the series ends at h^2 in ln Z, which gives chi; ask for that{}",
                               axis == Axis::powder ? "a powder is known in a weak field only"
                                                    : fmt::format("M along {} does not commute with H", name_of(axis)),
                               conserved.empty() ? "" : ", or take the axis " + conserved));
}

Cumulants with_field_power(Cumulants cumulants, const SpinModel& model, int field_power) {
  if (field_power <= limit::highest_field_power(cumulants)) return cumulants;
  const int order = limit::closed_order(model, cumulants);
  if (order < 0) return cumulants;
  if (field_power > model::max_field_power)
    throw InputError(fmt::format("`field_power` may be {} at most; give less", model::max_field_power - 2));
  cumulants.merge(channels_of(limit::closed_form(model, cumulants, order), model, field_power + field_power % 2));
  return cumulants;
}

}  // namespace htseries::series
