#pragma once

#include "htseries/curve.hpp"
#include "model/model.hpp"

namespace htseries::report {

/// `series` is the result's name. The curves must be of one quantity.
std::string curves_as_table(const std::string& series, const SpinModel& model, const std::vector<Curve>& curves);
std::string curves_as_json(const std::string& series, const SpinModel& model, const std::vector<Curve>& curves);

std::string poles_as_table(const std::string& series, const SpinModel& model, const Poles& poles);

}  // namespace htseries::report
