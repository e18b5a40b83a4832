#include "model/errors.h"

#include <boost/math/policies/error_handling.hpp>

namespace filapol {

void refuse_from(std::string_view origin, const std::string& message) {
  throw InputError(origin.empty() ? message : std::string(origin) + ": " + message);
}

std::optional<std::string> why_unsolvable(const std::function<void()>& solve) {
  try {
    solve();
    return std::nullopt;
  } catch (const InputError& error) {
    return error.what();
  } catch (const Unsolvable& error) {
    return error.what();
  } catch (const std::domain_error& error) {  // this and those below are from Boost.Math
    return error.what();
  } catch (const std::overflow_error& error) {
    return error.what();
  } catch (const boost::math::rounding_error& error) {
    return error.what();
  } catch (const boost::math::evaluation_error& error) {
    return error.what();
  }
}

bool FailedPoints::attempt(const std::function<void()>& solve) {
  const std::optional<std::string> reason = why_unsolvable(solve);
  if (reason) add({1, *reason});
  return !reason;
}

void FailedPoints::add(const FailedPoints& more) {
  count += more.count;
  if (first_reason.empty()) first_reason = more.first_reason;
}

}  // namespace filapol
