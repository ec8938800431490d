#include "engine/graphs/shape_census.hpp"

#include <cmath>
#include <map>

#include <numeric>
#include "engine/graphs/core.hpp"

namespace htseries::engine::graphs {
namespace {

/// The ways to put so many things into so many boxes.
double distributions(int things, int boxes) {
  return boxes == 0 ? 1 : std::exp(std::lgamma(things + boxes) - std::lgamma(things + 1) - std::lgamma(boxes));
}

/// To prove that a large shape has no place can take minutes. One that has none within so many polls, of 65,536 steps
/// each, counts as if it had none at all.
bool fits_readily(Embedder& embedder, const Graph& shape, const Poll& poll) {
  struct GivenUp : std::exception {};
  int polls_left = 4;
  try {
    return embedder.fits(shape, [&] {
      poll();
      if (--polls_left == 0) throw GivenUp();
    });
  } catch (const GivenUp&) {
    return false;
  }
}

}  // namespace

ShapeCensus::ShapeCensus(const Patch& patch, const Scheme& scheme, std::size_t kept_of_a_size, const Poll& poll)
    : patch_(patch),
      scheme_(scheme.at(scheme.orders.beta, 1)),
      kept_of_a_size_(kept_of_a_size),
      poll_(poll),
      tree_(patch, scheme_),
      embedder_(patch) {
  generations_.push_back({{graph_of(ShapeTree::root()), ShapeTree::root(), 1, 1, {}}});
}

// A moment's cost almost doubles with each bond. The terms
// that differ only in the lengths of their chains share it, as far as they fit the lattice.
double ShapeCensus::weighing_seconds(const Graph& term) const {
  bool halves = true;
  for (int colour = 0; colour < patch_.colours(); ++colour) halves = halves && patch_.twice_spin_of(colour) == 1;
  if (scheme_.field() > 0) {  // only a blob with leaves has a weight of its own
    const Blobs blobs(term);
    if (std::popcount(blobs.with_two_bridges) > 1 || std::ssize(blobs.members) > std::popcount(blobs.bare()) + 1)
      return 0;
    // A low power of the field allows few leaves, which rules out most ways to split it.
    const double leaves = std::min(scheme_.field(), term.order());
    const double growth = 1.7 + 0.4 * leaves / term.order();
    return halves ? 7e-8 * std::pow(growth, term.order()) : 1e-7 * scheme_.field() * std::pow(2.1, term.order());
  }
  const Core core(term, below(term.vertices()));
  const int chains = static_cast<int>(core.insides.size());
  const int shortened = term.vertices() - core.graph.vertices() - chains;
  const int bonds = term.order() - shortened;
  const double sharing = std::max(1.0, 0.3 * distributions(shortened, chains));
  const double seconds = scheme_.with_inverse()
                             ? (halves ? 0.8e-6 * std::pow(1.6, bonds) : 2e-6 * std::pow(1.85, bonds))
                             : (halves ? 0.6e-7 * std::pow(1.45, bonds) : 1e-7 * std::pow(1.7, bonds));
  return seconds / sharing * (scheme_.with_equal_times() ? 4 : 1) * (patch_.has_one_spin() ? 1 : 2);
}

void ShapeCensus::keep(const GraphKey& key, double weight) {
  const Graph shape = graph_of(key);
  Sample sample{least_term(shape, scheme_), key, weight, static_cast<double>(Name::canonical(shape).automorphisms()),
                embedder_.probe(shape, random_)};
  constexpr int draws = 3;
  sample.weighing_seconds.resize(scheme_.orders.beta + 1 - sample.least_term.order());
  for (int draw = 0; draw < draws; ++draw) {
    Graph term = sample.least_term;
    // Polya's urn makes all distributions of the further bonds equally likely.
    std::vector<int> urn(term.edge_count());
    std::iota(urn.begin(), urn.end(), 0);
    for (double& seconds : sample.weighing_seconds) {
      if (Blobs(term).ends() <= scheme_.field()) seconds += weighing_seconds(term) / draws;
      urn.push_back(urn[random_() % urn.size()]);
      ++term.edges[urn.back()].bonds;
    }
  }
  generations_.back().push_back(std::move(sample));
}

// Children are drawn in proportion to their parents' weights, and only those drawn are tried on the lattice.
void ShapeCensus::add_generation() {
  std::map<int, std::vector<std::pair<GraphKey, double>>> by_size;
  for (const Sample& parent : generations_.back()) {
    poll_();
    tree_.for_each_child(parent.key, ShapeTree::Brood::all,
                         [&](const Name& child) { by_size[child.key()[0]].emplace_back(child.key(), parent.weight); });
  }
  generations_.emplace_back();
  for (auto& [size, children] : by_size) {
    for (std::size_t i = children.size(); i > 1; --i) std::swap(children[i - 1], children[random_() % i]);
    std::erase_if(children, [&](const auto& child) { return !fits_readily(embedder_, graph_of(child.first), poll_); });
    double total = 0;
    for (const auto& child : children) total += child.second;
    const double spacing = total / static_cast<double>(kept_of_a_size_);
    double reached = spacing / 2;
    for (const auto& [key, weight] : children) {
      const double hits = std::floor((reached + weight) / spacing) - std::floor(reached / spacing);
      reached += weight;
      if (children.size() <= kept_of_a_size_ || hits > 0)
        keep(key, children.size() <= kept_of_a_size_ ? weight : hits * spacing);
    }
  }
}

double ShapeCensus::patterns(const Sample& sample) const {
  const Graph& term = sample.least_term;
  const double possible =
      term.order() == scheme_.orders.beta && patch_.has_one_spin()
          ? distributions(term.order(), patch_.kinds())
          : std::pow(patch_.kinds(), 0.8 * term.edge_count()) * std::pow(patch_.colours(), 0.8 * term.vertices());
  return std::max(1.0, std::min(possible, sample.search.embeddings));
}

// Each step of the search credits a few pairs. Each pattern adds the matrices of all terms, and then meets its counts.
double ShapeCensus::pair_seconds(const Sample& sample, double alike) const {
  const Graph& term = sample.least_term;
  const int spare = scheme_.orders.beta - term.order();
  const double terms = distributions(spare, term.edge_count() + 1);
  const double products = std::min(terms, distributions(spare, patch_.kinds() + 1));
  const double search = (sample.search.steps + sample.search.embeddings) * (alike > 1 ? 2e-8 : 4e-9);
  const double weights = scheme_.with_equal_times() ? 4e-6 * terms : 0;
  return term.vertices() * (search + weights + alike * (2e-8 * terms + 3e-7 * products));
}

ShapeCensus::Totals ShapeCensus::beyond(int split) {
  const int order = scheme_.orders.beta;
  const int last = scheme_.field() > 0 ? order : (scheme_.with_equal_times() ? 2 : 1) * (order - split);
  while (std::ssize(generations_) <= last && !generations_.back().empty()) add_generation();
  const bool plain = patch_.kinds() == 1 && patch_.colours() == 1;
  Totals totals;
  for (const auto& generation : generations_) {
    for (const Sample& sample : generation) {
      const Graph& term = sample.least_term;
      const int spare = order - term.order();
      if (term.vertices() + spare <= split || term.edges.empty()) continue;
      totals.shapes += sample.weight;
      if (spare > 0 && term.vertices() + spare > split + 1) totals.fertile_shapes += sample.weight;
      totals.seconds += sample.weight * 4e-5;
      if (term.vertices() <= split) continue;
      const double alike = patterns(sample);
      totals.seconds += sample.weight * (sample.search.steps * (8 + patch_.most_links()) * 1e-9 +
                                         (plain ? 0 : 2e-8 * sample.search.embeddings + 1e-7 * alike));
      if (scheme_.with_pairs()) totals.seconds += sample.weight * pair_seconds(sample, alike);
      for (int more = 0; more <= spare; ++more) {
        const double labelled = sample.weight * distributions(more, term.edge_count());
        const double distinct = std::max(sample.weight, labelled / sample.automorphisms);
        const int entries = scheme_.with_inverse() && more < spare && patch_.colours() > 1 ? 3 * term.vertices()
                                                                                           : 2 + scheme_.field() / 2;
        totals.terms += distinct;
        if (more == spare && term.vertices() == split + 1) totals.terms_of_most_loops += labelled;
        totals.seconds += labelled * ((scheme_.field() > 0 ? 5e-6 : 2e-6) + 1.5e-8 * entries * alike);
        totals.weighing_seconds += distinct * sample.weighing_seconds[more];
      }
    }
  }
  return totals;
}

}  // namespace htseries::engine::graphs
