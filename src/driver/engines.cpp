#include "driver/engines.hpp"

#include "engine/compressed/compressed.hpp"
#include "engine/graphs/graphs.hpp"
#include "engine/hashed/hashed.hpp"

namespace htseries::driver {

Engines all_engines() {
  return {std::make_shared<engine::compressed::CompressedEngine>(), std::make_shared<engine::hashed::HashedEngine>(),
          std::make_shared<engine::graphs::GraphEngine>()};
}

std::string engine_libraries() { return "nauty " + engine::graphs::nauty_version(); }

}  // namespace htseries::driver
