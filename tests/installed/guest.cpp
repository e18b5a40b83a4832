// A program with settings of its own, which uses every version of the library and then looks at
// them.
#include <array>
#include <clocale>
#include <cstdlib>
#include <future>
#include <iostream>
#include <stdexcept>

#include <filapol/filapol.h>
#include <petscsys.h>

namespace {

using namespace filapol::v3;

void require(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

struct Enough {};

void use_a_network() {
  const Case cell = Case::from_tables({{"base", "kinase_zone"},
                                       {"parameters.reach", "20000 nm"},
                                       {"observables.ratio", "fast.amount / slow.amount"}});
  const Result result = solve(cell, {{"tolerance", 1e-3}});
  require(result.observable("ratio").value > 0, "an observable is missing");
  require(result.states().at(1).name == "slow" && result.cycles().size() == 1, "no states");
  try {
    filapol::v2::load_case("kinase_zone");
  } catch (const std::invalid_argument&) {
    return;
  }
  throw std::runtime_error("v2 has taken a network for the paper's model");
}

void use_the_library() {
  use_a_network();
  const Case cell("small_box", {{"L", "1000.5 nm"}});
  const double flux = solve(cell, {{"D_B", 2}, {"tolerance", 1e-7}}).observable("flux").value;
  filapol::v1::Parameters same = filapol::v1::load_case("small_box");
  same.L = 1.0005;
  same.D_B = 2;
  require(filapol::v1::solve(same, {1e-7}).observables.at("flux").value == flux, "v1 differs");

  const auto swept = [&] { return sweep(cell, {{"vary.D_B", {1, 2, 3}}, {"tolerance", 1e-7}}); };
  std::future<Result> on_thread = std::async(std::launch::async, swept);
  require(swept().table("sweep").columns.at(3).numbers.at(1) == flux, "a sweep differs");
  on_thread.get().save("swept", true);
  require(open("swept").figures().size() > 1, "the figures are missing");
  require(evolve(cell, {{"bleach", 0.3}, {"times", {0.1, 1}}}).frames().size() == 2, "no frames");
  require(sweep("crowded", {{"vary.D_B", "1:9:60"}, {"threads", 2}}).warnings().empty(),
          "the worker is missing");
  try {
    simulate(cell, {{"precision", 1e-6}}, [](const Progress& /*now*/) { throw Enough(); });
  } catch (const Enough&) {
    std::cout << "cancelled\n";
  }
}

}  // namespace

// With an argument, it starts MPI and sets a PETSc option.
int main(int argc, char** argv) try {
  require(std::setlocale(LC_ALL, "") != nullptr, "no such locale");
  if (argc == 1) {
    const Session session;
    use_the_library();
    require(std::getenv("OMPI_MCA_pml") == nullptr, "the environment has changed");
    return 0;
  }
  int support = 0;
  require(MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &support) == 0, "no MPI");
  require(PetscOptionsSetValue(nullptr, "-my_title", "two words") == 0, "no options");
  use_the_library();
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  require(MPI_Comm_get_errhandler(MPI_COMM_SELF, &handler) == 0 && handler == MPI_ERRORS_ARE_FATAL,
          "the error handler has changed");
  std::array<char, 20> title{};
  require(PetscInitializeNoArguments() == 0 &&
              PetscOptionsGetString(nullptr, nullptr, "-my_title", title.data(), title.size(),
                                    nullptr) == 0,
          "no PETSc");
  std::cout << title.data() << std::localeconv()->decimal_point << '\n';
  return PetscFinalize() + MPI_Finalize();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
