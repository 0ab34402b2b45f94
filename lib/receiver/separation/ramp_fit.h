// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Estimates and cancels the ramps that reach the cells of one cover.
//
// The ramps over symbols come from the other rows, and are estimated in the rows that
// nobody claims. Those over subcarriers come from the cover's own twelve shifts. They are
// fitted together, by ridge regression on what the flat gains leave. Where one has the
// power for it, the polynomials of the next degrees join the fit. What is not fitted
// counts as noise.

#include "receiver/separation/cell_model.h"

namespace gr::pucch {

struct RampFit {
    //! A vector of the regression. Each cell's two rows are turned into the part along
    //! its signal and the part across it, and are scaled to unit noise.
    struct Stack {
        Row along;
        Row across;
        Row prior; //!< The ridge: an entry for each column
    };

    struct Column {
        int degree; //!< Of the polynomial; 0 for what an erased subcarrier lacks
        int place;  //!< Its shift, or that subcarrier
        std::array<float, 2>
            amplitudes; //!< In the cover's rows, at one standard deviation
        bool is_claimed;

        PUCCH_INLINE Row shape() const
        {
            return degree > 0 ? shift_profiles.amplitudes(degree, place)
                              : shift_profiles.subcarrier(place);
        }
    };

    RampFit(const CellModel& model, int cover, const CellNoise& level, Scratch& scratch);

    Span<Column> columns;
    //! For each antenna. Their `prior` is minus the columns' gains.
    Stack* residuals;
    Row variance; //!< Of each cell, without the fitted ramps

    //! 1 where that part of a cell has gone into the fit.
    Row uses_along;
    Row uses_across;
    //! The covariance of the fit's error in each cell, relative to `variance`.
    Row error_along;
    Row error_across;
    Row error_both;
};

//! Leakage under this share of the noise is not worth cancelling.
constexpr float negligible_leakage = 0.15;

//! Leakage that is not cancelled counts this many times in a cover of two rows, since all
//! of it lies along one value, which the search may pick.
constexpr float leakage_margin(const Cover& cover)
{
    return static_cast<float>(cover.n_rows);
}

} // namespace gr::pucch
