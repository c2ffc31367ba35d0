// A user's compiled function of one point. It runs without the GIL.
#include <algorithm>
#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "evaluations.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

using Address = std::uintptr_t;
using Function = CompiledFunction;
using Call = Function::Call;
using Numbers = std::vector<double>;

template <class Pointer>
Pointer at(Address address) {
  return reinterpret_cast<Pointer>(address);  // NOLINT(performance-no-int-to-ptr)
}

void* data_for(Address data, Numbers& to_fill) {
  return to_fill.empty() ? at<void*>(data) : to_fill.data();
}

template <class Size, class... Data>
Call c_call(Address code, bool size_first, Data... data) {
  return [=](double* x, std::size_t size, [[maybe_unused]] Numbers& to_fill) {
    const auto count = static_cast<Size>(size);
    using SizeFirst = double (*)(Size, double*, decltype(data_for(data, to_fill))...);
    using SizeLast = double (*)(double*, Size, decltype(data_for(data, to_fill))...);
    return size_first ? at<SizeFirst>(code)(count, x, data_for(data, to_fill)...)
                      : at<SizeLast>(code)(x, count, data_for(data, to_fill)...);
  };
}

Function c_function(Address code, bool size_first, bool wide_size, std::optional<Address> data,
                    py::object owner) {
  const auto bind = [&](auto... address) {
    return wide_size ? c_call<std::int64_t>(code, size_first, address...)
                     : c_call<std::int32_t>(code, size_first, address...);
  };
  return {data ? bind(*data) : bind(), std::move(owner)};
}

// What the bridge in numba_bridge.py leaves after an exception: a flag, and PyErr_Fetch's output.
// It passes on several numbers by calling `push` for each.
struct Fault {
  std::intptr_t raised = 0;
  PyObject* type = nullptr;
  PyObject* value = nullptr;
  PyObject* traceback = nullptr;
  void (*push)(Fault*, double) = [](Fault* own, double number) { own->several->push_back(number); };
  Numbers* several = nullptr;
};

[[noreturn]] void throw_fault(const Fault& fault) {
  const py::gil_scoped_acquire gil;
  if (fault.type != nullptr) {
    PyErr_Restore(fault.type, fault.value, fault.traceback);
  } else {
    PyErr_SetString(PyExc_RuntimeError,
                    "an objmode block of fun raised an exception on a thread, where numba does "
                    "not keep it; run with workers=1 to see it");
  }
  throw py::error_already_set();
}

// A function that numba compiled, and the bridge that calls it.
struct Bridged {
  Address bridge;
  Address code;
  Address data;

  double operator()(double* x, std::size_t size, Numbers& several, void* array = nullptr) const {
    using Bridge = double (*)(double*, std::int64_t, void*, void*, void*, Fault*);
    Fault fault;
    fault.several = &several;
    const double value = at<Bridge>(bridge)(x, static_cast<std::int64_t>(size), array,
                                            at<void*>(code), data_for(data, several), &fault);
    if (fault.raised != 0) throw_fault(fault);
    return value;
  }
};

Function numba_function(Address bridge, Address code, Address data, py::object owner) {
  return {Bridged{bridge, code, data}, std::move(owner)};
}

// NRT_api_functions of numba's nrt_external.h. It deals in counted blocks of memory.
struct NumbaRuntime {
  void* (*allocate)(std::size_t bytes);
  void* allocate_external;
  void* manage_memory;
  void* acquire;
  void (*release)(void* block);
  void* (*get_data)(void* block);
};

struct NumbaArray {
  std::unique_ptr<void, void (*)(void*)> block{nullptr, nullptr};
  std::size_t size = 0;

  // A block starts with its count of references.
  [[nodiscard]] bool shared() const { return *static_cast<std::atomic_size_t*>(block.get()) > 1; }
};

// The function may keep its array. Few do, and then one array serves all the calls of a thread.
Function numba_array_function(Address runtime, Address bridge, Address code, Address data,
                              py::object owner, bool gives_several, bool integers) {
  const auto call = [numba = *at<const NumbaRuntime*>(runtime), integers,
                     bridged = Bridged{bridge, code, data}](double* x, std::size_t size,
                                                            Numbers& several) {
    thread_local NumbaArray spare;
    // Taken out, as the function may start a run of its own.
    NumbaArray array = std::move(spare);
    if (!array.block || array.size != size) {
      array = {{numba.allocate(size * sizeof(double)), numba.release}, size};
      if (!array.block) throw std::bad_alloc();
    }
    void* const point = numba.get_data(array.block.get());
    if (integers) {
      std::transform(x, x + size, static_cast<std::int64_t*>(point),
                     [](double item) { return static_cast<std::int64_t>(item); });
    } else {
      std::copy_n(x, size, static_cast<double*>(point));
    }
    const double value = bridged(static_cast<double*>(point), size, several, array.block.get());
    if (!array.shared()) spare = std::move(array);
    return value;
  };
  return {call, std::move(owner), gives_several};
}

// `callback` takes the point's address and size, and the address to fill or 0.
Function python_function(const py::object& callback) {
  const auto call = [function = py::handle(callback)](const double* x, std::size_t size,
                                                      Numbers& to_fill) {
    const py::gil_scoped_acquire gil;
    const py::object returned = function(reinterpret_cast<Address>(x), size,
                                         reinterpret_cast<Address>(data_for(0, to_fill)));
    const double value = PyFloat_AsDouble(returned.ptr());
    if (PyErr_Occurred() == nullptr) return value;
    PyErr_Clear();
    throw py::type_error("the value that fun returns must be a real number, got " +
                         std::string(py::repr(py::type::of(returned))));
  };
  return {call, callback};
}

// The function of a CompiledOutcome.
Function with_constraints(const Function& function, std::size_t objectives,
                          std::size_t inequalities, std::size_t equalities, double tolerance) {
  // A single value is returned. Several objectives stay in the list, before the constraints.
  const auto call = [inner = function.call, returns_all = function.gives_several,
                     single = objectives == 1, count = objectives + inequalities + equalities](
                        double* x, std::size_t size, Numbers& numbers) {
    if (!returns_all) {
      numbers.assign(single ? count - 1 : count, kNaN);
      return inner(x, size, numbers);
    }
    inner(x, size, numbers);
    if (numbers.size() != count) {
      refuse("fun returned ", numbers.size(), " numbers, but the value and its constraints are ",
             count);
    }
    const double value = numbers.front();
    if (single) numbers.erase(numbers.begin());
    return value;
  };
  return {call, function.owner, true, {inequalities, equalities}, tolerance};
}

using Offsets = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

// A sparse row is summed in order as SciPy does, and a dense one as numpy.sum does.
Function linear_map(const Array& weights, const Offsets& row_starts,
                    const std::optional<Offsets>& columns) {
  const auto call = [weight = weights.data(), starts = row_starts.data(),
                     rows = row_starts.size() - 1, column = columns ? columns->data() : nullptr](
                        const double* x, std::size_t size, Numbers& products) {
    for (py::ssize_t row = 0; row < rows; ++row) {
      const double* const own = weight + starts[row];
      double sum = 0;
      if (column == nullptr) {
        sum = pairwise_sum(0, size, [own, x](std::size_t j) { return own[j] * x[j]; });
      } else {
        for (auto k = starts[row]; k < starts[row + 1]; ++k) sum += weight[k] * x[column[k]];
      }
      products.push_back(sum);
    }
    return 0.0;
  };
  return {call, py::make_tuple(weights, row_starts, columns), true};
}

// One row of numbers for each point.
Array at_rows(const Function& function, const Array& points) {
  const auto count = static_cast<std::size_t>(points.shape(0));
  const auto dim = static_cast<std::size_t>(points.shape(1));
  Numbers x(dim);
  Numbers numbers;
  for (std::size_t i = 0; i < count; ++i) {
    std::copy_n(points.data() + i * dim, dim, x.begin());
    function.call(x.data(), dim, numbers);
  }
  return vector_of(numbers).reshape({count, numbers.size() / std::max<std::size_t>(count, 1)});
}

}  // namespace

void bind_native(py::module_ module) {
  py::class_<Function>(module, "Function")
      .def("at_rows", &at_rows)
      .def("with_constraints", &with_constraints);
  module.def("linear_map", &linear_map);
  module.def("c_function", &c_function);
  module.def("numba_function", &numba_function);
  module.def("numba_array_function", &numba_array_function);
  module.def("python_function", &python_function);
}

}  // namespace wolfcore::bindings
