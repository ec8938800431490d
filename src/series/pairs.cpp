#include "series/pairs.hpp"

#include "model/pairs.hpp"

namespace htseries::series {
namespace {

bool is_z_pair(const Channel& channel, Channel::Kind kind) { return channel == Channel::of_pair(kind, channel.pair()); }

}  // namespace

Channel::Kind kind_of(Quantity quantity) {
  if (!is_of_pairs(quantity)) return Channel::Kind::free_energy;
  return quantity == Quantity::response || quantity == Quantity::chi_q ? Channel::Kind::response
                                                                       : Channel::Kind::equal_time;
}

int pair_order(const Cumulants& cumulants, Channel::Kind kind) {
  const auto found = cumulants.find(Channel::of_pair(kind, {}));
  return found == cumulants.end() ? -1 : static_cast<int>(found->second.size()) - 1;
}

std::map<model::Pair, std::vector<Polynomial>> pair_series(const SpinModel& model, const Cumulants& cumulants,
                                                           Channel::Kind kind) {
  const int order = pair_order(cumulants, kind);
  if (order < 0) throw InputError("this series has no correlations; run its model with `correlations`");
  const model::PairClasses classes(model);
  std::map<model::Pair, std::vector<Polynomial>> all;
  for (const auto& [channel, terms] : cumulants) {
    if (!is_z_pair(channel, kind)) continue;
    if (std::ssize(terms) <= order) throw InputError("its correlations differ in their order; restore the file");
    std::vector<Polynomial> coefficients;
    for (int n = 0; n <= order; ++n) coefficients.push_back(terms[n] * lnz_factor(n, 0));
    for (const model::Pair& pair : classes.members(channel.pair())) all[pair] = coefficients;
  }
  return all;
}

std::vector<Polynomial> pair_sum(const SpinModel& model, const Cumulants& cumulants, Channel::Kind kind) {
  const model::PairClasses classes(model);
  std::vector sum(pair_order(cumulants, kind) + 1, Polynomial(model.variables()));
  for (const auto& [channel, terms] : cumulants) {
    if (!is_z_pair(channel, kind)) continue;
    Polynomial weight(model.variables());
    for (const auto& [from, to] : classes.members(channel.pair())) weight += model.g_of(from) * model.g_of(to.index);
    weight *= Rational(1, model.sites());
    for (std::size_t n = 0; n < sum.size(); ++n) sum[n] += terms.at(n) * weight;
  }
  return sum;
}

}  // namespace htseries::series
