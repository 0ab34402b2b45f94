// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/link.h"
#include <gnuradio/pucch/user.h>

#include <deque>

namespace gr::pucch {

//! One user's side of the transmitter: holds UCI until an occasion, and repeats it there.
class Sender
{
public:
    Sender(const Carrier& carrier, const User& user);

    const User& user() const { return d_user; }
    //! Keeps the queue. A new resource ends a repetition that is under way.
    void set_user(const User& user);

    struct Request {
        Uci uci;
        std::optional<SlotCount> slot_count; //!< Where its occasion must start
        std::optional<int> slot;             //!< The same, within any frame
    };
    //! \throws std::invalid_argument if it cannot be sent as asked, or the queue is full
    void enqueue(Request request);
    //! Ends a repetition that is under way.
    void abandon() { d_current.reset(); }
    bool is_idle() const { return d_queue.empty() && !d_current; }

    struct Step {
        std::optional<Transmission> transmission;
        std::optional<Uci> completed;     //!< Set in the last slot of an occasion
        std::vector<std::string> dropped; //!< Why, for each request that could not go out
    };
    //! `offered` is sent if this slot starts an occasion and no request is due.
    Step step(SlotCount slot, const std::optional<Uci>& offered);

private:
    Link& link_for(const UciSize& size);
    std::optional<Uci> take_due(SlotCount slot, Step& step);

    Carrier d_carrier;
    User d_user;
    std::deque<Link> d_links; // The sizes in use
    std::deque<Request> d_queue;
    std::optional<Uci> d_current;
};

} // namespace gr::pucch
