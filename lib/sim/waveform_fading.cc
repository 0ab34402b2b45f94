// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/transmit.h"
#include "sim/multipath.h"
#include "sim/propagation.h"
#include <gnuradio/pucch/ofdm.h>

namespace gr::pucch {
namespace {

// Everything here is linear, so each user can be demodulated apart and added on the grid.
// The demodulator is unitary, so noise added there is the same as noise added to the
// samples.
class WaveformFading : public Propagation
{
public:
    WaveformFading(const OfdmTiming& timing, Channel channel, int n_ports)
        : d_modulator(timing), d_demodulator(timing), d_n_rx(channel.n_rx)
    {
        channel.snr_db.reset();
        d_antennas.assign(std::size_t{ 1 } * n_ports * d_n_rx,
                          Multipath(channel, timing.sample_rate(), Random{ 0 }));
    }

    void redraw(Random& random) override
    {
        for (Multipath& antenna : d_antennas) {
            antenna.restart(random);
        }
    }

    void add(const Transmission& sent,
             SlotCount slot,
             int /*repetition*/,
             gr_complex* grids,
             Scratch scratch) override
    {
        for (int port = 0; port < sent.plan->n_ports; ++port) {
            add_port(sent, port, slot, grids, scratch);
        }
    }

private:
    void add_port(const Transmission& sent,
                  int port,
                  SlotCount slot,
                  gr_complex* grids,
                  Scratch scratch)
    {
        const OfdmTiming& timing = d_modulator.timing();
        const std::ptrdiff_t width = timing.carrier().n_subcarriers();
        const int n_symbols = timing.carrier().symbols_per_slot();
        const int latency = d_antennas.front().latency();
        const auto offset_of = [&](int symbol) {
            return timing.start(slot, symbol) - timing.start(slot);
        };

        std::vector<gr_complex> grid(n_symbols * width);
        add_transmission(sent, static_cast<int>(width), grid.data(), scratch, port);
        std::vector<gr_complex> samples(timing.slot_length(slot) + latency);
        std::uint32_t done = 0;
        for (const PlanSymbol& s : sent.plan->symbols) {
            if ((std::exchange(done, done | 1U << s.symbol) >> s.symbol & 1U) == 0) {
                d_modulator.modulate(&grid[s.symbol * width],
                                     slot,
                                     s.symbol,
                                     &samples[offset_of(s.symbol)]);
            }
        }
        std::vector<gr_complex> received(samples.size());
        for (int antenna = 0; antenna < d_n_rx; ++antenna) {
            d_antennas.at(port * d_n_rx + antenna)
                .process(
                    samples.data(), static_cast<int>(samples.size()), received.data());
            for (int symbol = 0; symbol < n_symbols; ++symbol, grids += width) {
                d_demodulator.demodulate(
                    &received[latency + offset_of(symbol)], slot, symbol, grid.data());
                std::transform(grids, grids + width, grid.begin(), grids, std::plus<>());
            }
        }
    }

    OfdmModulator d_modulator;
    OfdmDemodulator d_demodulator;
    int d_n_rx;
    std::vector<Multipath> d_antennas; // Port by port
};

} // namespace

std::unique_ptr<Propagation> make_waveform_fading(const Carrier& carrier,
                                                  const Channel& channel,
                                                  double sample_rate,
                                                  int n_ports)
{
    return std::make_unique<WaveformFading>(
        OfdmTiming(carrier, sample_rate), channel, n_ports);
}

} // namespace gr::pucch
