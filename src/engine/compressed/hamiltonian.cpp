#include "engine/compressed/hamiltonian.hpp"

#include <algorithm>

namespace htseries::engine::compressed {
namespace {

/// A letter at some place, and the charge of the product up to it.
struct Leg {
  int position;
  int letter;
  int charge;

  auto operator<=>(const Leg& other) const = default;
};

/// Letters coupled from the left, one after the other. The first is in cell 0.
using Path = std::vector<Leg>;

/// A state of H. Up to a path's middle letter it is the letters to the left of the cut, by their distance from it. That
/// letter brings the weight, and from there on a state is the sum of all that waits for the same letters to the right.
struct Waiting {
  bool is_weighted;
  int charge;
  Path legs;

  auto operator<=>(const Waiting& other) const = default;
};

Residue root_of_minus_one(const algebra::Modulus& modulus) {
  require(modulus.prime() % 4 == 1, "an imaginary term has a prime that is 1 modulo 4");
  for (Residue base = 2;; ++base) {
    const Residue root = modulus.power(base, modulus.prime() / 4);
    if (modulus.multiply(root, root) != 1) return root;
  }
}

/// Adds the part of charge 0 of a product of tensors, by rising position.
void add_paths(std::map<Path, Residue>& paths, const std::map<int, Tensor>& product, Residue coefficient,
               Recoupling& constants) {
  const algebra::Modulus& modulus = constants.modulus();
  std::vector<std::pair<Path, Residue>> begun{{{}, coefficient}};
  int weight = 0;
  for (const auto& [position, tensor] : product) {
    require(tensor.rank > 0, "a term is traceless on each site");
    for (const auto& [path, factor] : std::exchange(begun, {})) {
      for (const auto& part : constants.coupled(path.empty() ? 0 : path.back().charge, weight, tensor)) {
        begun.emplace_back(path, modulus.multiply(factor, part.factor))
            .first.push_back({position, part.letter, part.charge});
      }
    }
    weight += tensor.weight;
  }
  for (const auto& [path, factor] : begun) {
    if (path.back().charge == 0) paths[path] = modulus.add(paths[path], factor);
  }
}

std::map<Path, Residue> paths_of(const SpinModel& model, const std::vector<Residue>& couplings, Recoupling& constants) {
  const algebra::Modulus& modulus = constants.modulus();
  const Residue imaginary_unit = has_imaginary_terms(model) ? root_of_minus_one(modulus) : 0;
  std::map<Path, Residue> paths;
  for (const model::Interaction& term : model.interactions) {
    const Residue strength = modulus.multiply(couplings[term.coupling], modulus.of(term.factor));
    int first_cell = term.sites[0].cell[0];
    for (const model::Site& site : term.sites) first_cell = std::min(first_cell, site.cell[0]);
    for (const auto& [tensors, coefficient] : term.op) {
      std::map<int, Tensor> product;
      for (std::size_t i = 0; i < tensors.size(); ++i)
        product[position_of(term.sites[i], model.sites()) - first_cell * model.sites()] = tensors[i];
      const Residue number = modulus.add(modulus.of(coefficient.real),
                                         modulus.multiply(imaginary_unit, modulus.of(coefficient.imaginary)));
      add_paths(paths, product, modulus.multiply(strength, number), constants);
    }
  }
  std::erase_if(paths, [](const auto& entry) { return entry.second == 0; });
  return paths;
}

/// At the cut before `position`, to the left of which the path has so many letters.
Waiting waiting_at(const Path& path, std::size_t passed, int position) {
  Waiting state{passed > path.size() / 2, passed == 0 ? 0 : path[passed - 1].charge, {}};
  for (std::size_t i = state.is_weighted ? passed : 0; i < (state.is_weighted ? path.size() : passed); ++i)
    state.legs.push_back({std::abs(position - path[i].position), path[i].letter, path[i].charge});
  return state;
}

}  // namespace

Hamiltonian::Hamiltonian(const SpinModel& model, const std::vector<Residue>& couplings, const SiteOperator& of_source,
                         Recoupling& constants)
    : states(model.sites(), {{0, 0, {{identity, 0, 1}}}, {0, 0, {{terms, 0, 1}}}}), has_source(!of_source.empty()) {
  const int sites = model.sites();
  const auto paths = paths_of(model, couplings, constants);
  vanishes = paths.empty();

  // For each cut and state, the weights of its tails and letters.
  std::vector<std::map<Waiting, std::map<std::pair<Waiting, int>, Residue>>> steps(sites);
  for (const auto& [path, weight] : paths) {
    std::size_t passed = 0;
    for (int position = path[0].position; passed < path.size(); ++position) {
      Waiting tail = waiting_at(path, passed, position);
      const int letter = path[passed].position == position ? path[passed++].letter : 0;
      const Waiting head = waiting_at(path, passed, position + 1);
      const bool turns = head.is_weighted && !tail.is_weighted;
      steps[(position + 1) % sites][head][{std::move(tail), letter}] = turns ? weight : 1;
    }
  }

  State marked{0, 1, {{source, 0, 1}}};
  for (const auto& [tensor, coefficient] : of_source) {
    const auto [letter, charge, factor] = constants.coupled(0, 0, tensor).at(0);
    marked.charge = charge;
    marked.steps.push_back(
        {identity, letter, constants.modulus().multiply(factor, constants.modulus().of(coefficient))});
  }
  std::vector<std::map<Waiting, int>> numbers(sites, {{{false, 0, {}}, identity}, {{true, 0, {}}, terms}});
  for (int cut = 0; cut < sites; ++cut) {
    if (has_source) states[cut].push_back(marked);
    for (const auto& [head, tails] : steps[cut]) {
      if (numbers[cut].emplace(head, states[cut].size()).second) states[cut].push_back({head.charge, 0, {}});
    }
    for (const State& state : states[cut]) largest_charge = std::max(largest_charge, std::abs(state.charge));
  }
  for (int cut = 0; cut < sites; ++cut) {
    for (const auto& [head, tails] : steps[cut]) {
      for (const auto& [tail, weight] : tails) {
        states[cut][numbers[cut].at(head)].steps.push_back(
            {numbers[(cut + sites - 1) % sites].at(tail.first), tail.second, weight});
      }
    }
  }
}

bool has_imaginary_terms(const SpinModel& model) {
  return std::ranges::any_of(model.interactions, [](const model::Interaction& term) {
    return std::ranges::any_of(term.op, [](const auto& product) { return !product.second.imaginary.is_zero(); });
  });
}

int range_of(const SpinModel& model) {
  int range = 0;
  for (const model::Interaction& term : model.interactions) {
    for (const model::Site& a : term.sites) {
      for (const model::Site& b : term.sites)
        range = std::max(range, position_of(a, model.sites()) - position_of(b, model.sites()));
    }
  }
  return range;
}

}  // namespace htseries::engine::compressed
