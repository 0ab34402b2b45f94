// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/mapping.h"
#include "kernels/dft.h"
#include "kernels/row.h"
#include "sequence/phase.h"

namespace gr::pucch {
namespace {

// Floats, since an array of complex numbers would be set to zero first.
struct alignas(32) SymbolBuffer {
    float parts[2 * subcarriers_per_prb * max_dft_prb];

    gr_complex* data() { return reinterpret_cast<gr_complex*>(parts); }
};

int dft_prbs(const PlanSymbol& symbol) { return symbol.dft_n_prb.value_or(symbol.n_prb); }

// All outputs of the symbol's DFT, each `width` wide, with zeros for those of other
// symbols.
gr_complex*
in_place(const PlanSymbol& symbol, const gr_complex* elements, int width, gr_complex* all)
{
    std::fill_n(all, width * subcarriers_per_prb * dft_prbs(symbol), 0);
    std::copy_n(elements,
                width * symbol.n_subcarriers(),
                all + width * subcarriers_per_prb * symbol.dft_start_prb);
    return all;
}

// Calls visit(sample, value, count, weight) for each run of the DFT's inputs.
// TS 38.211 6.3.2.6.3 and TS 36.211 5.4.2A
template <class Visit>
PUCCH_INLINE void each_precoder_run(const PlanSymbol& symbol, const Visit& visit)
{
    const int size = subcarriers_per_prb * dft_prbs(symbol);
    const Complex scale =
        symbol.cover * double{ 1 / std::sqrt(static_cast<float>(size)) };
    int sample = symbol.rotation == 0 ? 0 : size - symbol.rotation;
    for (const Complex weight : symbol.block_cover) {
        for (int done = 0; done < symbol.n_values;) {
            const int count = std::min(symbol.n_values - done, size - sample);
            visit(sample, symbol.first_value + done, count, gr_complex(scale * weight));
            done += count;
            sample = sample + count == size ? 0 : sample + count;
        }
    }
}

template <bool adds>
PUCCH_INLINE void
scale_run(gr_complex weight, const gr_complex* in, int count, gr_complex* out)
{
    int i = 0;
    for (; i + quad_size <= count; i += quad_size) {
        const Quad scaled = times(weight, quad_at(in + i));
        store(out + i, adds ? quad_at(out + i) + scaled : scaled);
    }
    for (; i < count; ++i) {
        out[i] = adds ? out[i] + weight * in[i] : weight * in[i];
    }
}

// TS 38.211 6.3.2.6.4
PUCCH_INLINE void
precode(const PlanSymbol& symbol, const gr_complex* values, gr_complex* elements)
{
    SymbolBuffer samples;
    each_precoder_run(
        symbol, [&](int sample, int value, int count, gr_complex weight) PUCCH_LAMBDA {
            scale_run<false>(weight, values + value, count, samples.data() + sample);
        });
    if (!symbol.dft_n_prb) {
        forward_dft(symbol.n_prb, samples.data(), elements);
        return;
    }
    SymbolBuffer all;
    forward_dft(*symbol.dft_n_prb, samples.data(), all.data());
    std::copy_n(all.data() + subcarriers_per_prb * symbol.dft_start_prb,
                symbol.n_subcarriers(),
                elements);
}

template <bool with_dmrs>
PUCCH_INLINE void
write_symbol(const PlanSymbol& symbol, const gr_complex* values, gr_complex* elements)
{
    const gr_complex* value = values + symbol.first_value;
    if (symbol.mapping == Mapping::precoded) {
        precode(symbol, values, elements);
        return;
    }
    const gr_complex weight = symbol.mapping == Mapping::sequence ? *value
                              : with_dmrs                         ? 1
                                                                  : 0;
    const gr_complex* sequence = symbol.sequence.data();
    for (int k = 0, width = symbol.n_subcarriers(); k < width; k += row_size) {
        store(elements + k, times(weight, row_at(sequence + k)));
    }
    if (symbol.mapping == Mapping::elements) {
        each_data_element(symbol, [&](int k, int i, float weight) PUCCH_LAMBDA {
            elements[k] = weight * value[i];
        });
    }
}

} // namespace

PUCCH_CLONES void
spread(const PlanSymbol& symbol, const gr_complex* values, gr_complex* elements)
{
    write_symbol<false>(symbol, values, elements);
}

PUCCH_CLONES void write_pattern(const PlanSymbol* symbols,
                                int count,
                                const gr_complex* values,
                                gr_complex* elements)
{
    for (int l = 0; l < count; ++l, elements += symbols->n_subcarriers()) {
        write_symbol<true>(symbols[l], values, elements);
    }
}

PUCCH_CLONES void
despread(const PlanSymbol& symbol, gr_complex* elements, gr_complex* values)
{
    gr_complex* own = values + symbol.first_value;
    if (symbol.mapping == Mapping::precoded) {
        SymbolBuffer samples;
        SymbolBuffer all;
        inverse_dft(dft_prbs(symbol),
                    symbol.dft_n_prb ? in_place(symbol, elements, 1, all.data())
                                     : elements,
                    samples.data());
        each_precoder_run(
            symbol,
            [&](int sample, int value, int count, gr_complex weight) PUCCH_LAMBDA {
                scale_run<true>(
                    std::conj(weight), samples.data() + sample, count, values + value);
            });
    } else if (symbol.mapping == Mapping::sequence) {
        *own += inner_product(symbol.sequence.data(), elements, symbol.n_subcarriers());
    } else if (symbol.mapping == Mapping::elements) {
        each_data_element(symbol, [&](int k, int i, float weight) PUCCH_LAMBDA {
            own[i] += weight * elements[k];
        });
    }
}

PUCCH_CLONES void despread_quads(const PlanSymbol& symbol,
                                 gr_complex* elements,
                                 gr_complex* values,
                                 Scratch scratch)
{
    const int size = quad_size * subcarriers_per_prb * dft_prbs(symbol);
    gr_complex* samples = scratch.take<gr_complex>(size).data;
    if (symbol.dft_n_prb) {
        elements =
            in_place(symbol, elements, quad_size, scratch.take<gr_complex>(size).data);
    }
    inverse_dft_of_quads(dft_prbs(symbol), elements, samples);
    each_precoder_run(
        symbol, [&](int sample, int value, int count, gr_complex weight) PUCCH_LAMBDA {
            scale_run<true>(std::conj(weight),
                            samples + quad_size * sample,
                            quad_size * count,
                            values + quad_size * value);
        });
}

std::vector<float> data_power(const PlanSymbol& symbol)
{
    std::vector<float> power(symbol.n_subcarriers());
    const int repeats = static_cast<int>(symbol.block_cover.size());
    for (int k = 0; k < symbol.n_subcarriers(); ++k) {
        if (symbol.mapping == Mapping::precoded) { // The cover's spectrum: often one comb
            Complex sum = 0;
            for (int m = 0; m < repeats; ++m) {
                sum += symbol.block_cover[m] * root_of_unity(-long{ k } * m, repeats);
            }
            power[k] = std::round(static_cast<float>(std::norm(sum))) /
                       static_cast<float>(repeats);
        } else if (symbol.mapping != Mapping::none) {
            const bool on_sequence = symbol.sequence[k] != 0.0F;
            power[k] = on_sequence == (symbol.mapping == Mapping::sequence) ? 1 : 0;
        }
    }
    return power;
}

} // namespace gr::pucch
