// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/outliers.h"

#include "receiver/noise/cells.h"
#include <numeric>

namespace gr::pucch {

namespace {

// A channel that fades to nothing within a hop or a PRB is four times as strong at the
// ends as it is typically. Noise passes these ratios about once in 10,000 symbols or
// subcarriers.
constexpr float symbol_ratio = 5;
constexpr std::array<float, 3> subcarrier_ratios = { 15,
                                                     8,
                                                     6 }; // Of one symbol, two, and more

// A fast fade passes that ratio too, but gets there step by step. Above the typical
// level, its amplitude does not grow by 70 % from one symbol to the next.
// test_a_fast_fade_is_no_impulse holds this.
constexpr float jump_ratio = 3;

constexpr int most_subcarriers = 4; // Of a PRB

// Noise leaves 42 % of a symbol's energy outside its three strongest shifts, give or
// take 9.
constexpr int few_shifts = 3;
constexpr float least_noise_share = 0.15;

class Outliers
{
public:
    Outliers(const Patch& patch, const gr_complex* elements, int n_rx, Scratch& scratch)
        : d_patch(patch),
          d_area(patch.hop->area),
          d_elements(elements),
          d_n_rx(n_rx),
          d_scratch(scratch),
          d_good_symbols((1U << d_area.n_symbols) - 1)
    {
    }

    PUCCH_INLINE void erase_symbols()
    {
        std::array<float, max_rows> energies;
        const int length = d_area.n_symbols;
        for (int l = 0; l < length; ++l) {
            Row sum{};
            for (int k = 0; k < d_area.n_subcarriers; k += row_size) {
                sum += squares_at(l, k);
            }
            energies[l] = total_of(sum);
        }
        const auto [least, most] =
            std::minmax_element(energies.begin(), energies.begin() + length);
        if (*most <= symbol_ratio * *least) {
            return;
        }
        std::array<float, max_rows> sorted = energies;
        std::sort(sorted.begin(), sorted.begin() + length);
        const float limit = symbol_ratio * sorted[(length - 1) / 2];
        const auto energy_at = [&](int l) {
            return l >= 0 && l < length ? energies[l] : 0;
        };
        for (int first = 0; first < length; ++first) {
            float weakest = energies[first];
            for (int end = first + 1; end <= length && weakest > limit; ++end) {
                if (weakest >
                    jump_ratio * std::max(energy_at(first - 1), energy_at(end))) {
                    erase_burst(first, end);
                }
                weakest = std::min(weakest, energy_at(end));
            }
        }
    }

    // A tone that does not stand out of the whole hop does no harm.
    PUCCH_INLINE bool has_peaks() const
    {
        Row peaks{};
        Row total{};
        for (int k = 0; k < d_area.n_subcarriers; k += row_size) {
            const Row power = mean_power(d_good_symbols, k);
            peaks = greater(peaks, power);
            total += power;
        }
        const float peak = most_of(peaks);
        return peak * static_cast<float>(d_area.n_subcarriers - 1) >
               ratio_for(d_good_symbols) * (total_of(total) - peak);
    }

    // A tone is in DMRS and data alike, and the peaks of a precoded signal are not. Data
    // on combs is nothing but peaks, and DMRS that is not flat has its own.
    PUCCH_INLINE void erase_subcarriers(int first)
    {
        const HopShape& shape = *d_patch.hop->shape;
        const std::uint32_t dmrs = shape.has_flat_dmrs || d_patch.hop->mask() == nullptr
                                       ? d_good_symbols & shape.dmrs_symbols
                                       : 0;
        const std::uint32_t data =
            d_patch.hop->mask() == nullptr ? d_good_symbols & ~dmrs : 0;
        if ((dmrs | data) == 0) {
            return;
        }
        Row power = mean_power(dmrs != 0 ? dmrs : data, first);
        if (dmrs != 0 && data != 0) {
            power = lesser(power, mean_power(data, first));
        }
        const float ratio = ratio_for(dmrs | data);
        for (int n_others = row_size - 1; n_others >= row_size - most_subcarriers;
             --n_others) {
            const float peak = most_of(power);
            const float others = (total_of(power) - peak) / static_cast<float>(n_others);
            if (!(peak > ratio * others)) {
                return;
            }
            int k = 0;
            for (int other = 1; other < row_size; ++other) {
                k = power.real(other) > power.real(k) ? other : k;
            }
            if (may_be_shifts(k, peak, others, ratio)) {
                return;
            }
            power.set_real(k, 0);
            for (int l = 0; l < d_area.n_symbols; ++l) {
                std::fill_n(kept(l, first + k), 2, 0);
            }
        }
    }

    const float* result() const { return d_kept; }

private:
    PUCCH_INLINE void erase_burst(int first, int end)
    {
        for (int l = first; l < end; ++l) {
            if (!may_be_covers(l)) {
                d_good_symbols &= ~(1U << l);
                std::fill_n(kept(l, 0), 2 * d_area.n_subcarriers, 0);
            }
        }
    }

    static float ratio_for(std::uint32_t symbols)
    {
        return subcarrier_ratios[std::min(__builtin_popcount(symbols), 3) - 1];
    }

    // The squares of the real and imaginary parts, over all antennas.
    PUCCH_INLINE Row squares_at(int l, int k) const
    {
        Row sum{};
        const gr_complex* own = d_elements + l * d_area.n_subcarriers + k;
        for (int a = 0; a < d_n_rx; ++a, own += d_area.size()) {
            sum += row_at(own) * row_at(own);
        }
        return sum;
    }

    PUCCH_INLINE Row mean_power(std::uint32_t symbols, int k) const
    {
        Row sum{};
        float count = 0;
        for (; symbols != 0; symbols &= symbols - 1, ++count) {
            sum += squares_at(__builtin_ctz(symbols), k);
        }
        return (1 / count) * (sum + times_j(conjugate(sum)));
    }

    // Users on several shifts can add up on one subcarrier, but only so far, and not in
    // rows that none of them has. At DC, a peak that they would rarely make is taken for
    // the radio's.
    PUCCH_INLINE bool may_be_shifts(int k, float peak, float others, float ratio) const
    {
        const bool is_dc =
            (k == d_patch.dc_subcarrier || k == d_patch.dc_subcarrier - 1) &&
            peak > subcarrier_ratios.front() * others;
        const auto n_users = static_cast<float>(d_patch.n_users);
        if (!d_patch.codes || n_users == 1 || is_dc ||
            (n_shifts - n_users) * peak > 2 * (n_shifts - 1) * n_users * others) {
            return false;
        }
        Row power;
        measure_unclaimed_rows(*d_patch.codes, d_elements, d_n_rx, power);
        return !((n_shifts - 1) * power.real(k) >
                 ratio * (total_of(power) - power.real(k)));
    }

    // Users on several covers can add up on one symbol, but on few of its shifts unless
    // there are many of them.
    PUCCH_INLINE bool may_be_covers(int l) const
    {
        if (!d_patch.codes || d_patch.hop->symbols[l].mapping == Mapping::precoded) {
            return false;
        }
        const CodeMap& map = *d_patch.codes;
        if (d_patch.n_users > few_shifts && map.rows.front().end_row > 1 &&
            map.rows[1].is_claimed) {
            return true;
        }
        std::array<float, n_shifts> energies{};
        for (int a = 0; a < d_n_rx; ++a) {
            const Row symbol =
                conj_times(row_at(map.base.data() + l * n_shifts),
                           row_at(d_elements + a * d_area.size() + l * n_shifts));
            for (int s = 0; s < n_shifts; ++s) {
                InnerSum sum;
                add_product(sum, conjugate(shift_profiles.subcarrier(s)), symbol);
                energies[s] += std::norm(sum.total());
            }
        }
        std::sort(energies.begin(), energies.end());
        return std::accumulate(energies.begin(), energies.end() - few_shifts, 0.0F) <
               least_noise_share *
                   std::accumulate(energies.begin(), energies.end(), 0.0F);
    }

    float* kept(int l, int k)
    {
        if (d_kept == nullptr) {
            d_kept = d_scratch.filled(2 * d_area.size(), 1.0F).data;
        }
        return d_kept + 2 * (l * d_area.n_subcarriers + k);
    }

    const Patch& d_patch;
    Area d_area;
    const gr_complex* d_elements;
    int d_n_rx;
    Scratch& d_scratch;
    std::uint32_t d_good_symbols;
    float* d_kept = nullptr;
};

} // namespace

PUCCH_CLONES const float*
find_outliers(const Patch& patch, const gr_complex* elements, int n_rx, Scratch& scratch)
{
    Outliers outliers(patch, elements, n_rx, scratch);
    if (patch.hop->area.n_symbols > 1) {
        outliers.erase_symbols();
    }
    if (outliers.has_peaks()) {
        for (int k = 0; k < patch.hop->area.n_subcarriers; k += row_size) {
            outliers.erase_subcarriers(k);
        }
    }
    return outliers.result();
}

} // namespace gr::pucch
