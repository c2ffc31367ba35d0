// Nearest-neighbour predictions for feature selection.
#include "neighbours.hpp"

#include <algorithm>
#include <utility>

#include "problems/neighbours/predict.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

using IndexArray = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

Indices indices_below(const IndexArray& given, py::ssize_t limit, const char* what) {
  const std::int64_t* end = given.data() + given.size();
  const auto outside = [limit](std::int64_t index) { return index < 0 || index >= limit; };
  if (given.size() == 0 || std::any_of(given.data(), end, outside)) {
    refuse(what, " must be one or more numbers below ", limit);
  }
  return {given.data(), static_cast<std::size_t>(given.size())};
}

// Keeps the arrays alive that a NeighbourFold points into.
class FoldHandle {
 public:
  FoldHandle(const Array& table, const Array& scales, const Array& offsets, const Array& targets,
             std::size_t classes, std::size_t neighbours, const IndexArray& training,
             const IndexArray& test)
      : arrays_(py::make_tuple(table, scales, offsets, targets, training, test)) {
    if (table.ndim() != 2 || scales.size() != table.shape(1) || offsets.size() != table.shape(1) ||
        targets.size() != table.shape(0)) {
      refuse("the scales, offsets and targets do not fit the table");
    }
    fold_ = {table.data(),
             static_cast<std::size_t>(table.shape(1)),
             scales.data(),
             offsets.data(),
             targets.data(),
             classes,
             neighbours,
             indices_below(training, table.shape(0), "the training rows"),
             indices_below(test, table.shape(0), "the test rows")};
    if (neighbours == 0 || neighbours > fold_.training.size) {
      refuse(fold_.training.size, " training rows do not have ", neighbours, " neighbours");
    }
    const auto is_class = [classes](double y) {
      return y >= 0 && y < static_cast<double>(classes);
    };
    if (classes > 0 && !std::all_of(targets.data(), targets.data() + targets.size(), is_class)) {
      refuse("the targets must be classes below ", classes);
    }
  }

  [[nodiscard]] std::optional<Array> predict(const IndexArray& columns) const {
    const Indices chosen = indices_below(columns, static_cast<py::ssize_t>(fold_.width), "columns");
    Array predictions(static_cast<py::ssize_t>(fold_.test.size));
    double* out = predictions.mutable_data();
    bool certain = false;
    {
      // Only plain memory is touched, and this call holds it.
      const py::gil_scoped_release release;
      certain = predict_fold(fold_, chosen, out);
    }
    return certain ? std::optional(std::move(predictions)) : std::nullopt;
  }

 private:
  py::tuple arrays_;
  NeighbourFold fold_{};
};

}  // namespace

void bind_neighbours(const py::module_& module) {
  py::class_<FoldHandle>(module, "Fold")
      .def(py::init<const Array&, const Array&, const Array&, const Array&, std::size_t,
                    std::size_t, const IndexArray&, const IndexArray&>())
      .def("predict", &FoldHandle::predict);
}

}  // namespace wolfcore::bindings
