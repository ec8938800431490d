#include "model/cluster.hpp"

#include <algorithm>
#include <set>

namespace htseries::model {

std::vector<Offset> cells_of_box(int dimension, int length) {
  std::vector<Offset> cells(1);
  for (int axis = 0; axis < dimension; ++axis) {
    const std::size_t count = cells.size();
    for (std::size_t i = count; i < count * length; ++i) {
      cells.push_back(cells[i - count]);
      ++cells.back()[axis];
    }
  }
  return cells;
}

Cluster torus(const Model& model, int length) {
  const auto cells = cells_of_box(model.dimension, length);
  const auto number = [&](int index, const Offset& cell) {
    int code = 0;
    for (int axis = model.dimension; axis-- > 0;) code = code * length + (cell[axis] % length + length) % length;
    return code * model.sites() + index;
  };

  Cluster cluster;
  cluster.molecule.couplings = model.couplings;
  for (const Offset& cell : cells) {
    auto& spins = cluster.molecule.twice_spins;
    spins.insert(spins.end(), model.twice_spins.begin(), model.twice_spins.end());
    for (const Bond& bond : model.bonds) {
      if (bond.factor.is_zero()) continue;
      const int from = number(bond.from, cell);
      const int to = number(bond.to, cell + bond.offset);
      require(from != to, "a torus is longer than its bonds");
      cluster.molecule.bonds.push_back({from, to, {}, bond.coupling, bond.factor});
    }
  }
  std::set<std::vector<int>> permutations;
  for (const Symmetry& symmetry : find_symmetries(Lattice(model))) {
    for (const Offset& shift : cells) {
      std::vector<int> permutation;
      for (int site = 0; site < cluster.molecule.sites(); ++site) {
        const Site image = symmetry({site % model.sites(), cells[site / model.sites()]});
        permutation.push_back(number(image.index, image.cell + shift));
      }
      permutations.insert(std::move(permutation));
    }
  }
  cluster.permutations.assign(permutations.begin(), permutations.end());
  return cluster;
}

Model open_chain(const Model& chain, int cells) {
  Model molecule;
  molecule.couplings = chain.couplings;
  for (int cell = 0; cell < cells; ++cell) {
    molecule.twice_spins.insert(molecule.twice_spins.end(), chain.twice_spins.begin(), chain.twice_spins.end());
    for (const Bond& bond : chain.bonds) {
      const int other = cell + bond.offset[0];
      if (other < 0 || other >= cells) continue;
      molecule.bonds.push_back(
          {cell * chain.sites() + bond.from, other * chain.sites() + bond.to, {}, bond.coupling, bond.factor});
    }
  }
  return molecule;
}

Model doubled_cell(const Model& model) {
  Model doubled = model;
  doubled.twice_spins.insert(doubled.twice_spins.end(), model.twice_spins.begin(), model.twice_spins.end());
  doubled.bonds.clear();
  for (const int half : {0, 1}) {
    for (Bond bond : model.bonds) {
      const int target = half + bond.offset[0];
      bond.from += half * model.sites();
      bond.to += (target & 1) * model.sites();
      bond.offset[0] = target >> 1;
      doubled.bonds.push_back(bond);
    }
  }
  return doubled;
}

bool is_spin_half_chain(const Model& model, int range) {
  if (model.dimension != 1 || model.twice_spins != std::vector{1} || std::ssize(model.bonds) != range) return false;
  for (int distance = 1; distance <= range; ++distance) {
    const auto has_length = [&](const Bond& bond) { return std::abs(bond.offset[0]) == distance; };
    if (std::none_of(model.bonds.begin(), model.bonds.end(), has_length)) return false;
  }
  return true;
}

}  // namespace htseries::model
