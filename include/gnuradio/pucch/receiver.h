// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/pucch/user.h>

namespace gr::pucch {

enum class Algorithm {
    likelihood,   //!< DMRS and data together
    conventional, //!< A Wiener estimate from DMRS alone, then decoding
    genie,        //!< The true channel, so for the Simulator only
};

//! Also takes "default". \throws std::invalid_argument for an unknown name
PUCCH_API Algorithm to_algorithm(const std::string& name);
PUCCH_API std::string to_string(Algorithm algorithm);

struct ReceiverOptions {
    //! The probability that an empty resource is reported as detected. 1 turns the test
    //! off.
    double false_alarm = 0.01;
    //! Paths that the polar decoder keeps: 1 to 64.
    int list_size = 8;
    Algorithm algorithm = Algorithm::likelihood;
};

PUCCH_API void validate(const ReceiverOptions& options);

//! A PUCCH that a phone has sent, as the receiver understands it.
struct Heard {
    Pucch pucch; //!< Of those that are the same signal, the shortest
    CsiValues csi;
    //! The frame's number modulo `frame_period`, which is 1 while nothing is known of it.
    int frame = 0;
    int frame_period = 1;
};

//! What the receiver found for a fixed user in one slot, or one PUCCH of a phone. All
//! numbers are finite.
struct Result {
    //! False in a slot that ends none of the user's occasions; the rest is then empty.
    bool occasion = false;
    //! None if nothing was detected. Its csi_part2 is empty if only part 2 failed.
    std::optional<Uci> uci;
    double snr_db = 0;          //!< Per resource element and antenna, in this occasion
    double timing_offset_s = 0; //!< The mean delay; late is positive
    double cfo_hz = 0;          //!< 0 where each hop is one symbol
    //! The evidence, relative to the threshold: detection needs 1, and a CRC if there is
    //! one.
    double metric = 0;
    //! The user's place in the receiver's list. None if the air cannot tell whose a PUCCH
    //! is.
    std::optional<int> user{};
    std::shared_ptr<const Heard> heard{}; //!< Null for a fixed user

    bool detected() const { return uci.has_value(); }
};

/*!
 * Detects and decodes any set of users of one carrier.
 *
 * It follows each user's timing and frequency offset from slot to slot, and collects
 * repetitions, so give it slots in order, and from one thread at a time.
 */
class PUCCH_API Receiver
{
public:
    using Users = std::vector<std::pair<Resource, UciSize>>;

    //! \throws std::invalid_argument if a user does not fit the carrier
    Receiver(const Carrier& carrier,
             const Users& users,
             const ReceiverOptions& options = {});
    //! The same for fixed users and phones. It takes the unlisted ones too.
    static Receiver for_users(const Carrier& carrier,
                              const std::vector<User>& users,
                              const ReceiverOptions& options = {});
    Receiver(Receiver&&) noexcept;
    Receiver& operator=(Receiver&&) noexcept;
    ~Receiver();

    //! Works out the thresholds now, instead of in the first call to detect().
    void prepare(int n_rx);

    /*!
     * \param grids `n_rx` grids, one after another, each as modulate() lays it out
     * \return one result for each fixed user, and then one for each PUCCH that was found
     * of the phones; valid until the next call that is not const
     */
    const std::vector<Result>& detect(const gr_complex* grids, int n_rx, SlotCount slot);
    //! The same for grids that lie apart, with the start of each in `antennas`.
    const std::vector<Result>&
    detect_apart(const gr_complex* const* antennas, int n_rx, SlotCount slot);

    //! Changes the users. Those who stay as they were keep what was learnt about them.
    void set_users(const Users& users);
    //! The same for fixed users and phones. The phones start afresh if any of them has
    //! changed.
    void replace_users(const std::vector<User>& users);

    /*!
     * Tells what a phone's DCIs ask for in a slot that is still to come: `n_harq_ack`
     * bits, or none. The receiver then tries only that, with the sensitivity that a fixed
     * user has.
     *
     * \throws std::invalid_argument if the user is no phone, or has no resource for this
     */
    void expect(int user, SlotCount slot, int n_harq_ack, const Dci& dci = {});

    //! Forgets offsets, noise and unfinished repetitions.
    void reset();

    const Carrier& carrier() const;
    std::size_t n_users() const;

private:
    struct State;
    std::unique_ptr<State> d_state;
};

//! What a receiver is told about these fixed users. \throws std::invalid_argument for a
//! phone
PUCCH_API Receiver::Users expected_of(const std::vector<User>& users);

} // namespace gr::pucch
