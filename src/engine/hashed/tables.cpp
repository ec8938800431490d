#include "engine/hashed/tables.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "algebra/power_series.hpp"
#include "engine/hashed/orbits.hpp"
#include "model/exchange.hpp"

namespace htseries::engine::hashed {
namespace {

int highest_spin(const SpinModel& model) {
  return *std::max_element(model.twice_spins.begin(), model.twice_spins.end());
}

/// Each H raises a site's rank by that of its tensors at most.
int highest_rank(const SpinModel& model, const Orders& orders) {
  int step = 1;
  for (const model::Interaction& term : model.interactions) {
    for (const auto& product : term.op) step = std::max(step, std::ranges::max(product.first).rank);
  }
  return step * std::max((orders.beta + 1) / 2, 1);
}

int count_letters(const SpinModel& model, const Orders& orders) {
  const int ranks = std::min(highest_spin(model), highest_rank(model, orders)) + 1;
  return ranks * ranks;
}

}  // namespace

double ClusterTables::key_bits(const SpinModel& model, const Orders& orders, double sites) {
  return sites * Orbits::bits_for(count_letters(model, orders));
}

ClusterTables::ClusterTables(model::Cluster whole, const Orders& wanted)
    : Cluster(std::move(whole)), orders(wanted), letters(count_letters(molecule, orders)) {
  const bool pauli = highest_spin(molecule) == 1;
  const bool heisenberg = is_heisenberg(molecule);
  const Basis basis = pauli ? Basis::pauli : heisenberg ? Basis::spherical : Basis::hermitian;
  std::map<int, int> known;
  for (const int twice_spin : molecule.twice_spins) {
    const auto [entry, is_new] = known.emplace(twice_spin, static_cast<int>(known.size()));
    if (is_new) alphabets.emplace_back(twice_spin, basis, highest_rank(molecule, orders), orders.field);
    species.push_back(entry->second);
  }
  symmetries = spin_symmetries(basis, heisenberg || spin_symmetry(molecule) == model::SpinSymmetry::su2, letters);
  tabulate_terms();
  tabulate_field(pauli);
}

void ClusterTables::tabulate_terms() {
  std::map<TermKind, int> known;
  for (const model::Interaction& term : molecule.interactions) {
    std::vector<int> sites;
    std::vector<const Alphabet*> own_alphabets;
    for (const model::Site& site : term.sites) {
      sites.push_back(site.index);
      own_alphabets.push_back(&alphabet(site.index));
    }
    const auto [entry, is_new] = known.try_emplace(kind_of(term, molecule), static_cast<int>(known.size()));
    terms.push_back(place(entry->second, sites, molecule.sites()));
    if (is_new) scale = lcm(scale, tables.emplace_back(tabulate(entry->first, own_alphabets)).denominator);
  }
}

void ClusterTables::tabulate_field(bool pauli) {
  lowerings.resize(alphabets.size() * letters);
  if (pauli) {
    field_variable = alphabets[0].share(3, 0);  // tanh(h / 2)
    lowerings[3] = {{0, 1, 1}};
    return;
  }
  const auto for_each_share = [&](const auto& visit) {
    for (int kind = 0; kind < std::ssize(alphabets); ++kind) {
      for (int a = 0; a < alphabets[kind].size(); ++a) {
        for (int b = 0; b < a; ++b) {
          const FieldSeries& share = alphabets[kind].share(static_cast<Letter>(a), static_cast<Letter>(b));
          for (int r = 1; r <= orders.field; ++r) {
            if (!share[r].is_zero()) visit(kind * letters + a, static_cast<Letter>(b), r, share[r]);
          }
        }
      }
    }
  };
  Integer unit = 1;
  for_each_share([&](int, Letter, int r, const Rational& factor) { unit *= (factor * power(unit, r)).denominator(); });
  for_each_share([&](int from, Letter to, int r, const Rational& factor) {
    lowerings[from].push_back({to, r, (factor * power(unit, r)).whole()});
  });
  field_variable.resize(orders.field + 1);
  if (orders.field > 0) field_variable[1] = Rational(1, unit);
}

// Amplitudes are those of whole orbits, so the sum of their sizes grows by at most the largest sum of factors that one
// string can meet. A string has at most as many letters for each H as a term has sites, and each may be lowered.
bool ClusterTables::fits_machine_words() const {
  Integer growth;
  for (const PlacedTerm& term : terms)
    growth += tables[term.kind].growth * quotient(scale, tables[term.kind].denominator);

  auto one_letter = algebra::series_one<Rational>(orders.field + 1);
  for (const auto& options : lowerings) {
    FieldSeries sums(orders.field + 1);
    for (const Lowering& lowering : options) {
      if (lowering.power <= orders.field) sums[lowering.power] += abs(lowering.factor);
    }
    for (int r = 1; r <= orders.field; ++r) one_letter[r] = std::max(one_letter[r], sums[r]);
  }
  auto all_letters = one_letter;
  for (int i = 1; i < std::min(widest_term(molecule) * levels(), molecule.sites()); ++i)
    all_letters = algebra::series_product(all_letters, one_letter);
  const Integer lowered = std::accumulate(all_letters.begin(), all_letters.end(), Rational()).whole();

  const Integer amplitude =
      power(std::max(growth, Integer(1)), std::max(levels(), 1)) * lowered * std::ssize(symmetries.frames);
  const Integer sum = amplitude * amplitude * std::ssize(permutations) * std::ssize(symmetries.in_field);
  return amplitude.bits() <= 63 && sum.bits() <= 127 &&
         algebra::power(Integer(orders.beta + 1), variables() - 1).bits() <= 56;
}

}  // namespace htseries::engine::hashed
