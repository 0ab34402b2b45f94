// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/search/codebook.h"
#include "kernels/simd.h"
#include "link/mapping.h"
#include "receiver/model/likelihood.h"
#include "sequence/phase.h"

#include <algorithm>

namespace gr::pucch {
namespace {

// Up to here a transform of each quad of modes costs less than their products.
constexpr std::size_t few_bits = 6;

std::size_t count_bits(const Coding& coding)
{
    std::size_t bits = 0;
    for (const CodeBlock& block : coding.blocks) {
        bits += block.payload.size();
    }
    return bits;
}

GeneratorRows rows_of_polar(const CodeBlock& block)
{
    GeneratorRows rows(block.n_outputs());
    std::vector<float> signs(block.n_outputs());
    for (int k = 0; k < block.n_inputs(); ++k) {
        Bits unit(block.n_inputs());
        unit[k] = 1;
        block.encode(unit.data(), signs.data());
        for (std::size_t i = 0; i < rows.size(); ++i) {
            rows[i] |= signs[i] < 0 ? 1U << k : 0;
        }
    }
    return rows;
}

// The correlation of a symbol that is all sequence with four frequency patterns.
PUCCH_INLINE Quad sequence_sum(const gr_complex* sequence,
                               const gr_complex* y,
                               const gr_complex* patterns,
                               int width,
                               gr_complex* despread)
{
    for (int k = 0; k < width; k += quad_size) {
        store(despread + k, conj_times(quad_at(sequence + k), quad_at(y + k)));
    }
    Quad by_real[2] = {};
    Quad by_imag[2] = {};
    for (int prb = 0; prb < width; prb += subcarriers_per_prb) {
        for (int i = 0; i < subcarriers_per_prb; ++i, patterns += quad_size) {
            by_real[i % 2] += despread[prb + i].real() * quad_at(patterns);
            by_imag[i % 2] += despread[prb + i].imag() * quad_at(patterns);
        }
    }
    return by_real[0] + by_real[1] + times_j(by_imag[0] + by_imag[1]);
}

// The same for the DMRS of a symbol that has data in between. Writes the data's products.
PUCCH_INLINE Quad split_elements(const PlanSymbol& symbol,
                                 const gr_complex* y,
                                 const gr_complex* patterns,
                                 Lanes weight,
                                 gr_complex* values)
{
    const gr_complex* sequence = symbol.sequence.data();
    const auto product = [&](int k) PUCCH_LAMBDA {
        return times(y[k], quad_at(patterns + quad_size * k));
    };
    values += quad_size * symbol.first_value;
    Quad dmrs{};
    if (!symbol.block_cover.empty()) {
        each_data_element(symbol, [&](int k, int i, float sign) PUCCH_LAMBDA {
            add_to(values + quad_size * i, sign * weight * product(k));
        });
        for (int k = 1; k < symbol.n_subcarriers(); k += 3) {
            dmrs += times(std::conj(sequence[k]), product(k));
        }
        return dmrs;
    }
    for (int i = 0, count = symbol.n_values; i < count; i += 2) {
        const int k = data_subcarrier(i);
        store(values + quad_size * i, weight * product(k));
        dmrs += times(std::conj(sequence[k + 1]), product(k + 1));
        store(values + quad_size * (i + 1), weight * product(k + 2));
    }
    return dmrs;
}

// The Wiener weights for the first `count` modes of a quad. Adds to the logarithm of
// the determinant.
PUCCH_INLINE Lanes weigh_modes(const gr_complex* powers_and_gains,
                               float snr,
                               int count,
                               Lanes& log_determinant)
{
    const Lanes snrs =
        IntLanes{ 0, 0, 1, 1, 2, 2, 3, 3 } < count ? broadcast(snr) : Lanes{};
    const Lanes diagonal = 1 + snrs * quad_at(powers_and_gains + quad_size);
    log_determinant += logarithm(diagonal) / 2;
    return snrs * quad_at(powers_and_gains) / diagonal;
}

// Adds the part of each value along each of its bits' axes to that bit's row.
PUCCH_INLINE void add_to_rows(const Coding& coding,
                              const Plan& plan,
                              const int* row_of,
                              int bit,
                              int end,
                              const gr_complex* values,
                              gr_complex* sums)
{
    const std::uint8_t* scrambling = plan.scrambling.data();
    static constexpr float axes[] = { sqrt_half, -sqrt_half };
    for (const int plain = std::min(end, n_plain_bits(coding, plan)); bit < plain;
         bit += 2) {
        const Quad value = quad_at(values + quad_size / 2 * bit);
        add_to(sums + quad_size * row_of[bit], axes[scrambling[bit]] * value);
        store(sums + quad_size * row_of[bit + 1],
              quad_at(sums + quad_size * row_of[bit + 1]) -
                  axes[scrambling[bit + 1]] * times_j(value));
    }
    for (; bit < end; ++bit) {
        add_to(sums + quad_size * row_of[bit],
               times(std::conj(scrambled_axis(coding, plan, bit)),
                     quad_at(values + quad_size * coding.axes[bit].value)));
    }
}

} // namespace

bool Codebook::can_hold(const Coding& coding)
{
    return count_bits(coding) <= max_bits &&
           std::none_of(coding.blocks.begin(),
                        coding.blocks.end(),
                        [](const CodeBlock& block) { return block.part != 1; });
}

Codebook::Codebook(const Coding& coding)
    : d_coding(&coding),
      d_squares_first(count_bits(coding) > few_bits),
      d_row_of(coding.axes.size())
{
    for (const int row : index_range(0, d_squares_first ? 1 : 1 << count_bits(coding))) {
        d_rows.push_back(row);
    }
    for (const CodeBlock& block : coding.blocks) {
        const GeneratorRows rows = block.polar ? rows_of_polar(block) : block.rows;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const std::uint32_t row = rows[i] << d_payload.size();
            const auto found = std::find(d_rows.begin(), d_rows.end(), row);
            d_row_of[block.positions[i]] = static_cast<int>(found - d_rows.begin());
            if (found == d_rows.end()) {
                d_rows.push_back(row);
            }
        }
        d_payload.insert(d_payload.end(), block.payload.begin(), block.payload.end());
    }
    for (std::size_t bit = 0; bit < coding.axes.size(); ++bit) {
        d_first_bit.resize(coding.axes[bit].value + 1, static_cast<int>(bit));
    }
    d_first_bit.push_back(static_cast<int>(coding.axes.size()));
}

// What each generator row contributes to the correlations with a quad of modes: a set of
// rows for each antenna.
PUCCH_INLINE void Codebook::fold(const Reception& reception,
                                 int quad,
                                 gr_complex* sums,
                                 Scratch scratch) const
{
    const Hop& hop = *reception.hop;
    const int width = hop.area.n_subcarriers;
    const int length = hop.area.n_symbols;
    const std::ptrdiff_t set_size = quad_size * std::ptrdiff_t(d_rows.size());
    const gr_complex* patterns =
        &hop.shape->packed_frequencies[std::size_t{ quad_size } * quad * width];
    const gr_complex* time =
        &hop.shape->packed_times[std::size_t{ quad_size } * quad * length];
    gr_complex* values = scratch.take<gr_complex>(quad_size * hop.end_value).data;
    gr_complex* elements = scratch.take<gr_complex>(quad_size * width).data;
    const int first_bit = d_first_bit[hop.first_value];
    const int end_bit = d_first_bit[hop.end_value];


    const gr_complex* y = reception.elements;
    for (int antenna = 0; antenna < reception.n_rx; ++antenna, sums += set_size) {
        clear_quads(values + quad_size * hop.first_value,
                    hop.end_value - hop.first_value);
        Quad dmrs{};
        for (int l = 0; l < length; ++l, y += width) {
            const PlanSymbol& symbol = hop.symbols[l];
            const Lanes weight = quad_at(time + quad_size * l);
            if (symbol.mapping == Mapping::elements) {
                dmrs += weight * split_elements(symbol, y, patterns, weight, values);
            } else if (symbol.mapping != Mapping::precoded) {
                const Quad sum =
                    weight *
                    sequence_sum(symbol.sequence.data(), y, patterns, width, elements);
                if (symbol.mapping == Mapping::sequence) {
                    add_to(values + quad_size * symbol.first_value, sum);
                } else {
                    dmrs += sum;
                }
            } else {
                for (int k = 0; k < width; ++k) {
                    store(elements + quad_size * k,
                          weight * times(y[k], quad_at(patterns + quad_size * k)));
                }
                despread_quads(symbol, elements, values, scratch);
            }
        }
        store(sums, dmrs);
        clear_quads(sums + quad_size, static_cast<int>(set_size / quad_size) - 1);
        add_to_rows(
            *d_coding, *hop.plan, d_row_of.data(), first_bit, end_bit, values, sums);
    }
}

PUCCH_INLINE void Codebook::transform_and_square(gr_complex* sums,
                                                 const gr_complex* weights,
                                                 int n_sets,
                                                 float* energies) const
{
    const int set_size = quad_size * n_messages();
    const int size = n_sets * set_size;
    for (int half = quad_size; half < set_size; half *= 2) {
        for (int i = 0; i < size; i = (i + quad_size + half) & ~half) { // Each left half
            const Quad left = quad_at(sums + i);
            add_to(sums + i, quad_at(sums + i + half));
            store(sums + i + half, left - quad_at(sums + i + half));
        }
    }
    const auto energy_of = [&](int message) PUCCH_LAMBDA {
        Quad energy{};
        for (int i = quad_size * message, set = 0; i < size;
             i += set_size, set += quad_size) {
            energy += quad_at(weights + set) * quad_at(sums + i) * quad_at(sums + i);
        }
        return energy;
    };
    int m = 0;
    for (; m + n_lanes <= n_messages(); m += n_lanes) {
        const Lanes parts[] = { energy_of(m),     energy_of(m + 1), energy_of(m + 2),
                                energy_of(m + 3), energy_of(m + 4), energy_of(m + 5),
                                energy_of(m + 6), energy_of(m + 7) };
        store(energies + m, sums_of(parts));
    }
    for (; m < n_messages(); ++m) {
        energies[m] = sum_of(energy_of(m));
    }
}

PUCCH_INLINE void Codebook::square_and_transform(gr_complex* sums,
                                                 const gr_complex* weights,
                                                 int n_sets,
                                                 float* energies) const
{
    const auto n_rows = static_cast<std::ptrdiff_t>(d_rows.size());
    for (std::ptrdiff_t set = 0; set < n_sets; ++set) {
        const Lanes scale = root(quad_at(weights + quad_size * set));
        for (std::ptrdiff_t i = set * n_rows; i < (set + 1) * n_rows; ++i) {
            store(sums + quad_size * i, quad_at(sums + quad_size * i) * scale);
        }
    }
    std::fill_n(energies, n_messages(), 0);
    constexpr std::ptrdiff_t block = n_lanes;
    for (std::ptrdiff_t i = 0; i < n_rows; ++i) {
        for (std::ptrdiff_t first = 0; first <= i; first += block) {
            Quad products[block] = {};
            for (std::ptrdiff_t set = 0; set < n_sets * n_rows; set += n_rows) {
                const Quad own = quad_at(sums + quad_size * (set + i));
                for (std::ptrdiff_t j = 0; j < block; ++j) {
                    products[j] +=
                        own * quad_at(sums + quad_size * (set + std::min(first + j, i)));
                }
            }
            const Lanes totals = sums_of(products);
            for (std::ptrdiff_t j = 0; j < std::min(block, i - first); ++j) {
                energies[d_rows[i] ^ d_rows[first + j]] += 2 * totals[j];
            }
            energies[0] += first + block > i ? totals[block - 1] : 0;
        }
    }
    hadamard_transform({ energies, n_messages() });
}

PUCCH_INLINE Codebook::Sets Codebook::take_sets(int count, Scratch& scratch) const
{
    return { scratch.take<gr_complex>(count * quad_size * static_cast<int>(d_rows.size()))
                 .data,
             scratch.take<gr_complex>(count * quad_size).data,
             count };
}

// A set is four modes of one antenna in one hop.
PUCCH_INLINE Codebook::Sets Codebook::fold_modes(Receptions receptions,
                                                 float snr,
                                                 int max_rank,
                                                 Scratch& scratch) const
{
    int* ranks = scratch.take<int>(receptions.size).data;
    const int n_rx = receptions.front().n_rx;
    int n_sets = 0;
    for (int i = 0; i < receptions.size; ++i) {
        ranks[i] = std::min(
            { receptions[i].hop->shape->rank(snr), max_rank, HopShape::max_packed });
        n_sets += n_rx * (round_up(ranks[i], quad_size) / quad_size);
    }
    Sets sets = take_sets(n_sets, scratch);
    const int set_size = quad_size * static_cast<int>(d_rows.size());
    Lanes log_determinants{};
    std::ptrdiff_t set = 0;
    for (int i = 0; i < receptions.size; ++i) {
        for (int m = 0; m < ranks[i]; m += quad_size) {
            fold(receptions[i], m / quad_size, sets.sums + set * set_size, scratch);
            const Lanes own = weigh_modes(
                &receptions[i].hop->shape->packed_powers[std::size_t{ 2 } * m],
                snr,
                ranks[i] - m,
                log_determinants);
            for (int antenna = 0; antenna < n_rx; ++antenna, ++set) {
                store(sets.weights + quad_size * set, own / receptions[i].line_noise);
            }
        }
    }
    sets.log_determinant = sum_of(log_determinants);
    return sets;
}

// With the flat mode alone, a single set has room for all antennas of all hops.
PUCCH_INLINE Codebook::Sets
Codebook::fold_flat_sums(Receptions receptions, float snr, Scratch& scratch) const
{
    Sets sets = take_sets(1, scratch);
    const int n_values = d_coding->n_values();
    gr_complex* values = scratch.take<gr_complex>(quad_size * n_values).data;
    clear_quads(values, n_values);
    clear_quads(sets.sums, static_cast<int>(d_rows.size()));
    clear_quads(sets.weights, 1);
    float determinant = 1;
    int place = 0;
    for (const Reception& reception : receptions) {
        const Hop& hop = *reception.hop;
        const float gain = snr * hop.shape->gains[0];
        const float weight = wiener_weight(gain) / hop.shape->energy;
        determinant *= 1 + gain;
        for (int a = 0; a < reception.n_rx; ++a, ++place) {
            sets.weights[place] = { weight, weight };
            for (int l = 0; l < hop.area.n_symbols; ++l) {
                const PlanSymbol& symbol = hop.symbols[l];
                (symbol.n_values > 0 ? values + quad_size * symbol.first_value
                                     : sets.sums)[place] +=
                    reception.flat_sums[l * reception.n_rx + a];
            }
        }
    }
    add_to_rows(*d_coding,
                *receptions.front().hop->plan,
                d_row_of.data(),
                0,
                d_first_bit.back(),
                values,
                sets.sums);
    sets.log_determinant = std::log(determinant);
    return sets;
}

bool Codebook::can_use_flat_sums(Receptions receptions) const
{
    return n_messages() > 1 && !receptions.empty() &&
           receptions.size * receptions.front().n_rx <= quad_size &&
           std::all_of(receptions.begin(), receptions.end(), [](const Reception& hop) {
               return hop.flat_sums != nullptr;
           });
}

PUCCH_CLONES Span<Codebook::Entry> Codebook::best(Receptions receptions,
                                                  float snr,
                                                  int max_rank,
                                                  const Choice& choice,
                                                  Scratch& scratch) const
{
    Span<Entry> entries = scratch.list<Entry>(choice.count);
    Scratch rest = scratch;
    float* energies = rest.take<float>(n_messages()).data;
    const Sets sets = max_rank == 0 ? fold_flat_sums(receptions, snr, rest)
                                    : fold_modes(receptions, snr, max_rank, rest);
    d_squares_first ? square_and_transform(sets.sums, sets.weights, sets.count, energies)
                    : transform_and_square(sets.sums, sets.weights, sets.count, energies);
    int only = 0;
    for (const int message : n_messages() == 1 ? Span<int>{ &only, 1 }
                                               : largest({ energies, n_messages() },
                                                         choice.count,
                                                         choice.share,
                                                         choice.margin,
                                                         rest)) {
        entries.push_back({ static_cast<std::uint32_t>(message),
                            energies[message],
                            score(receptions, energies[message], sets.log_determinant) });
    }
    return entries;
}

void Codebook::place(std::uint32_t message, std::uint8_t* uci_bits) const
{
    for (std::size_t k = 0; k < d_payload.size(); ++k) {
        uci_bits[d_payload[k]] = (message >> k) & 1U;
    }
}

} // namespace gr::pucch
