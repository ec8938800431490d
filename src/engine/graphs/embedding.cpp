#include "engine/graphs/embedding.hpp"

namespace htseries::engine::graphs {
namespace {

using algebra::UInt128;

constexpr std::size_t patterns_per_batch = 1 << 15;
constexpr int bits_per_power = 5;

}  // namespace

bool Embedder::admits(int turn, int site) const {
  bool open = taken_[site] == 0;
  for (const auto [other, links] : turns_[turn].ties) open &= (views_[other].walks(site) & links) != 0;
  return open;
}

bool Embedder::is_induced(int turn, int site) const {
  bool fits = patch_.colour(site) == graph_->colours[turns_[turn].vertex];
  for (const auto [other, edge] : turns_[turn].links) fits &= views_[other].kind(site) + 1 == graph_->edges[edge].bonds;
  if (!fits) return false;
  std::size_t links = 0;
  for (int other = 0; other < turn; ++other) links += views_[other].walks(site) >> 1 & 1;
  return links == turns_[turn].links.size();
}

// A connected set's own terms are an alternating sum over the connected sets that touch all of it. So a set with p
// neighbours gets the sum of (-1)^k binomial(p, k), over the numbers k of sites that may still be added.
std::int64_t Embedder::cluster_weight() {
  const int sites = static_cast<int>(turns_.size());
  if (most_sites_ <= sites) return 1;
  perimeter_.assign(1, sites_[sites - 1]);
  taken_[perimeter_[0]] = 1;
  for (int turn = 0; turn < sites; ++turn) {
    for (const auto& step : patch_.steps(sites_[turn])) {
      const int next = sites_[turn] + step.difference;
      if (std::exchange(taken_[next], 1) == 0) perimeter_.push_back(next);
    }
  }
  for (const int site : perimeter_) taken_[site] = 0;
  std::int64_t weight = 1;
  for (int k = 1; k <= most_sites_ - sites; ++k) weight = weight * (k + 1 - std::ssize(perimeter_)) / k;
  return weight;
}

UInt128 Embedder::code_of(int turn, int site) const {
  UInt128 code = 0;
  if (!codes_fit_) return code;
  for (const auto [other, edge] : turns_[turn].links) {
    const int kind = views_[other].kind(site);
    code += has(told_, edge) ? UInt128{static_cast<Word>(kind)} << shifts_[edge]
                             : UInt128{graph_->edges[edge].bonds} << bits_per_power * kind;
  }
  if (colour_bits_ > 0)
    code += UInt128{static_cast<Word>(patch_.colour(site))} << (colour_shift_ + colour_bits_ * turn);
  return code;
}

void Embedder::record(UInt128 code, std::uint64_t copies) {
  const std::size_t number =
      codes_fit_ ? codes_(static_cast<Word>(code), static_cast<Word>(code >> 64)) : patterns_.size();
  if (number == patterns_.size()) {
    Pattern& pattern = patterns_.emplace_back();
    for (int turn = 0; turn < std::ssize(turns_); ++turn) {
      pattern.colours[turns_[turn].vertex] = patch_.colour(sites_[turn]);
      for (const auto [other, edge] : turns_[turn].links) pattern.kinds[edge] = views_[other].kind(sites_[turn]);
    }
  }
  patterns_[number].count += copies;
  if (pairs_ != nullptr) pairs_->add(number, static_cast<std::int64_t>(copies));
  if (patterns_.size() == patterns_per_batch || (pairs_ != nullptr && pairs_->is_full())) pass_on();
}

void Embedder::pass_on() {
  if (patterns_.empty()) return;
  (*take_)(patterns_);
  patterns_.clear();
  codes_ = {};
}

template <Embedder::Mode Wanted>
void Embedder::put(int turn, int site, int group, std::uint64_t copies, UInt128 code) {
  constexpr bool with_patterns = Wanted == Mode::patterns || Wanted == Mode::pair_patterns;
  constexpr bool with_pairs = Wanted == Mode::pairs || Wanted == Mode::pair_patterns;
  if (Wanted == Mode::pairs && most_sites_ > 0 && !is_induced(turn, site)) return;
  if constexpr (with_patterns) code += code_of(turn, site);
  if constexpr (with_pairs) pairs_->enter(turn, site);
  sites_[turn] = site;
  if (turn + 1 == std::ssize(turns_)) {
    if constexpr (with_patterns) record(code, copies);
    if constexpr (Wanted == Mode::pairs) pairs_->add(static_cast<std::int64_t>(copies) * cluster_weight());
    count_ += copies;
  } else {
    if (++visits_ % (1 << 16) == 0) (*poll_)();
    views_[turn] = {patch_, site};
    taken_[site] = 1;
    put_next<Wanted>(turn + 1, group, copies, code);
    taken_[site] = 0;
  }
  if constexpr (with_pairs) pairs_->leave(turn);
}

template <Embedder::Mode Wanted>
[[gnu::always_inline]] inline void Embedder::put_next(int next, int group, std::uint64_t copies, UInt128 code) {
  const int parent = sites_[turns_[next].links[0].turn];
  const auto goes_on = [&] { return Wanted != Mode::first || count_ == 0; };
  if (group != Stabilisers::trivial) {
    ranks_[next] = 0;
    for (const auto& option : stabilisers_.options(group, parent)) {
      if (goes_on() && admits(next, option.site))
        put<Wanted>(next, option.site, option.group, copies * option.copies, code);
    }
    return;
  }
  const int twin = turns_[next].twin;
  const int rank = ranks_[next] = twin < 0 ? 1 : ranks_[twin] + 1;
  // The tests of many steps have no branch between them.
  const auto& steps = patch_.steps(parent);
  for (std::size_t first = 0; first < steps.size(); first += 32) {
    const int count = static_cast<int>(std::min<std::size_t>(32, steps.size() - first));
    const Patch::Step* some = &steps[first];
    Mask open = 0;
    for (int i = 0; i < count; ++i) open |= Mask{taken_[parent + some[i].difference] == 0} << i;
    for (int i = 0; rank > 1 && i < count; ++i) open &= ~(Mask{parent + some[i].difference < sites_[twin]} << i);
    for (const auto [other, links] : turns_[next].ties) {
      const Patch::View view = views_[other];
      Mask near = 0;
      for (int i = 0; i < count; ++i) near |= Mask{(view.walks(parent + some[i].difference) & links) != 0} << i;
      open &= near;
    }
    if ((Wanted == Mode::first || Wanted == Mode::count) && next + 1 == std::ssize(turns_)) {
      count_ += copies * rank * std::popcount(open);
      continue;
    }
    for (const int i : Members{open}) {
      if (goes_on()) put<Wanted>(next, parent + some[i].difference, group, copies * rank, code);
    }
  }
}

void Embedder::prepare(const Graph& graph, bool with_twins, const Poll& poll) {
  for (std::size_t turn = 0; turn < turns_.size(); ++turn) taken_[sites_[turn]] = 0;  // a poll may have thrown
  choose_turns(graph, turns_);
  if (with_twins) find_twins(graph, turns_);
  graph_ = &graph;
  poll_ = &poll;
  count_ = 0;
  pairs_ = nullptr;
  most_sites_ = 0;
}

template <Embedder::Mode Wanted>
void Embedder::search() {
  for (const auto& option : stabilisers_.first_options()) put<Wanted>(0, option.site, option.group, option.copies, 0);
}

void Embedder::choose_codes(Mask told, bool with_colours, const Take& take) {
  const Mask all = below(graph_->edge_count());
  const int kind_bits = static_cast<int>(std::bit_width(patch_.kinds() - 1U));
  colour_bits_ = with_colours ? static_cast<int>(std::bit_width(patch_.colours() - 1U)) : 0;
  for (const Mask edges : {told, all}) {
    told_ = edges;
    colour_shift_ = edges == all ? 0 : bits_per_power * patch_.kinds();
    for (const int e : Members{edges})
      shifts_[e] = std::min(127, std::exchange(colour_shift_, colour_shift_ + kind_bits));
    codes_fit_ = colour_shift_ + colour_bits_ * graph_->vertices() <= 128;
    if (codes_fit_) break;
  }
  take_ = &take;
}

bool Embedder::fits(const Graph& graph, const Poll& poll) {
  prepare(graph, /*with_twins=*/false, poll);
  search<Mode::first>();
  return count_ > 0;
}

void Embedder::embed(const Graph& graph, Likeness likeness, const Take& take, const Poll& poll) {
  const bool plain = patch_.kinds() == 1 && (likeness == Likeness::product || patch_.colours() == 1);
  prepare(graph, plain, poll);
  if (plain) {
    search<Mode::count>();
    if (count_ > 0) take(std::array{Pattern{{}, {}, count_}});
    return;
  }
  choose_codes(likeness == Likeness::all ? below(graph.edge_count()) : 0, likeness == Likeness::all, take);
  search<Mode::patterns>();
  pass_on();
}

void Embedder::embed_pairs(const Graph& graph, Mask told, const PerVertex<Mask>& wanted, PairCounts& counts,
                           const Take& take, const Poll& poll) {
  const bool plain = patch_.kinds() == 1 && patch_.colours() == 1;
  prepare(graph, /*with_twins=*/true, poll);
  (pairs_ = &counts)->start(graph, turns_, wanted, plain);
  if (plain) {
    search<Mode::pairs>();
    take(std::array{Pattern{{}, {}, count_}});
    return;
  }
  choose_codes(told, /*with_colours=*/true, take);
  search<Mode::pair_patterns>();
  pass_on();
}

void Embedder::embed_cluster(const Graph& cluster, int most_sites, PairCounts& counts, const Poll& poll) {
  prepare(cluster, /*with_twins=*/true, poll);
  most_sites_ = most_sites;
  PerVertex<Mask> all;
  all.fill(~Mask{0});
  (pairs_ = &counts)->start(cluster, turns_, all, /*one_pattern=*/true);
  search<Mode::pairs>();
}

// Knuth's estimate (Math. Comp. 29, 121, 1975), with a population that is thinned at every turn.
Embedder::Size Embedder::probe(const Graph& graph, std::mt19937_64& random) {
  constexpr std::size_t population = 12;
  struct Path {
    Few<int> sites;
    int group;
  };
  choose_turns(graph, turns_);
  std::vector<Path> paths;
  for (const auto& option : stabilisers_.first_options()) paths.push_back({{option.site}, option.group});
  Size size;
  double weight = 1;
  for (int turn = 1; turn < std::ssize(turns_); ++turn) {
    size.steps += weight * static_cast<double>(paths.size());
    std::vector<Path> longer;
    double found = 0;
    for (const Path& path : paths) {
      for (int t = 0; t < turn; ++t) views_[t] = {patch_, path.sites[t]};
      const auto consider = [&](int site, int group) {
        if (!admits(turn, site) || std::count(path.sites.begin(), path.sites.end(), site) > 0) return;
        const std::size_t slot = ++found <= population ? longer.size() : random() % static_cast<std::size_t>(found);
        if (slot >= population) return;
        if (slot == longer.size()) longer.emplace_back();
        longer[slot] = {path.sites, group};
        longer[slot].sites.push_back(site);
      };
      const int parent = path.sites[turns_[turn].links[0].turn];
      if (path.group == Stabilisers::trivial) {
        for (const auto& step : patch_.steps(parent)) consider(parent + step.difference, path.group);
      } else {
        for (const auto& option : stabilisers_.options(path.group, parent)) consider(option.site, option.group);
      }
    }
    paths = std::move(longer);
    weight *= std::max(1.0, found / population);
  }
  size.embeddings = weight * static_cast<double>(paths.size());
  return size;
}

}  // namespace htseries::engine::graphs
