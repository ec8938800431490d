#include "engine/compressed/unknowns.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "engine/compressed/hamiltonian.hpp"
#include "limit/closed_form.hpp"
#include "model/exchange.hpp"
#include "model/pairs.hpp"

namespace htseries::engine::compressed {
namespace {

using model::SpinAxis;

Rotations rotations_of(const SpinModel& model) {
  if (is_heisenberg(model) || spin_symmetry(model) == model::SpinSymmetry::su2) return Rotations::su2;
  int common = 0;
  for (const model::Interaction& term : model.interactions) {
    for (const auto& [tensors, coefficient] : term.op) {
      int weight = 0;
      for (const Tensor& tensor : tensors) weight += tensor.weight;
      common = std::gcd(common, weight);
    }
  }
  return common == 0 ? Rotations::u1 : common % 2 == 0 ? Rotations::z2 : Rotations::none;
}

// Across a conserved axis only <S^+ S^-> and its conjugate remain, and without imaginary terms they are equal.
Probe probe_along(SpinAxis axis, Rotations rotations) {
  const Tensor up{1, 1};
  const Tensor down{1, -1};
  if (axis == SpinAxis::z || rotations == Rotations::su2) return {{{{1, 0}, {-1, 2}}}, {{{1, 0}, {-1, 2}}}};
  if (rotations == Rotations::u1) return {{{up, 1}}, {{down, {-1, 4}}}};
  if (axis == SpinAxis::x) return {{{up, {1, 2}}, {down, {-1, 4}}}, {{up, {1, 2}}, {down, {-1, 4}}}};
  return {{{up, {1, 2}}, {down, {1, 4}}}, {{up, {-1, 2}}, {down, {-1, 4}}}};
}

std::vector<PairPlace> pairs_within(const SpinModel& model, int reach) {
  const model::PairClasses classes(model);
  std::set<model::Pair> seen;
  std::vector<PairPlace> pairs;
  for (int site = model.sites() - 1; site >= 0; --site) {
    for (int distance = 0; distance <= (model.dimension == 0 ? std::min(site, reach) : reach); ++distance) {
      const model::Pair pair{site, site_at(site - distance, model.sites())};
      if (seen.contains(pair)) continue;
      const auto members = classes.members(pair);
      seen.insert(members.begin(), members.end());
      pairs.push_back({site, distance, members[0], static_cast<int>(members.size())});
    }
  }
  return pairs;
}

/// The tensors' matrices are whole, so a trace has only each site's 2S + 1 as its denominator. In a field a term brings
/// that of all its sites, and otherwise every site in a trace takes at least two operators. Traces of 2 S are whole
/// for spin 1/2, which is enough for Heisenberg exchange.
Integer trace_denominator(const SpinModel& model, int n, int spins, bool in_field) {
  const bool heisenberg = is_heisenberg(model);
  std::map<int, int> most;
  int most_sites = 0;
  for (const model::Interaction& term : model.interactions) {
    std::map<int, int> counts;
    for (const model::Site& site : term.sites) {
      const int twice_spin = model.twice_spins[site.index];
      most[twice_spin] = std::max(most[twice_spin], ++counts[twice_spin]);
    }
    most_sites = std::max(most_sites, static_cast<int>(term.sites.size()));
  }
  Integer common = 1;
  Integer of_term = 1;
  for (const int twice_spin : std::set(model.twice_spins.begin(), model.twice_spins.end())) {
    if (twice_spin == 1 && heisenberg) continue;
    common = lcm(common, twice_spin + 1);
    of_term *= power(Integer(twice_spin + 1), most[twice_spin]);
  }
  return in_field ? power(of_term, n) : power(common, (n * most_sites + spins) / 2) * power(Integer(2), spins);
}

}  // namespace

Unknowns::Unknowns(const SpinModel& of_model, const Wanted& wanted)
    : model(&of_model), order(wanted.orders.beta), field_order(wanted.orders.field), rotations(rotations_of(of_model)) {
  const bool conserved = rotations == Rotations::su2 || (rotations == Rotations::u1 && wanted.axis == SpinAxis::z);
  if (!wanted.is_of_pairs() && (conserved || field_order == 0)) {
    if (field_order > model::max_field_order) way = Way::field_points;
    return;
  }
  require(wanted.is_of_pairs() || field_order == 2, "only the response to a field that is not conserved is wanted");
  way = wanted.is_of_pairs() ? Way::pairs : Way::summed_responses;
  kinds = {Channel::Kind::response};
  if (way == Way::pairs) kinds.assign(wanted.kinds.begin(), wanted.kinds.end());
  if (!conserved && rotations == Rotations::u1 && has_imaginary_terms(of_model)) rotations = Rotations::z2;
  probe = probe_along(wanted.axis, rotations);
  pairs = pairs_within(of_model, order * range_of(of_model));
}

Unknowns Unknowns::to_order(int lower) const {
  Unknowns fewer = *this;
  fewer.order = lower;
  const int reach = lower * range_of(*model);
  std::erase_if(fewer.pairs, [&](const PairPlace& pair) { return pair.distance > reach; });
  return fewer;
}

int Unknowns::series() const {
  if (way == Way::pairs) return static_cast<int>(kinds.size() * pairs.size());
  return (way == Way::field_points ? limit::closing_field_power(*model, order) : field_order) / 2 + 1;
}

// A response is the first order in a source of a mean, over n + 1.
Integer Unknowns::scale(int index, int n) const {
  Integer of_operators = 1;
  for (const model::Interaction& term : model->interactions) {
    for (const auto& [tensors, coefficient] : term.op)
      of_operators = lcm(of_operators, lcm(coefficient.real.denominator(), coefficient.imaginary.denominator()));
  }
  const bool is_response = way == Way::pairs ? kinds[index / pairs.size()] == Channel::Kind::response
                                             : way == Way::summed_responses && index > 0;
  return power(model::factor_denominator(*model) * of_operators, n) * (is_response ? n + 1 : 1) *
         trace_denominator(*model, n, way == Way::pairs ? 2 : 2 * index, way == Way::field_points);
}

std::vector<Channel> Unknowns::channels() const {
  std::vector<Channel> all;
  for (int k = 0; way != Way::pairs && k <= field_order; k += 2) all.push_back(Channel::of_field(k));
  for (std::size_t i = 0; way == Way::pairs && i < kinds.size(); ++i) {
    for (const PairPlace& pair : pairs) all.push_back(Channel::of_pair(kinds[i], pair.representative));
  }
  return all;
}

Cumulants Unknowns::cumulants_of(const SeriesList& found) const {
  const Rational per_site(1, model->sites());
  if (way == Way::field_points) {
    limit::ClosedForm form{limit::field_denominator(*model), std::vector<std::vector<Polynomial>>(order + 1)};
    for (const auto& of_power : found) {
      for (int n = 1; n <= order; ++n) form.numerators[n].push_back(of_power[n] * per_site);
    }
    return channels_of(form, *model, field_order);
  }
  Cumulants cumulants;
  const std::vector<Channel> all = channels();
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (way == Way::pairs && std::ranges::all_of(found[i], &Polynomial::is_zero)) continue;
    for (const Polynomial& value : found[i]) cumulants[all[i]].push_back(way == Way::pairs ? value : value * per_site);
  }
  return cumulants;
}

}  // namespace htseries::engine::compressed
