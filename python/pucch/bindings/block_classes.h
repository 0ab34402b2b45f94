// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <gnuradio/sync_block.h>

namespace gr::pucch {

using WithoutGil = py::call_guard<py::gil_scoped_release>;

template <class Block>
using BlockClass = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;
template <class Block>
using SyncBlockClass =
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

} // namespace gr::pucch
