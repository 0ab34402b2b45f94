// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/channel.h>
#include <gnuradio/pucch/receiver.h>

namespace gr::pucch {

//! Errors among trials that come in blocks, such as the bits of one UCI.
struct Tally {
    std::int64_t trials = 0;
    std::int64_t errors = 0;
    //! The sum of each block's errors squared, which shows how much they cluster.
    std::int64_t squares = 0;
};

//! One user's errors, as TS 38.104 8.3 defines them.
struct LinkCounts {
    Tally bler;        //!< UCI sent and not reported bit for bit
    Tally wrong;       //!< UCI sent and reported with other bits
    Tally ack_miss;    //!< ACK bits not reported as ACK; a DTX decision misses them all
    Tally nack_to_ack; //!< NACK bits reported as ACK
    Tally dtx_to_ack;  //!< HARQ-ACK bits of empty occasions reported as ACK
    Tally false_alarm; //!< Empty occasions reported as detected
};

struct LinkSetup {
    Carrier carrier;
    std::vector<User> users;
    //! One for each user, all with the same n_rx and impairments. Their snr_db is not
    //! read.
    std::vector<Channel> channels;
    ReceiverOptions receiver;
    //! Through OFDM and a filter at this rate, instead of on the grid.
    std::optional<double> sample_rate;
};

/*!
 * A Monte-Carlo link, with the product's own transmitter and receiver. Each user's
 * channel gets new taps for each occasion, which then fade with its Doppler spectrum. Use
 * one for each thread.
 */
class PUCCH_API Simulator
{
public:
    explicit Simulator(const LinkSetup& setup);
    ~Simulator();

    /*!
     * One batch, whose counts depend on the arguments alone. A few uncounted slots come
     * first, for the receiver to learn offsets in. Then come `n_slots` of the users'
     * traffic, and `n_empty` in which they take turns to be silent and only that is
     * counted. There are counts for each listed user. Unlisted users and impairments go
     * on throughout.
     */
    std::vector<LinkCounts>
    run(double snr_db, std::uint64_t seed, std::uint64_t batch, int n_slots, int n_empty);

    /*!
     * What the receiver is given in the first `n_slots` of batch 0: slots of antennas of
     * symbols of subcarriers. Without impairments there is noise only on the users' PRBs
     * and on those beside and mirrored to them.
     */
    std::vector<gr_complex> draw_grids(double snr_db, std::uint64_t seed, int n_slots);

private:
    class State;
    std::unique_ptr<State> d_state;
};

//! `count` independent slots of what the simulator multiplies a grid by, each for all
//! antennas.
PUCCH_API std::vector<gr_complex> draw_channel(const Carrier& carrier,
                                               const Channel& channel,
                                               int count,
                                               std::uint64_t seed);

} // namespace gr::pucch
