#pragma once

#include "bindings.hpp"

namespace wolfcore::bindings {

void bind_neighbours(const py::module_& module);

}  // namespace wolfcore::bindings
