// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/transmit.h"
#include "sequence/random.h"
#include <gnuradio/pucch/receiver.h>

#include <boost/test/unit_test.hpp>

#include <atomic>

using namespace gr::pucch;

// Eigen and FFTW go to malloc() without operator new, so that is what is counted. A
// sanitizer has its own.
#if defined(__GLIBC__) && !defined(PUCCH_SANITIZED)

namespace {

std::atomic<long> n_allocations = 0;

Resource resource(const char* format, int prb, Settings more = {})
{
    more.insert({ { "format", std::string(format) },
                  { "start_prb", 1.0 * prb },
                  { "second_hop_prb", 20.0 + prb } });
    return Resource::from_settings(more);
}

} // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,
// readability-inconsistent-declaration-parameter-name)
extern "C" void* __libc_malloc(std::size_t size);
extern "C" __attribute__((visibility("default"))) void* malloc(std::size_t size) noexcept
{
    ++n_allocations;
    return __libc_malloc(size);
}
// NOLINTEND(bugprone-reserved-identifier,
// readability-inconsistent-declaration-parameter-name)

BOOST_AUTO_TEST_SUITE(qa_allocation)

BOOST_AUTO_TEST_CASE(a_slot_allocates_nothing_once_a_frame_has_passed)
{
    const Carrier carrier = Carrier::from_settings({ { "n_prb", 52.0 } });
    const Receiver::Users users = {
        { resource("0", 0, { { "n_symbols", 2.0 } }), { 2, 1 } },
        { resource("1", 1), { 2 } },
        { resource("1", 1, { { "initial_cyclic_shift", 1.0 } }), { 1 } },
        { resource("1", 2, { { "n_slots", 2.0 } }), { 2 } },
        { resource("2", 3, { { "n_symbols", 2.0 }, { "n_prb", 3.0 } }), { 9 } },
        { resource("3", 6, { { "n_prb", 4.0 }, { "max_code_rate", 0.35 } }),
          { 2, 0, 30, 40 } },
        { resource("4", 10), { 14 } },
        { resource("4", 10, { { "occ_index", 1.0 } }), { 5 } },
    };
    constexpr int n_slots = 60;
    const int size = carrier.symbols_per_slot() * carrier.n_subcarriers();
    Random random{ 0 };
    ScratchPool pool;
    std::vector<std::vector<gr_complex>> grids(n_slots, std::vector<gr_complex>(size));
    std::vector<std::vector<Transmission>> sent(n_slots);
    for (int slot = 0; slot < n_slots; ++slot) {
        for (const auto& [where, bits] : users) {
            const Uci uci = Uci::from_bits(Random{ slot / 2U }.bits(bits.total()), bits);
            sent[slot].push_back(
                Link(carrier, where, bits).transmission(uci, slot).value());
            sent[slot].back().amplitude = std::pow(10, 3 * random.uniform() - 1.5);
        }
        std::generate(
            grids[slot].begin(), grids[slot].end(), [&] { return random.gaussian(); });
    }
    const long while_setting_up = n_allocations;

    Receiver receiver(carrier, users);
    std::vector<gr_complex> grid(size);
    int n_detected = 0;
    long before = 0;
    for (int round = 0; round < 2; ++round) {
        receiver.reset();
        before = n_allocations;
        n_detected = 0;
        for (int slot = 0; slot < n_slots; ++slot) {
            grid = grids[slot];
            for (const Transmission& transmission : sent[slot]) {
                add_transmission(
                    transmission, carrier.n_subcarriers(), grid.data(), pool.start());
            }
            for (const Result& result : receiver.detect(grid.data(), 1, slot)) {
                n_detected += result.detected() ? 1 : 0;
            }
        }
    }
    const long in_the_last_round = n_allocations - before;
    BOOST_TEST(while_setting_up > 0);
    BOOST_TEST(in_the_last_round == 0);
    BOOST_TEST((n_detected > 3 * n_slots && n_detected < 7 * n_slots));
}

BOOST_AUTO_TEST_SUITE_END()

#endif
