#include "engine/compressed/compressed.hpp"

#include <fmt/format.h>

#include <numeric>

#include "engine/compressed/wide_units.hpp"
#include "model/exchange.hpp"

namespace htseries::engine::compressed {
namespace {

constexpr const char* run_name = "residues";

Tasks::Compute computing(const Unknowns& unknowns, Run& run, std::function<ModularPoint(Word)> point_of) {
  Unknowns compared = unknowns;
  if (run.known != nullptr)
    compared.field_order = std::min(unknowns.field_order, highest_field_power(run.known->cumulants));
  return [&, point_of = std::move(point_of), compared = std::move(compared)](Word unit, const Poll& poll) {
    PointResult result{point_of(unit), {}};
    const auto residues = evaluate(unknowns, result.point, run, std::to_string(unit), poll);
    result.residues.assign(residues.begin(), residues.end());
    if (run.known != nullptr && unknowns.way != Unknowns::Way::pairs) {
      if (const auto place = first_difference(compared, run.known->cumulants, result))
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

WideUnits wide_units_in(Run& run, const SpinModel& model, int order) {
  const Tasks saved(run, wide_units_name);
  WideUnits wide(model, order, saved.results());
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

std::optional<std::string> CompressedEngine::obstacle(const SpinModel& model, const Wanted& /*wanted*/) const {
  if (model.dimension > 1) return "it takes chains and molecules only";
  return std::nullopt;
}

Cumulants CompressedEngine::expand(const SpinModel& model, const Wanted& wanted, Run& run) const {
  const Unknowns unknowns(model, wanted);
  const Units units(model, unknowns.order);
  const auto compute = computing(unknowns, run, [&](Word unit) { return units.point(unit); });
  const WideUnits wide = wide_units_in(run, model, unknowns.order);
  const int wide_primes = static_cast<int>(run.world.max(static_cast<double>(wide.complete.size())));
  const int expected = std::max(0, Units::expected_primes(unknowns) - wide_primes * 30 / 14);
  const auto points = static_cast<int>(Units::count_points(model, unknowns.order));
  Tasks tasks(run, run_name);
  // One prime at a time, since the next may prove needless, but enough at a time to give every rank work.
  const int step = (run.world.size() + points - 1) / points;
  const bool crowded = points < 4 * run.world.size() && run.world.size() > 1;
  const int surely_needed =
      is_heisenberg(model) && unknowns.way == Unknowns::Way::field_powers ? expected * 3 / 4 : expected / 2;
  for (int primes = std::max(wide_primes > 0 ? 0 : 1, crowded ? expected : surely_needed);;
       primes += std::max(step, primes / 32)) {
    tasks.complete(first_units(units.count(primes)), compute, reporting(run, units.count(std::max(primes, expected))));
    std::optional<Cumulants> cumulants;
    run.world.on_root([&] {
      auto images = units.prime_results(tasks.results(), primes);
      auto checks = units.spare_results(tasks.results());
      images.insert(images.end(), wide.complete.begin(), wide.complete.end());
      checks.insert(checks.end(), wide.others.begin(), wide.others.end());
      if (const auto found = rebuild(unknowns, images, checks)) cumulants = unknowns.cumulants_of(*found);
      if (!cumulants && primes > Units::most_primes(unknowns)) {
        throw Failure(
            "the units do not agree on one series, so one was computed wrongly; check this machine's memory, "
            "remove the checkpoint and run again");
      }
    });
    if (run.world.any(cumulants.has_value())) return cumulants.value_or(Cumulants());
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
  const Unknowns unknowns(model, wanted);
  const Units units(model, unknowns.order);
  auto share = first_units(units.count(Units::expected_primes(unknowns)));
  std::erase_if(share, [&](Word unit) { return static_cast<int>(unit % shard.count) != shard.index; });
  Tasks(run, run_name, shard)
      .complete(share, computing(unknowns, run, [&](Word unit) { return units.point(unit); }),
                reporting(run, share.size()));
}

std::optional<Power> CompressedEngine::check_at_fresh_points(const SpinModel& model, const Wanted& wanted,
                                                             const Cumulants& cumulants, Word seed, Run& run) const {
  constexpr Word count = Units::spares;
  const auto point_of = [&](Word unit) { return Units::fresh_point(model, seed + unit); };
  const Unknowns unknowns(model, wanted);
  Tasks units(run, "fresh");
  units.complete(first_units(count), computing(unknowns, run, point_of), reporting(run, count));
  for (const auto& [unit, residues] : units.results()) {
    if (const auto place = first_difference(unknowns, cumulants, {point_of(unit), residues})) return place;
  }
  return std::nullopt;
}

}  // namespace htseries::engine::compressed
