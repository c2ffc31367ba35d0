// The driver's loop around a Python function that scores a whole batch.
#include "bindings.hpp"
#include "engine/driver.hpp"
#include "support/clock.hpp"

namespace wolfcore::bindings {
namespace {

// One point a row or, if `transposed`, a column.
Array batch_argument(const Points& points, Span span, bool transposed) {
  const std::size_t count = span.size();
  const std::size_t dim = points.dim();
  Array argument = transposed ? matrix(dim, count) : matrix(count, dim);
  double* const cells = argument.mutable_data();
  const std::size_t step = points.step();
  for (std::size_t i = 0; i < count; ++i) {
    const double* const from = points.point(span.first + i);
    double* const to = cells + (transposed ? i : i * dim);
    for (std::size_t j = 0; j < dim; ++j) to[transposed ? j * count : j] = from[j * step];
  }
  return argument;
}

// The values, if they are a plain array of one number a point.
const double* plain_values(const py::object& returned, std::size_t count) {
  if (Py_TYPE(returned.ptr()) != py::detail::npy_api::get().PyArray_Type_) return nullptr;
  if (!Array::check_(returned)) return nullptr;
  const auto values = py::reinterpret_borrow<Array>(returned);
  const bool aligned = (values.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_) != 0;
  const bool fits = values.ndim() == 1 && static_cast<std::size_t>(values.size()) == count;
  return aligned && fits ? values.data() : nullptr;
}

// Like Runner::advance. Whatever else the function returns goes to `tell_other`.
void score_batches(Driver& driver, const py::object& function, const py::tuple& args,
                   bool transposed, const py::object& tell_other, double seconds, bool one_report) {
  const double deadline = coarse_seconds_now() + std::min(seconds, driver.seconds_left());
  const std::uint64_t reports = driver.reports();
  while (!driver.done() && driver.pending().size() > 0) {
    const Span span = driver.ask();
    const Array argument = batch_argument(driver.points(), span, transposed);
    const double start = driver.log() != nullptr ? seconds_now() : 0;
    const py::object returned = args.empty() ? function(argument) : function(argument, *args);
    const double each =
        start > 0 ? (seconds_now() - start) / static_cast<double>(span.size()) : kNaN;
    if (const double* values = plain_values(returned, span.size())) {
      const std::vector<double> spent(start > 0 ? span.size() : 0, each);
      driver.tell(span.size(), {values, nullptr, spent.empty() ? nullptr : spent.data()});
    } else {
      tell_other(returned, each);
    }
    if (one_report && driver.reports() != reports) return;
    if (coarse_seconds_now() >= deadline) return;
  }
}

}  // namespace

void bind_batches(py::module_& module) { module.def("score_batches", &score_batches); }

}  // namespace wolfcore::bindings
