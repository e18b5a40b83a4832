#pragma once

#include <variant>

#include "io/input/case_file.h"
#include "io/input/input_files.h"
#include "io/input/value.h"
#include "studies/any_report.h"

// From what a user gives to the request of a study. The program, the C++ library and Python all
// hand their values to a Command, so that each option is declared, read and checked once.

namespace filapol {

using AnyRequest = std::variant<SolveRequest, ExactRequest, SimulateRequest, EvolveRequest,
                                SweepRequest, BranchRequest, OptimizeRequest, UncertaintyRequest,
                                FitRequest, CompareRequest, ConvergeRequest, ValidateRequest>;

struct FolderOptions {
  std::optional<std::string> output;  ///< or else a new folder in results/
  bool no_files = false;
  bool force = false;
  bool resume = false;
  std::vector<PictureFormat> figures;  ///< beside the SVGs that every folder has
};

/// What reading needs, and what it has had to assume.
struct Input {
  QuantityReader& quantities;
  InputFiles files;
  Warnings warnings;
};

/// One value of an option. For an option that takes KEY=VALUES, it has been parted from its key.
struct Given {
  std::string option;  ///< with its dashes, for messages
  std::string key;
  const Value& value;
  Input& input;
  std::string whole_text;                    ///< before it was parted, if it came as one text
  std::span<const Network* const> networks;  ///< as in Command::networks

  /// That of the case, whose keys and observables the option may name.
  [[nodiscard]] const Network& network() const { return *networks.front(); }

  /// As in --adjust u_BF.
  [[nodiscard]] bool is_key_alone() const { return whole_text == key; }
};

struct Option {
  std::string name;         ///< as a keyword, such as "at_most"
  std::string placeholder;  ///< for the help: empty for a flag, and with a = if there is a key

  std::string help;
  std::function<void(const Given&)> read;  ///< into the request
  bool repeats = false;
  char separator = 0;        ///< between the items of a list, if the option takes one
  std::string example = {};  ///< of KEY=VALUES, if a key alone will not do

  [[nodiscard]] std::string dashed() const;
  [[nodiscard]] bool is_flag() const { return placeholder.empty(); }
  [[nodiscard]] bool takes_key() const { return placeholder.find('=') != std::string::npos; }
};

/// Give it first its case or its results, if it takes any, and then its options. Bad input throws
/// InputError.
class Command {
 public:
  static std::vector<std::string_view> names();

  explicit Command(std::string_view name);
  // Its options write into its members.
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;

  [[nodiscard]] const std::vector<Option>& options() const { return options_; }
  [[nodiscard]] const Option* find_option(std::string_view keyword) const;
  [[nodiscard]] bool takes_case() const;

  /// A fit reads the data that its case names, unless it is given its `data`.
  void set_case(const Case& cell, Input& input, std::optional<FitInput> data = {});
  /// That of its case, or those of the results that it compares. Without either, the paper's.
  [[nodiscard]] std::vector<const Network*> networks() const;
  /// Each must be the name of an option, perhaps with a key after a dot.
  void set_options(std::span<const Argument> arguments, Input& input);

  /// The same options as words of the program, for the record. Those of the folder are left out.
  [[nodiscard]] std::vector<std::string> as_words(std::span<const Argument> arguments) const;
  /// For the name of a new folder.
  [[nodiscard]] std::string folder_stem() const;

  std::string_view name;
  std::string purpose, examples;
  AnyRequest request;
  FolderOptions folder;
  std::optional<std::string> title;                 ///< of its case
  std::map<std::string, std::string> input_copies;  ///< of input in memory, for its result

 private:
  /// Sets the purpose, the examples and the options. It is in options.cpp.
  void declare_options();

  std::vector<Option> options_;
  std::string case_name_;
  std::shared_ptr<const Network> network_ = Network::paper();
};

inline constexpr const char* figures_help =
    "Also draw each figure as pdf or png, 85 mm wide, for a paper";

/// What a result calls its copy of a table of points that was given in memory.
inline constexpr const char* points_file_name = "points.csv";

}  // namespace filapol
