// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/codebook.h"
#include "link/mapping.h"
#include "receiver/likelihood.h"

#include <algorithm>

namespace gr::pucch {
namespace {

// The diagonal of A^H A, with each element at its mean power.
double mean_gain(const Hop& hop, const Mode& mode)
{
    if (hop.n_elements == hop.area.size()) {
        return mode.power;
    }
    const auto power =
        RealMatrix::Map(hop.power.data(), hop.area.n_subcarriers, hop.area.n_symbols);
    return mode.power *
           hop.modes->frequency.col(mode.frequency)
               .cwiseAbs2()
               .dot(power.lazyProduct(hop.modes->time.col(mode.time).cwiseAbs2()));
}

} // namespace

std::vector<std::uint32_t> largest(const std::vector<double>& values, std::size_t count)
{
    std::vector<std::uint32_t> best;
    for (std::uint32_t i = 0; i < values.size(); ++i) {
        if (best.size() < count || values[i] > values[best.back()]) {
            const auto smaller = [&](std::uint32_t other) {
                return values[other] < values[i];
            };
            best.insert(std::find_if(best.begin(), best.end(), smaller), i);
            best.resize(std::min(best.size(), count));
        }
    }
    return best;
}

bool Codebook::can_hold(const Coding& coding)
{
    std::size_t bits = 0;
    for (const CodeBlock& block : coding.blocks) {
        if (block.polar || block.part != 1) {
            return false;
        }
        bits += block.payload.size();
    }
    return bits <= max_bits;
}

Codebook::Codebook(const Coding& coding)
    : d_coding(&coding), d_rows{ 0 }, d_row_of(coding.axes.size())
{
    for (const CodeBlock& block : coding.blocks) {
        for (std::size_t i = 0; i < block.rows.size(); ++i) {
            const std::uint32_t row = block.rows[i] << d_payload.size();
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

// What each generator row contributes to each symbol's correlation with a frequency
// pattern.
Matrix Codebook::fold(const Reception& reception, Index antenna, int frequency) const
{
    const Hop& hop = *reception.hop;
    const Index width = hop.area.n_subcarriers;
    Matrix folded = Matrix::Zero(static_cast<Index>(d_rows.size()), hop.area.n_symbols);
    std::vector<Complex> values(d_coding->n_values());
    Vector elements(width);
    for (Index l = 0; l < hop.area.n_symbols; ++l) {
        const PlanSymbol& symbol = hop.symbols[l];
        elements = hop.modes->frequency.col(frequency).conjugate().cwiseProduct(
            reception.elements.col(antenna).segment(l * width, width));
        if (symbol.has_fixed_dmrs()) {
            folded(0, l) = hop.dmrs.segment(l * width, width).dot(elements);
        }
        std::fill_n(values.begin() + symbol.first_value, symbol.n_values, 0.0);
        despread(symbol, elements.data(), values.data());
        const int end = d_first_bit[symbol.first_value + symbol.n_values];
        for (int bit = d_first_bit[symbol.first_value]; bit < end; ++bit) {
            folded(d_row_of[bit], l) +=
                std::conj(scrambled_axis(*d_coding, *hop.plan, bit)) *
                values[d_coding->axes[bit].value];
        }
    }
    return folded;
}

std::vector<Codebook::Entry> Codebook::best(const Receptions& receptions,
                                            double snr,
                                            std::size_t count,
                                            int max_rank) const
{
    const auto n_rows = static_cast<Index>(d_rows.size());
    RealMatrix form = RealMatrix::Zero(n_rows, n_rows);
    double log_determinant = 0;
    for (const Reception& reception : receptions) {
        const Modes& modes = *reception.hop->modes;
        const int rank = std::min(modes.rank(snr), max_rank);
        RealVector weights(rank);
        for (int m = 0; m < rank; ++m) {
            const double diagonal = 1 + snr * mean_gain(*reception.hop, modes.list[m]);
            weights[m] = snr * modes.list[m].power / diagonal;
            log_determinant += std::log(diagonal);
        }
        std::vector<Matrix> folds(modes.extent(rank).front());
        for (Index antenna = 0; antenna < reception.elements.cols(); ++antenna) {
            for (std::size_t j = 0; j < folds.size(); ++j) {
                folds[j] = fold(reception, antenna, static_cast<int>(j));
            }
            for (int m = 0; m < rank; ++m) {
                const Mode& mode = modes.list[m];
                const Vector z =
                    folds[mode.frequency].lazyProduct(modes.time.col(mode.time));
                for (Index i = 0; i < n_rows; ++i) {
                    form.col(i).head(i + 1) +=
                        (weights[m] * std::conj(z[i]) * z.head(i + 1)).real();
                }
            }
        }
    }
    std::vector<double> energies(std::size_t{ 1 } << d_payload.size());
    for (Index i = 0; i < n_rows; ++i) {
        for (Index j = 0; j <= i; ++j) {
            energies[d_rows[i] ^ d_rows[j]] += (i == j ? 1 : 2) * form(j, i);
        }
    }
    hadamard_transform(energies);

    std::vector<Entry> entries;
    for (const std::uint32_t message : largest(energies, count)) {
        entries.push_back(
            { message, score(receptions, energies[message], log_determinant) });
    }
    return entries;
}

void Codebook::place(std::uint32_t message, Bits& uci_bits) const
{
    for (std::size_t k = 0; k < d_payload.size(); ++k) {
        uci_bits[d_payload[k]] = (message >> k) & 1U;
    }
}

} // namespace gr::pucch
