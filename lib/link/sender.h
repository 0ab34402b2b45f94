// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/link.h"
#include <gnuradio/pucch/user.h>

#include <deque>

namespace gr::pucch {

//! What test traffic would have a user send in one slot.
struct Offer {
    std::optional<Uci> uci;           //!< A fixed user's
    std::optional<Pending> pending{}; //!< A phone's
};

//! One user's side of the transmitter: holds UCI until an occasion, and repeats it there.
class Sender
{
public:
    static std::unique_ptr<Sender> make(const Carrier& carrier, const User& user);
    virtual ~Sender() = default;

    const Carrier& carrier() const { return d_carrier; }
    const User& user() const { return d_user; }
    //! The user must be of the same kind. Keeps the queue, but new resources end a
    //! repetition that is under way.
    void set_user(const User& user);

    struct Request {
        Uci uci;
        std::optional<SlotCount> slot_count; //!< Where its occasion must start
        std::optional<int> slot;             //!< The same, within any frame
        // Of a phone:
        Dci dci{};
        int report = 0; //!< Which of its reports the CSI is
    };
    using Requests = std::vector<Request>;
    //! Takes all or none.
    //! \throws std::invalid_argument if one cannot be sent as asked, or the queue is full
    void enqueue(Requests requests);
    //! Ends a repetition that is under way.
    virtual void abandon() = 0;
    virtual bool is_idle() const = 0;
    //! Whether something new may begin in this slot, which then has a channel of its own
    //! in a simulation.
    virtual bool may_start(SlotCount slot) const = 0;

    //! A phone's PUCCH, with what the DCIs of its first slot asked for.
    struct Sent {
        Pucch pucch;
        int n_harq_ack;
        Dci dci;
    };
    struct Step {
        std::vector<Transmission> transmissions;
        std::optional<Uci>
            completed;            //!< Of a fixed user, in the last slot of an occasion
        std::vector<Sent> pucchs; //!< Of a phone, in the last slot of each
        std::vector<std::string> dropped; //!< Why, for each request that could not go out
    };
    //! `offered` is sent if this slot starts an occasion and no request is due.
    Step step(SlotCount slot, const Offer& offered);

protected:
    Sender(const Carrier& carrier, User user)
        : d_carrier(carrier), d_user(std::move(user))
    {
    }

    virtual void check(const Request& request) = 0;
    //! Forgets all that follows from the user's resources.
    virtual void restart() = 0;
    virtual void fill(SlotCount slot, const Offer& offered, Step& step) = 0;

    //! Whether it may go in this slot.
    bool is_due(const Request& request, SlotCount slot) const;

    Carrier d_carrier;
    User d_user;
    std::deque<Request> d_queue;
};

std::unique_ptr<Sender> make_fixed_sender(const Carrier& carrier, const User& user);
std::unique_ptr<Sender> make_phone_sender(const Carrier& carrier, const User& user);

} // namespace gr::pucch
