#include "analysis/moment_grid.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

#include <boost/math/tools/toms748_solve.hpp>

namespace htseries::analysis {
namespace {

/// The weight of node i, of those from 1 - half to half, for a place t in [0, 1].
double lagrange_weight(int i, int half, double t) {
  double top = i > -half && i <= half ? 1 : 0;
  double bottom = 1;
  for (int other = 1 - half; other <= half; ++other) {
    if (other == i) continue;
    top *= t - other;
    bottom *= i - other;
  }
  return top / bottom;
}

double from_parts(Quantity quantity, double beta, double x, double x0, const FreeSpins::State& free,
                  const std::array<double, moment_parts>& parts) {
  const auto [shift, stiffness, binding, drift, heat, entropy] = parts;
  const double softening = 1 + free.variance * beta * stiffness;
  const double t_chi = softening > 0 ? free.variance / softening : not_a_number;
  switch (quantity) {
    case Quantity::magnetization:
      return free.moment;
    case Quantity::chi:
      return beta * t_chi;
    case Quantity::heat:
      return free.room * heat + std::pow(x0 + free.share * drift, 2) * t_chi;
    case Quantity::entropy:
      return free.entropy + free.room * entropy;
    case Quantity::energy:
      return -binding - x * free.moment / beta;
    default:
      return free.entropy + free.room * entropy + beta * binding + x * free.moment;
  }
}

}  // namespace

MomentGrid::MomentGrid(const SpinModel& model, int nodes) : spins_(model) {
  for (int node = 0; node < nodes; ++node)
    fields_.push_back(spins_.field_for(std::sin((node + 0.5) * std::numbers::pi / (2 * nodes))));
}

std::vector<MomentPart> MomentGrid::parts_for(Quantity quantity) {
  using enum MomentPart;
  if (quantity == Quantity::magnetization) return {shift};
  if (quantity == Quantity::chi) return {shift, stiffness};
  if (quantity == Quantity::heat) return {shift, stiffness, drift, heat};
  if (quantity == Quantity::entropy) return {shift, entropy};
  if (quantity == Quantity::energy) return {shift, binding};
  return {shift, binding, entropy};
}

// The error holds the distance from the interpolation through six nodes.
Value MomentGrid::between(MomentPart part, const FreeSpins::State& state, const PartAt& part_at) const {
  const double place = std::atan2(state.share, std::sqrt(state.room)) * 2 * nodes() / std::numbers::pi - 0.5;
  const int below = static_cast<int>(std::floor(place));
  Value sum{0, 0};
  double doubt = 0;
  for (int i = -3; i <= 4; ++i) {
    const int node = below + i;
    const Value own = part_at(part, node < 0 ? -1 - node : std::min(node, 2 * nodes() - 1 - node));
    const double weight = lagrange_weight(i, 4, place - below);
    sum = {sum.value + weight * own.value, sum.error + std::abs(weight) * own.error};
    doubt += (weight - lagrange_weight(i, 3, place - below)) * own.value;
  }
  return {sum.value, sum.error + std::abs(doubt)};
}

Value MomentGrid::at(Quantity quantity, double beta, double field, const PartAt& part_at) const {
  const Value unknown{not_a_number, not_a_number};
  const double x = beta * std::abs(field);
  const auto excess = [&](double x0) {
    const FreeSpins::State free = spins_.at(x0);
    return x0 + beta * free.share * between(MomentPart::shift, free, part_at).value - x;
  };
  // Nodes of low m are the first to be lost, so one without a value counts as too low.
  const auto above = std::ranges::partition_point(fields_, [&](const double& x0) {
    const int node = static_cast<int>(&x0 - fields_.data());
    return !(x0 + beta * spins_.at(x0).share * part_at(MomentPart::shift, node).value > x);
  });
  // The margins are for a root at a node.
  const double low = above == fields_.begin() ? 0 : above[-1] * (1 - 1e-9);
  const double high = above != fields_.end()
                          ? *above * (1 + 1e-9)
                          : low + x + 1 + 2 * beta * std::abs(part_at(MomentPart::shift, nodes() - 1).value);
  if (std::isnan(high)) return unknown;
  const double at_low = excess(low);
  const double at_high = excess(high);
  if (!(at_low < 0 && at_high > 0)) return unknown;
  std::uintmax_t steps = 100;
  const auto [least, most] = boost::math::tools::toms748_solve(excess, low, high, at_low, at_high,
                                                               boost::math::tools::eps_tolerance<double>(46), steps);
  const double x0 = (least + most) / 2;

  const auto needed = parts_for(quantity);
  std::array<double, moment_parts> parts{};
  std::array<double, moment_parts> errors{};
  const auto value_at = [&](double place) {
    const FreeSpins::State free = spins_.at(place);
    for (const MomentPart part : needed) {
      const Value own = between(part, free, part_at);
      parts[static_cast<std::size_t>(part)] = own.value;
      errors[static_cast<std::size_t>(part)] = own.error;
    }
    return from_parts(quantity, beta, x, place, free, parts);
  };
  const double value = value_at(x0);
  const FreeSpins::State free = spins_.at(x0);
  double error = 1e-13 * (1 + x) * std::abs(value);
  // A part that cannot bear its error gives not a number, and so does this.
  const auto add = [&](double one_way, double other_way) {
    const double change = std::max(std::abs(one_way - value), std::abs(other_way - value));
    error = std::isnan(one_way + other_way) ? not_a_number : std::hypot(error, change);
  };
  for (std::size_t part = 1; part < moment_parts; ++part) {
    const auto moved = [&](double sign) {
      auto others = parts;
      others[part] += sign * errors[part];
      return from_parts(quantity, beta, x, x0, free, others);
    };
    if (errors[part] != 0) add(moved(1), moved(-1));
  }
  const double slope = (excess(x0 * 1.001) - excess(x0 * 0.999)) / (0.002 * x0);
  const double step = beta * free.share * errors[0] / slope;
  if (!(slope > 0) || !std::isfinite(step)) return unknown;
  add(value_at(x0 + step), value_at(std::max(x0 - step, 0.0)));
  return {quantity == Quantity::magnetization ? std::copysign(value, field) : value, error};
}

Value blended(const Value& weak, double zero_field_error, double negligible, const std::function<Value()>& strong) {
  const double need = (weak.error - zero_field_error) / std::max(zero_field_error, negligible * std::abs(weak.value));
  if (need <= 1) return weak;
  const Value other = strong();
  if (!std::isfinite(other.value + other.error)) return weak;
  if (!std::isfinite(weak.value + weak.error) || weak.error > 1e6 * other.error) return other;
  const double t = std::min(std::log2(need), 1.0);
  const double weight = t * t * (3 - 2 * t) / (1 + std::pow(other.error / weak.error, 4));
  const double value = std::lerp(weak.value, other.value, weight);
  return {value,
          std::lerp(std::hypot(weak.error, weak.value - value), std::hypot(other.error, other.value - value), weight)};
}

}  // namespace htseries::analysis
