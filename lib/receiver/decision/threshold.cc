// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/threshold.h"
#include "config/layout.h"
#include "kernels/matrix.h"
#include "receiver/decision/significance.h"
#include "sequence/random.h"

#include <boost/random/gamma_distribution.hpp>

#include <mutex>

namespace gr::pucch {
namespace {

constexpr int draws_per_hypothesis = 25;
// Of k. Searching a few hypotheses is quick, so those formats get the finer one.
constexpr double fine_precision = 0.006;
constexpr double coarse_precision = 0.015;
// Limits the time that the widest resources take, at some cost in precision.
constexpr double element_budget = 1.5e6;
constexpr int fewest_draws = 200;
constexpr int most_draws = 8000;

// Draws noise in which one hypothesis passes a level, and asks the search what it sees.
class Experiment
{
public:
    Experiment(const Carrier& carrier,
               const Resource& resource,
               const UciSize& size,
               int n_rx,
               Algorithm algorithm)
        : d_decoder(carrier, resource, size, { 1, 1, algorithm }),
          d_grids{ nullptr, n_rx, carrier.symbols_per_slot(), carrier.n_subcarriers() },
          d_slots(resource.slot_count(), Grid(d_grids.position(n_rx, 0, 0)))
    {
    }

    double n_elements(int option = 0)
    {
        double count = 0;
        each_hop(option, [&](const Hop& hop, Grid&) { count += hop.shape->n_elements; });
        return count * d_grids.n_rx;
    }

    // How many of `draws_per_hypothesis` draws give a random hypothesis back.
    int run(double log_level)
    {
        const int n_options = d_decoder.n_options();
        Scratch scratch = d_pool.start();
        Bits bits = d_random.bits(d_decoder.link().size().total());
        const Hypothesis sent =
            d_decoder.hypothesis(d_runs++ % n_options,
                                 { bits.data(), static_cast<int>(bits.size()) },
                                 scratch);
        const std::vector<float> weights = make_bases(sent, scratch);
        const EnergyShare law(
            span_of(weights), n_elements(sent.option) / d_grids.n_rx, d_grids.n_rx);
        const double share = law.share_at(log_level);
        int picked = 0;
        for (int draw = 0; draw < draws_per_hypothesis; ++draw) {
            for (int option = 0; option < n_options; ++option) {
                if (option != sent.option) {
                    each_hop(option, [&](const Hop& hop, Grid& grid) {
                        scatter(hop, noise(hop.area.size()), grid);
                    });
                }
            }
            draw_passing(sent.option, law, share);
            Scratch rest = scratch;
            const Observation observation = observe(rest);
            picked += d_decoder.search(observation, snr(), rest) == sent ? 1 : 0;
        }
        return picked;
    }

private:
    using Grid = std::vector<gr_complex>;

    float snr() const { return d_decoder.design_snr(d_grids.n_rx); }

    template <class Visit>
    void each_hop(int option, const Visit& visit)
    {
        for (std::size_t slot = 0; slot < d_slots.size(); ++slot) {
            for (const Hop& hop :
                 d_decoder.hops().in_slot(option, static_cast<SlotCount>(slot))) {
                visit(hop, d_slots[slot]);
            }
        }
    }

    Matrix noise(Index rows)
    {
        return Matrix::NullaryExpr(
            rows, d_grids.n_rx, [this] { return d_random.gaussian(); });
    }

    // The orthonormal columns behind the lines of the hypothesis. Returns their weights.
    std::vector<float> make_bases(const Hypothesis& sent, Scratch scratch)
    {
        std::vector<float> weights;
        d_bases.clear();
        each_hop(sent.option, [&](const Hop& hop, Grid&) {
            const gr_complex* pattern =
                pattern_of(hop, d_decoder.coding(sent.option), sent.signs.data, scratch);
            Matrix basis(hop.area.size(), hop.shape->rank(snr()));
            for (int m = 0; m < basis.cols(); ++m) {
                const Modes& modes = hop.shape->modes;
                const float* time = modes.time(modes.list[m].time);
                const gr_complex* frequency = modes.frequency(modes.list[m].frequency);
                for (int i = 0; i < basis.rows(); ++i) {
                    basis(i, m) =
                        pattern[i] * time[i / modes.width] * frequency[i % modes.width];
                }
                basis.col(m) -=
                    product(basis.leftCols(m), inner(basis.leftCols(m), basis.col(m)));
                basis.col(m).normalize();
                weights.push_back(wiener_weight(snr() * hop.shape->gains[m]));
            }
            d_bases.push_back(std::move(basis));
        });
        return weights;
    }

    // The energy of each line, and last of the rest, given that T exceeds `share`: drawn
    // under the tilt that makes this common, and thinned back to the true law.
    std::vector<double> passing_energies(const EnergyShare& law, double share)
    {
        using Gamma = boost::random::gamma_distribution<double>;
        const double tilt = std::max(law.saddle_point(share), 0.0);
        std::vector<double> energies;
        for (;;) {
            energies.clear();
            double excess = 0;
            const auto add = [&](double shape, double scale) {
                energies.push_back(
                    Gamma(shape, 1 / (1 - tilt * scale))(d_random.engine()));
                excess += scale * energies.back();
            };
            for (const double weight : law.weights()) {
                add(d_grids.n_rx, weight - share);
            }
            add(law.rest_dimensions(), -share);
            if (excess > 0 && d_random.uniform() < std::exp(-tilt * excess)) {
                return energies;
            }
        }
    }

    void draw_passing(int option, const EnergyShare& law, double share)
    {
        const std::vector<double> energies = passing_energies(law, share);
        std::vector<Matrix> rests;
        double rest_energy = 0;
        each_hop(option, [&](const Hop& hop, Grid&) {
            const Matrix& basis = d_bases[rests.size()];
            const Matrix white =
                Matrix::NullaryExpr(hop.area.size(), d_grids.n_rx, [&](Index i, Index) {
                    return hop.shape->power[2 * i] > 0 ? d_random.gaussian() : 0;
                });
            rests.emplace_back(white - product(basis, inner(basis, white)));
            rest_energy += rests.back().squaredNorm();
        });
        const double rest_scale = std::sqrt(energies.back() / rest_energy);
        std::size_t i = 0;
        auto energy = energies.begin();
        each_hop(option, [&](const Hop& hop, Grid& grid) {
            Matrix lines = noise(d_bases[i].cols());
            for (auto line : lines.rowwise()) {
                line *= std::sqrt(*energy++) / line.norm();
            }
            scatter(hop, rest_scale * rests[i] + product(d_bases[i], lines), grid);
            ++i;
        });
    }

    void scatter(const Hop& hop, const Matrix& elements, Grid& grid) const
    {
        const Area& area = hop.area;
        const Complex* next = elements.data();
        for (int antenna = 0; antenna < d_grids.n_rx; ++antenna) {
            for (int l = 0; l < area.n_symbols; ++l, next += area.n_subcarriers) {
                const Index row = d_grids.position(
                    antenna, area.first_symbol + l, area.first_subcarrier);
                std::copy_n(next, area.n_subcarriers, &grid[row]);
            }
        }
    }

    Observation observe(Scratch& scratch)
    {
        const Observation observation = scratch.take<Receptions>(d_decoder.n_options());
        for (int option = 0; option < observation.size; ++option) {
            int n_hops = 0;
            each_hop(option, [&](const Hop&, Grid&) { ++n_hops; });
            observation[option] = scratch.list<Reception>(n_hops);
            each_hop(option, [&](const Hop& hop, Grid& grid) {
                d_grids.elements = grid.data();
                observation[option].push_back(receive(d_grids, hop, 1, scratch));
            });
        }
        return observation;
    }

    Decoder d_decoder;
    SlotGrids d_grids;
    std::vector<Grid> d_slots;
    std::vector<Matrix> d_bases;
    Random d_random{ 0 };
    ScratchPool d_pool;
    int d_runs = 0;
};

// k changes slowly with the level, so short rounds find the level and a long one measures
// k.
double calibrate(Experiment& experiment, double log_union_level, double wanted_precision)
{
    const auto affordable = static_cast<int>(element_budget / experiment.n_elements());
    const int budget = std::clamp(affordable, fewest_draws, most_draws);
    double log_level = log_union_level;
    for (const int limit :
         { budget / 64, budget / 32, budget / 16, budget / 8, budget }) {
        double picked = 1; // Keeps k above 0
        double draws = 1;
        double precision = 1;
        while (draws <= limit && (draws < fewest_draws || precision > wanted_precision)) {
            picked += experiment.run(log_level);
            draws += draws_per_hypothesis;
            precision = std::sqrt(1 / picked - 1 / draws);
        }
        // One standard error on the safe side.
        const double k = std::min(picked / draws * (1 + precision), 1.0);
        log_level = std::min(log_union_level - std::log(k), std::log(0.9));
    }
    return log_level;
}

// Takes out what does not change k: where the resource lies, and which sequences it uses.
// An SR resource is taken to be orthogonal to its user's, and gets the opposite shift.
Resource shape_of(const Carrier& carrier, Resource resource, int cyclic_shift = 0)
{
    resource.hopping_id = resource.scrambling_id = resource.dmrs_scrambling_id =
        std::nullopt;
    resource.group_hopping.reset();
    resource.period_slots.reset();
    resource.offset_slots = resource.rnti = 0;
    if (carrier.standard == Standard::lte) {
        resource.n_id_pucch.reset();
        resource.n_pucch_repeated.reset();
        resource.n_pucch = cyclic_shift;
        resource.delta_shift = resource.n_rb_cqi = 1;
        resource.n_cs_an = 0;
        resource.variants = {};
    } else {
        resource.start_symbol -=
            resource.start_symbol % resource.sub_slot_symbols.value_or(14);
        resource.start_prb = resource.occ_index = 0;
        if (resource.interlace0) { // From the first PRB on, as many as it has
            const int count =
                (resource.n_interlaced_prb + (resource.interlace1 ? 1 : 0)) /
                (resource.interlace1 ? 2 : 1);
            resource.n_prb = count * interlace_count(carrier);
            resource.interlace0 = 0;
            resource.interlace1 = resource.interlace1 ? std::optional(1) : std::nullopt;
        }
        resource.second_hop_prb =
            resource.second_hop_prb ? std::optional(0) : std::nullopt;
        resource.initial_cyclic_shift = cyclic_shift;
        resource.bwp_start_prb = resource.bwp_n_prb = std::nullopt;
    }
    if (resource.sr_resource) {
        resource.sr_resource = std::make_shared<Resource>(
            shape_of(carrier, *resource.sr_resource, subcarriers_per_prb / 2));
    }
    return resource;
}

// The experiment draws each hop of a plan by itself, so it knows neither a second port on
// the same elements nor slots that are joined. The options of a channel selection hardly
// pass together.
bool can_be_drawn(const Link& link)
{
    return link.resource().more_n_pucch.empty() && !link.resource().dmrs_bundling &&
           std::all_of(
               link.options().begin(), link.options().end(), [](const Option& option) {
                   return option.resource.n_ports() == 1;
               });
}

} // namespace

double log_detection_level(const Decoder& decoder, int n_rx)
{
    const Carrier& carrier = decoder.carrier();
    const auto [false_alarm, list_size, algorithm] = decoder.options();
    const UciSize& size = decoder.link().size();
    const double log_union_level = std::log(false_alarm) - decoder.log_count();
    if (false_alarm >= 1 || decoder.log_count() == 0 || decoder.has_crc() ||
        !can_be_drawn(decoder.link())) {
        return log_union_level;
    }
    const Resource shape = shape_of(carrier, decoder.link().resource());
    Carrier small{
        carrier.standard,
        carrier.scs_khz,
        std::max({ shape.n_prb, shape.sr_resource ? shape.sr_resource->n_prb : 0, 6 }),
        carrier.cyclic_prefix
    };
    small.half_subcarrier_shift = carrier.half_subcarrier_shift;

    static std::mutex mutex;
    static std::map<std::tuple<Settings, Settings, std::string, int, double, Algorithm>,
                    double>
        known;
    const auto key = std::tuple(small.settings(),
                                shape.settings(),
                                to_string(size),
                                n_rx,
                                false_alarm,
                                algorithm);
    const std::lock_guard lock(mutex);
    if (known.count(key) == 0) {
        Experiment experiment(small, shape, size, n_rx, algorithm);
        const double precision = size.total() <= 3 ? fine_precision : coarse_precision;
        known.emplace(key, calibrate(experiment, log_union_level, precision));
    }
    return known.at(key);
}

} // namespace gr::pucch
