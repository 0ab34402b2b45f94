// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/polar_decoder.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::pucch {
namespace {

using Role = PolarCode::Role;

/*
 * Walks the decoding tree once for all paths. A node of `size` bits keeps each path's
 * soft bits in one row. When paths fork, no rows move: the node reports each path's
 * ancestor, and its parent reads that ancestor's row.
 */
class ListDecoder
{
public:
    ListDecoder(const PolarCode& code, int list_size, Scratch& scratch)
        : d_roles(code.roles()),
          d_list_size(list_size),
          d_soft(scratch.take<float>(2 * code.size() * list_size)),
          d_hard(scratch.take<std::uint8_t>(d_soft.size)),
          d_left_hard(scratch.take<std::uint8_t>(d_soft.size)),
          d_ancestors(scratch.take<int>(d_soft.size)),
          d_left_ancestors(scratch.take<int>(d_soft.size)),
          d_paths(scratch.list<Path>(2 * list_size)),
          d_forks(scratch.list<Path>(2 * list_size))
    {
        d_paths.push_back({});
    }

    Span<PolarPath> decode(const float* soft, Scratch& scratch)
    {
        const int size = static_cast<int>(d_roles.size());
        std::copy_n(soft, size, row(d_soft, size, 0));
        descend(0, size);
        Span<PolarPath> paths = scratch.list<PolarPath>(n_paths());
        for (int path = 0; path < n_paths(); ++path) {
            paths.push_back({ row(d_hard, size, path), d_paths[path].penalty });
        }
        std::sort(paths.begin(), paths.end(), [](const auto& a, const auto& b) {
            return a.penalty < b.penalty;
        });
        return paths;
    }

private:
    struct Path {
        float penalty;
        unsigned checks; // The parity-check register
        int ancestor;
        std::uint8_t bit;
    };

    int n_paths() const { return d_paths.size; }

    template <class T>
    T* row(Span<T> store, int size, int path) const
    {
        return store.data + static_cast<std::size_t>(size) * (d_list_size + path);
    }

    void descend(int first, int size)
    {
        const auto roles = d_roles.begin() + first;
        if (std::all_of(roles, roles + size, [](Role r) { return r == Role::frozen; })) {
            decide_frozen(size);
        } else if (size == 1) {
            decide_bit(first);
        } else {
            descend_left(first, size);
            descend_right(first, size);
        }
    }

    void descend_left(int first, int size)
    {
        const int half = size / 2;
        for (int path = 0; path < n_paths(); ++path) {
            const float* in = row(d_soft, size, path);
            float* out = row(d_soft, half, path);
            for (int i = 0; i < half; ++i) {
                const float weaker = std::min(std::abs(in[i]), std::abs(in[i + half]));
                out[i] = std::copysign(weaker, in[i]) * std::copysign(1.0F, in[i + half]);
            }
        }
        descend(first, half);
        std::copy_n(row(d_hard, half, 0), half * n_paths(), row(d_left_hard, half, 0));
        std::copy_n(row(d_ancestors, half, 0), n_paths(), row(d_left_ancestors, half, 0));
    }

    void descend_right(int first, int size)
    {
        const int half = size / 2;
        const int* left_ancestors = row(d_left_ancestors, half, 0);
        for (int path = 0; path < n_paths(); ++path) {
            const float* in = row(d_soft, size, left_ancestors[path]);
            const std::uint8_t* left = row(d_left_hard, half, path);
            float* out = row(d_soft, half, path);
            for (int i = 0; i < half; ++i) {
                out[i] = in[i + half] + static_cast<float>(1 - 2 * left[i]) * in[i];
            }
        }
        descend(first + half, half);
        for (int path = 0; path < n_paths(); ++path) {
            const int before = row(d_ancestors, half, 0)[path];
            const std::uint8_t* left = row(d_left_hard, half, before);
            const std::uint8_t* right = row(d_hard, half, path);
            std::uint8_t* out = row(d_hard, size, path);
            std::transform(left, left + half, right, out, std::bit_xor<>());
            std::copy_n(right, half, out + half);
            row(d_ancestors, size, 0)[path] = left_ancestors[before];
        }
    }

    // A frozen subtree is all zeros, so its penalty needs no descent.
    void decide_frozen(int size)
    {
        for (int path = 0; path < n_paths(); ++path) {
            const float* in = row(d_soft, size, path);
            d_paths[path].penalty -=
                std::accumulate(in, in + size, 0.0F, [](float sum, float x) {
                    return sum + std::min(x, 0.0F);
                });
        }
        std::fill_n(row(d_hard, size, 0), size * n_paths(), 0);
        std::iota(row(d_ancestors, size, 0), row(d_ancestors, size, 0) + n_paths(), 0);
    }

    void decide_bit(int index)
    {
        const unsigned place = index % parity_register_length;
        d_forks.size = 0;
        for (int path = 0; path < n_paths(); ++path) {
            const float soft = *row(d_soft, 1, path);
            const auto fork = [&](std::uint8_t bit, unsigned checks) {
                const float against = std::max(bit == 0 ? -soft : soft, 0.0F);
                d_forks.push_back({ d_paths[path].penalty + against, checks, path, bit });
            };
            const unsigned checks = d_paths[path].checks;
            if (d_roles[index] == Role::parity_check) {
                fork((checks >> place) & 1U, checks);
            } else {
                fork(0, checks);
                fork(1, checks ^ (1U << place));
            }
        }
        if (d_forks.size > d_list_size) {
            std::nth_element(
                d_forks.begin(),
                d_forks.begin() + d_list_size,
                d_forks.end(),
                [](const Path& a, const Path& b) { return a.penalty < b.penalty; });
            d_forks.size = d_list_size;
        }
        std::swap(d_paths, d_forks);
        for (int path = 0; path < n_paths(); ++path) {
            *row(d_hard, 1, path) = d_paths[path].bit;
            row(d_ancestors, 1, 0)[path] = d_paths[path].ancestor;
        }
    }

    const std::vector<Role>& d_roles;
    int d_list_size;
    Span<float> d_soft;
    Span<std::uint8_t> d_hard;
    Span<std::uint8_t> d_left_hard;
    Span<int> d_ancestors;
    Span<int> d_left_ancestors;
    Span<Path> d_paths;
    Span<Path> d_forks;
};

} // namespace

Span<PolarPath> plain_list_decode(const PolarCode& code,
                                  const float* soft,
                                  int list_size,
                                  Scratch& scratch)
{
    return ListDecoder(code, list_size, scratch).decode(soft, scratch);
}

} // namespace gr::pucch
