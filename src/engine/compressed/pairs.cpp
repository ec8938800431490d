// The two ways that go through the correlations of all pairs.

#include <algorithm>

#include "engine/compressed/pair_walk.hpp"

namespace htseries::engine::compressed {
namespace {

/// The fixed point from the left, and then a walk for each kind.
class PairTracing final : public Tracing {
 public:
  explicit PairTracing(const Tools& tools)
      : tools_(tools),
        from_left_(tools.powers.automaton(), 2 * tools.unknowns.levels(), {}, tools.modulus, tools.constants) {}

  [[nodiscard]] bool done() const override { return finished_.size() == tools_.unknowns.kinds.size(); }
  [[nodiscard]] std::size_t steps_taken() const override { return steps_; }
  [[nodiscard]] double bytes() const override { return from_left_.bytes() + walk_bytes_; }
  void advance(const Poll& poll) override;
  [[nodiscard]] std::vector<Residue> result() const override;
  void save(WordWriter& out) const override;
  void load(WordReader& in) override;

 private:
  PairWalk& walk() {
    return walk_ ? *walk_ : walk_.emplace(tools_, tools_.unknowns.kinds[finished_.size()], from_left_);
  }

  Tools tools_;
  FixedPoint from_left_;
  std::optional<PairWalk> walk_;
  /// For each kind, the series of one pair after the other.
  std::vector<std::vector<Residue>> finished_;
  std::size_t steps_ = 0;
  double walk_bytes_ = 0;
};

void PairTracing::advance(const Poll& poll) {
  if (!from_left_.done()) {
    from_left_.advance(poll);
  } else {
    PairWalk& current = walk();
    current.advance(poll);
    walk_bytes_ = std::max(walk_bytes_, current.bytes());
    if (current.done()) {
      auto& all = finished_.emplace_back();
      for (const auto& series : current.values()) all.insert(all.end(), series.begin(), series.end());
      walk_.reset();
    }
  }
  ++steps_;
}

std::vector<Residue> PairTracing::result() const {
  const Unknowns& unknowns = tools_.unknowns;
  std::vector<Residue> all;
  if (unknowns.way == Unknowns::Way::pairs) {
    for (const auto& of_kind : finished_) all.insert(all.end(), of_kind.begin(), of_kind.end());
    return all;
  }
  const std::size_t orders = unknowns.order + 1;
  all = from_left_.cumulants().values();
  all.resize(orders);
  all.resize(2 * orders);
  for (std::size_t i = 0; i < finished_[0].size(); ++i) {
    Residue& sum = all[orders + i % orders];
    sum = tools_.modulus.add(sum, tools_.modulus.multiply(finished_[0][i], unknowns.pairs[i / orders].members));
  }
  return all;
}

void PairTracing::save(WordWriter& out) const {
  out.put(steps_);
  out.put(finished_.size());
  for (const auto& of_kind : finished_) out.put_array(of_kind);
  from_left_.save(out);
  if (walk_) walk_->save(out);
}

void PairTracing::load(WordReader& in) {
  steps_ = in.get();
  finished_.resize(in.get());
  for (auto& of_kind : finished_) of_kind = in.get_array<Residue>();
  from_left_.load(in);
  if (!in.empty()) walk().load(in);
}

}  // namespace

std::unique_ptr<Tracing> trace_pairs(const Tools& tools) { return std::make_unique<PairTracing>(tools); }

}  // namespace htseries::engine::compressed
