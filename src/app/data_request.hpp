#pragma once

#include "app/command.hpp"
#include "measurement/measurement.hpp"

// What `read` and `fit` share.
namespace htseries::app {

/// The options that belong to one data file.
Options data_options();

/// Reads the file DATA, and prints its warnings.
measurement::Measurement read_data(const Arguments& arguments, bool for_fit);

}  // namespace htseries::app
