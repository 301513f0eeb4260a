#include "bindings/bindings.hpp"

PYBIND11_MODULE(_kernel, module) { module.doc() = "The C++ kernel of mclpif."; }
