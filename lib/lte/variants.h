// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The tables of the LTE proposals.

#include <gnuradio/pucch/variants.h>

namespace gr::pucch::lte {

//! Which of W0 to W3 the standard's cover index stands for in a subset.
int listed_walsh_code(int subset, int cover_index);

//! 0, 1 or 2 for the cover A, B or C that `order` puts in a column.
int rank_in_column(Variants::CoverOrder order, int column);
//! Which of W0 to W3 has that rank in a subset.
int ranked_walsh_code(int subset, int rank);

//! The second slot's index in a block of 18, 12 or 8 channels.
int permuted_index(int channels, int index);

//! The root hopping pattern's entry for a cell, in slot 0 to 19 of the frame.
int root_hopping_offset(int cell_id, int slot);

} // namespace gr::pucch::lte
