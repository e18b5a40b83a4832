// filapol._core: filapol::v3 in plain Python types, for the modules of filapol/ to dress.
//
// Texts come in as bytes, so that any path can. Arrays pass as the bytes of their doubles, so that
// the module depends on no version of NumPy. Whatever may wait for its turn releases the GIL.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "api/filapol.h"

namespace py = pybind11;
using namespace filapol::v3;

namespace {

py::str text_of(std::string_view text) {
  PyObject* const made = PyUnicode_DecodeUTF8(text.data(), py::ssize_t(text.size()), "replace");
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(made);
}

py::bytes bytes_of(const std::vector<double>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)};
}

template <class Items, class Convert>
py::list list_of(const Items& items, const Convert& convert) {
  py::list list;
  for (const auto& item : items) list.append(convert(item));
  return list;
}

py::tuple tuple_of_profile(const Profile& p) {
  return py::make_tuple(bytes_of(p.position), bytes_of(p.density), bytes_of(p.error),
                        bytes_of(p.edges), p.unit);
}

py::tuple tuple_of_densities(const Densities& d) {
  return py::make_tuple(d.time, tuple_of_profile(d.filament), tuple_of_profile(d.membrane),
                        bytes_of(d.s), bytes_of(d.bulk.density), bytes_of(d.bulk.error));
}

py::list list_of_states(const std::vector<Result::StateDensity>& states) {
  return list_of(states, [](const Result::StateDensity& state) {
    return py::make_tuple(state.name, tuple_of_profile(state.profile), bytes_of(state.s));
  });
}

Value value_of(py::handle given) {
  if (py::isinstance<py::bool_>(given)) return given.cast<bool>();
  if (py::isinstance<py::int_>(given)) return given.cast<std::int64_t>();
  if (py::isinstance<py::float_>(given)) return given.cast<double>();
  if (py::isinstance<py::bytes>(given)) return given.cast<std::string>();
  if (py::isinstance<Table>(given)) return given.cast<Table>();
  if (py::isinstance<Result>(given)) return given.cast<Result>();
  Value::List items;
  for (const py::handle item : given.cast<py::list>()) items.push_back(value_of(item));
  return items;
}

Options options_of(const py::dict& given) {
  Options options;
  for (const auto& [name, value] : given)
    options.push_back({name.cast<std::string>(), value_of(value)});
  return options;
}

/// Running the function also runs the handlers of signals, so Ctrl-C ends the computation.
Watch watch_of(const py::function& report) {
  return [&report](const Progress& now) {
    const py::gil_scoped_acquire gil;
    report(now.seconds, now.fraction, now.seconds_left, text_of(now.line));
  };
}

template <class Job>
auto without_gil(const Job& job) {
  const py::gil_scoped_release released;
  return job();
}

/// A method that converts what its object holds.
template <class Owner, class Found, class Convert>
auto held(Found (Owner::*get)() const, Convert convert) {
  return [=](const Owner& owner) { return convert((owner.*get)()); };
}

/// The same for what may have to be computed.
template <class Owner, class Found, class Convert>
auto fetched(Found (Owner::*get)() const, Convert convert) {
  return [=](const Owner& owner) { return convert(without_gil([&] { return (owner.*get)(); })); };
}

template <class Stored>
void add_pickling(py::class_<Stored>& type) {
  type.def("to_bytes",
           fetched(&Stored::to_bytes, [](const std::string& b) { return py::bytes(b); }))
      .def_static("from_bytes", &Stored::from_bytes, py::call_guard<py::gil_scoped_release>());
}

void add_case(py::module_& module) {
  py::class_<Case> type(module, "Case");
  type.def(
          py::init([](const std::string& name) { return without_gil([&] { return Case(name); }); }))
      .def_static("from_tables",
                  [](const py::dict& entries) {
                    return without_gil(
                        [options = options_of(entries)] { return Case::from_tables(options); });
                  })
      .def_static("of_fit", &Case::of_fit, py::call_guard<py::gil_scoped_release>())
      .def("changed",
           [](const Case& cell, const py::dict& keys) {
             return without_gil([&, options = options_of(keys)] { return cell.with(options); });
           })
      .def("title", held(&Case::title, text_of))
      .def("shape", fetched(&Case::shape, text_of))
      .def("text", fetched(&Case::text, text_of))
      .def("parameters", &Case::parameters, py::call_guard<py::gil_scoped_release>());
  add_pickling(type);
}

void add_table(py::module_& module) {
  using Given = std::tuple<std::string, std::vector<double>, std::vector<std::string>>;
  py::class_<Table>(module, "Table")
      .def(py::init([](const std::vector<Given>& columns) {
        Table table;
        for (const auto& [name, numbers, texts] : columns)
          table.columns.push_back({name, numbers, texts});
        return table;
      }))
      .def("columns", [](const Table& table) {
        return list_of(table.columns, [](const Table::Column& c) {
          return py::make_tuple(text_of(c.name), bytes_of(c.numbers), list_of(c.texts, text_of),
                                c.unit);
        });
      });
}

void add_result(py::module_& module) {
  const auto each = [](auto convert) {
    return [convert](const auto& items) { return list_of(items, convert); };
  };
  const auto observable = [](const Observable& o) {
    return py::make_tuple(o.name, o.value, o.error, o.unit);
  };
  const auto warning = [](const Warning& w) { return py::make_tuple(w.code, text_of(w.message)); };
  const auto scan = [](const auto& s) {
    return py::make_tuple(s.first, tuple_of_profile(s.second));
  };
  const auto figure = [](const Figure& f) {
    return py::make_tuple(text_of(f.name), text_of(f.title), text_of(f.caption), text_of(f.svg));
  };
  const auto cycle = [](const Result::Cycle& c) {
    return py::make_tuple(c.reactions, c.directions, c.affinity, c.drive);
  };
  const auto densities = [](const std::optional<Densities>& d) -> py::object {
    return d ? py::object(tuple_of_densities(*d)) : py::none();
  };
  py::class_<Result> type(module, "Result");
  type.def("command", &Result::command)
      .def("title", held(&Result::title, text_of))
      .def("failure", held(&Result::failure, text_of))
      .def("warnings", held(&Result::warnings, each(warning)))
      .def("parameters", &Result::parameters)
      .def("observables", held(&Result::observables, each(observable)))
      .def("scans", held(&Result::scans, each(scan)))
      .def("json", fetched(&Result::json, text_of))
      .def("text", fetched(&Result::text, text_of))
      .def("html", fetched(&Result::html, text_of))
      .def("densities", fetched(&Result::densities, densities))
      .def("frames", held(&Result::frames, each(tuple_of_densities)))
      .def("states", fetched(&Result::states, list_of_states))
      .def("states_of_frames", held(&Result::states_of_frames, each(list_of_states)))
      .def("cycles", held(&Result::cycles, each(cycle)))
      .def("figures", fetched(&Result::figures, each(figure)))
      .def("figure_json", &Result::figure_json, py::call_guard<py::gil_scoped_release>())
      .def("picture",
           [](const Result& result, const std::string& name, const std::string& format) {
             return py::bytes(without_gil([&] { return result.picture(name, format); }));
           })
      .def("table_names", &Result::table_names)
      .def("table", &Result::table, py::call_guard<py::gil_scoped_release>())
      .def("save", [](const Result& result, const std::string& folder, bool force) {
        return list_of(without_gil([&] { return result.save(folder, force); }), text_of);
      });
  add_pickling(type);
}

void add_commands(py::module_& module) {
  using Command = Result (*)(const Case&, const Options&, const Watch&);
  for (const auto& entry :
       std::initializer_list<std::pair<const char*, Command>>{{"solve", solve},
                                                              {"exact", exact},
                                                              {"simulate", simulate},
                                                              {"evolve", evolve},
                                                              {"sweep", sweep},
                                                              {"branch", branch},
                                                              {"optimize", optimize},
                                                              {"uncertainty", uncertainty},
                                                              {"converge", converge},
                                                              {"fit", fit}}) {
    module.def(entry.first, [command = entry.second](const Case& cell, const py::dict& given,
                                                     const py::function& report) {
      const Options options = options_of(given);
      return without_gil([&] { return command(cell, options, watch_of(report)); });
    });
  }
  module.def("fit_data", [](const Case& cell, const py::dict& keys,
                            const std::vector<std::pair<py::object, py::dict>>& sets,
                            const py::dict& given, const py::function& report) {
    const Options free = options_of(keys);
    const Options options = options_of(given);
    std::vector<Data> data;
    data.reserve(sets.size());
    for (const auto& [table, own] : sets) data.push_back({value_of(table), options_of(own)});
    return without_gil([&] { return fit(cell, free, data, options, watch_of(report)); });
  });
  module.def("uncertainty_of_fit", [](const Result& fit, const py::dict& given,
                                      const py::function& report) {
    const Options options = options_of(given);
    return without_gil([&] { return uncertainty_of_fit(fit, options, watch_of(report)); });
  });
  module.def("validate", [](const py::dict& given, const py::function& report) {
    const Options options = options_of(given);
    return without_gil([&] { return validate(options, watch_of(report)); });
  });
  module.def("compare", [](const std::vector<std::pair<std::string, Result>>& results,
                           const py::dict& given) {
    return without_gil([&, options = options_of(given)] { return compare(results, options); });
  });
  module.def("compare_folders", [](const std::vector<std::string>& folders, const py::dict& given) {
    return without_gil(
        [&, options = options_of(given)] { return compare_folders(folders, options); });
  });
  module.def("open", filapol::v3::open, py::call_guard<py::gil_scoped_release>());
}

/// A message may quote a path that is not UTF-8.
void translate(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const py::builtin_exception&) {
    throw;
  } catch (const std::invalid_argument& error) {
    PyErr_SetObject(PyExc_ValueError, text_of(error.what()).ptr());
  } catch (const std::runtime_error& error) {
    PyErr_SetObject(PyExc_RuntimeError, text_of(error.what()).ptr());
  }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(translate);
  add_case(module);
  add_table(module);
  add_result(module);
  add_commands(module);
  module.attr("version") = version();
  // It is never destroyed: by the time the interpreter ends, mpi4py may have ended MPI.
  module.attr("_session") = py::capsule(new Session);
}
