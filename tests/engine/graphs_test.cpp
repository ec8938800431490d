#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "../naive.hpp"
#include "engine/graphs/animals.hpp"
#include "engine/graphs/cluster_traces.hpp"
#include "engine/graphs/embedding.hpp"
#include "engine/graphs/graphs.hpp"
#include "engine/graphs/shapes.hpp"
#include "engine/graphs/signed_orderings.hpp"

namespace htseries::engine::graphs {
namespace {

const Poll no_poll = [] {};

SpinModel lattice_of(int dimension, const std::vector<model::Offset>& offsets) {
  SpinModel lattice{dimension, {1}, {}, {"J"}, {}};
  for (const auto& offset : offsets) lattice.interactions.push_back(model::interaction_of({0, 0, offset}));
  return lattice;
}

CumulantTable expanded(const SpinModel& model, const Orders& orders, const Resources& resources) {
  Observer quiet;
  TrialRun run(support::Deadline(quiet), resources);
  return table_of(GraphEngine().expand(model, {orders}, run), orders);
}

TEST(PrimePacks, GiveANumberBackOnlyIfTheSparePrimeConfirmsIt) {
  const std::vector<PrimePack> packs{PrimePack(0), PrimePack(1)};
  const auto back = [&](const Rational& value, std::size_t count) {
    const std::vector<algebra::Residues> residues{packs[0].of(value), packs[1].of(value)};
    return PrimePack::reconstruct(std::span(packs).first(count), std::span(residues).first(count));
  };
  for (const Rational& small : {Rational(0), Rational(-7, 1001), Rational(-power(Integer(3), 115))})
    EXPECT_EQ(back(small, 1), small);
  for (const Rational& large : {Rational(power(Integer(3), 118)), Rational(5, power(Integer(7), 30))}) {
    EXPECT_FALSE(back(large, 1));
    EXPECT_EQ(back(large, 2), large);
  }
}

/// By the operator that comes last, over all subsets.
Int128 sum_over_subsets(const PerVertex<Mask>& graph, int count) {
  std::vector<Int128> sums(std::size_t{1} << count, 0);
  sums[0] = 1;
  for (Mask set = 1; set < sums.size(); ++set) {
    for (const int last : Members{set})
      sums[set] +=
          std::popcount(graph[last] & set & ~below(last)) % 2 == 0 ? sums[set ^ bit(last)] : -sums[set ^ bit(last)];
  }
  return sums.back();
}

TEST(SignedOrderings, AreThoseOfASumOverSubsets) {
  std::mt19937 random(1);
  SignedOrderings orderings(1e5);  // so that entries displace each other
  int nonzero = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const int count = 1 + trial % 13;
    PerVertex<Mask> graph{};
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < i; ++j) {
        if (random() % (2 + trial % 4) == 0) graph[i] |= bit(j), graph[j] |= bit(i);
      }
    }
    SignedOrderings::Pending pending;
    orderings.start(graph, below(count), pending);
    const Int128 expected = sum_over_subsets(graph, count);
    EXPECT_TRUE(orderings.finish(pending) == expected) << trial;
    nonzero += expected != 0 ? 1 : 0;
  }
  EXPECT_GT(nonzero, 60);
}

// The mean of (1 - 2 t)^k over the centre's time t is 1 / (k + 1), so the sum is k!.
TEST(SignedOrderings, OfALargeStarPassAWord) {
  constexpr int leaves = 26;
  PerVertex<Mask> graph{below(leaves + 1) - 1};
  std::fill_n(&graph[1], leaves, 1);
  SignedOrderings orderings(1e6);
  SignedOrderings::Pending pending;
  orderings.start(graph, below(leaves + 1), pending);
  EXPECT_EQ(Integer::from_wide(orderings.finish(pending)).text(), algebra::factorial(leaves).text());
}

// Scaling all links scales each order, and the larger weights pass what doubles can fix.
TEST(ClusterTraces, AreTheSameOnEveryKernelAndInEitherArithmetic) {
  constexpr int order = 14;
  constexpr std::int64_t factor = -1001;
  const PrimePack primes(0);
  for (const auto& spins : {Few<std::uint8_t>(7, 1), Few<std::uint8_t>{1, 2, 3, 1}}) {
    Graph cluster{spins, {}};
    for (int site = 1; site < cluster.vertices(); ++site) cluster.join(site, site / 2, 1 + site % 2);
    cluster.join(0, cluster.vertices() - 1);
    for (const auto wanted : {ClusterTraces::Wanted::sectors, ClusterTraces::Wanted::total,
                              ClusterTraces::Wanted::responses, ClusterTraces::Wanted::correlations}) {
      const auto traces = [&](const GraphKernel& kernel, std::int64_t scale) {
        ClusterTraces of(primes, order, wanted, kernel);
        of.set_cluster(cluster);
        return of(std::array{scale, 4 * scale}, no_poll);
      };
      auto expected = traces(portable_graph_kernel, 1);
      EXPECT_EQ(traces(graph_kernel(), 1), expected);
      for (std::size_t i = 0; i < expected.size(); ++i)
        expected[i] =
            primes.multiply(expected[i], primes.of(power(Integer(factor), static_cast<int>(i % (order + 1)))));
      EXPECT_EQ(traces(graph_kernel(), factor), expected);
    }
  }
  EXPECT_GT(ClusterTraces::passes(order, false, 7 * 1001, 0, 1, 35), 1);
}

// OEIS A001168 and A001931.
TEST(Animals, AreThePolyominoesAndPolycubes) {
  const auto count = [](const SpinModel& lattice, int most) {
    const Patch patch(lattice, most, true);
    Animals animals(patch, most);
    std::vector<std::int64_t> counts(most);
    for (int share = 0; share < 5; ++share)
      animals.count(
          share, 5, [&](const GraphKey& key, std::int64_t some) { counts[graph_of(key).vertices() - 1] += some; },
          no_poll);
    return counts;
  };
  EXPECT_EQ(count(lattice_of(2, {{1, 0}, {0, 1}}), 9),
            (std::vector<std::int64_t>{1, 2, 6, 19, 63, 216, 760, 2725, 9910}));
  EXPECT_EQ(count(lattice_of(3, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}), 7),
            (std::vector<std::int64_t>{1, 3, 15, 86, 534, 3481, 23502}));
}

// OEIS A002905: the connected graphs by their edges. A096267: the square lattice's bond animals.
TEST(Shapes, AreEachConnectedGraphOnce) {
  constexpr int order = 8;
  const auto walk = [](const Patch& patch, const auto& visit) {
    const ShapeTree tree(patch, {{order, 16}, 1});
    for (std::vector<GraphKey> open{ShapeTree::root()}; !open.empty();) {
      const GraphKey parent = open.back();
      open.pop_back();
      tree.for_each_child(parent, ShapeTree::Brood::all, [&](const Name& child) {
        visit(graph_of(child.key()), child.automorphisms());
        open.emplace_back(child.key());
      });
    }
  };
  std::vector<int> graphs(order);
  walk(Patch(lattice_of(1, {{1}, {2}, {3}, {4}}), order, true),
       [&](const Graph& shape, std::int64_t) { ++graphs[shape.edge_count() - 1]; });
  EXPECT_EQ(graphs, (std::vector{1, 1, 3, 5, 12, 30, 79, 227}));

  const Patch square(lattice_of(2, {{1, 0}, {0, 1}}), order, true);
  Embedder embedder(square);
  std::vector<std::uint64_t> animals(order);
  walk(square, [&](const Graph& shape, std::int64_t automorphisms) {
    embedder.embed(
        shape, Embedder::Likeness::all,
        [&](auto patterns) { animals[shape.edge_count() - 1] += patterns[0].count / automorphisms; }, no_poll);
  });
  EXPECT_EQ(animals, (std::vector<std::uint64_t>{2, 6, 22, 88, 372, 1628, 7312, 33466}));
}

TEST(GraphEngine, GivesTheNaiveCumulantsOfRandomMoleculesAtEverySplit) {
  std::mt19937 random(8);
  const std::vector<Rational> point{Rational(2, 3), -5};
  for (int trial = 0; trial < 9; ++trial) {
    const SpinModel molecule = naive::random_model(random, 0, trial < 3 ? 6 : 4, trial < 3 ? 1 : 4, 8);
    const Orders orders{trial < 3 ? 8 : 7, 2 * (trial % 3)};
    const auto expected = naive::cumulants(naive::moments(molecule, point, orders));
    for (int split = 1; split <= molecule.sites(); ++split) {
      const CumulantTable found = expanded(molecule, orders, {.split = split});
      expected.for_each_power([&](int n, int k) {
        EXPECT_EQ((naive::value_at(found(n, k), point) * molecule.sites()).text(), expected(n, k).text())
            << "trial " << trial << ", split " << split << ", " << n << ' ' << k;
      });
    }
  }
}

TEST(GraphEngine, NeedsMorePrimesForLargeSpinsAtHighOrder) {
  const SpinModel dimer{0, {15, 14}, {model::interaction_of({0, 1})}, {"J"}, {}};
  const Orders orders{22, 0};
  const auto expected = naive::cumulants(naive::moments(dimer, {1}, orders));
  EXPECT_GT(expected(22, 0).numerator().bits() + 44, 186);
  EXPECT_EQ(naive::value_at(expanded(dimer, orders, {.split = 2})(22, 0), {1}) * 2, expected(22, 0));
}

// With two ranks planned for, the terms of the most loops go by their cores; with little memory, caches are dropped.
TEST(GraphEngine, GivesTheSameLatticeSeriesInEveryWay) {
  std::mt19937 random(9);
  for (int trial = 0; trial < 7; ++trial) {
    const SpinModel lattice = trial == 0 ? lattice_of(2, {{1, 0}, {0, 1}, {1, 1}})
                                         : naive::random_model(random, 2 + trial % 2, 1 + trial % 3, 1 + trial % 2, 4);
    const Orders orders{trial == 0 ? 11 : 7, trial == 0 ? 2 : 2 * (trial % 3)};
    const CumulantTable expected = expanded(lattice, orders, {.split = trial == 0 ? 8 : 4});
    for (const int split : {trial == 0 ? 5 : 1, 3})
      EXPECT_TRUE(expanded(lattice, orders, {.ranks = 2, .memory = 4e7, .split = split}) == expected)
          << trial << ' ' << split;
  }
}

}  // namespace
}  // namespace htseries::engine::graphs
