#include "analysis/pool.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

namespace htseries::analysis {
namespace {

constexpr std::size_t least_members = 3;

double quantile(std::vector<double>& values, double share) {
  std::sort(values.begin(), values.end());
  const double place = share * static_cast<double>(values.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)], place - static_cast<double>(below));
}

}  // namespace

Pool::Pool(Approximants candidates) : members_(std::move(candidates)), offered_(members_.size()) {
  const auto has_pole = [](const Approximant& a) { return a.pole < infinity; };
  const std::size_t sound = offered_ - std::count_if(members_.begin(), members_.end(), has_pole);
  if (sound >= std::max(2 * least_members, offered_ / 4)) std::erase_if(members_, has_pole);
}

Value Pool::at(double beta) const {
  std::vector<double> values;
  for (const Approximant& member : members_) {
    const double value = beta < 0.9 * member.pole ? member.value(beta) : not_a_number;
    if (std::isfinite(value)) values.push_back(value);
  }
  if (values.empty() || values.size() < std::min(members_.size(), std::max(least_members, members_.size() / 4)))
    return {};
  const double median = quantile(values, 0.5);
  for (double& value : values) value = std::abs(value - median);
  return {median, quantile(values, 0.68)};
}

std::string Pool::summary() const {
  std::map<std::string, int> counts;
  for (const Approximant& member : members_) ++counts[member.name];
  std::string text = fmt::format("the median of {} approximants", members_.size());
  for (const auto& [name, count] : counts) text += fmt::format("; {}: {}", name, count);
  if (offered_ > members_.size()) text += fmt::format("; left out for a pole: {}", offered_ - members_.size());
  return text;
}

Consensus::Consensus(const Problem& problem, const Family& family)
    : radius_(problem.radius), pool_(family(problem)), shorter_(family(problem.shortened(4))) {
  for (const auto input : {&GroundState::energy, &GroundState::velocity}) {
    if (!(problem.ground.*input) || (problem.ground.*input)->error == 0) continue;
    if (input == &GroundState::energy && problem.quantity == Quantity::chi && !problem.ground.gap) continue;
    Problem moved = problem;
    (moved.ground.*input)->value += (moved.ground.*input)->error;
    moved_.emplace_back(family(moved));
  }
}

Value Consensus::at(double beta) const {
  constexpr double rounding = 2e-15;
  Value result = pool_.at(beta);
  // Where the shorter series has no answer, std::fmax keeps the spread.
  const double share = std::min(0.5, std::pow(beta / radius_, 4));  // within the radius, four orders gain that much
  result.error = std::fmax(result.error, share * std::abs(result.value - shorter_.at(beta).value));
  for (const Pool& moved : moved_)
    result.error = std::hypot(result.error, std::fmax(std::abs(moved.at(beta).value - result.value), 0));
  result.error = std::max(result.error, rounding * std::abs(result.value));
  return result;
}

Approximants automatic_approximants(const Problem& problem) {
  Approximants all = mapped_approximants(problem);
  if (problem.field_power == 0 && problem.ground.gap && problem.ground.energy) {
    for (Approximant& more : entropy_approximants(problem, /*gapped=*/true)) all.push_back(std::move(more));
  }
  return all;
}

}  // namespace htseries::analysis
