// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fft/fft.h>
#include <gnuradio/pucch/carrier.h>

#include <optional>

namespace gr::pucch {

//! The smallest power-of-two multiple of 1.92 MS/s that leaves the carrier a guard band.
PUCCH_API double default_sample_rate(const Carrier& carrier);

//! Where a carrier's symbols lie at a sample rate. TS 38.211 5.3.1, TS 36.211 5.6
class PUCCH_API OfdmTiming
{
public:
    //! \throws std::invalid_argument unless the rate holds the carrier and gives whole
    //! prefixes
    OfdmTiming(const Carrier& carrier, std::optional<double> sample_rate);

    const Carrier& carrier() const { return d_carrier; }
    double sample_rate() const { return d_fft_size * d_carrier.scs_hz(); }
    int fft_size() const { return d_fft_size; }
    int shortest_prefix() const { return d_prefix; }

    int prefix_length(SlotCount slot, int symbol) const;
    int symbol_length(SlotCount slot, int symbol) const;
    //! Above 30 kHz the slots of a subframe differ in length.
    int slot_length(SlotCount slot) const;
    //! The samples before a symbol, counted from slot 0.
    std::int64_t start(SlotCount slot, int symbol = 0) const;

    //! The factor that TS 38.211 5.4 gives a symbol.
    gr_complex phase_compensation(SlotCount slot, int symbol) const;

private:
    Carrier d_carrier;
    int d_fft_size;
    int d_prefix;
    int d_prefix_extension; // Of the first symbol in each half subframe
};

//! One symbol at a time. The transform is unitary: an element's energy is kept.
class PUCCH_API OfdmModulator
{
public:
    explicit OfdmModulator(const OfdmTiming& timing);
    const OfdmTiming& timing() const { return d_timing; }

    //! Reads n_subcarriers() elements and writes symbol_length() samples.
    void
    modulate(const gr_complex* elements, SlotCount slot, int symbol, gr_complex* samples);

private:
    OfdmTiming d_timing;
    fft::fft_complex_rev d_ifft;
    std::vector<gr_complex> d_half_shift;
};

/*!
 * The inverse. Its window opens a quarter of a prefix early, so a signal that comes that
 * much too soon causes no interference between symbols; the phase slope is taken out
 * again.
 */
class PUCCH_API OfdmDemodulator
{
public:
    explicit OfdmDemodulator(const OfdmTiming& timing);
    const OfdmTiming& timing() const { return d_timing; }

    //! In samples.
    int advance() const { return d_advance; }

    //! Reads symbol_length() samples and writes n_subcarriers() elements.
    void demodulate(const gr_complex* samples,
                    SlotCount slot,
                    int symbol,
                    gr_complex* elements);

private:
    OfdmTiming d_timing;
    fft::fft_complex_fwd d_fft;
    int d_advance;
    std::vector<gr_complex> d_half_shift;
    std::vector<gr_complex> d_slope;
};

} // namespace gr::pucch
