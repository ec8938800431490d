#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/command.hpp"
#include "store/results.hpp"
#include "support/files.hpp"

namespace htseries::app {
namespace {

support::Status list(const Arguments& arguments) {
  if (arguments.has("--folder")) {
    fmt::print("{}\n", support::resource_folder(arguments.text("--folder")).string());
    return support::done;
  }
  fmt::print("name\torder\tfield_order\tdimension\tspins\tcouplings\n");
  for (const auto& name : store::shipped_names()) {
    const auto result = store::load_result(support::resource_folder("data") / (name + ".tsv"));
    std::vector<std::string> spins;
    for (const int twice_spin : result.model.twice_spins) spins.push_back(model::spin_text(twice_spin));
    fmt::print("{}\t{}\t{}\t{}\t{}\t{}\n", name, result.cumulants.orders().beta, result.cumulants.orders().field,
               result.model.dimension, fmt::join(spins, ","), fmt::join(result.model.couplings, ","));
  }
  return support::done;
}

}  // namespace

Command list_command() {
  return {"list",
          "Name the shipped series, with their orders",
          {{"--folder", "data|configs|jobs", "Print instead where the series, the models or the job scripts are"}},
          list};
}

}  // namespace htseries::app
