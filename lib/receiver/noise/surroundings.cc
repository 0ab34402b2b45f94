// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/surroundings.h"

#include "sequence/phase.h"
#include <gnuradio/pucch/ofdm.h>

namespace gr::pucch {

namespace {

using Kind = LeakageSource::Kind;

constexpr int prb = subcarriers_per_prb;

// What a radio may have: an image at -33 dB, and an offset of 1.5 % of the spacing.
constexpr float image_share = 5e-4;
constexpr float offset_squared = 0.015F * 0.015F;

// The sum of 1 / d^2 over the pairs of subcarriers in adjacent PRBs, and over the
// neighbours of a subcarrier within its own.
constexpr float adjacent_coupling = 3.1;
constexpr float own_coupling = 2.7;

// Leakage that repeats a user's codeword adds up over its symbols, so it matters at this
// share of the noise. Within a PRB only a comb's does that.
constexpr float least_share = 0.03;

// From a third of the subcarriers. It is 0 outside the carrier, and if they are not
// finite.
PUCCH_INLINE float sampled_power(const SlotGrids& grids, const Area& area, float gain)
{
    if (area.first_subcarrier < 0 ||
        area.first_subcarrier + area.n_subcarriers > grids.n_subcarriers) {
        return 0;
    }
    Quad sum{};
    for (int a = 0; a < grids.n_rx; ++a) {
        const gr_complex* row = grids.at(a, area.first_symbol, area.first_subcarrier);
        for (int l = 0; l < area.n_symbols; ++l, row += grids.n_subcarriers) {
            for (int k = quad_size; k < area.n_subcarriers; k += prb) {
                const Quad x = gain * quad_at(row + k);
                sum += x * x;
            }
        }
    }
    const float power = 3 * sum_of(sum) / static_cast<float>(grids.n_rx * area.size());
    return power < HUGE_VALF ? power : 0;
}

Area moved(Area area, int first_subcarrier, int n_subcarriers)
{
    area.first_subcarrier = first_subcarrier;
    area.n_subcarriers = n_subcarriers;
    return area;
}

// Keeps the strongest, in order.
void keep(const LeakageSource& source, Span<LeakageSource>& sources)
{
    LeakageSource* place = &sources.push_back(source);
    for (; place != sources.data && place[-1].power < source.power; --place) {
        std::swap(place[-1], place[0]);
    }
    sources.size = std::min(sources.size, Surroundings::max_sources);
}

} // namespace

// The demodulator's window opens a quarter of a prefix early, which turns the kernel.
Surroundings::Surroundings(const Carrier& carrier)
    : d_carrier(carrier),
      d_mirror_sum(carrier.n_subcarriers() - (carrier.is_half_shifted() ? 1 : 0))
{
    const OfdmTiming timing(carrier, std::nullopt);
    d_advance = std::ceil(timing.shortest_prefix() / 4.0) / timing.fft_size();
    for (int d = -carrier.n_subcarriers(); d <= carrier.n_subcarriers(); ++d) {
        d_kernel.emplace_back(d == 0 ? 0
                                     : phasor(d * d_advance) / static_cast<double>(d));
    }
}

PUCCH_CLONES void
Surroundings::look(const SlotGrids& grids, const Layout& layout, Scratch& scratch)
{
    d_grids = &grids;
    d_layout = &layout;
    d_powers = scratch.list<float>(static_cast<int>(layout.areas.size()));
    d_most_power = 0;
    for (const Area& area : layout.areas) {
        d_most_power =
            std::max(d_most_power, d_powers.push_back(sampled_power(grids, area, 1)));
    }
}

PUCCH_CLONES Span<LeakageSource> Surroundings::sources_for(const Patch& patch,
                                                           float gain,
                                                           float level,
                                                           Scratch& scratch) const
{
    const Area area = patch.hop->area;
    const int first = area.first_subcarrier;
    const int width = area.n_subcarriers;
    const float least = least_share * level;
    Span<LeakageSource> sources = scratch.list<LeakageSource>(max_sources + 1);
    const auto consider =
        [&](const Area& from, Kind kind, float coupling, float margin) PUCCH_LAMBDA {
            if (const float power = coupling * sampled_power(*d_grids, from, gain);
                power > margin * least) {
                keep({ from, kind, power }, sources);
            }
        };
    const float adjacent = offset_squared * adjacent_coupling / static_cast<float>(width);
    consider(moved(area, d_grids->n_subcarriers - first - width, width),
             Kind::mirror,
             image_share,
             1);
    consider(moved(area, first - prb, prb), Kind::neighbour, adjacent, 1);
    consider(moved(area, first + width, prb), Kind::neighbour, adjacent, 1);
    if (patch.codes && patch.hop->mask() == nullptr) {
        consider(area, Kind::neighbour, offset_squared * own_coupling, 1 / least_share);
    }

    if (d_carrier.is_half_shifted() && patch.dc_subcarrier > -prb &&
        patch.dc_subcarrier < width + prb) {
        keep({ area, Kind::dc, level }, sources);
    }

    // Further off, only listed users are looked at.
    if (d_most_power * gain * gain * offset_squared / prb > least) {
        for (int i = 0; i < d_powers.size; ++i) {
            Area from = d_layout->areas[i];
            const int gap = std::max(from.first_subcarrier - first - width,
                                     first - from.first_subcarrier - from.n_subcarriers);
            const int end = std::min(from.first_symbol + from.n_symbols,
                                     area.first_symbol + area.n_symbols);
            from.first_symbol = std::max(from.first_symbol, area.first_symbol);
            from.n_symbols = end - from.first_symbol;
            const float power =
                d_powers[i] * gain * gain * offset_squared *
                static_cast<float>(from.n_subcarriers) /
                static_cast<float>((gap + prb) * (gap + from.n_subcarriers));
            if (gap > 0 && from.n_symbols > 0 && power > least) {
                keep({ from, Kind::neighbour, power }, sources);
            }
        }
    }
    return sources;
}

std::optional<LeakageSource>
Surroundings::other_combs(const Hop& hop, float gain, float level) const
{
    const float power =
        hop.mask() != nullptr
            ? offset_squared * own_coupling * sampled_power(*d_grids, hop.area, gain)
            : 0;
    return power > least_share * level
               ? std::optional(LeakageSource{ hop.area, Kind::neighbour, power })
               : std::nullopt;
}

void Surroundings::write_image(const Area& area,
                               int antenna,
                               float gain,
                               gr_complex* shape) const
{
    for (int l = area.first_symbol; l < area.first_symbol + area.n_symbols; ++l) {
        const gr_complex* symbol = d_grids->at(antenna, l, 0);
        for (int k = 0; k < area.n_subcarriers; ++k) {
            const int mirror = d_mirror_sum - area.first_subcarrier - k;
            *shape++ =
                mirror < d_grids->n_subcarriers
                    ? d_layout->image_phases[l] * (gain * std::conj(symbol[mirror]))
                    : 0;
        }
    }
}

void Surroundings::write_dc(const Area& area, gr_complex* shape) const
{
    for (int k = 0; k < area.n_subcarriers; ++k) {
        const double d = area.first_subcarrier + k - d_mirror_sum / 2.0;
        shape[k] = gr_complex(phasor(d * d_advance) / d);
    }
    for (int i = area.n_subcarriers; i < area.size(); ++i) {
        shape[i] = shape[i - area.n_subcarriers];
    }
}

// A user on a comb gets the spill of the other combs.
PUCCH_CLONES void Surroundings::write_spill(
    const Area& from, const Hop& hop, int antenna, float gain, gr_complex* shape) const
{
    const Area& area = hop.area;
    const float* own = from == area ? hop.mask() : nullptr;
    const gr_complex* kernel = d_kernel.data() + d_grids->n_subcarriers +
                               area.first_subcarrier - from.first_subcarrier;
    std::fill_n(shape, area.size(), 0);
    shape += (from.first_symbol - area.first_symbol) * area.n_subcarriers;
    for (int l = 0; l < from.n_symbols; ++l, shape += area.n_subcarriers) {
        const gr_complex* symbol =
            d_grids->at(antenna, from.first_symbol + l, from.first_subcarrier);
        for (int k = 0; k < area.n_subcarriers; k += prb) {
            RowSum sum;
            for (int m = 0; m < from.n_subcarriers; ++m) {
                if (own == nullptr || own[2 * (l * from.n_subcarriers + m)] == 0) {
                    sum.add(gain * symbol[m], row_at(kernel + k - m));
                }
            }
            store(shape + k, sum.total());
        }
    }
}

bool Surroundings::write_shape(const LeakageSource& source,
                               const Hop& hop,
                               int antenna,
                               float gain,
                               gr_complex* shape) const
{
    if (source.kind == Kind::dc) {
        write_dc(hop.area, shape);
    } else if (source.kind == Kind::mirror) {
        write_image(hop.area, antenna, gain, shape);
    } else {
        write_spill(source.area, hop, antenna, gain, shape);
    }
    return energy_of(shape, hop.area.size()) < HUGE_VALF;
}

float Surroundings::least_power_around(const Area& area, float gain) const
{
    const int end = area.first_subcarrier + area.n_subcarriers;
    const int last = area.first_symbol + area.n_symbols;
    float least = HUGE_VALF;
    for (const Area& next :
         { moved(area, area.first_subcarrier - prb, prb),
           moved(area, end, prb),
           Area{ area.first_symbol - 1, 1, area.first_subcarrier, area.n_subcarriers },
           Area{ last, 1, area.first_subcarrier, area.n_subcarriers } }) {
        if (next.first_subcarrier >= 0 &&
            next.first_subcarrier < d_grids->n_subcarriers && next.first_symbol >= 0 &&
            next.first_symbol < d_grids->n_symbols) {
            least = std::min(least, sampled_power(*d_grids, next, gain));
        }
    }
    return std::isinf(least) ? 0 : least;
}

} // namespace gr::pucch
