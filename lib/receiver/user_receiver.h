// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/decoder.h"
#include "receiver/likelihood.h"
#include "receiver/offsets.h"
#include <gnuradio/pucch/receiver.h>

namespace gr::pucch {

//! What has been worked out about one user in one slot.
struct Finding {
    Observation observation; //!< This slot's, with other users cancelled
    std::optional<Hypothesis> hypothesis;
    //! The evidence for the hypothesis given the other users, where any of them is on the
    //! air.
    std::optional<Spectrum> spectrum;
};

//! One user's side of the receiver: its decoder, its threshold and its memory.
class UserReceiver
{
public:
    UserReceiver(const Carrier& carrier,
                 const Resource& resource,
                 const UciSize& size,
                 const ReceiverOptions& options);

    const Decoder& decoder() const { return d_decoder; }
    std::size_t n_options() const { return d_decoder.link().options().size(); }
    void prepare(int n_rx);
    void reset();

    //! False if the user cannot send in this slot. Otherwise the calls below are for this
    //! slot.
    bool begin_slot(SlotCount slot);
    const std::vector<Hop>& hops(std::size_t option)
    {
        return d_decoder.hops(option, d_slot);
    }
    double design_snr() const { return d_decoder.design_snr(d_n_rx); }

    //! What the user's tracked offsets do to a hop.
    Vector rotation_of(const Hop& hop) const;
    //! Adds a hop's elements to `receptions`, with those offsets removed, unless they are
    //! void.
    void add_reception(Reception reception, Receptions& receptions) const;
    Observation observe(const SlotGrids& grids);

    //! Searches this slot together with the earlier repetitions.
    std::optional<Hypothesis> search(const Observation& observation,
                                     Focus focus = Focus::all_modes) const;

    /*!
     * The log p-value below which the user is taken to be on the air, so that it is
     * cancelled for others and its offsets are learnt. Noise passes it far less often
     * than false_alarm.
     */
    double log_presence_level(const Hypothesis& hypothesis) const;

    bool ends_occasion() const;
    Result conclude(Finding finding);

private:
    Observation with_history(Observation observation) const;
    Result judge(const Receptions& receptions, const Finding& finding);

    Carrier d_carrier;
    ReceiverOptions d_options;
    Decoder d_decoder;
    OffsetTracker d_tracker;
    Observation d_history; // The occasion's earlier repetitions
    SlotCount d_slot = -1;
    int d_n_rx = 0;
    double d_log_level = 0;
};

} // namespace gr::pucch
