// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The likelihood of a hypothesis x under the prior.
//
// With the prior's modes U, scaled by their powers, and A = diag(x) U, each antenna
// receives y = A c + noise, where c has variance `snr` relative to the noise. A^H y and
// A^H A are all that the likelihood needs of y and x, besides the energy of y.

#include "receiver/hop.h"

namespace gr::pucch {

struct Projection {
    Matrix correlation; //!< A^H y: a row for each mode, a column for each antenna
    Matrix gram;        //!< A^H A
};

//! The first `rank` columns of A.
Matrix mode_matrix(const Hop& hop, const Vector& pattern, int rank);

//! `weights`, if given, are each symbol's noise precision.
Projection project(const Reception& reception,
                   const Vector& pattern,
                   int rank,
                   const RealVector* weights = nullptr);

//! How the received energy divides between a hypothesis and the rest.
struct Spectrum {
    //! A mode, made orthogonal to those before it.
    struct Line {
        double gain;   //!< Times the SNR, the signal-to-noise ratio in this mode
        double energy; //!< Over all antennas
    };
    std::vector<Line> lines;
    double energy = 0;        //!< Of everything, the lines included
    double dimensions = 0;    //!< In which that energy lies, per antenna
    double signal_energy = 0; //!< Per antenna, of the hypothesis at unit power
    int n_rx = 1;

    //! Adds at most `max_lines` lines.
    void add_lines(Projection projection, std::size_t max_lines);
    //! The energy outside the lines, kept above what rounding could cause.
    double rest_energy() const;
};

//! Which of a reception's elements count towards Spectrum::energy.
enum class Extent { all, dmrs };

//! With the modes that matter at `snr`.
Spectrum spectrum_of(const Receptions& receptions,
                     const std::vector<Vector>& patterns,
                     double snr,
                     Extent extent = Extent::all);

struct Levels {
    double noise = 0; //!< Power per element
    double snr = 0;
};

//! Measures with the modes of `first_snr`, and takes in more while the SNR found calls
//! for them.
Levels measure_levels(const Receptions& receptions,
                      const std::vector<Vector>& patterns,
                      double first_snr,
                      Extent extent = Extent::all);

//! The same from DMRS alone, for when the data is not known.
Levels measure_dmrs_levels(const Receptions& receptions, double first_snr);

/*!
 * The log-likelihood ratio of "x was sent" to "noise alone", with the noise power
 * unknown: -n log(1 - E / |y|^2) - n_rx log det M, where M = I + snr A^H A and E is the
 * sum over antennas of snr y^H A M^-1 A^H y.
 */
double
score(const Receptions& receptions, const std::vector<Vector>& patterns, double snr);

//! The same, from its parts.
double
score(const Receptions& receptions, double explained_energy, double log_determinant);

struct ChannelEstimate {
    Matrix gains; //!< As Reception::elements
    double error; //!< The mean square error, relative to the noise
};

//! The Wiener estimate, given what `pattern` knows of the transmission.
ChannelEstimate estimate_channel(const Reception& reception,
                                 const Vector& pattern,
                                 double snr,
                                 const RealVector& weights);

} // namespace gr::pucch
