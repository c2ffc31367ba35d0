find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(_core MODULE NO_EXTRAS
  batches.cpp
  dispatch.cpp
  evaluations.cpp
  fits.cpp
  generators.cpp
  logs.cpp
  models.cpp
  module.cpp
  native.cpp
  neighbours.cpp
  numerics.cpp
  objectives.cpp
  problems.cpp
  runs.cpp
  spaces.cpp
)
target_link_libraries(_core PRIVATE wolfcore wolfcore_internal)
# As one unit they compile in a third of the time: each file would repeat pybind11's own code.
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
install(TARGETS _core DESTINATION wolfcore COMPONENT python)
