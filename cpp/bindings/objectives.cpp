// A Python function of one point as an Objective.
#include "bindings.hpp"

namespace wolfcore::bindings {
namespace {

// Runs on the calling thread with the GIL held.
class PythonObjective final : public Objective {
 public:
  PythonObjective(py::object function, py::tuple args, py::object to_real)
      : function_(std::move(function)),
        args_(std::move(args)),
        to_real_(std::move(to_real)),
        arguments_(1 + args_.size()) {
    for (std::size_t k = 0; k < args_.size(); ++k) arguments_[k + 1] = args_[k].ptr();
  }

  void evaluate(const EvaluationJob& job) const override {
    const py::array x = new_vector(job.points.dim());
    job.points.get(job.span.first, static_cast<double*>(const_cast<void*>(x.data())));
    arguments_[0] = x.ptr();
    const auto value = py::reinterpret_steal<py::object>(
        PyObject_Vectorcall(function_.ptr(), arguments_.data(), arguments_.size(), nullptr));
    if (!value) throw py::error_already_set();
    job.values[job.span.first] = PyFloat_Check(value.ptr()) ? PyFloat_AS_DOUBLE(value.ptr())
                                                            : to_real_(value).cast<double>();
  }

 private:
  // The function may keep its argument, so each call gets a new one. pybind11's constructor would
  // allocate a shape and strides each time, which costs as much as the array.
  [[nodiscard]] py::array new_vector(std::size_t size) const {
    const auto& numpy = py::detail::npy_api::get();
    const auto length = static_cast<Py_intptr_t>(size);
    auto vector = py::reinterpret_steal<py::array>(numpy.PyArray_NewFromDescr_(
        numpy.PyArray_Type_, dtype_.inc_ref().ptr(), 1, &length, nullptr, nullptr, 0, nullptr));
    if (!vector) throw py::error_already_set();
    return vector;
  }

  py::object function_;
  py::tuple args_;
  py::object to_real_;
  py::dtype dtype_ = py::dtype::of<double>();
  mutable std::vector<PyObject*> arguments_;
};

}  // namespace

void bind_objectives(py::module_& module) {
  const py::class_<ObjectiveHandle> handle(module, "Objective");
  module.def("python_objective", [](py::object function, py::tuple args, py::object to_real) {
    return ObjectiveHandle{
        std::make_shared<PythonObjective>(std::move(function), std::move(args), std::move(to_real)),
        true};
  });
}

}  // namespace wolfcore::bindings
