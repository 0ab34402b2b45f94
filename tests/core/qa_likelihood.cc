// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decoder.h"
#include "receiver/significance.h"
#include "sequence/random.h"

#include <boost/math/special_functions/beta.hpp>
#include <boost/test/data/test_case.hpp>
#include <boost/test/unit_test.hpp>

using namespace gr::pucch;
namespace data = boost::unit_test::data;

namespace {

Receptions noise_in(const std::vector<Hop>& hops, int n_rx, Random& random)
{
    Receptions receptions;
    for (const Hop& hop : hops) {
        receptions.push_back({ &hop, Matrix::NullaryExpr(hop.area.size(), n_rx, [&] {
                                  return random.gaussian();
                              }) });
    }
    return receptions;
}

Decoder decoder_for(const char* format, int n_prb, int n_symbols, int bits)
{
    const Resource resource = Resource::from_settings({ { "format", std::string(format) },
                                                        { "n_prb", 1.0 * n_prb },
                                                        { "n_symbols", 1.0 * n_symbols },
                                                        { "second_hop_prb", 9.0 } });
    return { Carrier(), resource, { bits }, {} };
}

// The Gaussian likelihood written out with the full covariance matrix.
double
plain_score(const Receptions& receptions, const std::vector<Vector>& patterns, double snr)
{
    double whitened = 0;
    double energy = 0;
    double log_determinant = 0;
    double n = 0;
    for (std::size_t i = 0; i < receptions.size(); ++i) {
        const Hop& hop = *receptions[i].hop;
        const Matrix& y = receptions[i].elements;
        const Matrix a = mode_matrix(hop, patterns[i], hop.modes->rank(snr));
        const Cholesky covariance(Matrix::Identity(a.rows(), a.rows()) +
                                  snr * product(a, a.adjoint()));
        whitened += covariance.whiten(y).squaredNorm();
        energy += y.squaredNorm();
        log_determinant += y.cols() * covariance.log_determinant();
        n += y.size();
    }
    return -n * std::log(whitened / energy) - log_determinant;
}

} // namespace

BOOST_AUTO_TEST_SUITE(qa_likelihood)

BOOST_DATA_TEST_CASE(modes_are_orthonormal_and_hold_the_power,
                     data::make({ 15, 120 }) * data::make({ 12, 96 }) *
                         data::make({ 1, 7 }),
                     scs_khz,
                     width,
                     length)
{
    const Modes& modes = channel_modes({ Standard::nr, scs_khz }, width, length);
    BOOST_TEST(inner(modes.frequency, modes.frequency).isIdentity(1e-9));
    BOOST_TEST(modes.time.transpose().lazyProduct(modes.time).isIdentity(1e-6));
    double power = 0;
    for (const Mode& mode : modes.list) {
        power += mode.power;
    }
    BOOST_TEST(power == 1.0 * width * length, boost::test_tools::tolerance(1e-3));
}

BOOST_DATA_TEST_CASE(score_is_the_gaussian_likelihood, data::make({ "1", "3" }), format)
{
    Random random{ 1 };
    const int bits = format[0] == '1' ? 2 : 5;
    Decoder decoder = decoder_for(format, 1, 9, bits);
    const Receptions receptions = noise_in(decoder.hops(0, 3), 2, random);
    const auto patterns = patterns_of(
        receptions, decoder.coding(0), decoder.hypothesis(0, random.bits(bits)).signs);
    for (const double snr : { 0.1, 100.0 }) {
        BOOST_TEST(score(receptions, patterns, snr) ==
                       plain_score(receptions, patterns, snr),
                   boost::test_tools::tolerance(1e-6));
    }
}

BOOST_AUTO_TEST_CASE(the_hadamard_search_scores_every_message_as_the_plain_score_does)
{
    Random random{ 2 };
    Decoder decoder = decoder_for("2", 3, 2, 7);
    const Receptions receptions = noise_in(decoder.hops(0, 0), 2, random);
    const Codebook codebook(decoder.coding(0));
    const auto entries = codebook.best(receptions, 1.0, 128);
    BOOST_TEST_REQUIRE(entries.size() == 128U);
    for (const auto& entry : entries) {
        Bits bits(7);
        codebook.place(entry.message, bits);
        const auto patterns =
            patterns_of(receptions, decoder.coding(0), encode(decoder.coding(0), bits));
        BOOST_TEST(std::abs(entry.score - plain_score(receptions, patterns, 1.0)) < 1e-6);
        BOOST_TEST(entry.score <= entries.front().score);
    }
}

// With equal weights the share is a beta variable.
BOOST_DATA_TEST_CASE(tail_matches_the_beta_law,
                     data::make({ 1, 4 }) * data::make({ 1, 3 }) *
                         data::make({ 12, 168 }) *
                         data::make({ 0.7, 0.3, 1e-2, 1e-5, 1e-12 }),
                     n_rx,
                     n_lines,
                     dimensions,
                     probability)
{
    Spectrum spectrum{
        std::vector<Spectrum::Line>(n_lines, { 1, 0 }), 0, 1.0 * dimensions, 0, n_rx
    };
    const double share = boost::math::ibetac_inv(
        1.0 * n_rx * n_lines, 1.0 * n_rx * (dimensions - n_lines), probability);
    const double weight = 0.5; // At a gain and an SNR of 1
    BOOST_TEST(std::exp(EnergyShare(spectrum, 1).log_tail(weight * share)) == probability,
               boost::test_tools::tolerance(0.01));
}

BOOST_AUTO_TEST_SUITE_END()
