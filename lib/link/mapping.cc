// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/mapping.h"
#include "sequence/phase.h"

#include <gnuradio/fft/fft.h>

#include <algorithm>

namespace gr::pucch {
namespace {

// Planning a transform is slow and running one needs its buffers, so each thread keeps
// its own.
template <class Transform>
Transform& transform_of_size(int size)
{
    thread_local std::map<int, Transform> transforms;
    return transforms.try_emplace(size, size).first->second;
}

// Calls visit(sample, value, weight) for each input of the DFT.
// TS 38.211 6.3.2.6.3 and TS 36.211 5.4.2A
template <class Visit>
void each_precoder_input(const PlanSymbol& symbol, const Visit& visit)
{
    const int size = symbol.n_subcarriers();
    const Complex scale = symbol.cover / std::sqrt(size);
    int sample = (size - symbol.rotation) % size;
    for (const Complex weight : symbol.block_cover) {
        for (int i = 0; i < symbol.n_values; ++i) {
            visit(sample, symbol.first_value + i, scale * weight);
            sample = sample + 1 == size ? 0 : sample + 1;
        }
    }
}

// TS 38.211 6.3.2.6.4
void precode(const PlanSymbol& symbol, const Complex* values, Complex* elements)
{
    auto& dft = transform_of_size<fft::fft_complex_fwd>(symbol.n_subcarriers());
    gr_complex* input = dft.get_inbuf();
    each_precoder_input(symbol, [&](int sample, int value, Complex weight) {
        input[sample] = gr_complex(weight * values[value]);
    });
    dft.execute();
    std::copy_n(dft.get_outbuf(), symbol.n_subcarriers(), elements);
}

void undo_precoding(const PlanSymbol& symbol, const Complex* elements, Complex* values)
{
    auto& idft = transform_of_size<fft::fft_complex_rev>(symbol.n_subcarriers());
    std::copy_n(elements, symbol.n_subcarriers(), idft.get_inbuf());
    idft.execute();
    const gr_complex* output = idft.get_outbuf();
    each_precoder_input(symbol, [&](int sample, int value, Complex weight) {
        values[value] += std::conj(weight) * Complex(output[sample]);
    });
}

} // namespace

void spread(const PlanSymbol& symbol, const Complex* values, Complex* elements)
{
    if (symbol.mapping == Mapping::precoded) {
        precode(symbol, values, elements);
        return;
    }
    const Complex* value = values + symbol.first_value;
    for (const Complex known : symbol.sequence) {
        if (symbol.mapping == Mapping::sequence) {
            *elements++ = known * *value;
        } else {
            *elements++ =
                symbol.mapping == Mapping::elements && known == 0.0 ? *value++ : 0.0;
        }
    }
}

void despread(const PlanSymbol& symbol, const Complex* elements, Complex* values)
{
    Complex* value = values + symbol.first_value;
    if (symbol.mapping == Mapping::precoded) {
        undo_precoding(symbol, elements, values);
    } else if (symbol.mapping == Mapping::sequence) {
        Complex sum = 0;
        for (const Complex known : symbol.sequence) {
            sum += std::conj(known) * *elements++;
        }
        *value += sum;
    } else if (symbol.mapping == Mapping::elements) {
        for (std::size_t k = 0; k < symbol.sequence.size(); ++k) {
            if (symbol.sequence[k] == 0.0) {
                *value++ += elements[k];
            }
        }
    }
}

std::vector<double> data_power(const PlanSymbol& symbol)
{
    std::vector<double> power(symbol.n_subcarriers());
    const int repeats = static_cast<int>(symbol.block_cover.size());
    for (int k = 0; k < symbol.n_subcarriers(); ++k) {
        if (symbol.mapping == Mapping::precoded) { // The cover's spectrum: often one comb
            Complex sum = 0;
            for (int m = 0; m < repeats; ++m) {
                sum += symbol.block_cover[m] * root_of_unity(-long{ k } * m, repeats);
            }
            power[k] = std::abs(sum) < 1e-9 ? 0 : std::norm(sum) / repeats;
        } else if (symbol.mapping != Mapping::none) {
            const bool on_sequence = symbol.sequence[k] != 0.0;
            power[k] = on_sequence == (symbol.mapping == Mapping::sequence) ? 1 : 0;
        }
    }
    return power;
}

} // namespace gr::pucch
