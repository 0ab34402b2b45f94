// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/procedure.h"

namespace gr::pucch {

//! A PUCCH that a phone may send. Unless its format is 0, only the number of its bits
//! counts.
struct Alternative {
    Pucch pucch;
    Resource place;                                //!< As place_of() gives it
    std::shared_ptr<const std::string> place_name; //!< The same text for the same place
    //! False if the phone sends it only before its configuration applies, or without a
    //! report that is due.
    bool is_usual;
};
using Alternatives = std::vector<Alternative>;

/*!
 * All that one phone may send in a slot: the procedure's answers to everything that may
 * be pending. Each list is worked out once, and stays where it is. It is for one thread.
 */
class Repertoire
{
public:
    //! The configuration must have been checked.
    Repertoire(const Carrier& carrier, std::shared_ptr<const PucchConfig> config);

    const PucchConfig& config() const { return *d_config; }

    //! Those that are not repeated, without knowing the DCI.
    const Alternatives& in(const Occasions& due);
    //! The same with the DCI. \throws std::invalid_argument if there is no resource for
    //! it
    const Alternatives& in(const Occasions& due, int n_harq_ack, const Dci& dci);
    //! Those that are repeated, in whichever slot they may begin.
    const Alternatives& repeated();

    //! A slot with nothing due, and then one for each SR and each report alone.
    std::vector<Occasions> simple_occasions() const;

private:
    class Collector;
    using Where = std::array<int, 10>; // Tells the places of one phone apart

    Carrier d_carrier;
    std::shared_ptr<const PucchConfig> d_config;
    std::map<Occasions, Alternatives> d_blind;
    std::map<std::tuple<Occasions, int, Settings>, Alternatives> d_told;
    std::optional<Alternatives> d_repeated;
    std::map<Where, std::shared_ptr<const std::string>> d_names;
};

} // namespace gr::pucch
