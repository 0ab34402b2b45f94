// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/crc.h"
#include "coding/linear_code.h"
#include "coding/polar_decoder.h"
#include "sequence/random.h"

#include <boost/test/data/test_case.hpp>
#include <boost/test/unit_test.hpp>

#include <set>

using namespace gr::pucch;
namespace data = boost::unit_test::data;

namespace {

std::vector<float> through_noise(const Bits& coded, double deviation, Random& random)
{
    std::vector<float> soft;
    for (const int bit : coded) {
        soft.push_back(1 - 2 * bit + deviation * random.gaussian().real() / sqrt_half);
    }
    return soft;
}

bool decodes(const PolarCode& code,
             const Bits& sent,
             const std::vector<float>& soft,
             int list)
{
    Bits payload;
    for (const PolarPath& path : list_decode(code, code.recover_rate(soft), list)) {
        if (code.extract(path.codeword, payload)) {
            return payload == sent;
        }
    }
    return false;
}

} // namespace

BOOST_AUTO_TEST_SUITE(qa_coding)

BOOST_AUTO_TEST_CASE(crc_of_a_single_one_is_the_polynomial)
{
    BOOST_TEST(crc_parity({ 1 }, 1, 6) == Bits({ 1, 0, 0, 0, 0, 1 }));
    BOOST_TEST(crc_parity({ 1 }, 1, 11) == Bits({ 1, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1 }));
}

BOOST_DATA_TEST_CASE(reed_muller_has_its_minimum_distance,
                     data::make({ 6, 10, 11 }) ^ data::make({ 16, 12, 10 }),
                     bits,
                     distance)
{
    std::vector<double> correlation(std::size_t{ 1 } << bits);
    for (const std::uint32_t row : reed_muller_32(bits, 32)) {
        correlation[row] += 1;
    }
    hadamard_transform(correlation);
    BOOST_TEST(*std::max_element(correlation.begin() + 1, correlation.end()) ==
               32 - 2 * distance);
}

BOOST_AUTO_TEST_CASE(rank_finds_a_code_that_is_cut_too_short)
{
    BOOST_TEST(rank(reed_muller_32(11, 16)) == 10);
    BOOST_TEST(rank(reed_muller_32(11, 17)) == 11);
    BOOST_TEST(rank(reed_muller_20(13)) == 13);
}

BOOST_DATA_TEST_CASE(polar_round_trips_at_every_length,
                     data::make({ 12, 19, 20, 100, 853 }),
                     bits)
{
    Random random{ 1 };
    const int crc = uci_crc_length(bits);
    std::set<PolarCode::RateMatching> seen;
    for (int length = PolarCode::shortest_length(bits, crc); length < 1300; ++length) {
        const PolarCode code(bits, crc, length);
        const Bits payload = random.bits(bits);
        BOOST_TEST(
            decodes(code, payload, through_noise(code.encode(payload), 0, random), 2),
            "length " << length);
        seen.insert(code.rate_matching());
    }
    BOOST_TEST(seen.size() == (bits == 853 ? 2U : 3U));
}

// With room for every path, list decoding is maximum likelihood.
BOOST_AUTO_TEST_CASE(a_full_list_ranks_codewords_by_correlation)
{
    Random random{ 2 };
    const PolarCode code(1, 6, 32);
    const auto soft = code.recover_rate(through_noise(code.encode({ 1 }), 2, random));
    const auto paths = list_decode(code, soft, 128);
    BOOST_TEST_REQUIRE(paths.size() == 128U);
    for (const PolarPath& path : paths) {
        double against = 0;
        for (std::size_t i = 0; i < soft.size(); ++i) {
            against += std::max(path.codeword[i] == 0 ? -soft[i] : soft[i], 0.0F);
        }
        BOOST_TEST(std::abs(path.penalty - against) < 1e-3);
    }
}

BOOST_AUTO_TEST_CASE(a_longer_list_corrects_more)
{
    Random random{ 3 };
    const PolarCode code(40, 11, 128);
    int by_one = 0;
    int by_eight = 0;
    for (int trial = 0; trial < 500; ++trial) {
        const Bits payload = random.bits(40);
        const auto soft = through_noise(code.encode(payload), 0.9, random);
        by_one += decodes(code, payload, soft, 1) ? 0 : 1;
        by_eight += decodes(code, payload, soft, 8) ? 0 : 1;
    }
    BOOST_TEST(by_one > 30);
    BOOST_TEST(4 * by_eight < by_one);
}

BOOST_AUTO_TEST_SUITE_END()
