#include "engine/graphs/field_weights.hpp"

#include "engine/graphs/numbering.hpp"
#include "engine/graphs/splits.hpp"

namespace htseries::engine::graphs {

void FieldWeights::weigh(const Graph& term, Weight& weight, const Poll& poll) {
  // The largest graphs are the least likely to be needed again.
  const double most = bytes_ / (280 + 32 * field_order_);
  if (static_cast<double>(known_.size()) > most) {
    for (int order = max_order; static_cast<double>(known_.size()) > most / 2; --order)
      std::erase_if(known_, [&](const auto& entry) { return entry.second.order >= order; });
  }
  weight.linked = linked(term, Blobs(term), below(term.vertices()), poll);
}

FieldWeights::Known& FieldWeights::entry(const Graph& graph) {
  const Name name(graph);
  const auto found = known_.find(name.key());
  return found != known_.end() ? found->second : known_.emplace(name.key(), Known{graph.order()}).first->second;
}

const EvenSeries& FieldWeights::moment(const Graph& graph, const Poll& poll) {
  Known& known = entry(graph);
  if (known.moment.empty()) known.moment = trimmed(moments_(graph, poll));
  return known.moment;
}

// A blob with k leaves loses k orders of the field in the division, but what lies beyond its bridges starts with t^k.
EvenSeries FieldWeights::linked(const Graph& graph, const Blobs& blobs, Mask members, const Poll& poll) {
  Few<Few<std::uint8_t>> gates(blobs.members.size());
  for (const int e : Members{blobs.bridges}) {
    for (const std::uint8_t end : {graph.edges[e].a, graph.edges[e].b}) gates[blobs.of[end]].push_back(end);
  }
  EvenSeries series{primes_.one()};
  int power = 0;
  for (std::size_t number = 0; number < gates.size(); ++number) {
    const Mask blob = blobs.members[number];
    const int leaves = static_cast<int>(gates[number].size());
    if ((blob & members) == 0) continue;
    if (leaves == 1 && std::has_single_bit(blob) && graph.colours[gates[number][0]] == 1) {
      ++power;
      continue;
    }
    const std::span<const Residues> weight = with_leaves(graph, blob, gates[number], poll);
    const auto first = std::find_if(weight.begin(), weight.end(), [](const Residues& one) { return !one.is_zero(); });
    power += 2 * static_cast<int>(first - weight.begin()) - leaves;
    if (first == weight.end() || power > field_order_) return {Residues()};
    series = product(primes_, series, std::span(first, weight.end()), field_order_ - power);
  }
  if (power > field_order_) return {Residues()};
  series.insert(series.begin(), power / 2, Residues());
  series.resize(std::min<std::size_t>(series.size(), field_order_ / 2 + 1));
  return series;
}

const EvenSeries& FieldWeights::with_leaves(const Graph& graph, Mask blob, const Few<std::uint8_t>& gates,
                                            const Poll& poll) {
  EvenSeries* weight = std::has_single_bit(blob) ? &stars_[graph.colours[gates[0]]][gates.size()] : nullptr;
  if (weight != nullptr && !weight->empty()) return *weight;
  Graph dressed = graph.part(blob);
  for (const int gate : gates) dressed.join(std::popcount(blob & below(gate)), dressed.add_vertex(1));
  if (weight == nullptr) weight = &entry(dressed).linked;
  if (weight->empty()) *weight = by_splitting(dressed.in_closing_order(), poll);
  return *weight;
}

// The derivative of Z by one bond's variable is Z times that of ln Z. So each way to split the bonds into a connected
// part with that bond and a rest gives a term.
EvenSeries FieldWeights::by_splitting(const Graph& graph, const Poll& poll) {
  EvenSeries sum = moment(graph, poll);
  Numbering numbers;
  std::vector<const EvenSeries*> moments;
  const auto moment_of = [&](const Graph& rest, Mask members) -> const EvenSeries& {
    Word bonds = 0;
    for (int e = 0; e < rest.edge_count(); ++e)
      bonds = bonds * (graph.edges[e].bonds + 1) + ((rest.edges[e].ends() & members) != 0 ? rest.edges[e].bonds : 0);
    const std::size_t number = numbers(bonds);
    if (number == moments.size()) moments.push_back(&moment(rest.part(members), poll));
    return *moments[number];
  };
  const auto take_away = [&](const Graph& part, Mask members, const Graph& rest, std::int64_t ways) {
    if (++splits_ % 4096 == 0) poll();
    const Blobs blobs(part);
    if (blobs.ends() + rest.vertices() > field_order_ && blobs.ends() + Blobs(rest).ends() > field_order_) return;
    EvenSeries series = linked(part, blobs, members, poll);
    const auto adjacency = rest.adjacency();
    for (Mask left = below(graph.vertices()); left != 0;) {
      const Mask factor = flood(left & -left, adjacency.data());
      left ^= factor;
      if (!std::has_single_bit(factor)) series = product(primes_, series, moment_of(rest, factor), field_order_);
    }
    add_multiple(primes_, sum, primes_.of(-ways * part.edges[0].bonds / graph.edges[0].bonds), series);
  };
  for_each_split(graph, {.part_may_have_leaves = true, .most_leaves = field_order_, .part_has_first_edge = true},
                 take_away);
  return trimmed(sum);
}

}  // namespace htseries::engine::graphs
