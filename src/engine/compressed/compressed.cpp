#include "engine/compressed/compressed.hpp"

#include <fmt/format.h>

#include <numeric>

#include "engine/compressed/wide_units.hpp"

namespace htseries::engine::compressed {
namespace {

constexpr const char* run_name = "residues";

Tasks::Compute computing(const SpinModel& model, const Orders& orders, Run& run,
                         std::function<ModularPoint(Word)> point_of) {
  return [&, point_of = std::move(point_of)](Word unit, const Poll& poll) {
    PointResult result{point_of(unit), {}};
    const Residues residues = evaluate(model, orders, result.point, run, std::to_string(unit), poll);
    result.residues.assign(residues.values().begin(), residues.values().end());
    if (run.known != nullptr) {
      if (const auto place = first_difference(run.known->cumulants, model.sites(), orders, result))
        throw run.known->conflict_at(*place);
    }
    return result.residues;
  };
}

Tasks::OnFinished reporting(Run& run, Word expected) {
  return [&run, expected](std::size_t finished) {
    run.report(static_cast<double>(finished) / static_cast<double>(expected),
               fmt::format("{} of {} units", finished, expected));
  };
}

std::vector<Word> first_units(Word count) {
  std::vector<Word> units(count);
  std::iota(units.begin(), units.end(), 0);
  return units;
}

WideUnits wide_units_in(Run& run, const SpinModel& model, const Orders& orders) {
  const Tasks saved(run, wide_units_name);
  WideUnits wide(model, orders, saved.results());
  run.world.on_root([&] {
    if (saved.results().empty() && run.log.keys(run.scope + "partial-").empty()) return;
    run.progress.note(fmt::format(
        "this checkpoint has primes of 30 bits: {} of them are complete and serve, {} more units serve as checks, and "
        "the rest is computed with smaller primes",
        wide.complete.size(), wide.others.size()));
    run.log.erase_all(run.scope + "partial-");
  });
  return wide;
}

}  // namespace

std::optional<std::string> CompressedEngine::obstacle(const SpinModel& model, const Wanted& wanted) const {
  return model.dimension > 1 ? "it takes chains and molecules only" : Engine::obstacle(model, wanted);
}

Cumulants CompressedEngine::expand(const SpinModel& model, const Wanted& wanted, Run& run) const {
  const Orders& orders = wanted.orders;
  const Units units(model, orders);
  const auto compute = computing(model, orders, run, [&](Word unit) { return units.point(unit); });
  const WideUnits wide = wide_units_in(run, model, orders);
  const int wide_primes = static_cast<int>(run.world.max(static_cast<double>(wide.complete.size())));
  const int expected = std::max(0, Units::expected_primes(model, orders) - wide_primes * 30 / 14);
  const auto points = static_cast<int>(Units::count_points(model, orders));
  Tasks tasks(run, run_name);
  // One prime at a time, since the next may prove needless, but enough at a time to give every rank work.
  const int step = (run.world.size() + points - 1) / points;
  const bool crowded = points < 4 * run.world.size() && run.world.size() > 1;
  for (int primes = std::max(wide_primes > 0 ? 0 : 1, crowded ? expected : expected * 7 / 8);;
       primes += std::max(step, primes / 32)) {
    tasks.complete(first_units(units.count(primes)), compute, reporting(run, units.count(std::max(primes, expected))));
    std::optional<CumulantTable> cumulants;
    run.world.on_root([&] {
      auto images = units.prime_results(tasks.results(), primes);
      auto checks = units.spare_results(tasks.results());
      images.insert(images.end(), wide.complete.begin(), wide.complete.end());
      checks.insert(checks.end(), wide.others.begin(), wide.others.end());
      cumulants = rebuild(model, orders, images, checks);
      if (!cumulants && primes > 4 * Units::expected_primes(model, orders) + 16 + 2 * orders.field) {
        throw Failure(
            "the units do not agree on one series, so one was computed wrongly; check this machine's memory, "
            "remove the checkpoint and run again");
      }
    });
    if (run.world.any(cumulants.has_value())) return channels_of(cumulants.value_or(CumulantTable()));
  }
}

void CompressedEngine::take_over(CheckpointLog& from, CheckpointLog& to, const std::string& scope) const {
  for (const std::string name : {run_name, wide_units_name}) {
    for (const auto& key : from.keys(scope + name + "-")) {
      if (const auto words = from.read(key)) to.write(key, *words);
    }
  }
}

void CompressedEngine::compute_share(const SpinModel& model, const Wanted& wanted, Run& run, const Shard& shard) const {
  const Orders& orders = wanted.orders;
  const Units units(model, orders);
  auto share = first_units(units.count(Units::expected_primes(model, orders)));
  std::erase_if(share, [&](Word unit) { return static_cast<int>(unit % shard.count) != shard.index; });
  Tasks(run, run_name, shard)
      .complete(share, computing(model, orders, run, [&](Word unit) { return units.point(unit); }),
                reporting(run, share.size()));
}

std::optional<Power> CompressedEngine::check_at_fresh_points(const SpinModel& model, const Wanted& wanted,
                                                             const Cumulants& cumulants, Word seed, Run& run) const {
  constexpr Word count = Units::spares;
  const auto point_of = [&](Word unit) { return Units::fresh_point(model, seed + unit); };
  Tasks units(run, "fresh");
  units.complete(first_units(count), computing(model, wanted.orders, run, point_of), reporting(run, count));
  for (const auto& [unit, residues] : units.results()) {
    if (const auto place = first_difference(cumulants, model.sites(), wanted.orders, {point_of(unit), residues}))
      return place;
  }
  return std::nullopt;
}

}  // namespace htseries::engine::compressed
