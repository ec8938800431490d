#include "engine/hypergraphs/links.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace htseries::engine::hypergraphs {
namespace {

constexpr Place cells_per_axis = 1 << 16;

auto content_of(const LinkKind& kind) { return std::tie(kind.twice_spins, kind.operators); }

/// Port i of the result is port order[i].
LinkKind with_ports(const LinkKind& kind, const Ports& order) {
  LinkKind result{kind.twice_spins, {}};
  for (int i = 0; i < kind.arity(); ++i) result.twice_spins[i] = kind.twice_spins[order[i]];
  for (const auto& [coupling, op] : kind.operators) {
    for (const auto& [tensors, coefficient] : op) {
      auto moved = tensors;
      for (int i = 0; i < kind.arity(); ++i) moved[i] = tensors[order[i]];
      result.operators[coupling][moved] = coefficient;
    }
  }
  return result;
}

std::vector<Ports> all_orders(int arity) {
  std::vector<Ports> orders;
  Ports order{0, 1, 2, 3};
  do {
    orders.push_back(order);
  } while (std::next_permutation(order.begin(), order.begin() + arity));
  return orders;
}

/// The terms by their sites, without what cancels.
std::map<std::vector<model::Site>, LinkKind> merged_terms(const SpinModel& model) {
  std::map<std::vector<model::Site>, LinkKind> merged;
  for (const model::Interaction& given : model.interactions) {
    if (given.factor.is_zero()) continue;
    const model::Interaction term = normal_form(given);
    require(!term.sites.empty() && term.sites.size() <= max_arity, "a term has one to four sites");
    LinkKind& link = merged[term.sites];
    link.twice_spins.clear();
    for (const model::Site& site : term.sites) link.twice_spins.push_back(model.twice_spins[site.index]);
    model::LocalOperator& op = link.operators[term.coupling];
    for (const auto& [tensors, coefficient] : term.op) {
      for (int i = 0; i < link.arity(); ++i)
        require(tensors[i].rank >= 1 && tensors[i].rank <= link.twice_spins[i], "a term is pure");
      model::ComplexRational& sum = op[tensors];
      sum.real += coefficient.real * term.factor;
      sum.imaginary += coefficient.imaginary * term.factor;
      if (sum.real.is_zero() && sum.imaginary.is_zero()) op.erase(tensors);
    }
    if (op.empty()) link.operators.erase(term.coupling);
    if (link.operators.empty()) merged.erase(term.sites);
  }
  return merged;
}

std::vector<Links::Start> starts_of(const SpinModel& model) {
  const std::vector<model::Symmetry> group = symmetries_of(model);
  std::vector<Links::Start> starts;
  for (int site = 0; site < model.sites(); ++site) {
    if (std::ranges::any_of(group, [&](const auto& move) { return move.image[site].index < site; })) continue;
    std::vector<model::Symmetry> stabiliser;
    for (model::Symmetry move : group) {
      if (move.image[site].index != site) continue;
      const model::Offset shift = move.image[site].cell;
      for (model::Site& image : move.image) image.cell = model::operator-(image.cell, shift);
      stabiliser.push_back(std::move(move));
    }
    const auto class_size = static_cast<int>(group.size() / stabiliser.size());
    starts.push_back({site, std::move(stabiliser), class_size});
  }
  return starts;
}

}  // namespace

Place place_of(const model::Site& site) {
  return site.index + 256 * (site.cell[0] + cells_per_axis * (site.cell[1] + cells_per_axis * site.cell[2]));
}

model::Site site_at(Place place) {
  model::Site site{index_of(place), {}};
  place = (place - site.index) / 256;
  for (int& cell : site.cell) {
    cell = static_cast<int>(((place + cells_per_axis / 2) & (cells_per_axis - 1)) - cells_per_axis / 2);
    place = (place - cell) / cells_per_axis;
  }
  return site;
}

Links::Links(const SpinModel& model)
    : couplings_(model.variables()),
      is_molecule_(model.dimension == 0),
      views_(model.sites()),
      starts_(starts_of(model)) {
  require(model.sites() <= 256, "a site's index fits a byte");
  std::vector<int> own_kinds(model.sites(), -1);
  for (const auto& [sites, link] : merged_terms(model)) {
    LinkKind least = link;
    std::vector<Place> places(sites.size());
    for (const Ports& order : all_orders(link.arity())) {
      LinkKind turned = with_ports(link, order);
      if (content_of(least) < content_of(turned)) continue;
      least = std::move(turned);
      for (int i = 0; i < link.arity(); ++i) places[i] = place_of(sites[order[i]]);
    }
    const int kind = add_kind(least);
    if (link.arity() == 1) {
      own_kinds[sites[0].index] = kind;
    } else {
      add_views(kind, places);
    }
  }
  for (int site = 0; site < model.sites(); ++site) {
    const std::pair entry(model.twice_spins[site], own_kinds[site]);
    colours_.push_back(static_cast<int>(std::find(palette_.begin(), palette_.end(), entry) - palette_.begin()));
    if (colours_.back() == colours()) palette_.push_back(entry);
  }
}

int Links::add_kind(const LinkKind& kind) {
  for (int i = 0; i < std::ssize(kinds_); ++i) {
    if (content_of(kinds_[i]) == content_of(kind)) return i;
  }
  require(kinds_.size() < 1 << 16, "a link's kind fits two bytes");
  LinkKind& added = kinds_.emplace_back(kind);
  for (const Ports& order : all_orders(kind.arity())) {
    if (const LinkKind turned = with_ports(kind, order); content_of(turned) == content_of(kind))
      added.symmetries.push_back(order);
  }
  added.is_odd = kind.arity() == 2;
  for (const auto& [coupling, op] : kind.operators) {
    for (const auto& [tensors, coefficient] : op) added.is_odd = added.is_odd && tensors[0].rank % 2 == 1;
  }
  arity_ = std::max(arity_, kind.arity());
  are_odd_ = are_odd_ && (added.is_odd || kind.arity() == 1);
  return static_cast<int>(kinds_.size()) - 1;
}

void Links::add_views(int kind, const std::vector<Place>& places) {
  const auto& symmetries = kinds_[kind].symmetries;
  const int arity = kinds_[kind].arity();
  for (int port = 0; port < arity; ++port) {
    if (std::ranges::any_of(symmetries, [&](const Ports& order) { return order[port] < port; })) continue;
    for (const Ports& order : symmetries) {
      View view{kind, port, arity, {}, port == 0 && order == symmetries[0]};
      for (int i = 0; i < arity; ++i) view.steps[i] = places[order[i]] - places[order[port]];
      views_[index_of(places[order[port]])].push_back(view);
    }
  }
}

int Links::most_sites(int links) const {
  const int covered = 1 + links * (arity_ - 1);
  return is_molecule_ ? std::min(covered, sites()) : covered;
}

}  // namespace htseries::engine::hypergraphs
