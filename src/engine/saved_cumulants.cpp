#include "engine/saved_cumulants.hpp"

namespace htseries::engine {

std::optional<Cumulants> saved_cumulants(const std::string& key, Run& run) {
  Cumulants cumulants;
  bool found = false;
  const auto load = [&](WordReader& in) {
    cumulants = limit::load_cumulants(in);
    run.split = in.empty() ? 0 : in.get_int();
  };
  run.world.on_root([&] { found = run.log.read_pieces(key, load); });
  return run.world.any(found) ? std::optional(std::move(cumulants)) : std::nullopt;
}

void replace_work(const std::string& scope, const std::string& key, const Cumulants& cumulants, Run& run) {
  run.world.on_root([&] {
    WordWriter out;
    limit::save(cumulants, out);
    out.put(run.split);
    run.log.write(key, out.words());
    run.log.erase_all(scope);
  });
}

}  // namespace htseries::engine
