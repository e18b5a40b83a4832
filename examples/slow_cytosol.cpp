// How the baseline's spot changes as the cytosol slows down, beside the limit D_B → ∞.
#include <exception>
#include <iostream>

#include <filapol/filapol.h>

int main() try {
  filapol::v1::Parameters cell = filapol::v1::load_case("baseline");
  std::cout << "D_B = inf: " << filapol::v1::exact(cell).observables.at("polarization").value
            << '\n';
  for (const double D_B : {60.0, 10.0, 1.0}) {
    cell.D_B = D_B;
    const auto [value, error] = filapol::v1::solve(cell).observables.at("polarization");
    std::cout << "D_B = " << D_B << ": " << value << " ± " << error << '\n';
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
