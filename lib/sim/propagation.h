// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/matrix.h"
#include "link/link.h"
#include "receiver/model/grids.h"
#include "sequence/random.h"
#include <gnuradio/pucch/channel.h>

namespace gr::pucch {

//! The shape of a slot's grids, without their elements.
inline SlotGrids layout_of(const Carrier& carrier, int n_rx)
{
    return { nullptr, n_rx, carrier.symbols_per_slot(), carrier.n_subcarriers() };
}

//! The way from one user to the receiver's antennas.
class Propagation
{
public:
    virtual ~Propagation() = default;

    //! New taps, at the start of an occasion.
    virtual void redraw(Random& random) = 0;
    //! Adds what arrives of one slot, without noise, to the antennas' grids.
    virtual void add(const Transmission& sent,
                     SlotCount slot,
                     int repetition,
                     gr_complex* grids,
                     Scratch scratch) = 0;
};

/*!
 * The channel as a gain on each element. Its taps are Gaussian, with exactly the Jakes
 * correlation over the occasion's symbols. Offsets turn the phase, and cause no
 * interference between subcarriers or symbols.
 */
class GridFading : public Propagation
{
public:
    GridFading(const Carrier& carrier,
               const Channel& channel,
               int n_slots,
               int n_ports = 1);

    void redraw(Random& random) override;
    void add(const Transmission& sent,
             SlotCount slot,
             int repetition,
             gr_complex* grids,
             Scratch scratch) override;

    //! Laid out as Reception::elements.
    Span<gr_complex> gains(const Area& area,
                           int port,
                           int repetition,
                           double amplitude,
                           Scratch& scratch) const;

private:
    SlotGrids d_layout;
    bool d_fades;
    Matrix d_by_subcarrier;     // A column for each tap
    Matrix d_by_symbol;         // A row for each independent pattern of fading
    std::vector<Matrix> d_taps; // For each port and antenna: taps by patterns
};

std::unique_ptr<Propagation> make_waveform_fading(const Carrier& carrier,
                                                  const Channel& channel,
                                                  double sample_rate,
                                                  int n_ports);

} // namespace gr::pucch
