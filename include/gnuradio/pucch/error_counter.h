// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pucch/api.h>

#include <optional>

namespace gr::pucch {

//! What became of one user's occasions.
struct UserCounts {
    std::string user;
    std::int64_t received = 0;     //!< Sent, and reported bit for bit
    std::int64_t missed = 0;       //!< Sent, and not reported (or without its CSI part 2)
    std::int64_t wrong = 0;        //!< Sent, and reported with other bits
    std::int64_t empty = 0;        //!< Nothing was sent
    std::int64_t false_alarms = 0; //!< Of those, reported as detected
    std::optional<double> snr_db;  //!< The mean power of the estimates for what was sent

    // From the results alone, so these count without a transmitter too:
    std::int64_t acks = 0; //!< HARQ-ACK bits
    std::int64_t nacks = 0;
    std::int64_t detected = 0; //!< Occasions
    std::int64_t dtx = 0;
    //! Over the last hundred or so that were sent. Without a transmitter, over those that
    //! were detected, which favours the strong ones.
    std::optional<double> recent_snr_db;

    std::int64_t sent() const { return received + missed + wrong; }
};

//! The metrics of a user's last occasions, by whether anything was sent in them.
struct RecentMetrics {
    std::vector<float> sent;
    std::vector<float> empty;
};

//! A table with one row a user.
PUCCH_API std::string to_string(const std::vector<UserCounts>& counts);

//! Compares the PDUs on port `sent` with those on port `results`, by user and slot. A
//! phone has no empty occasions, and false alarms that name no phone are those of the
//! user "(unknown)".
class PUCCH_API error_counter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<error_counter>;

    //! \param log_table logs the counts when the flowgraph stops
    static sptr make(bool log_table = false);

    //! In the order in which the users' results first came.
    virtual std::vector<UserCounts> counts() = 0;
    //! Once the flowgraph has ended, counts the UCI that is still on the way as missed.
    virtual void give_up() = 0;
    virtual void reset() = 0;

    //! Of up to 2000 occasions. A phone has none.
    virtual RecentMetrics recent_metrics(const std::string& user) = 0;

    //! Whether a transmitter feeds port `sent`, so that the other occasions were empty.
    virtual bool has_sender() const = 0;
    //! Says so before any UCI has gone out. A hopping controller calls it as it starts.
    virtual void expect_sender() = 0;
};

} // namespace gr::pucch
