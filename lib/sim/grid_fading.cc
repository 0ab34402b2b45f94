// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/bessel.h"
#include "kernels/simd.h"
#include "link/mapping.h"
#include "link/transmit.h"
#include "sim/propagation.h"
#include <gnuradio/pucch/simulation.h>

namespace gr::pucch {
namespace {

// Weaker patterns of fading are 80 dB down.
constexpr double least_pattern = 1e-8;

// Independent unit Gaussians times this have the Jakes correlation.
Matrix jakes_patterns(const Carrier& carrier, double doppler_hz, int n_symbols)
{
    const double step = 2 * pi * doppler_hz * carrier.symbol_duration_s();
    const Eigenmodes modes =
        eigenmodes(Matrix::NullaryExpr(n_symbols, n_symbols, [&](Index i, Index j) {
            return Complex(bessel_j0(step * static_cast<double>(std::abs(i - j))));
        }));
    const Index rank = (modes.values.array() > least_pattern * n_symbols).count();
    return (modes.vectors.leftCols(rank) *
            modes.values.head(rank).cwiseSqrt().asDiagonal())
        .transpose();
}

PUCCH_CLONES void add_product(const gr_complex* pattern,
                              const gr_complex* gains,
                              const Area& area,
                              const SlotGrids& layout,
                              gr_complex* grids)
{
    for (int antenna = 0; antenna < layout.n_rx; ++antenna) {
        const gr_complex* sent = pattern;
        for (int l = 0; l < area.n_symbols; ++l) {
            gr_complex* row =
                grids +
                layout.position(antenna, area.first_symbol + l, area.first_subcarrier);
            for (int k = 0; k < area.n_subcarriers;
                 k += quad_size, sent += quad_size, gains += quad_size) {
                add_to(row + k, times(quad_at(sent), quad_at(gains)));
            }
        }
    }
}

} // namespace

GridFading::GridFading(const Carrier& carrier,
                       const Channel& channel,
                       int n_slots,
                       int n_ports)
    : d_layout(layout_of(carrier, channel.n_rx)), d_fades(channel.fades())
{
    const auto taps = channel.taps();
    d_by_subcarrier = Matrix::NullaryExpr(
        carrier.n_subcarriers(),
        static_cast<Index>(taps.size()),
        [&](Index k, Index tap) {
            const double hz = (static_cast<double>(k) - 0.5 * carrier.n_subcarriers()) *
                              carrier.scs_hz();
            return std::sqrt(taps[tap].power) *
                   phasor(-hz * (taps[tap].delay_s + channel.timing_offset_s));
        });
    const int n_symbols = n_slots * carrier.symbols_per_slot();
    d_by_symbol = d_fades ? jakes_patterns(carrier, channel.doppler_hz, n_symbols)
                          : Matrix::Ones(1, n_symbols);
    for (int l = 0; l < n_symbols; ++l) {
        d_by_symbol.col(l) *= phasor(channel.cfo_hz * l * carrier.symbol_duration_s());
    }
    d_taps.assign(std::size_t{ 1 } * n_ports * channel.n_rx,
                  Matrix::Ones(d_by_subcarrier.cols(), d_by_symbol.rows()));
}

// Without fading, each antenna still has a phase that the receiver cannot know.
void GridFading::redraw(Random& random)
{
    for (Matrix& taps : d_taps) {
        for (Complex& tap : taps.reshaped()) {
            tap = d_fades ? random.gaussian() : phasor(random.uniform());
        }
    }
}

Span<gr_complex> GridFading::gains(
    const Area& area, int port, int repetition, double amplitude, Scratch& scratch) const
{
    const Span<gr_complex> all = scratch.take<gr_complex>(area.size() * d_layout.n_rx);
    const Index first = Index{ repetition } * d_layout.n_symbols + area.first_symbol;
    gr_complex* next = all.data;
    for (int antenna = 0; antenna < d_layout.n_rx; ++antenna) {
        const Matrix& taps = d_taps.at(port * d_layout.n_rx + antenna);
        Scratch rest = scratch;
        const MatrixView by_pattern =
            product(d_by_subcarrier.middleRows(area.first_subcarrier, area.n_subcarriers),
                    taps,
                    rest);
        const MatrixView own =
            product(by_pattern, d_by_symbol.middleCols(first, area.n_symbols), rest);
        next =
            std::transform(own.data(), own.data() + own.size(), next, [=](Complex gain) {
                return gr_complex(amplitude * gain);
            });
    }
    return all;
}

void GridFading::add(const Transmission& sent,
                     SlotCount /*slot*/,
                     int repetition,
                     gr_complex* grids,
                     Scratch scratch)
{
    const gr_complex* values = modulation_values(
        { sent.plan, sent.coding, sent.uci_bits, std::sqrt(sent.plan->n_ports) },
        scratch); // Of unit power
    const auto& symbols = sent.plan->symbols;
    for (auto first = symbols.begin(); first != symbols.end();) {
        const auto end = std::find_if(first, symbols.end(), [&](const auto& s) {
            return !first->shares_channel(s);
        });
        const Area area{ first->symbol,
                         static_cast<int>(end - first),
                         first->first_subcarrier(),
                         first->n_subcarriers() };
        gr_complex* pattern = scratch.take<gr_complex>(area.size()).data;
        write_pattern(&*first, area.n_symbols, values, pattern);
        add_product(
            pattern,
            gains(area, first->port, repetition, sent.port_amplitude(), scratch).data,
            area,
            d_layout,
            grids);
        first = end;
    }
}

std::vector<gr_complex> draw_channel(const Carrier& carrier,
                                     const Channel& channel,
                                     int count,
                                     std::uint64_t seed)
{
    validate(carrier);
    validate(channel);
    GridFading fading(carrier, channel, 1);
    Random random{ seed };
    std::vector<gr_complex> all;
    ScratchPool pool;
    for (int i = 0; i < count; ++i) {
        fading.redraw(random);
        Scratch scratch = pool.start();
        const auto gains =
            fading.gains({ 0, carrier.symbols_per_slot(), 0, carrier.n_subcarriers() },
                         0,
                         0,
                         1,
                         scratch);
        all.insert(all.end(), gains.begin(), gains.end());
    }
    return all;
}

} // namespace gr::pucch
