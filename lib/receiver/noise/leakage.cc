// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/leakage.h"


#include "receiver/noise/unlisted.h"

namespace gr::pucch {

namespace {

// A shape is fitted if it holds this many times an element's energy. Where the user's own
// signal cannot be kept out of the fit, a match by chance would distort it.
constexpr float significant_in_cells = 3;
constexpr float significant_in_elements = 8;

// The gain may also have a ramp over symbols, and one over subcarriers.
constexpr int shapes_per_source = 3;

// The shapes are not exact. These shares of what they explain are taken to remain, and to
// match a user. qa_spill.py holds them, in fading channels without noise.
constexpr float left_of_steady = 1e-4;
constexpr float left_of_ramps = 0.1;

// A cell holds a user if it has more than this many times the leakage and the noise.
constexpr float user_margin = 10;

// One antenna's fit. It works in a view of the elements that leaves out users where it
// can: the cells that hold none, or a comb's data, since the DMRS is shared.
class LeakageFit
{
public:
    LeakageFit(const Patch& patch,
               const float* weights,
               gr_complex* elements,
               int room,
               Scratch& scratch)
        : d_patch(patch),
          d_size(patch.hop->area.size()),
          d_weights(weights),
          d_scratch(scratch),
          d_rest{ elements, view_of(elements) },
          d_fitted(scratch.list<Shape>(room))
    {
    }

    static bool uses_cells(const Patch& patch)
    {
        return patch.codes && patch.hop->mask() == nullptr;
    }

    // Uses the shape up. Returns the energy that it explains.
    float fit(gr_complex* elements, float dimensions)
    {
        const Shape shape{ elements, view_of(elements) };
        const float before = energy_of(shape.view, d_size);
        for (const Shape& known : d_fitted) {
            subtract(inner_product(known.view, shape.view, d_size) /
                         energy_of(known.view, d_size),
                     known,
                     shape);
        }
        const float norm = energy_of(shape.view, d_size);
        if (!(norm > 1e-4F * before)) {
            return 0;
        }
        const gr_complex gain = inner_product(shape.view, d_rest.view, d_size) / norm;
        const float explained = std::norm(gain) * norm;
        const float level = (energy_of(d_rest.view, d_size) - explained) / dimensions;
        if (explained <=
            (uses_cells(d_patch) ? significant_in_cells : significant_in_elements) *
                level) {
            return 0;
        }
        subtract(gain, d_fitted.push_back(shape), d_rest);
        return explained;
    }

private:
    struct Shape {
        gr_complex* elements;
        gr_complex* view;
    };

    gr_complex* view_of(const gr_complex* elements)
    {
        const gr_complex* all =
            uses_cells(d_patch)
                ? to_cells(*d_patch.codes, elements, 1, d_scratch).values->data()
                : elements;
        gr_complex* view = d_scratch.take<gr_complex>(d_size).data;
        for (int i = 0; i < d_size; i += quad_size) {
            store(view + i, quad_at(all + i) * lanes_at(d_weights + 2 * i));
        }
        return view;
    }

    void subtract(gr_complex gain, const Shape& shape, const Shape& from) const
    {
        for (int i = 0; i < d_size; i += quad_size) {
            add_to(from.elements + i, times(-gain, quad_at(shape.elements + i)));
            add_to(from.view + i, times(-gain, quad_at(shape.view + i)));
        }
    }

    const Patch& d_patch;
    int d_size;
    const float* d_weights;
    Scratch& d_scratch;
    Shape d_rest;
    Span<Shape> d_fitted;
};

// Two lanes for each place in the view: 1 if it counts.
Span<float> view_weights(const Patch& patch,
                         const gr_complex* elements,
                         int n_rx,
                         float image,
                         Scratch& scratch)
{
    const Hop& hop = *patch.hop;
    const Span<float> weights = scratch.filled(2 * hop.area.size(), 1.0F);
    if (LeakageFit::uses_cells(patch)) {
        Scratch rest = scratch;
        Cells cells = to_cells(*patch.codes, elements, n_rx, rest);
        find_other_users(cells, false);
        // An image falls on one row of each class. Other leakage is in the quiet cells
        // too.
        const float most = user_margin * (cells.quiet_level +
                                          image * static_cast<float>(hop.area.n_symbols));
        for (int r = 0; r < hop.area.n_symbols; ++r) {
            store(reinterpret_cast<gr_complex*>(weights.data) + r * n_shifts,
                  exceeds(real_row(most), cells.energies[r]));
        }
    } else if (hop.mask() != nullptr) {
        for (int i = 0; i < weights.size; ++i) {
            const bool is_dmrs =
                (hop.shape->dmrs_symbols >> i / (2 * hop.area.n_subcarriers) & 1U) != 0;
            weights[i] = hop.mask()[i] > 0 && !is_dmrs ? 1 : 0;
        }
    }
    return weights;
}

gr_complex*
with_ramp(const gr_complex* shape, const Area& area, bool over_symbols, Scratch& scratch)
{
    gr_complex* ramped = scratch.take<gr_complex>(area.size()).data;
    for (int i = 0; i < area.size(); ++i) {
        ramped[i] =
            shape[i] * static_cast<float>(
                           over_symbols
                               ? 2 * (i / area.n_subcarriers) + 1 - area.n_symbols
                               : 2 * (i % area.n_subcarriers) + 1 - area.n_subcarriers);
    }
    return ramped;
}

} // namespace

std::optional<float> cancel_leakage(const Patch& patch,
                                    const Surroundings& surroundings,
                                    Span<const LeakageSource> sources,
                                    float gain,
                                    gr_complex* elements,
                                    Scratch scratch)
{
    const Area& area = patch.hop->area;
    const int n_rx = surroundings.grids().n_rx;
    float image = 0;
    for (const LeakageSource& source : sources) {
        image += source.kind == LeakageSource::Kind::mirror ? source.power : 0;
    }
    const Span<float> weights = view_weights(patch, elements, n_rx, image, scratch);
    const auto dimensions =
        static_cast<float>(std::count(weights.begin(), weights.end(), 1.0F)) / 2;
    float left = 0;
    for (int a = 0; a < n_rx; ++a) {
        Scratch rest = scratch;
        LeakageFit fit(patch,
                       weights.data,
                       elements + a * area.size(),
                       shapes_per_source * sources.size,
                       rest);
        for (const LeakageSource& source : sources) {
            gr_complex* shape = rest.take<gr_complex>(area.size()).data;
            if (!surroundings.write_shape(source, *patch.hop, a, gain, shape)) {
                continue;
            }
            gr_complex* over_symbols = with_ramp(shape, area, true, rest);
            gr_complex* over_subcarriers = with_ramp(shape, area, false, rest);
            if (const float steady = fit.fit(shape, dimensions); steady > 0) {
                const float ramps = fit.fit(over_symbols, dimensions);
                left += left_of_steady * steady +
                        left_of_ramps * (ramps + fit.fit(over_subcarriers, dimensions));
            }
        }
    }
    return left > 0 ? std::optional(left / static_cast<float>(n_rx)) : std::nullopt;
}

} // namespace gr::pucch
