// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/model/hop.h"

namespace gr::pucch {

/*!
 * Fits the prior's modes to a reception, given what was sent.
 *
 * With the modes U and the pattern x, each antenna receives y = diag(x) U c + noise. The
 * fit takes the modes in order and makes each orthogonal to those before it, by an LDL
 * decomposition of their Gram matrix, so it can be extended as far as the SNR calls for.
 * At constant modulus, and on flat DMRS alone, the modes are orthogonal as they come.
 */
class ModeFit
{
public:
    //! On DMRS alone, by least squares.
    ModeFit(const Reception& reception, Scratch& scratch);

    /*!
     * On all elements.
     * \param snr makes it a Wiener fit; 0 for least squares
     * \param weights each element's noise precision, in both of its lanes; null for 1
     */
    ModeFit(const Reception& reception,
            const gr_complex* pattern,
            float snr,
            const float* weights,
            Scratch& scratch);

    const Reception& reception() const { return *d_reception; }
    const Modes& modes() const { return *d_modes; }
    bool is_on_dmrs() const { return d_modes != &d_reception->hop->shape->modes; }
    //! A bit for each symbol that counts.
    std::uint32_t symbols() const { return d_symbols; }
    //! conj(x) y on those symbols, laid out as the reception.
    const gr_complex* despread() const { return d_despread; }
    //! Of the elements that count.
    float received_energy() const { return d_received_energy; }
    //! Of the noise in them, for each antenna.
    float dimensions() const
    {
        return is_on_dmrs() ? d_reception->dmrs_dimensions
                            : d_reception->dimensions -
                                  (d_reception->leakage != nullptr ? 1.0F : 0);
    }
    //! Of the pattern in them.
    float signal_energy() const { return d_signal_energy; }

    //! Takes in the modes that matter at `snr`, up to `limit`, and returns their number.
    int extend(float snr, int limit = INT32_MAX);

    //! A mode's squared norm once it is orthogonal, with the prior's term in a Wiener
    //! fit; 0 if the modes before it span it.
    float pivot(int m) const { return d_pivots[m]; }
    //! What it explains, over all antennas.
    float energy(int m) const { return d_energies[m]; }
    //! Its correlation with each antenna. The energy is their power over the pivot.
    const gr_complex* correlation(int m) const
    {
        return d_correlation + std::ptrdiff_t{ m } * d_reception->n_rx;
    }

    /*!
     * Writes the Wiener estimate of the channel, laid out as the reception, and returns
     * its mean square error relative to the noise. Off DMRS, `snr` is the constructor's.
     */
    float estimate(float snr, gr_complex* gains, Scratch scratch);

private:
    void start(const gr_complex* pattern, const float* weights, Scratch& scratch);
    void add_modes(int rank);
    void add_time_pattern();
    void orthogonalise(int m);
    void solve(int rank, float snr, gr_complex* coefficients) const;

    const Reception* d_reception;
    const Modes* d_modes;
    std::uint32_t d_symbols;
    float d_snr = 0;
    float d_diagonal = 0; // The Gram matrix is this times the identity; 0 if it is not
    float d_received_energy = 0;
    float d_signal_energy = 0;
    int d_rank = 0;
    int d_n_times = 0;
    gr_complex* d_despread = nullptr;
    gr_complex* d_by_time = nullptr; // For each time pattern and antenna, by subcarrier
    gr_complex* d_correlation = nullptr; // For each mode, by antenna
    float* d_pivots = nullptr;
    float* d_energies = nullptr;
    // Only where the Gram matrix is not diagonal:
    gr_complex* d_power = nullptr;   // Of each element, in both lanes
    gr_complex* d_by_pair = nullptr; // That under each pair of time patterns
    gr_complex* d_lower = nullptr;   // The rows of L, packed
    gr_complex* d_row = nullptr;
};

} // namespace gr::pucch
