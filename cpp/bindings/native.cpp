// A user's compiled function of one point as an Objective. It runs without the GIL.
#include <algorithm>
#include <atomic>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <utility>

#include "bindings.hpp"

namespace wolfcore::bindings {
namespace {

using Address = std::uintptr_t;
using Call = std::function<double(double* x, std::size_t size)>;

struct Function {
  Call call;
  py::object owner;  // keeps the code and its data alive
};

template <class Pointer>
Pointer at(Address address) {
  return reinterpret_cast<Pointer>(address);  // NOLINT(performance-no-int-to-ptr)
}

template <class Size, class... Data>
Call c_call(Address code, bool size_first, Data... data) {
  if (size_first) {
    return [=](double* x, std::size_t size) {
      return at<double (*)(Size, double*, Data...)>(code)(static_cast<Size>(size), x, data...);
    };
  }
  return [=](double* x, std::size_t size) {
    return at<double (*)(double*, Size, Data...)>(code)(x, static_cast<Size>(size), data...);
  };
}

Function c_function(Address code, bool size_first, bool wide_size, std::optional<Address> data,
                    py::object owner) {
  const auto bind = [&](auto... pointer) {
    return wide_size ? c_call<std::int64_t>(code, size_first, pointer...)
                     : c_call<std::int32_t>(code, size_first, pointer...);
  };
  return {data ? bind(at<void*>(*data)) : bind(), std::move(owner)};
}

// What the bridge in _native_numba.py leaves after an exception: a flag, and PyErr_Fetch's output.
struct Fault {
  std::intptr_t raised = 0;
  PyObject* type = nullptr;
  PyObject* value = nullptr;
  PyObject* traceback = nullptr;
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

  double operator()(double* x, std::size_t size, void* array = nullptr) const {
    using Bridge = double (*)(double*, std::int64_t, void*, void*, void*, Fault*);
    Fault fault;
    const double value = at<Bridge>(bridge)(x, static_cast<std::int64_t>(size), array,
                                            at<void*>(code), at<void*>(data), &fault);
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
                              py::object owner) {
  const auto call = [numba = *at<const NumbaRuntime*>(runtime),
                     bridged = Bridged{bridge, code, data}](double* x, std::size_t size) {
    thread_local NumbaArray spare;
    // Taken out, as the function may start a run of its own.
    NumbaArray array = std::move(spare);
    if (!array.block || array.size != size) {
      array = {{numba.allocate(size * sizeof(double)), numba.release}, size};
      if (!array.block) throw std::bad_alloc();
    }
    auto* point = static_cast<double*>(numba.get_data(array.block.get()));
    std::copy_n(x, size, point);
    const double value = bridged(point, size, array.block.get());
    if (!array.shared()) spare = std::move(array);
    return value;
  };
  return {call, std::move(owner)};
}

// `callback` takes the point's address and size.
Function python_function(const py::object& callback) {
  const auto call = [function = py::handle(callback)](const double* x, std::size_t size) {
    const py::gil_scoped_acquire gil;
    const py::object returned = function(reinterpret_cast<Address>(x), size);
    const double value = PyFloat_AsDouble(returned.ptr());
    if (PyErr_Occurred() == nullptr) return value;
    PyErr_Clear();
    throw py::type_error("the value that fun returns must be a real number, got " +
                         std::string(py::repr(py::type::of(returned))));
  };
  return {call, callback};
}

double call_once(const Function& function, std::vector<double> x) {
  // Safe, as `x` is a copy and the caller holds the function.
  const py::gil_scoped_release release;
  return function.call(x.data(), x.size());
}

// The evaluations that raised and were skipped, on any thread.
class Skipped {
 public:
  // Needs the GIL, which also guards the members.
  void add(std::uint64_t serial, const py::object& error) {
    if (count_++ > 0 && serial > first_serial_) return;
    first_serial_ = serial;
    first_ = error;
  }

  py::tuple take() {
    return py::make_tuple(std::exchange(count_, 0), std::exchange(first_, py::none()));
  }

 private:
  std::uint64_t count_ = 0;
  std::uint64_t first_serial_ = 0;
  py::object first_ = py::none();
};

class NativeObjective final : public Objective {
 public:
  NativeObjective(Function function, std::size_t dim, std::shared_ptr<Skipped> skipped)
      : function_(std::move(function)), dim_(dim), skipped_(std::move(skipped)) {}

  [[nodiscard]] std::size_t scratch_size() const override { return padded(dim_); }

  void evaluate(const EvaluationJob& job) const override {
    const std::size_t point = job.span.first;
    job.points.get(point, job.scratch);
    try {
      job.values[point] = function_.call(job.scratch, dim_);
    } catch (const py::error_already_set& error) {
      const py::gil_scoped_acquire gil;
      if (!skipped_ || !error.matches(PyExc_Exception)) throw;
      skipped_->add(job.serial + point, error.value());
      job.values[point] = std::numeric_limits<double>::quiet_NaN();
    }
  }

 private:
  Function function_;
  std::size_t dim_;
  std::shared_ptr<Skipped> skipped_;  // null if errors end the run
};

}  // namespace

void bind_native(py::module_ module) {
  py::class_<Skipped, std::shared_ptr<Skipped>>(module, "Skipped")
      .def(py::init())
      .def("take", &Skipped::take);
  py::class_<Function>(module, "Function")
      .def("call", &call_once)
      .def("objective", [](const Function& function, std::size_t dim,
                           const std::optional<std::shared_ptr<Skipped>>& skipped) {
        return ObjectiveHandle{
            std::make_shared<NativeObjective>(function, dim, skipped.value_or(nullptr))};
      });
  module.def("c_function", &c_function);
  module.def("numba_function", &numba_function);
  module.def("numba_array_function", &numba_array_function);
  module.def("python_function", &python_function);
}

}  // namespace wolfcore::bindings
