// SPDX-License-Identifier: GPL-3.0-or-later
// Every path of the receiver, for the sanitizers' sake. The Python tests measure it.
#include "sequence/random.h"
#include <gnuradio/pucch/modulate.h>
#include <gnuradio/pucch/receiver.h>

#include <boost/test/data/test_case.hpp>
#include <boost/test/unit_test.hpp>

#include <sstream>

using namespace gr::pucch;
namespace data = boost::unit_test::data;

namespace {

// Users as words of key=value, in which a word without = ends a user and gives its
// HARQ-ACK bits.
// NOLINTBEGIN(bugprone-suspicious-missing-comma): long cells take two lines
const std::vector<std::string> cells = {
    "format=0 1",
    "format=0 n_symbols=2 second_hop_prb=3 2 format=0 n_symbols=2 second_hop_prb=3 "
    "initial_cyclic_shift=1 1",
    "format=1 n_symbols=5 second_hop_prb=3 2 format=1 n_symbols=5 second_hop_prb=3 "
    "initial_cyclic_shift=1 1",
    "format=1 2 format=1 occ_index=6 2 format=0 initial_cyclic_shift=3 1",
    "format=1 n_slots=2 inter_slot_hopping=true second_hop_prb=7 2",
    "format=2 3 format=2 start_symbol=1 n_prb=16 n_symbols=2 11 format=2 start_symbol=3 "
    "n_prb=5 13",
    "format=3 n_symbols=4 second_hop_prb=9 7 format=3 start_prb=2 n_prb=3 pi2bpsk=true "
    "19",
    "format=3 n_prb=15 additional_dmrs=true 1100",
    "format=4 occ_length=4 12 format=4 occ_length=4 occ_index=3 4",
    "lte format=1a 1 format=1b n_pucch=1 2 format=3 n_pucch=10 21",
};

// NOLINTEND(bugprone-suspicious-missing-comma)

Receiver::Users users_of(const std::string& cell)
{
    Receiver::Users users;
    Settings settings;
    std::istringstream words(cell);
    for (std::string word; words >> word;) {
        if (const auto equals = word.find('='); equals != std::string::npos) {
            settings[word.substr(0, equals)] = word.substr(equals + 1);
        } else if (word != "lte") {
            users.push_back({ Resource::from_settings(std::exchange(settings, {})),
                              { std::stoi(word) } });
        }
    }
    return users;
}

} // namespace

BOOST_AUTO_TEST_SUITE(qa_receiver)

BOOST_DATA_TEST_CASE(decodes_at_any_level_and_after_any_input,
                     data::make(cells) * (data::make({ 1, 3 }) ^ data::make({ 8, 12 })),
                     cell,
                     n_rx,
                     list_size)
{
    Carrier carrier;
    carrier.standard = cell.rfind("lte", 0) == 0 ? Standard::lte : Standard::nr;
    carrier.n_prb = 16;
    const Receiver::Users users = users_of(cell);
    Receiver receiver(carrier, users, { 1, list_size });
    Random random{ 0 };
    const std::size_t size = std::size_t{ 14 } * carrier.n_subcarriers();
    const std::array levels = { 1.0F, 0.0F, 1e-42F, NAN, 1e-20F, HUGE_VALF, 1e30F, 1.0F };
    SlotCount slot = 0;
    for (const float level : levels) {
        for (const float noise : { 30.0F, 2.0F, 0.01F }) {
            std::vector<Uci> sent;
            for (const auto& user : users) {
                sent.push_back(
                    Uci::from_bits(random.bits(user.second.total()), user.second));
            }
            std::vector<Result> results;
            for (const SlotCount end = slot + 2; slot < end; ++slot) {
                Grid grids(n_rx * size);
                std::generate(grids.begin(), grids.end(), [&] {
                    return level * noise * gr_complex(random.gaussian());
                });
                for (std::size_t u = 0; u < users.size(); ++u) {
                    const Grid own = modulate(carrier, users[u].first, slot, sent[u]);
                    for (std::size_t i = 0; i < grids.size(); ++i) {
                        grids[i] += level * own[i % size];
                    }
                }
                results = receiver.detect(grids.data(), n_rx, slot);
            }
            for (std::size_t u = 0; u < users.size(); ++u) {
                const Result& result = results[u];
                BOOST_TEST(std::isfinite(result.metric + result.snr_db + result.cfo_hz +
                                         result.timing_offset_s));
                if (level == 0 || !std::isfinite(level)) {
                    BOOST_TEST(!result.detected());
                } else if (noise < 1) {
                    BOOST_TEST((result.uci == sent[u]), "at a level of " << level);
                }
            }
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
