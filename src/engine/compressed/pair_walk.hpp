#pragma once

#include <optional>

#include "engine/compressed/fixed_point.hpp"
#include "engine/compressed/site_step.hpp"
#include "engine/compressed/tracing.hpp"

namespace htseries::engine::compressed {

/// The correlations of one kind, for all pairs of an infinite chain.
///
/// A table from the right starts at the end of the chain, and first *settles*: it passes cells until they change it no
/// more. From each site of the cell a copy then walks to the left, with the source put into that site's trace, or for a
/// response with that site marked. At each distance it is joined with the fixed point from the left, which has passed
/// one more site with the sink. What is tied to the source thins out with the distance, and ends.
class PairWalk {
 public:
  /// The fixed point is without a field, and has all columns.
  PairWalk(const Tools& tools, Channel::Kind kind, const FixedPoint& from_left);

  [[nodiscard]] bool done() const { return values_.size() == tools_.unknowns.pairs.size(); }
  [[nodiscard]] double bytes() const { return bytes_; }

  /// Passes one site, or one cell while it settles. If `poll` throws, the same call may be made again.
  void advance(const Poll& poll);

  /// For each of the unknowns' pairs, the series.
  [[nodiscard]] const std::vector<std::vector<Residue>>& values() const { return values_; }

  void save(WordWriter& out) const;
  void load(WordReader& in);

 private:
  /// What a step to the left does at its site.
  enum class Role { before_source, source, source_and_sink, after_source };

  /// A table from the right, and the series by which it exceeds one that is divided by Z.
  struct Scaled {
    TraceTable table;
    Matrix scale;
  };

  [[nodiscard]] TraceTable end_of_chain(int marks) const;
  [[nodiscard]] TraceTable fixed_point(int cut) const;
  const TraceTable& with_sink(int cut, const Poll& poll);
  TraceTable passed(const TraceTable& table, Role role, const Poll& poll);
  /// Of the same, with the site before its cut.
  [[nodiscard]] Matrix next_scale(const Scaled& right) const;

  void settle(const Poll& poll);
  void begin_walk(const Poll& poll);
  void walk(const Poll& poll);
  void record(const TraceTable& right, const TraceTable& left, const Matrix& scale);

  Tools tools_;
  const Automaton& automaton_;
  const FixedPoint& from_left_;
  bool is_response_;
  /// Of a table to the left of the source.
  TraceTable::Kind walking_kind_;

  Scaled right_;
  /// While that settles, its last change. Then the walker, if there is one.
  std::optional<Scaled> moving_;
  bool settled_ = false;
  /// The site before right_, and the walker's distance from the one after it.
  int site_;
  int distance_ = 0;
  std::vector<std::vector<Residue>> values_;

  // These are made when first needed.
  std::vector<PackedMatrix> packed_;
  std::map<std::pair<int, Role>, SiteStep> steps_;
  std::map<int, TraceTable> sinks_;
  /// Of the cell's factor in Z.
  Matrix inverse_factor_;
  double bytes_ = 0;
};

}  // namespace htseries::engine::compressed
