// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/decision/energy_test.h"
#include "receiver/search/decoder.h"
#include "receiver/tracking/offsets.h"
#include <gnuradio/pucch/receiver.h>

namespace gr::pucch {

//! What has been worked out about one user in one slot.
struct Finding {
    Observation observation; //!< This slot's, with other users cancelled
    std::optional<Hypothesis> hypothesis;
    //! The evidence for the hypothesis given the other users, where any of them is on the
    //! air.
    std::optional<Spectrum> spectrum;
    Fits fits{}; //!< Of the hypothesis, if they have been needed already
};

//! An occasion that was measured elsewhere, of a code that cannot fail.
struct Measurement {
    const std::uint8_t* uci_bits;
    float log_p;
    float snr_db;
    double power; //!< Per element and antenna
    Offsets offsets;
};

class UserReceiver;

//! A user who can send in a slot.
struct Turn {
    UserReceiver* user;
    int index; //!< Among the receiver's users
    int repetition;
    std::vector<Span<const Hop>> hops; //!< For each option; none if it is not available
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
    void prepare(int n_rx);
    void reset();

    //! None if the user cannot send in this slot.
    std::optional<Turn> turn_in(SlotCount slot, int index);

    float design_snr() const { return d_design_snr; }
    const Offsets& tracked_offsets() const { return d_tracker.centre(); }
    //! The log p-value below which the user is detected.
    float log_level() const { return d_log_level; }

    /*!
     * The log p-value below which the user is taken to be on the air, so that it is
     * cancelled for others. Noise passes it far less often than false_alarm.
     */
    float log_presence_level() const { return d_log_chance - d_log_count; }
    //! The same where some of the bits may not have been decoded.
    float log_presence_level(const Hypothesis& hypothesis) const;

    //! Starts the work on a slot. The calls below are for that slot.
    Observation
    observe(const Turn& turn, const SlotGrids& grids, SlotCount slot, Scratch& scratch);
    bool ends_occasion() const { return d_repetition == d_n_slots - 1; }
    //! What the elements have been multiplied by.
    float gain() const { return d_gain; }
    //! Removes the tracked offsets from a reception, or gives them to a pattern.
    void remove_offsets(Reception& reception, Scratch scratch) const;
    void add_offsets(const Hop& hop, gr_complex* pattern, Scratch scratch) const;

    //! Searches this slot together with the earlier repetitions.
    std::optional<Hypothesis>
    search(Observation observation, Focus focus, Scratch& scratch) const;

    //! On DMRS alone if the hypothesis has no bits.
    Fits fit(Receptions receptions, const Hypothesis& hypothesis, Scratch& scratch) const;

    // `result` is the user's last, whose memory is used again.
    void conclude(const Finding& finding, Result& result, Scratch scratch);
    void conclude(const Measurement& measurement, Result& result);
    void clear(Result& result);
    //! Takes a detection back. The SNR and the metric stay.
    void withdraw(Result& result);
    //! Of the last detection, per element and antenna.
    double power() const { return d_power; }

private:
    struct Tests {
        EnergyTest whole;
        std::optional<EnergyTest> quick; // On a few modes, where they are costly
    };

    bool gather_options(const Turn& turn,
                        const SlotGrids& grids,
                        Observation& observation,
                        Scratch& scratch) const;
    Observation with_history(Observation observation, Scratch& scratch) const;
    void remember(Observation observation);
    void forget();

    void
    judge(Receptions receptions, const Finding& finding, Result& result, Scratch scratch);
    float log_p_of(const Hypothesis& hypothesis, Fits fits, Scratch scratch);
    float part1_metric(Receptions receptions,
                       const Hypothesis& hypothesis,
                       Scratch scratch) const;
    void follow_offsets(
        Receptions receptions, Fits fits, bool is_sure, Result& result, Scratch scratch);
    void report(const std::uint8_t* uci_bits, bool has_part2, Result& result);

    OffsetTracker d_tracker;
    float d_log_level = 0;
    float d_log_count = 0;
    float d_log_chance;
    bool d_tests_dtx;
    UciSize d_size;
    Uci d_spare; // Keeps the memory of a result's bits while it has none
    float d_design_snr = 0;
    float d_gain = 1;
    double d_power = 0;
    int d_n_rx = 0;
    int d_n_slots;
    int d_repetition = 0;
    SlotCount d_slot = -1;
    std::vector<Tests> d_tests; // For each option
    std::vector<std::vector<Reception>>
        d_history; // For each option, its earlier repetitions
    ScratchPool d_history_pool;
    std::optional<Scratch> d_history_memory; // Only while there is a history
    Carrier d_carrier;
    Decoder d_decoder;
};

} // namespace gr::pucch
