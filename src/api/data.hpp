#pragma once

#include <mutex>

#include "analysis/surface.hpp"
#include "engine/engine.hpp"
#include "htseries/result.hpp"
#include "store/results.hpp"

// What lies behind the public handles.
namespace htseries {

struct Model::Data {
  SpinModel model;
  /// For its name and its orders.
  config::ModelFile file;
  /// Empty unless it was read from a file.
  std::filesystem::path path{};
  /// The series from which it was taken, or which ships with it.
  std::shared_ptr<const engine::KnownSeries> known{};
};

struct Result::Data {
  Data(store::StoredResult found, std::string name_given, std::filesystem::path own_file = {})
      : stored(std::move(found)), name(std::move(name_given)), file(std::move(own_file)) {}

  /// Throws Failure unless it is intact.
  [[nodiscard]] const series::ResultData& series() const;

  // Without an axis, these hold only ln Z in zero field for certain. They throw InputError if the axis is not known.

  /// `order`, or else all that is known of the quantity. Throws InputError if it is not known so far.
  [[nodiscard]] int order_for(Quantity quantity, std::optional<int> order, std::optional<Axis> axis) const;

  /// Both are made on first use, and kept for later curves.
  const analysis::Source& source(int order, std::optional<Axis> axis) const;
  analysis::Surface::Section section(int order, std::optional<Axis> axis, const analysis::Surface::Settings& settings,
                                     const std::vector<double>& couplings, bool in_field) const;

  store::StoredResult stored;
  std::string name;
  /// Empty unless it is a user's file.
  std::filesystem::path file;

 private:
  const Cumulants& along(std::optional<Axis> axis) const;

  mutable std::recursive_mutex mutex_;
  mutable std::map<Axis, Cumulants> axes_;
  mutable std::map<std::pair<int, const Cumulants*>, analysis::Source> sources_;
  mutable std::map<std::pair<const analysis::Source*, analysis::Surface::Settings>, analysis::Surface> surfaces_;
};

namespace api {

inline Result result_of(series::ResultData series, const std::string& name) {
  return Result(std::make_shared<Result::Data>(store::StoredResult{std::move(series)}, name));
}

}  // namespace api
}  // namespace htseries
