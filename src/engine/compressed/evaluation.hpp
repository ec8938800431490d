#pragma once

#include "engine/compressed/tracing.hpp"

namespace htseries::engine::compressed {

struct ModularPoint {
  std::uint32_t prime = 0;
  std::vector<Residue> couplings;
};

/// The calculation at one point, as a sequence of steps between which it can be saved.
class Evaluation {
 public:
  /// The unknowns must outlive it.
  Evaluation(const Unknowns& unknowns, const ModularPoint& point, int threads = 1);
  Evaluation(const Evaluation&) = delete;
  Evaluation& operator=(const Evaluation&) = delete;

  [[nodiscard]] bool done() const { return traces_ && traces_->done(); }
  [[nodiscard]] std::size_t steps_taken() const {
    return automaton().top_level() + (traces_ ? traces_->steps_taken() : 0);
  }
  [[nodiscard]] const Automaton& automaton() const { return powers_.automaton(); }

  /// The most that its matrices have held at a time, about.
  [[nodiscard]] double peak_bytes() const { return std::max(powers_.peak_bytes(), traces_ ? traces_->bytes() : 0); }

  /// If `poll` throws, the unit can still be saved.
  void advance(const Poll& poll);
  [[nodiscard]] std::vector<Residue> result() const { return traces_->result(); }

  void save(const support::WordSink& sink) const;

  /// For a unit that has not advanced.
  void load(WordReader& in);

 private:
  Tracing& traces();

  const Unknowns& unknowns_;
  MatrixAlgebra modulus_;
  std::unique_ptr<Recoupling> constants_;
  Powers powers_;
  std::unique_ptr<Tracing> traces_;
};

/// Runs a unit to its end, and keeps its state in the run's log under `name` while it lasts.
std::vector<Residue> evaluate(const Unknowns& unknowns, const ModularPoint& point, Run& run, const std::string& name,
                              const Poll& poll);

}  // namespace htseries::engine::compressed
