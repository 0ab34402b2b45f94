// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/scratch.h"

namespace gr::pucch {

void Scratch::move_on(std::size_t bytes)
{
    constexpr std::size_t smallest = 1 << 18;
    do {
        if (!d_chunk->next) {
            auto chunk = std::make_unique<Chunk>();
            chunk->size = std::max({ bytes, 2 * d_chunk->size, smallest });
            // NOLINTNEXTLINE(modernize-make-unique): pages that are never used stay
            // untouched
            chunk->memory.reset(new std::byte[chunk->size + alignment]);
            d_chunk->next = std::move(chunk);
        }
        d_chunk = d_chunk->next.get();
    } while (d_chunk->size < bytes);
    d_next = d_chunk->memory.get();
    d_next += -reinterpret_cast<std::uintptr_t>(d_next) % alignment;
    d_end = d_next + d_chunk->size;
}

} // namespace gr::pucch
