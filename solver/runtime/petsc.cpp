#include "solver/runtime/petsc.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <string>

#include "model/errors.h"

namespace filapol::petsc {

namespace {

std::string options_as_text(PetscOptions database = nullptr) {
  char* text = nullptr;
  check(PetscOptionsGetAll(database, &text));
  std::string options = text;
  check(PetscFree(text));
  return options;
}

/// Casts a callback to the generic function type that `set` takes, which differs between releases.
template <class Erased, class Function>
PetscErrorCode set_operation(PetscErrorCode (*set)(Mat, MatOperation, Erased*), Mat matrix,
                             MatOperation operation, Function* function) {
  return set(matrix, operation, reinterpret_cast<Erased*>(reinterpret_cast<void (*)()>(function)));
}

}  // namespace

std::vector<std::string> all_options(PetscOptions database) {
  std::istringstream text(options_as_text(database));
  return {std::istream_iterator<std::string>(text), {}};
}

std::vector<std::string> our_options() {
  std::vector<std::string> words;
  for (bool is_ours = false; const std::string& word : all_options()) {
    if (is_option_name(word)) is_ours = word.substr(1).starts_with(options_prefix);
    if (is_ours) words.push_back(word);
  }
  return words;
}

std::vector<std::string> without_options(std::vector<std::string> environment) {
  std::erase_if(environment,
                [](const std::string& entry) { return entry.starts_with("PETSC_OPTIONS"); });
  return environment;
}

bool is_option_name(const std::string& word) {
  PetscBool is_name = PETSC_FALSE;
  check(PetscOptionsValidKey(word.c_str(), &is_name));
  return is_name == PETSC_TRUE;
}

bool has_option(std::string_view family) {
  const std::string start = std::string("-") + options_prefix + std::string(family);
  return options_as_text().find(start) != std::string::npos;
}

bool has_package(const char* name) {
  PetscBool has = PETSC_FALSE;
  check(PetscHasExternalPackage(name, &has));
  return has == PETSC_TRUE;
}

std::vector<std::string> used_options() {
  std::vector<std::string> names = our_options();
  std::erase_if(names, [](const std::string& word) { return !is_used(word); });
  return names;
}

bool is_used(const std::string& word) {
  PetscBool used = PETSC_FALSE;
  if (is_option_name(word)) check(PetscOptionsUsed(nullptr, word.substr(1).c_str(), &used));
  return used == PETSC_TRUE;
}

void mark_as_used(const std::string& name) {
  PetscBool is_set = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, name.c_str(), &is_set));
}

void check(PetscErrorCode code) {
  if (code == 0) return;
  const char* generic = nullptr;
  std::conditional_t<PETSC_VERSION_GE(3, 25, 0), const char*, char*> specific = nullptr;
  std::string reason = "error " + std::to_string(code);
  if (PetscErrorMessage(code, &generic, &specific) == 0) {
    if (generic != nullptr) reason = generic;
    if (specific != nullptr && *specific != '\0') reason = specific;
  }
  const std::string message = "PETSc failed: " + reason;
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE) throw InputError(message + ". Check the PETSc options.");
  constexpr std::array numerical{PETSC_ERR_FP, PETSC_ERR_MAT_LU_ZRPVT, PETSC_ERR_MAT_CH_ZRPVT,
                                 PETSC_ERR_CONV_FAILED, PETSC_ERR_NOT_CONVERGED};
  if (std::ranges::count(numerical, code) > 0) throw Unsolvable(message);
  throw std::runtime_error(message);
}

bool must_abandon(PetscObject object) {
  MPI_Comm group = MPI_COMM_NULL;
  int size = 1;
  return object != nullptr && std::uncaught_exceptions() > 0 &&
         PetscObjectGetComm(object, &group) == 0 && MPI_Comm_size(group, &size) == MPI_SUCCESS &&
         size > 1;
}

bool is_type(void* object, const char* type) {
  PetscBool same = PETSC_FALSE;
  check(PetscObjectTypeCompare(static_cast<PetscObject>(object), type, &same));
  return same == PETSC_TRUE;
}

PC preconditioner_of(KSP ksp) {
  PC pc = nullptr;
  check(KSPGetPC(ksp, &pc));
  return pc;
}

Bridge::Bridge(const Communicator& processes, Interval owned, Interval ghosted)
    : group_(processes.handle()), owned_(owned), ghosted_(ghosted) {
  if (processes.part().count == 1) return;
  Owner<IS, ISDestroy> wanted;
  Vector shared;
  Vector local;
  check(ISCreateStride(PETSC_COMM_SELF, ghosted.size(), ghosted.begin, 1, wanted.put()));
  check(VecCreateMPI(group_, owned.size(), PETSC_DETERMINE, shared.put()));
  check(VecCreateSeq(PETSC_COMM_SELF, ghosted.size(), local.put()));
  check(VecScatterCreate(shared, wanted, local, nullptr, to_ghosted_.put()));
}

Vector Bridge::vector() const {
  Vector made;
  check(to_ghosted_ == nullptr ? VecCreateSeq(group_, owned_.size(), made.put())
                               : VecCreateMPI(group_, owned_.size(), PETSC_DETERMINE, made.put()));
  return made;
}

GhostedVector Bridge::read(Vec vector) const {
  GhostedVector values(ghosted_);
  if (to_ghosted_ != nullptr) {
    Vector view;
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, ghosted_.size(), values.data(), view.put()));
    check(VecScatterBegin(to_ghosted_, vector, view, INSERT_VALUES, SCATTER_FORWARD));
    check(VecScatterEnd(to_ghosted_, vector, view, INSERT_VALUES, SCATTER_FORWARD));
    return values;
  }
  const double* array = nullptr;
  check(VecGetArrayRead(vector, &array));
  std::copy_n(array, ghosted_.size(), values.data());
  check(VecRestoreArrayRead(vector, &array));
  return values;
}

void Bridge::write(const GhostedVector& values, Vec vector) const {
  double* array = nullptr;
  check(VecGetArrayWrite(vector, &array));
  std::copy_n(values.data() + (owned_.begin - values.range().begin), owned_.size(), array);
  check(VecRestoreArrayWrite(vector, &array));
}

Matrix Bridge::shell(Map multiply) {
  multiply_ = std::move(multiply);
  const auto callback = [](Mat matrix, Vec x, Vec y) {
    Bridge* self = nullptr;
    if (const PetscErrorCode code = MatShellGetContext(matrix, &self)) return code;
    return self->run([&] { self->write(self->multiply_(self->read(x)), y); });
  };
  Matrix matrix;
  const int size = owned_.size();
  check(MatCreateShell(group_, size, size, PETSC_DETERMINE, PETSC_DETERMINE, this, matrix.put()));
  check(set_operation(MatShellSetOperation, matrix, MATOP_MULT, +callback));
  return matrix;
}

void Bridge::make_shell(PC pc, const char* name, Map apply) {
  apply_ = std::move(apply);
  check(PCSetType(pc, PCSHELL));
  check(PCShellSetName(pc, name));
  check(PCShellSetContext(pc, this));
  check(PCShellSetApply(pc, [](PC shell, Vec x, Vec y) {
    Bridge* self = nullptr;
    if (const PetscErrorCode code = PCShellGetContext(shell, &self)) return code;
    return self->run([&] { self->write(self->apply_(self->read(x)), y); });
  }));
}

void Bridge::make_shell(SNES snes, const char* name, Map apply) {
  KSP ksp = nullptr;  // belongs to the SNES
  check(SNESGetKSP(snes, &ksp));
  check(KSPSetOptionsPrefix(ksp, "filapol_shell_"));
  check(KSPSetType(ksp, KSPPREONLY));
  make_shell(preconditioner_of(ksp), name, std::move(apply));
}

}  // namespace filapol::petsc
