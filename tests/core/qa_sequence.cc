// SPDX-License-Identifier: GPL-3.0-or-later
#include "sequence/covers.h"
#include "sequence/gold.h"
#include "sequence/low_papr.h"
#include "sequence/phase.h"

#include <boost/test/data/test_case.hpp>
#include <boost/test/unit_test.hpp>

using namespace gr::pucch;
namespace data = boost::unit_test::data;

BOOST_AUTO_TEST_SUITE(qa_sequence)

// The generator takes 28 steps at once; this is the standard's recursion, a bit at a
// time.
BOOST_DATA_TEST_CASE(gold_follows_the_recursion,
                     data::make({ 0U, 1U, 1007U, 0x7fffffffU }) *
                         data::make({ 0, 5, 1120 }),
                     c_init,
                     first)
{
    Bits x1(31);
    Bits x2(31);
    x1[0] = 1;
    for (int i = 0; i < 31; ++i) {
        x2[i] = (c_init >> i) & 1U;
    }
    Bits expected;
    for (int n = 0; n < 1600 + first + 200; ++n) {
        x1.push_back(x1[n + 3] ^ x1[n]);
        x2.push_back(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n]);
        if (n >= 1600 + first) {
            expected.push_back(x1[n] ^ x2[n]);
        }
    }
    BOOST_TEST(Gold(c_init, first).bits(200) == expected);
}

BOOST_DATA_TEST_CASE(covers_are_orthogonal, data::xrange(1, 8), length)
{
    for (int a = 0; a < length; ++a) {
        for (int b = 0; b < length; ++b) {
            Complex sum = 0;
            for (int m = 0; m < length; ++m) {
                sum += time_cover(length, a, m) * std::conj(time_cover(length, b, m));
            }
            BOOST_TEST(std::abs(sum - (a == b ? 1.0 * length : 0.0)) < 1e-12);
        }
    }
}

// A mistyped table entry would raise the peak of its sequence.
BOOST_DATA_TEST_CASE(table_sequences_have_low_peaks,
                     data::make({ 6, 12, 18, 24 }),
                     length)
{
    for (int group = 0; group < n_sequence_groups; ++group) {
        const auto sequence = nr_base_sequence(group, 0, length);
        for (long t = 0; t < 256; ++t) {
            Complex sample = 0;
            for (int k = 0; k < length; ++k) {
                sample += sequence[k] * root_of_unity(k * t, 256);
            }
            BOOST_TEST(10 * std::log10(std::norm(sample) / length) < 4.0);
        }
    }
}

BOOST_AUTO_TEST_CASE(zadoff_chu_has_no_autocorrelation_over_its_prime_length)
{
    constexpr int prime = 71;
    for (const int number : { 0, 1 }) {
        const auto sequence = nr_base_sequence(11, number, 72);
        BOOST_TEST(std::abs(sequence[prime] - sequence[0]) < 1e-12);
        for (int lag = 1; lag < prime; ++lag) {
            Complex sum = 0;
            for (int n = 0; n < prime; ++n) {
                sum += sequence[n] * std::conj(sequence[(n + lag) % prime]);
            }
            BOOST_TEST(std::abs(sum) < 1e-9);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
