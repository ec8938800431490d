#include <gtest/gtest.h>

#include "../naive.hpp"
#include "driver/engines.hpp"
#include "engine/open_chains/open_chains.hpp"
#include "engine/tasks.hpp"
#include "model/cluster.hpp"

namespace htseries::engine {
namespace {

class MemoryLog : public CheckpointLog {
 public:
  void write_pieces(const std::string& key, const Pieces& pieces) override {
    Words& words = records_[key] = {};
    pieces([&](std::span<const Word> piece) { words.insert(words.end(), piece.begin(), piece.end()); });
  }
  bool read_pieces(const std::string& key, const Load& load) override {
    if (!records_.contains(key)) return false;
    WordReader in(records_[key]);
    load(in);
    return true;
  }
  std::vector<std::string> keys(const std::string& prefix) override {
    std::vector<std::string> found;
    for (const auto& [key, words] : records_) {
      if (key.starts_with(prefix)) found.push_back(key);
    }
    return found;
  }
  void erase(const std::string& key) override { records_.erase(key); }
  void report(const Progress& /*progress*/) override {}

 private:
  std::map<std::string, Words> records_;
};

/// One job: it stops after so many polls.
struct Job : Observer {
  Job(CheckpointLog& log, long polls) : polls_left(polls), run{alone, log, progress_meter, support::Deadline(*this)} {}
  bool should_stop() override { return polls_left-- <= 0; }

  long polls_left;
  parallel::Communicator alone;
  support::ProgressMeter progress_meter;
  Run run;
};

constexpr long never = 1L << 60;
const std::vector<Rational> couplings{Rational(2, 3), -5};

driver::Engines with_open_chains() {
  auto engines = driver::all_engines();
  engines.push_back(std::make_shared<open_chains::OpenChainEngine>(engines[0], std::nullopt));
  return engines;
}

void expect_naive(const Cumulants& found, const SpinModel& molecule, const Orders& orders) {
  const auto expected = naive::cumulants(naive::moments(molecule, couplings, orders));
  const CumulantTable table = table_of(found, orders);
  expected.for_each_power([&](int n, int k) {
    EXPECT_EQ((naive::value_at(table(n, k), couplings) * molecule.sites()).text(), expected(n, k).text())
        << n << ' ' << k;
  });
}

TEST(Engines, GiveTheNaiveCumulantsOfRandomMolecules) {
  std::mt19937 random(6);
  for (int trial = 0; trial < 8; ++trial) {
    const SpinModel molecule = naive::random_model(random, 0, 3 + trial % 2, 1 + trial % 3, 5);
    const Orders orders{5, 2 * (trial % 3)};
    for (const auto& engine : driver::all_engines()) {
      SCOPED_TRACE(engine->name() + ", trial " + std::to_string(trial));
      NoLog log;
      Job job(log, never);
      expect_naive(engine->expand(molecule, {orders}, job.run), molecule, orders);
    }
  }
}

TEST(Engines, GiveTheNaiveCumulantsOfRandomChainsAcrossStops) {
  std::mt19937 random(7);
  for (int trial = 0; trial < 3; ++trial) {
    const SpinModel chain = naive::random_model(random, 1, 2, 1, 4);
    const Orders orders{3, 4};
    for (const auto& engine : with_open_chains()) {
      SCOPED_TRACE(engine->name() + ", trial " + std::to_string(trial));
      MemoryLog log;
      std::optional<Cumulants> found;
      long polls = 0;
      for (; !found; polls += 1 + polls / 4) {
        try {
          Job job(log, polls);
          found = engine->expand(chain, {orders}, job.run);
        } catch (const Stopped&) {
          ASSERT_LT(polls, 1'000'000);
        }
      }
      EXPECT_GT(polls, 2);
      expect_naive(found.value(), model::torus(chain, 4).molecule, orders);
    }
  }
}

TEST(Tasks, ComputeEachUnitOnceAcrossStops) {
  MemoryLog log;
  std::map<Word, int> times;
  std::map<Word, Words> results;
  for (int jobs = 0; results.size() < 6; ++jobs) {
    ASSERT_LT(jobs, 10);
    Job job(log, 2);
    Tasks tasks(job.run, "squares");
    try {
      const auto square = [&](Word unit, const Poll&) { return ++times[unit], Words{unit * unit}; };
      tasks.complete({3, 1, 4, 5, 9, 2}, square, [](std::size_t) {});
    } catch (const Stopped&) {
      EXPECT_GT(tasks.results().size(), results.size());
    }
    results = tasks.results();
  }
  for (const auto& [unit, result] : results)
    EXPECT_EQ(std::pair(result, times[unit]), std::pair(Words{unit * unit}, 1));
}

}  // namespace
}  // namespace htseries::engine
