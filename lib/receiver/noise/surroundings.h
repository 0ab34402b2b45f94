// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What is on the air around a patch, and the shape in which it could leak into it.
//
// A gain that changes by g over a symbol, through an offset or Doppler, moves
// g / (j 2 pi d) of each subcarrier to the one that is d away. An I/Q imbalance moves the
// conjugate of each subcarrier to its mirror image. Both shapes follow from the received
// grid, so nobody has to be decoded or even listed. Where the subcarriers are
// shifted by half a spacing, the receiver's DC lies between two, and reaches the others
// as 1 / d.

#include "receiver/layout/layout.h"

namespace gr::pucch {

//! Elements that may leak into a patch.
struct LeakageSource {
    enum class Kind { neighbour, mirror, dc };

    Area area; //!< In the patch's symbols
    Kind kind;
    float power; //!< The most that it plausibly puts on an element of the patch
};

class Surroundings
{
public:
    static constexpr int max_sources = 8;

    explicit Surroundings(const Carrier& carrier);

    //! Starts a slot. The grids and the layout must outlive it.
    void look(const SlotGrids& grids, const Layout& layout, Scratch& scratch);

    const Carrier& carrier() const { return d_carrier; }
    const SlotGrids& grids() const { return *d_grids; }

    // All powers below are per element, of the grids times `gain`.

    //! The strongest sources that could matter beside noise of power `level`.
    Span<LeakageSource>
    sources_for(const Patch& patch, float gain, float level, Scratch& scratch) const;

    //! The same for the other combs of a hop that has one.
    std::optional<LeakageSource>
    other_combs(const Hop& hop, float gain, float level) const;

    //! Writes the shape of a source's leakage into a hop. False if it is not finite.
    bool write_shape(const LeakageSource& source,
                     const Hop& hop,
                     int antenna,
                     float gain,
                     gr_complex* shape) const;

    //! The least power in the PRBs and symbols next to an area; 0 if there are none.
    float least_power_around(const Area& area, float gain) const;

private:
    void write_image(const Area& area, int antenna, float gain, gr_complex* shape) const;
    void write_dc(const Area& area, gr_complex* shape) const;
    void write_spill(const Area& from,
                     const Hop& hop,
                     int antenna,
                     float gain,
                     gr_complex* shape) const;

    Carrier d_carrier;
    int d_mirror_sum;                 // Of a subcarrier's number and its image's
    double d_advance;                 // Of the demodulator's window, in symbols
    std::vector<gr_complex> d_kernel; // By the distance from the source, 0 in the middle
    const SlotGrids* d_grids = nullptr;
    const Layout* d_layout = nullptr;
    Span<float> d_powers; // Of the layout's areas, at unit gain
    float d_most_power = 0;
};

} // namespace gr::pucch
