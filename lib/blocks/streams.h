// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the blocks share in handling streams, tags and message ports.

#include <gnuradio/block.h>
#include <gnuradio/pucch/ofdm.h>

#include <optional>

namespace gr::pucch {

//! On the first item of a slot; its value is the SlotCount.
const pmt::pmt_t& slot_tag();
//! Beside it, from the hopping controller: the slot's transmissions.
const pmt::pmt_t& plan_tag();
//! Beside it, towards the hopping controller: a PDU, or the UCI source's traffic.
const pmt::pmt_t& uci_tag();

//! `count` streams whose items are one OFDM symbol each.
io_signature::sptr grid_streams(const Carrier& carrier, int count = 1);
io_signature::sptr sample_streams(int count = 1);
//! \throws std::invalid_argument unless there are one or two
io_signature::sptr port_streams(int n_ports);
io_signature::sptr no_streams();

//! Asks for grid buffers of a few slots, and of whole pages, which spares users the
//! runtime's warning about them.
void align_grid_buffers(gr::block& block);

//! Asks for sample buffers of a few slots. With the default ones, which hold a symbol or
//! two, the scheduler costs more than the FFTs.
void widen_sample_buffers(gr::block& block, const OfdmTiming& timing);
//! The same of the blocks upstream.
void widen_input_buffers(gr::block& block, const OfdmTiming& timing);

//! As std::fill_n(), which takes complex numbers one at a time.
inline void clear(gr_complex* items, std::ptrdiff_t count)
{
    std::fill_n(reinterpret_cast<float*>(items), 2 * count, 0);
}

//! The valid `slot` tags among `tags`, by their place after item `first`.
std::map<int, SlotCount> slot_starts(const std::vector<tag_t>& tags, std::uint64_t first);

//! Follows the slots of a stream of symbols. Tags set its place, and it counts between
//! them.
class SlotCursor
{
public:
    SlotCursor(const Carrier& carrier, SlotCount first_slot);

    SlotCount slot() const { return d_slot; }
    int symbol() const { return d_symbol; }

    //! Moves to the start of a slot if `starts` has one at `item`, and says whether it
    //! did.
    bool follow(const std::map<int, SlotCount>& starts, int item);
    void advance();

private:
    int d_symbols_per_slot;
    SlotCount d_slot;
    int d_symbol = 0;
};

//! Counts down the symbols of `n_slots` slots. 0 slots is no limit.
class SymbolLimit
{
public:
    SymbolLimit(SlotCount n_slots, const Carrier& carrier);
    //! How many of `wanted` symbols are still allowed.
    int take(int wanted);

private:
    std::int64_t d_left;
};

//! Wraps a message handler, so that a bad message is logged and dropped.
template <class Handler>
auto guarded(const gr::logger_ptr& logger, const char* port, Handler handler)
{
    return [logger, port, handler](const pmt::pmt_t& message) {
        try {
            handler(message);
        } catch (const std::exception& error) {
            logger->warn("dropped a message on '{}': {}", port, error.what());
        }
    };
}

//! Whether a message on the `system` port says that a block upstream has finished.
bool says_done(const pmt::pmt_t& message);

//! Whether the first input has ended, and all of it has been consumed.
bool input_has_ended(const gr::block& block);

} // namespace gr::pucch
