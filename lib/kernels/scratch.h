// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Memory for the work of one slot, without a call to the allocator.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

namespace gr::pucch {

//! Items that are owned elsewhere.
template <class T>
struct Span {
    T* data = nullptr;
    int size = 0;

    T* begin() const { return data; }
    T* end() const { return data + size; }
    T& operator[](int i) const { return data[i]; }
    T& front() const { return data[0]; }
    bool empty() const { return size == 0; }
    //! Into room that Scratch::list() has set aside.
    T& push_back(const T& item) { return data[size++] = item; }
    operator Span<const T>() const { return { data, size }; }
};

template <class T>
Span<const T> span_of(const std::vector<T>& items)
{
    return { items.data(), static_cast<int>(items.size()) };
}

/*!
 * A place in a ScratchPool, from which memory is taken in order.
 *
 * A function that takes it by value gives everything back by returning. One that takes it
 * by reference leaves its results there for the caller.
 */
class Scratch
{
public:
    //! Not initialised, and with room to write whole vectors past the end.
    template <class T>
    Span<T> take(int count)
    {
        static_assert(std::is_trivially_destructible_v<T>);
        const std::size_t bytes =
            (sizeof(Span<T>{}[0]) * count + alignment - 1) & -alignment;
        if (bytes + gap > static_cast<std::size_t>(d_end - d_next)) {
            move_on(bytes + gap);
        }
        T* items = reinterpret_cast<T*>(d_next);
#ifdef __SANITIZE_ADDRESS__
        ASAN_UNPOISON_MEMORY_REGION(d_next, bytes);
        ASAN_POISON_MEMORY_REGION(d_next + bytes, gap);
#endif
        d_next += bytes + gap;
        return { items, count };
    }

    template <class T>
    Span<T> filled(int count, const T& value = T())
    {
        const Span<T> items = take<T>(count);
        std::uninitialized_fill_n(items.data, count, value);
        return items;
    }

    template <class T>
    T* copy_of(const T* items, int count)
    {
        T* copy = take<T>(count).data;
        std::uninitialized_copy_n(items, count, copy);
        return copy;
    }

    //! Empty, with room for `capacity` items.
    template <class T>
    Span<T> list(int capacity)
    {
        return { take<T>(capacity).data, 0 };
    }

private:
    friend class ScratchPool;
    static constexpr std::size_t alignment = 32;
#ifdef __SANITIZE_ADDRESS__
    static constexpr std::size_t gap = alignment;
#else
    static constexpr std::size_t gap = 0;
#endif

    struct Chunk {
        std::unique_ptr<std::byte[]> memory;
        std::size_t size = 0;
        std::unique_ptr<Chunk> next;
    };

    explicit Scratch(Chunk& before_first) : d_chunk(&before_first) {}
    void move_on(std::size_t bytes);

    Chunk* d_chunk;
    std::byte* d_next = nullptr;
    std::byte* d_end = nullptr;
};

//! Grows to what the work needs, and keeps that.
class ScratchPool
{
public:
    //! All that an earlier start gave out is void.
    Scratch start()
    {
        Scratch scratch(d_head);
        if (d_head.next) {
            scratch.move_on(0);
        }
        return scratch;
    }

private:
    Scratch::Chunk d_head;
};

} // namespace gr::pucch
