#include <gtest/gtest.h>

#include "engine/compressed/compressed.hpp"
#include "engine/compressed/reconstruction.hpp"
#include "model/products.hpp"

namespace htseries::engine::compressed {
namespace {

using Kind = Channel::Kind;
using model::SpinAxis;

SpinModel pure_chain(const std::string& text) {
  return model::pure_terms(model::parse_model("[model]\n" + text, "chain")).model;
}

const std::string isotropic_chain = R"(spins = ["1/2", "1"]
bonds = [{ from = 0, to = 1, offset = [0], coupling = "J" }, { from = 1, to = 0, offset = [1], coupling = "K" },
         { from = 1, to = 1, offset = [1], coupling = "K", form = "biquadratic" }])";
const std::string axial_chain = R"(spins = ["1", "1/2"]
bonds = [{ from = 0, to = 1, offset = [0], coupling = "J" },
         { from = 1, to = 0, offset = [1], coupling = "J", form = "planar" },
         { from = 1, to = 0, offset = [1], coupling = "D", form = "dm_z" }]
onsite = [{ site = 0, coupling = "D", form = "zz" }])";

Cumulants expanded(const SpinModel& model, const Wanted& wanted) {
  Observer observer;
  TrialRun run{support::Deadline(observer), {}};
  return CompressedEngine().expand(model, wanted, run);
}

TEST(CompressedEngine, AUnitMayBeSavedAfterEveryStep) {
  const std::vector<Wanted> requests{
      {{3, 2}}, {{3, 18}}, {{3, 2}, {Kind::free_energy}, SpinAxis::x}, {{3, 2}, {Kind::equal_time, Kind::response}}};
  for (const std::string& text : {isotropic_chain, axial_chain}) {
    const SpinModel model = pure_chain(text);
    const ModularPoint point = Units::fresh_point(model, 1);
    for (const Wanted& wanted : requests) {
      const Unknowns unknowns(model, wanted);
      Evaluation unbroken(unknowns, point);
      auto resumed = std::make_unique<Evaluation>(unknowns, point);
      while (!unbroken.done()) {
        const std::size_t before = unbroken.steps_taken();
        unbroken.advance([] {});
        ASSERT_EQ(unbroken.steps_taken(), before + 1);
        try {
          resumed->advance([polls = before % 5]() mutable {
            if (polls-- == 0) throw Stopped();
          });
        } catch (const Stopped&) {
          resumed->advance([] {});
        }
        Words saved;
        resumed->save([&](std::span<const Word> piece) { saved.insert(saved.end(), piece.begin(), piece.end()); });
        WordReader in(saved);
        resumed = std::make_unique<Evaluation>(unknowns, point);
        resumed->load(in);
        ASSERT_EQ(resumed->steps_taken(), before + 1);
      }
      EXPECT_TRUE(resumed->done());
      EXPECT_EQ(resumed->result(), unbroken.result());
    }
  }
}

TEST(CompressedEngine, SingleFieldsGiveTheSamePowersAsTheirTaylorSeries) {
  for (const std::string& text : {isotropic_chain, axial_chain}) {
    const SpinModel model = pure_chain(text);
    const Cumulants from_points = expanded(model, {{5, model::max_field_order + 2}});
    for (const auto& [channel, series] : expanded(model, {{5, 6}}))
      EXPECT_TRUE(from_points.at(channel) == series) << channel.field_power;
  }
}

TEST(CompressedEngine, LessSymmetryGivesTheSameUnit) {
  const SpinModel model = pure_chain(isotropic_chain);
  const auto with = [&](Rotations rotations, int threads) {
    Unknowns unknowns(model, {{5, 2}, {Kind::equal_time, Kind::response}});
    unknowns.rotations = rotations;
    Evaluation unit(unknowns, Units::fresh_point(model, 2), threads);
    while (!unit.done()) unit.advance([] {});
    return unit.result();
  };
  const auto expected = with(Rotations::su2, 1);
  EXPECT_EQ(with(Rotations::u1, 1), expected);
  EXPECT_EQ(with(Rotations::none, 2), expected);
}

TEST(CompressedEngine, TheLowerOrdersStandInForAPrime) {
  const SpinModel model = pure_chain(R"(spins = ["1/2"]
bonds = [{ from = 0, to = 0, offset = [1], coupling = "J" }, { from = 0, to = 0, offset = [2], coupling = "K" }])");
  const Unknowns unknowns(model, {{14, 2}});
  const Units units(model, 14);
  std::map<Word, Words> results;
  for (Word index = 0; index < units.count(5); ++index) {
    Evaluation unit(unknowns, units.point(index));
    while (!unit.done()) unit.advance([] {});
    for (const Residue residue : unit.result()) results[index].push_back(residue);
  }
  const auto with = [&](int primes) {
    return rebuild(unknowns, units.prime_results(results, primes), units.spare_results(results));
  };
  const SeriesList plain = with(5).value();
  Integer content;
  Integer largest;
  for (const auto& term : plain[1][14].terms()) {
    const Integer whole = abs((term.coefficient * unknowns.scale(1, 14)).whole());
    content = gcd(content, whole);
    largest = std::max(largest, whole);
  }
  EXPECT_GT(quotient(largest, content).bits(), 3 * 14);
  EXPECT_TRUE(with(3) == plain);
  EXPECT_FALSE(with(2).has_value());
}

TEST(CompressedEngine, FreshPointsFindAWrongOrAMissingSeries) {
  const SpinModel model = pure_chain(axial_chain);
  Observer observer;
  for (const Wanted& wanted : {Wanted{{3, 18}}, Wanted{{3, 2}, {Kind::response}, SpinAxis::y}}) {
    const auto passes = [&](const Cumulants& cumulants) {
      TrialRun run{support::Deadline(observer), {}};
      return !CompressedEngine().check_at_fresh_points(model, wanted, cumulants, 5, run);
    };
    Cumulants cumulants = expanded(model, wanted);
    EXPECT_TRUE(passes(cumulants));
    const auto last = std::prev(cumulants.end());
    last->second[3] += Polynomial::variable(2, 0) * Rational(1, 7);
    EXPECT_FALSE(passes(cumulants));
    if (!wanted.is_of_pairs()) continue;
    cumulants.erase(last);
    EXPECT_FALSE(passes(cumulants));
  }
}

}  // namespace
}  // namespace htseries::engine::compressed
