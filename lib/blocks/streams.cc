// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "config/require.h"


#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <numeric>
#include <unistd.h>

namespace gr::pucch {

constexpr long buffered_slots = 4;

const pmt::pmt_t& slot_tag()
{
    static const pmt::pmt_t key = pmt::intern("slot");
    return key;
}

const pmt::pmt_t& plan_tag()
{
    static const pmt::pmt_t key = pmt::intern("plan");
    return key;
}

const pmt::pmt_t& uci_tag()
{
    static const pmt::pmt_t key = pmt::intern("uci");
    return key;
}

io_signature::sptr grid_streams(const Carrier& carrier, int count)
{
    validate(carrier);
    require_range("n_rx", count, 1, max_antennas, " antennas");
    return io_signature::make(
        count, count, carrier.n_subcarriers() * static_cast<int>(sizeof(gr_complex)));
}

io_signature::sptr sample_streams(int count)
{
    require_range("n_rx", count, 1, max_antennas, " antennas");
    return io_signature::make(count, count, sizeof(gr_complex));
}

io_signature::sptr port_streams(int n_ports)
{
    require_range("n_ports", n_ports, 1, 2);
    return sample_streams(n_ports);
}

io_signature::sptr no_streams() { return io_signature::make(0, 0, 0); }

void align_grid_buffers(gr::block& block)
{
    const long page = sysconf(_SC_PAGESIZE);
    const auto outputs = block.output_signature();
    for (int port = 0; port < outputs->max_streams(); ++port) {
        const long step =
            std::max(page / std::gcd(page, outputs->sizeof_stream_item(port)), 1L);
        block.set_min_output_buffer(port, (buffered_slots * 14 + step - 1) / step * step);
    }
}

void widen_sample_buffers(gr::block& block, const OfdmTiming& timing)
{
    for (int port = 0; port < block.output_signature()->max_streams(); ++port) {
        block.set_min_output_buffer(port, buffered_slots * timing.slot_length(0));
    }
}

// The runtime sizes a buffer for two items of its reader's output, and uses a general
// block's rate for nothing else once tags are not propagated.
void widen_input_buffers(gr::block& block, const OfdmTiming& timing)
{
    block.set_relative_rate(1, buffered_slots / 2 * timing.slot_length(0));
}

std::map<int, SlotCount> slot_starts(const std::vector<tag_t>& tags, std::uint64_t first)
{
    std::map<int, SlotCount> starts;
    for (const tag_t& tag : tags) {
        if (pmt::eq(tag.key, slot_tag()) &&
            (pmt::is_integer(tag.value) || pmt::is_uint64(tag.value))) {
            const auto slot = pmt::is_integer(tag.value)
                                  ? pmt::to_long(tag.value)
                                  : static_cast<SlotCount>(pmt::to_uint64(tag.value));
            if (slot >= 0 && slot <= max_slot_count) {
                starts[static_cast<int>(tag.offset - first)] = slot;
            }
        }
    }
    return starts;
}

SlotCursor::SlotCursor(const Carrier& carrier, SlotCount first_slot)
    : d_symbols_per_slot(carrier.symbols_per_slot()), d_slot(first_slot)
{
    require_slot(first_slot);
}

bool SlotCursor::follow(const std::map<int, SlotCount>& starts, int item)
{
    const auto found = starts.find(item);
    if (found != starts.end()) {
        d_slot = found->second;
        d_symbol = 0;
    }
    return found != starts.end();
}

void SlotCursor::advance()
{
    if (++d_symbol == d_symbols_per_slot) {
        d_symbol = 0;
        d_slot = (d_slot + 1) % max_slot_count;
    }
}

SymbolLimit::SymbolLimit(SlotCount n_slots, const Carrier& carrier)
{
    require_range<SlotCount>("n_slots", n_slots, 0, max_slot_count);
    d_left = (n_slots > 0 ? n_slots : max_slot_count) * carrier.symbols_per_slot();
}

int SymbolLimit::take(int wanted)
{
    const auto allowed = static_cast<int>(std::min<std::int64_t>(wanted, d_left));
    d_left -= allowed;
    return allowed;
}

bool says_done(const pmt::pmt_t& message)
{
    return pmt::is_pair(message) && pmt::eq(pmt::car(message), pmt::intern("done"));
}

bool input_has_ended(const gr::block& block)
{
    const auto reader = block.detail()->input(0);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && reader->items_available() == 0;
}

} // namespace gr::pucch
