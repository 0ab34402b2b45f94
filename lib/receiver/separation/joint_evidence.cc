// SPDX-License-Identifier: GPL-3.0-or-later
// What a fitted JointModel says about each member.
#include "receiver/separation/joint_model.h"

#include <algorithm>

namespace gr::pucch {
namespace {

constexpr double harmless_power_ratio = 5;

} // namespace

bool JointModel::has_present_neighbour(int member) const
{
    for (const auto& hops : d_members[member].turn->hops) {
        for (const Hop& hop : hops) {
            const int patch = d_group.patch_of.at(&hop);
            const Span<Block> own = d_blocks[member];
            const auto n_own =
                std::count_if(own.begin(), own.end(), [&](const Block& block) {
                    return block.patch == patch;
                });
            if (d_patches[patch].n_blocks() > n_own) {
                return true;
            }
        }
    }
    return false;
}

bool JointModel::is_among_strongest(int member) const
{
    return std::all_of(
        d_strengths.begin(), d_strengths.end(), [&](const Strength& other) {
            return other.power < harmless_power_ratio * d_strengths[member].power;
        });
}

Reception JointModel::cancelled(int member, const Hop& hop, Scratch& scratch) const
{
    const int p = d_group.patch_of.at(&hop);
    const PatchFit& patch = d_patches[p];
    Scratch rest = d_free;
    MatrixView elements = take_matrix(patch.area().size(), d_n_rx, rest);
    elements = patch.residual();
    double lost = patch.dimensions() - patch.residual_dimensions();
    for (const Block& block : d_blocks[member]) {
        if (block.patch == p) {
            elements += patch.contribution(block.place, rest);
            lost -= patch.dimensions_of(block.place);
        }
    }
    // On a comb of its own, a user meets the others only in its DMRS.
    const double share_lost =
        lost / patch.dimensions() *
        (hop.mask() == nullptr ? 1 : 1.0 * hop.shape->n_dmrs / hop.shape->n_elements);
    // Back to single precision at the user's own gain, as a grid that the hop can be cut
    // from.
    const UserReceiver& user = d_members[member].user();
    gr_complex* grid = rest.take<gr_complex>(static_cast<int>(elements.size())).data;
    Eigen::VectorXf::Map(reinterpret_cast<float*>(grid), 2 * elements.size()) =
        (user.gain() / d_gain *
         RealVector::Map(reinterpret_cast<double*>(elements.data()), 2 * elements.size()))
            .cast<float>();
    Area own = hop.area;
    own.first_symbol -= patch.area().first_symbol;
    own.first_subcarrier -= patch.area().first_subcarrier;
    Reception reception{ &hop,
                         scratch.take<gr_complex>(d_n_rx * own.size()).data,
                         d_n_rx };
    reception.energy =
        gather({ grid, d_n_rx, patch.area().n_symbols, patch.area().n_subcarriers },
               own,
               hop.mask(),
               1,
               reception.elements);
    reception.noise_share = static_cast<float>(std::min(1 - share_lost, 1.0));
    user.remove_offsets(reception, rest);
    return reception;
}

Observation JointModel::cancelled(int member, Scratch& scratch) const
{
    const auto& options = d_members[member].turn->hops;
    Observation observation = scratch.list<Receptions>(static_cast<int>(options.size()));
    for (const auto& hops : options) {
        Receptions& receptions =
            observation.push_back(scratch.list<Reception>(hops.size));
        for (const Hop& hop : hops) {
            if (const Reception reception = cancelled(member, hop, scratch);
                reception.energy > least_energy) {
                receptions.push_back(reception);
            }
        }
    }
    return observation;
}

// Back to the prior's scale; and what the fit took from each line goes back too.
void JointModel::add_fitted_lines(const Block& block,
                                  int rank,
                                  Spectrum& spectrum,
                                  Scratch scratch) const
{
    Projection fitted = d_patches[block.patch].leave_out(block.place, scratch);
    for (int i = 0; i < block.columns.size; ++i) {
        const double scale = 1 / std::sqrt(block.columns[i].snr);
        fitted.correlation.row(i) *= scale;
        fitted.gram.row(i) *= scale;
        fitted.gram.col(i) *= scale;
    }
    const int first = spectrum.lines.size;
    add_lines(fitted, rank, spectrum);
    for (int m = first; m < spectrum.lines.size; ++m) {
        const double left =
            1 / (1 + block.columns[m - first].snr * spectrum.lines[m].gain);
        const auto taken = static_cast<float>(1 - left * left);
        spectrum.energy += taken * spectrum.lines[m].energy;
        spectrum.dimensions += taken;
    }
}

Spectrum JointModel::spectrum(int member, Scratch& scratch) const
{
    const bool is_fitted = !d_blocks[member].empty();
    const float snr = d_members[member].user().design_snr();
    Scratch rest = d_free;
    const Span<Block> blocks = is_fitted ? d_blocks[member] : blocks_of(member, rest);
    int room = 0;
    for (const Block& block : blocks) {
        room += block.hop->shape->rank(snr);
    }
    Spectrum spectrum{ scratch.list<Spectrum::Line>(room) };
    spectrum.n_rx = d_n_rx;
    for (const Block& block : blocks) {
        if (&block == blocks.data ||
            block.patch != blocks.front().patch) { // Of two hops at most
            add_residual(d_patches[block.patch], spectrum);
        }
        const int rank = block.hop->shape->rank(snr);
        if (is_fitted) {
            add_fitted_lines(block, rank, spectrum, rest);
        } else {
            add_lines(probe(block, 0, rank, rest), rank, spectrum);
        }
    }
    return spectrum;
}

} // namespace gr::pucch
