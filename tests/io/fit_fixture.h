#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "io/input/fit_file.h"
#include "support/files.h"

namespace filapol::test {

inline constexpr const char* as_scan = "kind = 'membrane'\n";
inline constexpr const char* as_recovery = "kind = 'recovery'\nbleach = 2\n";

/// Loads fits from files that it writes.
class FitFixture : public testing::Test {
 protected:
  /// The [[data]] is in line 4, and `keys` start in line 6.
  FitInput load(const std::string& table, const std::string& keys,
                const std::string& free = "D_M = [0.01, 1]") {
    folder_.write("t.csv", table);
    return load_text("base = 'pom1'\n[fit]\n" + free + "\n[[data]]\nfile = 't.csv'\n" + keys);
  }

  FitInput load_text(const std::string& text) {
    folder_.write("f.toml", text);
    warnings_.clear();
    return load_fit(load_case(folder_ / "f.toml", quantities_), quantities_, warnings_);
  }

  DataSet data(const std::string& table, const std::string& keys = as_scan) {
    return load(table, keys).problem.data.at(0);
  }

  std::string refused(const std::string& table, const std::string& keys = as_scan,
                      const std::string& free = "D_M = [0.01, 1]") {
    return refusal([&] { load(table, keys, free); });
  }

  [[nodiscard]] std::string warned() const {
    std::string text;
    for (const auto& [code, message] : warnings_) text += fmt::format("{} {}\n", code, message);
    return text;
  }

  Scratch folder_;
  QuantityReader quantities_;
  Warnings warnings_;
};

}  // namespace filapol::test
