#pragma once

#include <string>

#include <gtest/gtest.h>

#include "io/store/json.h"
#include "support/files.h"

namespace filapol::test {

struct Outcome {
  int status{};
  std::string out;
  std::string err;
};

/// Runs the built program as a user does: from a shell, in an empty folder.
class Command : public testing::Test {
 protected:
  /// In `script`, filapol is the built program and `ranks N` is mpirun. `spooling FOLDER` holds
  /// once an interrupt would wait for a checkpoint. $HANDICAPS is for LD_PRELOAD; see
  /// handicaps.cpp.
  [[nodiscard]] Outcome shell(const std::string& script) const;

  /// The standard output of a script that must succeed.
  [[nodiscard]] std::string output(const std::string& script) const;
  [[nodiscard]] Json json(const std::string& script) const { return Json::parse(output(script)); }
  void must(const std::string& script) const { static_cast<void>(output(script)); }

  /// Copies what a release stored in this format into the folder.
  void take_fixtures(int format) const;

  /// Runs a helper from tests/app under Debian's Python, which has h5py and ParaView.
  [[nodiscard]] Json python(const std::string& helper, const std::string& arguments) const;

  /// The command that runs a browser, with every host name unresolvable.
  static std::string chromium(const std::string& arguments);

  /// Expects exit status 2, no output, and a message that holds each of the fragments.
  void expect_refusal(const std::string& script,
                      std::initializer_list<std::string> fragments) const;

  [[nodiscard]] const Scratch& folder() const { return folder_; }

 private:
  Scratch folder_;
  Scratch streams_;
};

inline double value(const Json& summary, const std::string& observable) {
  return decode<Estimate>(summary.at("observables").at(observable)).value;
}

inline double error(const Json& summary, const std::string& observable) {
  return decode<Estimate>(summary.at("observables").at(observable)).error;
}

}  // namespace filapol::test
