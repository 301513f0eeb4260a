#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <map>

#include "bindings/bindings.hpp"
#include "search/arrangement.hpp"
#include "search/watch.hpp"

namespace mclpif::bindings {
namespace {

namespace py = pybind11;
using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

std::vector<search::Demand> demands(const Doubles& points, const Doubles& radius,
                                    const Doubles& weights) {
  const auto at = points.unchecked<2>();
  const py::ssize_t count = at.shape(0);
  if (count == 0 || at.shape(1) != 2 || radius.size() != count || weights.size() != count) {
    throw py::value_error("each point needs two coordinates, a radius and a weight");
  }
  std::vector<search::Demand> result(count);
  for (py::ssize_t i = 0; i < count; ++i) {
    result[i] = {.at = {at(i, 0), at(i, 1)}, .radius = radius.at(i), .weight = weights.at(i)};
  }
  return result;
}

Doubles as_array(const std::vector<search::Vec>& positions, const search::Frame& frame) {
  Doubles array({std::ssize(positions), py::ssize_t{2}});
  for (py::ssize_t row = 0; row < std::ssize(positions); ++row) {
    const search::Vec at = frame.to_given(positions[row]);
    array.mutable_at(row, 0) = at.x;
    array.mutable_at(row, 1) = at.y;
  }
  return array;
}

py::array_t<int> as_array(const std::vector<int>& values) {
  return py::array_t<int>(std::ssize(values), values.data());
}

py::object maximal_sites(const Doubles& points, const Doubles& radius, const Doubles& weights,
                         std::size_t most_items, double seconds) {
  search::Instance instance;
  instance.points = demands(points, radius, weights);
  const search::Frame frame(std::move(instance));
  search::Watch watch([] {
    const py::gil_scoped_acquire gil;
    return PyErr_CheckSignals() != 0;
  });
  std::optional<search::Sites> sites;
  {
    const py::gil_scoped_release no_gil;
    sites = search::find_sites(frame.instance(),
                               {.pairs = most_items, .items = most_items, .cancelled = [&] {
                                  return watch.past(seconds);
                                }});
  }
  if (watch.interrupted()) {
    throw py::error_already_set();
  }
  if (!sites) {
    return py::none();
  }
  std::vector<int> starts{0};
  std::vector<int> items;
  for (int site = 0; site < sites->points.size(); ++site) {
    items.insert(items.end(), sites->points[site].begin(), sites->points[site].end());
    starts.push_back(static_cast<int>(items.size()));
  }
  return py::make_tuple(as_array(sites->positions, frame), as_array(starts), as_array(items),
                        as_array(frame.merged()));
}

}  // namespace

void bind_search(py::module_& module) {
  module.def("maximal_sites", &maximal_sites, py::arg("points"), py::arg("radius"),
             py::arg("weights"), py::arg("most_items"), py::arg("seconds"));
}

}  // namespace mclpif::bindings
