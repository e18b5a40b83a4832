#pragma once

#include <string>

#include "model/result.h"

namespace filapol {

/// The XDMF that shows ParaView the fields of a result.h5 in the same folder, as the blocks bulk,
/// filament and membrane in the plane x = s, y = z.
std::string describe_for_paraview(const Profiles& profiles);

}  // namespace filapol
