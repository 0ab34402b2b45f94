// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync/dmrs_reference.h"
#include "sync/sample_store.h"

#include <map>

namespace gr::pucch {

/*!
 * A map of the evidence for every frame timing and frequency offset.
 *
 * One long transform of the samples serves all of them: an offset moves its bins, and a
 * short inverse transform of one PRB's band correlates a sequence at every lag. The
 * energy on the same elements comes from correlating with each subcarrier alone. Their
 * ratio gives the evidence for each occasion, so PUSCH counts for nothing however strong
 * it is. The map adds up over frames, for traffic that is both sparse and weak.
 */
class DmrsCorrelator
{
public:
    //! Both have to outlive this.
    DmrsCorrelator(const OfdmTiming& timing, const std::vector<DmrsOccasion>& occasions);

    int window_length() const { return d_window_length; }
    //! Takes up the slots that start within a frame from `window`, and ages the map.
    void load(const SampleStore& store, std::int64_t window);
    void clear() { d_map.clear(); }

    struct Peak {
        double evidence;
        double frame_start_s;
        double cfo_hz;
    };
    //! Adds the loaded slots to the map between two offsets, where they are not in it
    //! yet. If that part reaches `level`, returns its highest peaks, the best first, and
    //! the next load() starts a new map.
    std::vector<Peak> search(double lowest_hz, double highest_hz, double level);

private:
    using Lags = std::vector<float>;
    struct Template {
        const DmrsOccasion* occasion;
        int slot_start;                        // In lags, as are the windows
        std::vector<std::vector<int>> windows; // Of each patch's symbols, in the slot
        std::vector<Band> bands;
    };

    Band band_of(int first_subcarrier, const std::vector<gr_complex>& waveform);
    Template make_template(const DmrsOccasion& occasion);
    const Lags& energy_of(const DmrsPatch& patch, int shift);
    void measure(const Template& known, int shift);
    void add_evidence(const Template& known, int shift, Lags& row);
    std::vector<Peak> peaks_of(const std::vector<int>& steps, double level) const;

    const OfdmTiming* d_timing;
    int d_window_length;
    int d_frame_lags;
    int d_bins_per_subcarrier;
    int d_step_bins;
    LongFft d_window_fft;
    LongFft d_band_fft;
    LongFft d_band_ifft;
    std::vector<Template> d_templates;
    std::vector<Band> d_subcarriers; // Each alone, in the lowest PRB

    std::int64_t d_window = 0;
    Antennas d_samples;
    Antennas d_spectra;
    int d_energy_shift = 0;
    std::map<std::pair<int, std::uint32_t>, Lags> d_energies; // At that shift
    // Of one occasion, for each lag at which its slot may start
    Lags d_best;    // The energy on the best sequence of each patch
    Lags d_all;     // On all sequences
    Lags d_total;   // On its elements
    Lags d_squares; // Each symbol's, squared
    Lags d_patch_best;
    Lags d_power;

    struct Row {
        Lags evidence; // By the start of a frame, modulo the frame
        bool has_window = false;
    };
    std::map<int, Row> d_map; // By frequency step
    bool d_has_peaked = false;
};

} // namespace gr::pucch
