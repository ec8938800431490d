#include "engine/compressed/pair_walk.hpp"

#include "engine/compressed/double_series.hpp"

namespace htseries::engine::compressed {
namespace {

using Parities = TraceTable::Parities;
constexpr TraceTable::Kind plain_kind{0, 0, Parities::equal};

}  // namespace

PairWalk::PairWalk(const Tools& tools, Channel::Kind kind, const FixedPoint& from_left)
    : tools_(tools),
      automaton_(tools.powers.automaton()),
      from_left_(from_left),
      is_response_(kind == Channel::Kind::response),
      walking_kind_{0, automaton_.graph.charges().of_tensor(tools.unknowns.probe.source.begin()->first),
                    is_response_ ? Parities::mixed : Parities::any},
      right_{end_of_chain(is_response_ ? 1 : 0), Matrix(automaton_.top_level() + 1, automaton_.top_level() + 1)},
      site_(automaton_.graph.cuts() - 1),
      packed_(automaton_.graph.arrows()) {
  const SectorGraph& graph = automaton_.graph;
  const MatrixAlgebra& modulus = tools.modulus;
  modulus.share(graph.arrows(), automaton_.entries(), [&](int a) {
    if (graph.sector(graph.arrow(a).head).marks == 0) packed_[a] = modulus.packed(automaton_.weights[a]);
  });
  std::vector<std::pair<int, int>> powers;
  for (int a = 0; a <= automaton_.top_level(); ++a) {
    for (int b = 0; b <= automaton_.top_level(); ++b) powers.emplace_back(a, b);
  }
  const auto at_end = end_of_chain(0).joined(fixed_point(0), powers, modulus);
  for (std::size_t i = 0; i < powers.size(); ++i)
    right_.scale[powers[i].first][powers[i].second] = modulus.entry(at_end[i]);
  Matrix cell = from_left.factor(0);
  for (int cut = 1; cut < graph.cuts(); ++cut) cell = series_product(cell, from_left.factor(cut), modulus);
  inverse_factor_ = series_inverse(cell, modulus);
}

TraceTable PairWalk::end_of_chain(int marks) const {
  const auto& [sector, row] = tools_.powers.top(marks);
  TraceTable table(automaton_, 0, marks == 0 ? plain_kind : TraceTable::Kind{1, walking_kind_.charge, Parities::mixed});
  tools_.modulus.update_by_product(table.bands()[sector % automaton_.graph.group_size()].block(0), Update::assign,
                                   transposed(row), tools_.powers.top(0).row);
  return table;
}

TraceTable PairWalk::fixed_point(int cut) const {
  TraceTable table(automaton_, cut, plain_kind);
  for (TraceTable::Band& band : table.bands()) {
    for (const TraceTable::Block& block : band.blocks)
      copy(from_left_.traces(band.sector, block.sector), band.block(block.sector));
  }
  return table;
}

const TraceTable& PairWalk::with_sink(int cut, const Poll& poll) {
  if (const auto known = sinks_.find(cut); known != sinks_.end()) return known->second;
  const TraceTable before = fixed_point(automaton_.graph.cut_before(cut));
  const SiteStep step(automaton_, SiteStep::Direction::rightwards, before, walking_kind_, {tools_.unknowns.probe.sink},
                      tools_.modulus, tools_.constants);
  return sinks_.emplace(cut, step(before, from_left_.transposed_weights(), poll)).first->second;
}

TraceTable PairWalk::passed(const TraceTable& table, Role role, const Poll& poll) {
  const Probe& probe = tools_.unknowns.probe;
  std::vector<SiteOperator> inserted;
  if (role == Role::source_and_sink) inserted.push_back(probe.sink);
  if (!is_response_ && (role == Role::source || role == Role::source_and_sink)) inserted.push_back(probe.source);
  const auto kind = role == Role::source ? walking_kind_ : role == Role::source_and_sink ? plain_kind : table.kind();
  const auto step = steps_.try_emplace({table.cut(), role}, automaton_, SiteStep::Direction::leftwards, table, kind,
                                       inserted, tools_.modulus, tools_.constants);
  TraceTable next = step.first->second(table, packed_, poll);
  // Besides the tables that last, a step holds two, and a band's products.
  double held = right_.table.bytes() + 2 * (table.bytes() + next.bytes());
  for (const auto& [cut, sink] : sinks_) held += sink.bytes();
  bytes_ = std::max(bytes_, held + automaton_.entries());
  return next;
}

Matrix PairWalk::next_scale(const Scaled& right) const {
  return series_product(right.scale, from_left_.factor(right.table.cut()), tools_.modulus);
}

void PairWalk::advance(const Poll& poll) {
  if (!settled_) return settle(poll);
  return moving_ ? walk(poll) : begin_walk(poll);
}

// With U the step over a cell divided by its factor in Z, U^k R - U^(k-1) R is U^(k-1) of the first change. Only terms
// that reach from the cut to the end of the chain make it, so it has far fewer entries than R.
void PairWalk::settle(const Poll& poll) {
  TraceTable change = passed(moving_ ? moving_->table : right_.table, Role::before_source, poll);
  while (change.cut() != 0) change = passed(change, Role::before_source, poll);
  change = change.times(inverse_factor_, tools_.modulus);
  if (!moving_) change.update(Update::subtract, right_.table, tools_.modulus);
  right_.table.update(Update::add, change, tools_.modulus);
  settled_ = change.is_zero();
  require(++distance_ <= 2 * automaton_.top_level() * range_of(*tools_.unknowns.model) + 2,
          "a chain's end is forgotten");
  moving_.reset();
  if (!settled_) moving_ = {std::move(change), {}};
}

void PairWalk::begin_walk(const Poll& poll) {
  const auto& pairs = tools_.unknowns.pairs;
  const std::size_t next = values_.size();
  const bool on_site = pairs[next].site == site_ && pairs[next].distance == 0;
  const std::size_t after = next + (on_site ? 1 : 0);
  const Matrix scale = next_scale(right_);
  std::optional<TraceTable> both;
  std::optional<Scaled> walker;
  if (on_site) both = passed(right_.table, Role::source_and_sink, poll);
  if (after < pairs.size() && pairs[after].site == site_) walker = {passed(right_.table, Role::source, poll), scale};
  if (pairs.back().site < site_) right_ = {passed(right_.table, Role::before_source, poll), scale};
  if (both) record(*both, fixed_point(both->cut()), scale);
  moving_ = std::move(walker);
  distance_ = 1;
  --site_;
}

void PairWalk::walk(const Poll& poll) {
  const auto& pairs = tools_.unknowns.pairs;
  const auto goes_on = [&](std::size_t next) { return next < pairs.size() && pairs[next].site == site_ + 1; };
  Scaled& walker = moving_.value();
  if (walker.table.is_zero()) {
    while (goes_on(values_.size())) values_.emplace_back(tools_.unknowns.order + 1);
    return moving_.reset();
  }
  const bool is_wanted = pairs[values_.size()].distance == distance_;
  const TraceTable* left = is_wanted ? &with_sink(walker.table.cut(), poll) : nullptr;
  const Matrix scale = next_scale(walker);
  std::optional<Scaled> further;
  if (goes_on(values_.size() + (is_wanted ? 1 : 0))) further = {passed(walker.table, Role::after_source, poll), scale};
  if (left != nullptr) record(walker.table, *left, scale);
  moving_ = std::move(further);
  ++distance_;
}

// The source may be in either of exp(x H) and exp(y H), and time reversal turns one case into the other. Both together
// are x + y times the response.
void PairWalk::record(const TraceTable& right, const TraceTable& left, const Matrix& scale) {
  const MatrixAlgebra& modulus = tools_.modulus;
  const int count = tools_.unknowns.order + (is_response_ ? 2 : 1);
  std::vector<std::pair<int, int>> powers;
  powers.reserve(2 * static_cast<std::size_t>(count));
  for (int n = 0; n < count; ++n) powers.emplace_back((n + 1) / 2, n / 2);
  for (int n = 1; is_response_ && n < count; n += 2) powers.emplace_back(n / 2, (n + 1) / 2);
  std::vector<Residue> staircase = right.joined(left, powers, modulus);
  for (int n = 0; is_response_ && n < count; ++n)
    staircase[n] = modulus.add(staircase[n], staircase[n % 2 == 0 ? n : count + n / 2]);
  staircase.resize(count);
  std::vector<Residue> series = quotient_in_sum(std::move(staircase), scale, modulus);
  if (is_response_) {
    series.erase(series.begin());
    for (std::size_t n = 0; n < series.size(); ++n) series[n] = modulus.divide(series[n], n + 1);
  }
  values_.push_back(std::move(series));
}

void PairWalk::save(WordWriter& out) const {
  out.put_array(std::vector{settled_ ? 1 : 0, moving_ ? 1 : 0, site_, distance_, static_cast<int>(values_.size())});
  for (const auto& series : values_) out.put_array(series);
  right_.table.save(out);
  right_.scale.save(out);
  if (!moving_) return;
  moving_->table.save(out);
  moving_->scale.save(out);
}

void PairWalk::load(WordReader& in) {
  const auto head = in.get_array<int>();
  settled_ = head.at(0) != 0;
  site_ = head.at(2);
  distance_ = head.at(3);
  values_.resize(head.at(4));
  for (auto& series : values_) series = in.get_array<Residue>();
  right_ = {TraceTable::load(automaton_, in), Matrix::load(in)};
  if (head[1] != 0) moving_ = {TraceTable::load(automaton_, in), Matrix::load(in)};
}

}  // namespace htseries::engine::compressed
