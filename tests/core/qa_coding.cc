// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/coding.h"
#include "coding/crc.h"
#include "coding/polar_decoder.h"
#include "sequence/random.h"

#include <boost/test/data/test_case.hpp>
#include <boost/test/unit_test.hpp>

#include <numeric>
#include <set>

using namespace gr::pucch;
namespace data = boost::unit_test::data;

namespace {

// The soft bits of the mother code.
const float* through_noise(const PolarCode& code,
                           int length,
                           const Bits& payload,
                           double deviation,
                           Random& random,
                           Scratch& scratch)
{
    Bits word(code.size());
    code.encode(payload.data(), word.data());
    const Span<float> soft = scratch.take<float>(length);
    code.match_rate(word.data(), soft.data);
    for (float& bit : soft) {
        bit += static_cast<float>(deviation * random.gaussian().real() / sqrt_half);
    }
    return code.recover_rate(soft.data, scratch).data;
}

bool decodes(
    const PolarCode& code, const Bits& sent, const float* soft, int list, Scratch scratch)
{
    Bits payload(sent.size());
    for (const PolarPath& path : list_decode(code, soft, list, scratch)) {
        if (code.extract(path.word, payload.data())) {
            return payload == sent;
        }
    }
    return false;
}

Bits parity_of_a_one(int length)
{
    const std::uint8_t one = 1;
    Bits parity(length);
    crc_parity(&one, 1, length, parity.data());
    return parity;
}

} // namespace

BOOST_AUTO_TEST_SUITE(qa_coding)

BOOST_AUTO_TEST_CASE(crc_of_a_single_one_is_the_polynomial)
{
    BOOST_TEST(parity_of_a_one(6) == Bits({ 1, 0, 0, 0, 0, 1 }));
    BOOST_TEST(parity_of_a_one(11) == Bits({ 1, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1 }));
}

BOOST_DATA_TEST_CASE(the_hadamard_transform_is_the_plain_sum, data::xrange(8), bits)
{
    Random random{ 0 };
    ScratchPool pool;
    const Span<float> values = pool.start().take<float>(1 << bits);
    std::generate(values.begin(), values.end(), [&] { return random.uniform(); });
    const std::vector<float> before(values.begin(), values.end());
    hadamard_transform(values);
    for (int message = 0; message < values.size; ++message) {
        double sum = 0;
        for (int row = 0; row < values.size; ++row) {
            sum += coded_bit(row, message) == 0 ? before[row] : -before[row];
        }
        BOOST_TEST(std::abs(values[message] - sum) < 1e-4);
    }
}

BOOST_DATA_TEST_CASE(reed_muller_has_its_minimum_distance,
                     data::make({ 6, 10, 11 }) ^ data::make({ 16, 12, 10 }),
                     bits,
                     distance)
{
    ScratchPool pool;
    const Span<float> correlation = pool.start().filled<float>(1 << bits);
    for (const std::uint32_t row : reed_muller_32(bits, 32)) {
        correlation.data[row] += 1;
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
    ScratchPool pool;
    const int crc = uci_crc_length(bits);
    std::set<PolarCode::RateMatching> seen;
    for (int length = PolarCode::shortest_length(bits, crc); length < 1300; ++length) {
        Scratch scratch = pool.start();
        const PolarCode code(bits, crc, length);
        const Bits payload = random.bits(bits);
        const float* soft = through_noise(code, length, payload, 0, random, scratch);
        BOOST_TEST(decodes(code, payload, soft, 2, scratch), "length " << length);
        seen.insert(code.rate_matching());
    }
    BOOST_TEST(seen.size() == (bits == 853 ? 2U : 3U));
}

// With room for every path, list decoding is maximum likelihood.
BOOST_AUTO_TEST_CASE(a_full_list_ranks_codewords_by_correlation)
{
    Random random{ 2 };
    ScratchPool pool;
    Scratch scratch = pool.start();
    const PolarCode code(1, 6, 32);
    const float* soft = through_noise(code, 32, { 1 }, 2, random, scratch);
    const auto paths = plain_list_decode(code, soft, 128, scratch);
    BOOST_TEST_REQUIRE(paths.size == 128);
    for (const PolarPath& path : paths) {
        double against = 0;
        for (int i = 0; i < code.size(); ++i) {
            against += std::max(path.word[i] == 0 ? -soft[i] : soft[i], 0.0F);
        }
        BOOST_TEST(std::abs(path.penalty - against) < 1e-3);
    }
}

BOOST_DATA_TEST_CASE(the_fast_decoders_end_on_the_paths_of_the_plain_one,
                     (data::make({ 12, 16, 19, 22, 40, 250 }) ^
                      data::make({ 32, 288, 100, 144, 128, 2304 })) *
                         data::make({ 1, 3, 8 }),
                     bits,
                     length,
                     list_size)
{
    Random random{ 3 };
    ScratchPool pool;
    const PolarCode code(bits, uci_crc_length(bits), length);
    for (int trial = 0; trial < 50; ++trial) {
        Scratch scratch = pool.start();
        const float* soft = through_noise(code,
                                          length,
                                          random.bits(bits),
                                          std::sqrt(0.5 * length / bits),
                                          random,
                                          scratch);
        const auto plain = plain_list_decode(code, soft, list_size, scratch);
        const auto fast = list_decode(code, soft, list_size, scratch);
        BOOST_TEST_REQUIRE(fast.size == plain.size);
        for (int i = 0; i < plain.size; ++i) {
            BOOST_TEST(
                std::equal(fast[i].word, fast[i].word + code.size(), plain[i].word));
            BOOST_TEST(fast[i].penalty == plain[i].penalty,
                       boost::test_tools::tolerance(1e-3F));
        }
        Bits first(code.size());
        decode_first_path(code, soft, first.data(), scratch);
        BOOST_TEST(std::equal(first.begin(),
                              first.end(),
                              plain_list_decode(code, soft, 1, scratch).front().word));
    }
}

BOOST_AUTO_TEST_CASE(a_longer_list_corrects_more)
{
    Random random{ 3 };
    ScratchPool pool;
    const PolarCode code(40, 11, 128);
    int by_one = 0;
    int by_eight = 0;
    for (int trial = 0; trial < 500; ++trial) {
        Scratch scratch = pool.start();
        const Bits payload = random.bits(40);
        const float* soft = through_noise(code, 128, payload, 0.9, random, scratch);
        by_one += decodes(code, payload, soft, 1, scratch) ? 0 : 1;
        by_eight += decodes(code, payload, soft, 8, scratch) ? 0 : 1;
    }
    BOOST_TEST(by_one > 30);
    BOOST_TEST(4 * by_eight < by_one);
}

BOOST_AUTO_TEST_CASE(the_trellis_finds_the_likeliest_word)
{
    constexpr int length = 72;
    Random random{ 4 };
    ScratchPool pool;
    const ConvolutionalCode code(4, length);
    std::array<float, length> soft{};
    const auto match = [&](const std::uint8_t* word) {
        std::array<float, length> signs{};
        code.encode_word(word, signs.data());
        return std::inner_product(signs.begin(), signs.end(), soft.begin(), 0.0F);
    };
    int n_best = 0;
    for (int trial = 0; trial < 100; ++trial) {
        code.encode(random.bits(4).data(), soft.data());
        for (float& value : soft) {
            value += static_cast<float>(2 * random.gaussian().real());
        }
        float best = 0;
        Bits word(code.word_size());
        for (int number = 0; number < 1 << code.word_size(); ++number) {
            for (int i = 0; i < code.word_size(); ++i) {
                word[i] = number >> i & 1;
            }
            best = std::max(best, match(word.data()));
        }
        Scratch scratch = pool.start();
        n_best += match(code.decode(soft.data(), 1, scratch)) > best - 1e-3F ? 1 : 0;
    }
    BOOST_TEST(n_best >= 90); // It goes round the circle, and does not try every start
}

BOOST_AUTO_TEST_SUITE_END()
