// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The phones of a receiver. In each slot, the places on which they may send join the
// fixed users as more of their kind, and the arbiter makes PUCCHs of what is found there.

#include "receiver/crew.h"
#include "receiver/site.h"

namespace gr::pucch {

//! What is searched in all slots in which the phones have the same alternatives.
struct Agenda {
    std::vector<Site> sites;
    std::vector<std::shared_ptr<SiteState>> states; //!< For each site
    Crew crew; //!< The fixed users, and then the sites
    Gates gates;
    int n_rx = 0; //!< That it is prepared for
};

//! What passes its threshold on the sites. `by_state` has the results of those that are
//! in groups.
std::vector<Detection> search_sites(const Agenda& agenda,
                                    const Layout& layout,
                                    const std::vector<Result>& by_state,
                                    const Surroundings& surroundings,
                                    SlotCount slot,
                                    Scratch scratch);

class Phones
{
public:
    using Configs = std::vector<std::shared_ptr<const PucchConfig>>;

    //! `configs` has an entry for each user, which is null for a fixed one. They must
    //! have been checked.
    Phones(const Carrier& carrier,
           const Configs& configs,
           const ReceiverOptions& options);

    bool has_configs(const Configs& configs) const;
    void set_fixed_users(UserStates users);

    //! Works out the agendas and thresholds of the first frames.
    void prepare(int n_rx);
    void reset();
    //! As Receiver::expect().
    void expect(int user, SlotCount slot, int n_harq_ack, const Dci& dci);

    //! Valid until the next call.
    Agenda& agenda(SlotCount slot, int n_rx);
    //! Appends the PUCCHs of the slot whose agenda was asked for last.
    void conclude(const Agenda& agenda,
                  std::vector<Detection> detections,
                  SlotCount slot,
                  std::vector<Result>& results);

private:
    void add_sources(int user, SlotCount slot);
    Agenda make_agenda();

    Carrier d_carrier;
    Configs d_configs;
    ReceiverOptions d_options;
    std::map<int, Repertoire> d_repertoires; // By user
    Arbiter d_arbiter;
    UserStates d_fixed;
    std::map<std::string, std::shared_ptr<SiteState>> d_states;
    std::map<std::vector<const Alternatives*>, Agenda> d_agendas;
    std::map<std::pair<SlotCount, int>, std::pair<int, Dci>>
        d_expected; // By slot and user

    // Of the current slot:
    std::vector<Source> d_sources;
    std::vector<Shifts> d_shifts;
};

} // namespace gr::pucch
