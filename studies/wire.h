#pragma once

#include <string>

#include "studies/jobs.h"

// Jobs and their results as bytes, which pass between processes of one build and are never stored.

namespace filapol::wire {

std::string pack(const Job& job);
Job unpack_job(const std::string& bytes);

std::string pack(const std::vector<JobResult>& results);
std::vector<JobResult> unpack_results(const std::string& bytes);

}  // namespace filapol::wire
