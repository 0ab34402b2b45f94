// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the fits of a hypothesis say: its likelihood, and the levels of signal and noise.

#include "receiver/model/mode_fit.h"

namespace gr::pucch {

//! The share of a mode's energy that a Wiener fit explains, at this SNR in the mode.
inline float wiener_weight(float snr) { return snr / (1 + snr); }

//! One for each reception.
using Fits = Span<ModeFit>;

Fits fit_dmrs(Receptions receptions, Scratch& scratch);
//! For coded bits given as signs (0 = unknown). `snr` is that of ModeFit.
Fits fit_signs(Receptions receptions,
               const Coding& coding,
               const float* signs,
               float snr,
               Scratch& scratch);

//! How the received energy divides between a hypothesis and the rest.
struct Spectrum {
    //! A mode, made orthogonal to those before it.
    struct Line {
        float gain;   //!< Times the SNR, the signal-to-noise ratio in this mode
        float energy; //!< Over all antennas
    };
    Span<Line> lines;
    float energy = 0;        //!< Of everything, the lines included
    float dimensions = 0;    //!< In which that energy lies, per antenna
    float signal_energy = 0; //!< Per antenna, of the hypothesis at unit power
    int n_rx = 1;

    //! The energy outside the lines, kept above what rounding could cause.
    float rest_energy() const;
};

//! With the modes that matter at `snr`.
Spectrum spectrum_of(Fits fits, float snr, Scratch& scratch);

struct Levels {
    float noise = 0; //!< Power per element
    float snr = 0;
};

//! Users are mostly heard at about this many times their design SNR.
constexpr float usual_excess = 4;

//! Measures with the modes of `first_snr`, and takes in more while the SNR found calls
//! for them.
Levels measure_levels(Fits fits, float first_snr, Scratch scratch);

/*!
 * The log-likelihood ratio of "x was sent" to "noise alone", with the noise power
 * unknown: -n log(1 - E / |y|^2) - n_rx log det M. Here A = diag(x) U for the prior's
 * modes U, scaled by their powers; M = I + snr A^H A; and E is the sum over antennas of
 * snr y^H A M^-1 A^H y.
 */
float score(Receptions receptions,
            const Coding& coding,
            const float* signs,
            float snr,
            Scratch scratch);

//! The same, from its parts.
float score(Receptions receptions, float explained_energy, float log_determinant);

} // namespace gr::pucch
