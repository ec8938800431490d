#include "analysis/known_lattices.hpp"

#include <algorithm>
#include <set>

#include "model/connectivity.hpp"
#include "model/exchange.hpp"

namespace htseries::analysis {
namespace {

using model::Site;

/// The sites at each distance from 1 to 5 bonds, and the bonds among those at distance 1.
using Shells = std::array<int, 6>;

struct PlaneLattice {
  const char* name;
  Shells shells;
  Value energy;
  /// 0 if it is not known.
  double exponent;
};

const std::array<PlaneLattice, 4> plane_lattices{{
    // Sandvik and Evertz, Phys. Rev. B 82, 024407 (2010).
    {"the square lattice", {4, 8, 12, 16, 20, 0}, {-0.669442, 1e-6}, 2},
    // Loew, Condens. Matter Phys. 12, 497 (2009).
    {"the honeycomb lattice", {3, 6, 9, 12, 15, 0}, {-0.54455, 2e-4}, 2},
    // Huang, Qian and Qin, J. Phys.: Condens. Matter 36, 185602 (2024).
    {"the triangular lattice", {6, 12, 18, 24, 30, 6}, {-0.5503, 8e-4}, 2},
    // Depenbrock, McCulloch and Schollwoeck, Phys. Rev. Lett. 109, 067201 (2012).
    {"the kagome lattice", {4, 8, 14, 18, 22, 2}, {-0.4386, 5e-4}, 0},
}};

double strength_of(const model::Bond& bond, const std::vector<double>& couplings) {
  return couplings[bond.coupling] * bond.factor.to_double();
}

Shells shells_around(int centre, const std::vector<model::Bond>& bonds) {
  using model::operator+, model::operator-;
  const auto neighbours = [&](const Site& site) {
    std::vector<Site> found;
    for (const auto& bond : bonds) {
      if (bond.from == site.index) found.push_back({bond.to, site.cell + bond.offset});
      if (bond.to == site.index) found.push_back({bond.from, site.cell - bond.offset});
    }
    return found;
  };
  Shells shells{};
  std::set<Site> seen{{centre}};
  std::set<Site> shell = seen;
  for (int distance = 0; distance < 5; ++distance) {
    const auto inner = std::exchange(shell, {});
    for (const Site& site : inner) {
      for (const Site& next : neighbours(site)) {
        if (seen.insert(next).second) shell.insert(next);
        if (distance == 1 && site < next && inner.contains(next)) ++shells.back();
      }
    }
    shells[distance] = static_cast<int>(shell.size());
  }
  return shells;
}

SpinModel without_zeros(SpinModel model, const std::vector<double>& couplings) {
  std::erase_if(model.interactions,
                [&](const auto& term) { return couplings[term.coupling] == 0 || term.factor.is_zero(); });
  return model;
}

}  // namespace

bool is_ferromagnet(const SpinModel& model, const std::vector<double>& couplings) {
  const SpinModel bonded = without_zeros(model, couplings);
  if (!is_heisenberg(bonded)) return false;
  const auto bonds = bonds_of(bonded);
  return std::ranges::none_of(bonds, [&](const auto& bond) { return strength_of(bond, couplings) > 0; }) &&
         std::ranges::any_of(bonds, [&](const auto& bond) { return strength_of(bond, couplings) < 0; });
}

GroundState known_lattice_ground_state(const SpinModel& model, const std::vector<double>& couplings) {
  const SpinModel bonded = without_zeros(model, couplings);
  if (!is_heisenberg(bonded)) return {};
  const auto bonds = bonds_of(bonded);
  const int dimension = true_dimension(bonded);
  GroundState ground;
  if (dimension > 0 && is_ferromagnet(bonded, couplings)) {
    double energy = 0;
    for (const auto& bond : bonds)
      energy += strength_of(bond, couplings) * model.twice_spins[bond.from] * model.twice_spins[bond.to] / 4;
    // In three dimensions a transition lies between the series and the ground state.
    if (dimension < 3) ground.energy = {energy / model.sites(), 0};
    ground.exponent = dimension / 2.0;
    ground.exponent_from = "as for a ferromagnet's magnons";
    return ground;
  }
  if (dimension != 2 || std::ranges::max(model.twice_spins) > 1) return ground;
  const double strength = strength_of(bonds[0], couplings);
  if (std::ranges::any_of(bonds, [&](const auto& bond) { return strength_of(bond, couplings) != strength; }))
    return ground;
  const auto* found = std::ranges::find(plane_lattices, shells_around(0, bonds), &PlaneLattice::shells);
  for (int site = 0; site < model.sites(); ++site) {
    if (found == plane_lattices.end() || shells_around(site, bonds) != found->shells) return ground;
  }
  // Two thirds of the stiffness over the squared velocity: Jiang and Wiese, Phys. Rev. B 83, 155120 (2011).
  if (found == plane_lattices.begin() && model.g.empty()) ground.susceptibility = {0.04382 / strength, 1e-4 / strength};
  ground.energy = {found->energy.value * strength, found->energy.error * strength};
  if (found->exponent > 0) {
    ground.exponent = found->exponent;
    ground.exponent_from = std::string("as for the magnons of ") + found->name;
  }
  return ground;
}

}  // namespace htseries::analysis
