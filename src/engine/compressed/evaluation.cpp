#include "engine/compressed/evaluation.hpp"

#include <fmt/format.h>

namespace htseries::engine::compressed {
namespace {

Powers powers_for(const Unknowns& unknowns, const ModularPoint& point, const MatrixAlgebra& modulus,
                  Recoupling& constants) {
  Hamiltonian hamiltonian(*unknowns.model, point.couplings,
                          unknowns.has_source() ? unknowns.probe.source : SiteOperator(), constants);
  const int levels = hamiltonian.vanishes && unknowns.kinds.empty() ? 0 : unknowns.levels();
  const Charges charges(unknowns.rotations, levels * hamiltonian.largest_charge);
  return {*unknowns.model, std::move(hamiltonian), charges, levels, modulus, constants};
}

}  // namespace

Evaluation::Evaluation(const Unknowns& unknowns, const ModularPoint& point, int threads)
    : unknowns_(unknowns),
      modulus_(point.prime, threads),
      constants_(Recoupling::of(unknowns.rotations, modulus_)),
      powers_(powers_for(unknowns, point, modulus_, *constants_)) {}

Tracing& Evaluation::traces() {
  if (traces_) return *traces_;
  const Tools tools{unknowns_, powers_, modulus_, *constants_};
  traces_ = unknowns_.way == Unknowns::Way::field_powers   ? trace_field_powers(tools)
            : unknowns_.way == Unknowns::Way::field_points ? trace_field_points(tools)
                                                           : trace_pairs(tools);
  return *traces_;
}

void Evaluation::advance(const Poll& poll) { return powers_.done() ? traces().advance(poll) : powers_.grow(poll); }

void Evaluation::save(const support::WordSink& sink) const {
  WordWriter out(sink);
  powers_.save(out);
  if (traces_) traces_->save(out);
  out.flush();
}

void Evaluation::load(WordReader& in) {
  powers_.load(in);
  if (!in.empty()) traces().load(in);
}

std::vector<Residue> evaluate(const Unknowns& unknowns, const ModularPoint& point, Run& run, const std::string& name,
                              const Poll& poll) {
  const std::string prefix = run.scope + "steps-" + name + "-";
  Evaluation unit(unknowns, point, run.resources.threads);
  auto saved = run.log.keys(prefix);
  for (auto key = saved.rbegin(); key != saved.rend() && unit.steps_taken() == 0; ++key) {
    run.log.read_pieces(*key, [&](WordReader& in) { unit.load(in); });
  }
  const auto forget = [&] {
    for (const auto& key : std::exchange(saved, {})) run.log.erase(key);
  };
  std::size_t saved_steps = unit.steps_taken();
  const auto save = [&] {
    if (unit.steps_taken() == saved_steps) return;
    saved_steps = unit.steps_taken();
    const std::string key = fmt::format("{}{:08}", prefix, saved_steps);
    run.log.write_pieces(key, [&](const support::WordSink& sink) { unit.save(sink); });
    std::erase(saved, key);
    forget();
    saved = {key};
  };
  CheckpointTimer timer(run.checkpoint_seconds);
  const support::Stopwatch watch;
  try {
    while (!unit.done()) {
      unit.advance(poll);
      // The first moments of a unit are cheaper to repeat than to save.
      if (timer.due() && watch.seconds() > 0.05) timer.save(save);
    }
  } catch (const Stopped&) {
    save();
    throw;
  }
  forget();
  return unit.result();
}

}  // namespace htseries::engine::compressed
