// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/layout/code_grid.h"
#include "sequence/phase.h"

#include <numeric>
#include <set>

namespace gr::pucch {
namespace {

using Weights = std::vector<gr_complex>; // One for each symbol

constexpr float tolerance = 1e-3;
constexpr int max_quiet = 2;
constexpr int fewest_noise_dimensions = 3;

bool is_data(const CodePatch& patch, int l)
{
    return (patch.data_symbols >> l & 1U) != 0;
}

// The sums of conj(a) b times `ramp`, over DMRS and over data.
std::array<gr_complex, 2> overlaps(const CodePatch& patch,
                                   const gr_complex* a,
                                   const gr_complex* b,
                                   const float* ramp = nullptr)
{
    std::array<gr_complex, 2> sums{};
    for (int l = 0; l < patch.area.n_symbols; ++l) {
        sums[is_data(patch, l) ? 1 : 0] +=
            std::conj(a[l]) * b[l] * (ramp != nullptr ? ramp[l] : 1);
    }
    return sums;
}

const gr_complex* cover_of(const CodePatch& patch, int cover)
{
    return &patch.covers[std::size_t{ 1 } * cover * patch.area.n_symbols];
}

CodePatch start_patch(const Hop& hop)
{
    CodePatch patch;
    patch.area = hop.area;
    const int length = hop.area.n_symbols;
    patch.time_deviation = std::sqrt(static_cast<float>(length * length - 1) / 12);
    for (int l = 0; l < length; ++l) {
        const PlanSymbol& symbol = hop.symbols[l];
        for (const gr_complex element : symbol.sequence) {
            patch.base.push_back(element * gr_complex(std::conj(symbol.cover)));
        }
        patch.data_symbols |= symbol.mapping == Mapping::sequence ? 1U << l : 0;
        patch.n_data += symbol.mapping == Mapping::sequence ? 1 : 0;
        patch.time_ramp.push_back(length > 1 ? static_cast<float>(2 * l + 1 - length) /
                                                   (2 * patch.time_deviation)
                                             : 0);
    }
    const float data_share = patch.n_data / static_cast<float>(length);
    patch.mean_overlap = data_share * data_share + (1 - data_share) * (1 - data_share);
    const std::vector<Mode>& modes = hop.shape->modes.list;
    for (const Mode& mode : modes) {
        if (mode.time + mode.frequency == 1) {
            patch.ramp_shares.at(mode.time) = mode.power / modes.front().power;
        }
    }
    return patch;
}

// The hop's weights, if it is the patch's base under them and this shift.
std::optional<Weights> weights_under(const CodePatch& patch, const Hop& hop, int shift)
{
    Weights weights;
    for (int l = 0; l < hop.area.n_symbols; ++l) {
        const PlanSymbol& symbol = hop.symbols[l];
        const gr_complex* base = &patch.base[std::size_t{ n_shifts } * l];
        weights.push_back(symbol.sequence[0] * std::conj(base[0]));
        for (int k = 0; k < n_shifts; ++k) {
            const gr_complex expected =
                weights[l] * base[k] *
                gr_complex(root_of_unity(long{ k } * shift, n_shifts));
            if (std::abs(symbol.sequence[k] - expected) > tolerance ||
                is_data(patch, l) != (symbol.mapping == Mapping::sequence)) {
                return std::nullopt;
            }
        }
    }
    return weights;
}

// Adds the hop's cover to the patch if it is new. None if it is not orthogonal to the
// others.
std::optional<Code::Place> place_in(CodePatch& patch, const Hop& hop, int first_shift)
{
    const int shift = (hop.symbols->cyclic_shift - first_shift + n_shifts) % n_shifts;
    auto weights =
        hop.area == patch.area ? weights_under(patch, hop, shift) : std::nullopt;
    if (!weights) {
        return std::nullopt;
    }
    std::array<gr_complex, 2> first{ 1, 1 }; // Of DMRS and of data
    for (int l = hop.area.n_symbols - 1; l >= 0; --l) {
        first[is_data(patch, l) ? 1 : 0] = (*weights)[l];
    }
    for (int l = 0; l < hop.area.n_symbols; ++l) {
        (*weights)[l] *= std::conj(first[is_data(patch, l) ? 1 : 0]);
    }
    Code::Place place{ 0, shift, first[1] * std::conj(first[0]) };
    for (; place.cover < patch.n_covers; ++place.cover) {
        const auto [dmrs, data] =
            overlaps(patch, cover_of(patch, place.cover), weights->data());
        if ((dmrs + data).real() > static_cast<float>(hop.area.n_symbols) - tolerance) {
            return place;
        }
        if (std::abs(dmrs) + std::abs(data) > tolerance) {
            return std::nullopt;
        }
    }
    patch.covers.insert(patch.covers.end(), weights->begin(), weights->end());
    return ++patch.n_covers <= max_covers ? std::optional(place) : std::nullopt;
}

// Adds what is new in `pattern` to an orthonormal set. False if nothing is.
bool widen(std::vector<Weights>& basis, Weights pattern)
{
    const auto product = [](const Weights& a, const Weights& b) {
        return std::inner_product(a.begin(),
                                  a.end(),
                                  b.begin(),
                                  gr_complex(),
                                  std::plus<>(),
                                  [](auto x, auto y) { return std::conj(x) * y; });
    };
    for (int pass = 0; pass < 2;
         ++pass) { // The second takes out the rounding of the first
        for (const Weights& known : basis) {
            const gr_complex overlap = product(known, pattern);
            for (std::size_t l = 0; l < pattern.size(); ++l) {
                pattern[l] -= overlap * known[l];
            }
        }
    }
    const float norm = std::sqrt(product(pattern, pattern).real());
    if (norm < 0.01) {
        return false;
    }
    for (gr_complex& weight : pattern) {
        weight /= norm;
    }
    basis.push_back(std::move(pattern));
    return true;
}

// Patterns that are orthogonal to every cover on DMRS and on data, and to those under a
// time ramp.
void add_quiet_patterns(CodePatch& patch, bool allows_for_drift)
{
    const int length = patch.area.n_symbols;
    std::vector<Weights> basis;
    for (int c = 0; c < patch.n_covers; ++c) {
        for (int kind = 0; kind < (allows_for_drift ? 4 : 2); ++kind) {
            Weights pattern(length);
            for (int l = 0; l < length; ++l) {
                if (is_data(patch, l) == (kind % 2 == 1)) {
                    pattern[l] =
                        cover_of(patch, c)[l] * (kind < 2 ? 1 : patch.time_ramp[l]);
                }
            }
            widen(basis, std::move(pattern));
        }
    }
    for (int l = 0; l < length && patch.n_quiet < max_quiet; ++l) {
        Weights pattern(length);
        pattern[l] = 1;
        if (widen(basis, std::move(pattern))) {
            patch.quiet.insert(
                patch.quiet.end(), basis.back().begin(), basis.back().end());
            ++patch.n_quiet;
        }
    }
}

void finish_patch(CodePatch& patch)
{
    const int length = patch.area.n_symbols;
    for (int c = 0; c < patch.n_covers; ++c) {
        for (int other = 0; other < patch.n_covers; ++other) {
            const auto [dmrs, data] = overlaps(patch,
                                               cover_of(patch, c),
                                               cover_of(patch, other),
                                               patch.time_ramp.data());
            const float amplitude =
                (std::abs(dmrs) + std::abs(data)) / static_cast<float>(length);
            patch.cover_leakage.at(c).at(other) = c == other ? 0 : amplitude * amplitude;
        }
    }
    add_quiet_patterns(patch, true);
    if (patch.n_quiet == 0) {
        add_quiet_patterns(patch, false);
    }
}

bool sends_one_value(const Turn& turn)
{
    const Decoder& decoder = turn.user->decoder();
    return decoder.link().resource().n_slots == 1 &&
           decoder.options().algorithm == Algorithm::likelihood &&
           std::all_of(
               decoder.link().options().begin(),
               decoder.link().options().end(),
               [](const Option& option) { return option.coding.n_values() == 1; });
}

Code start_code(const Option& option, const Plan& plan)
{
    const Coding& coding = option.coding;
    Code code{ {}, coding.blocks.front().n_inputs(), {}, {}, {} };
    for (int bit = 0; bit < coding.n_bits(); ++bit) {
        code.axes.at(bit) = scrambled_axis(coding, plan, bit);
    }
    std::copy_n(coding.blocks.front().payload.begin(), code.n_bits, code.payload.begin());
    for (const auto& [place, bit] : option.implied) {
        code.uci_bits.at(place) = bit;
    }
    return code;
}

} // namespace

std::optional<CodeGrid> make_code_grid(const Carrier& carrier, const Group& group)
{
    const int n_patches = static_cast<int>(group.patches.size());
    if (n_patches == 0 || n_patches > max_code_patches ||
        !std::all_of(group.turns.begin(), group.turns.end(), sends_one_value)) {
        return std::nullopt;
    }
    CodeGrid grid;
    grid.radians_per_s = static_cast<float>(2 * pi * carrier.scs_hz());
    grid.radians_per_hz = static_cast<float>(2 * pi * carrier.symbol_duration_s());
    int n_spare = -n_patches * static_cast<int>(group.turns.size());
    for (const Patch& patch : group.patches) {
        grid.patches.push_back(start_patch(*patch.hops.front()));
        n_spare += patch.n_elements;
    }
    std::set<std::array<int, 3>> taken;
    for (const Turn& turn : group.turns) {
        grid.users.push_back(turn.user);
        grid.first_code.push_back(static_cast<int>(grid.codes.size()));
        for (std::size_t option = 0; option < turn.hops.size(); ++option) {
            const Span<const Hop> hops = turn.hops[option];
            if (hops.empty()) {
                continue;
            }
            Code& code = grid.codes.emplace_back(start_code(
                turn.user->decoder().link().options()[option], *hops.front().plan));
            for (const Hop& hop : hops) {
                const int p = group.patch_of.at(&hop);
                const auto place =
                    place_in(grid.patches[p],
                             hop,
                             group.patches[p].hops.front()->symbols->cyclic_shift);
                if (hops.size != n_patches || !place ||
                    !taken.insert({ p, place->cover, place->shift }).second) {
                    return std::nullopt;
                }
                code.places.at(p) = *place;
            }
        }
    }
    grid.first_code.push_back(static_cast<int>(grid.codes.size()));
    std::for_each(grid.patches.begin(), grid.patches.end(), finish_patch);
    return n_spare >= fewest_noise_dimensions ? std::optional(std::move(grid))
                                              : std::nullopt;
}

} // namespace gr::pucch
