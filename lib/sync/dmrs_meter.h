// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync/dmrs_reference.h"
#include "sync/slot_clock.h"

namespace gr::pucch {

//! What the occasions of one frame say about a clock. Only those that were sent count.
struct DmrsReading {
    double evidence = 0; //!< In nats. Without any, only `has_stray` means something
    //! The same, but with no more from one occasion than a coincidence could give.
    double support = 0;
    //! Whether an occasion holds the cell's sequence on a cyclic shift that no user has.
    bool has_stray = false;
    //! Whether a long occasion matches, which it hardly could in another slot.
    bool has_long_match = false;
    double time_s = 0; //!< Of the occasions' middle, among the samples
    Estimate offset_s; //!< What the clock's offset should be then
    Estimate cfo_hz;
    double span_s = 0; //!< Of the longest patch. Its inverse is a peak's width in hertz
};

/*!
 * Weighs each occasion on the grid. On those that match, a Gauss-Newton step gives the
 * errors in timing and frequency: the fitted sequences are the signal, and what they
 * leave is regressed on that signal's derivatives.
 */
class DmrsMeter
{
public:
    //! `occasions` has to outlive this.
    DmrsMeter(const OfdmTiming& timing, const std::vector<DmrsOccasion>& occasions);

    //! A search tries many clocks, so it may believe only the closer matches.
    enum class Purpose { search, tracking };

    //! Reads the frame from `first` on, as far as the store holds it. `window_s` opens
    //! the FFT windows that much later, and changes nothing but what they take in.
    DmrsReading read(const SampleStore& store,
                     const SlotClock& clock,
                     SlotCount first,
                     Purpose purpose,
                     double window_s = 0);

private:
    struct Match;

    void cut(const SampleStore& store, const SlotClock& clock, SlotCount slot, double);
    Matrix elements_of(const DmrsPatch& patch, std::size_t antenna);
    Match match(const DmrsOccasion& occasion);
    void add_errors(const DmrsOccasion& occasion, double noise, OffsetEquations& errors);

    OfdmDemodulator d_ofdm;
    const std::vector<DmrsOccasion>* d_occasions;

    // The slot being read
    SlotCount d_slot = 0;
    double d_late_s = 0; // Of its cut
    Antennas d_samples;
    Antennas d_grids;
    std::uint32_t d_demodulated = 0; // A bit for each symbol
};

} // namespace gr::pucch
