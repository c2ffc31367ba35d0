if(WOLFCORE_PYTHON_HEADERS)
  # A Python of another platform cannot be asked about itself, so scripts/wheels describes it.
  set(PYBIND11_NOPYTHON ON)
  find_package(pybind11 CONFIG REQUIRED)
  add_library(_core MODULE)
  target_include_directories(_core SYSTEM PRIVATE ${WOLFCORE_PYTHON_HEADERS})
  target_link_libraries(_core PRIVATE pybind11::headers ${WOLFCORE_PYTHON_LIBRARY})
  set_target_properties(_core PROPERTIES PREFIX "" SUFFIX ${WOLFCORE_PYTHON_SUFFIX})
else()
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  if(Python_SOABI MATCHES "[0-9]t(-|$)")
    message(FATAL_ERROR "wolfcore does not support free-threaded Python. Use a standard build.")
  endif()
  find_package(pybind11 CONFIG REQUIRED)
  pybind11_add_module(_core MODULE NO_EXTRAS)
endif()

target_sources(_core PRIVATE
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
