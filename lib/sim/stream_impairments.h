// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/front_end.h"
#include "sim/interference.h"
#include <gnuradio/pucch/ofdm.h>

namespace gr::pucch {

/*!
 * A channel's impairments as the block applies them, to streams of samples.
 *
 * What follows the carrier's symbols is made a slot at a time, as a waveform that is then
 * added. The output does not depend on how the samples are cut into calls.
 */
class StreamImpairments
{
public:
    //! The streams begin with slot `first_slot`. No impairment is on until configure().
    StreamImpairments(const std::optional<Carrier>& carrier,
                      double sample_rate,
                      int n_rx,
                      std::uint64_t seed,
                      SlotCount first_slot);

    //! \throws std::invalid_argument and then changes nothing
    void configure(const Channel& channel, const std::vector<User>& users);
    //! The power of the white noise that the caller has to add at an antenna.
    double noise_power(int antenna) const;
    //! In place, on samples that hold that noise and the users.
    void process(const std::vector<gr_complex*>& antennas, int count);

private:
    void check(const Impairments& with, const std::vector<User>& users) const;
    //! What the levels count from.
    double unit_power() const { return d_channel.snr_db ? d_channel.noise_power() : 1; }
    void add_waveforms(const std::vector<gr_complex*>& antennas, int count);
    void begin_slot();
    void write_interference(Random& random);
    void add_impulse(Random& random);

    std::uint64_t d_seed;
    Channel d_channel;
    FrontEnd d_front_end;
    std::unique_ptr<OfdmModulator> d_modulator; // Null without a carrier
    std::unique_ptr<Interference> d_interference;
    std::vector<std::vector<gr_complex>> d_waveforms; // Of this slot; none for silence
    SlotCount d_slot;
    int d_position = 0; // Within the slot
};

} // namespace gr::pucch
