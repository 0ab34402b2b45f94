// SPDX-License-Identifier: GPL-3.0-or-later
// The receiver's kernels against plain linear algebra in double precision.
#include "receiver/decision/energy_test.h"
#include "receiver/decision/significance.h"
#include "receiver/search/decoder.h"
#include "sequence/random.h"

#include <boost/math/special_functions/beta.hpp>
#include <boost/test/data/test_case.hpp>
#include <boost/test/unit_test.hpp>


using namespace gr::pucch;
namespace data = boost::unit_test::data;

namespace {

constexpr int n_rx = 2;

Resource
resource_for(const std::string& format, int n_prb, int n_symbols, Settings more = {})
{
    more.insert({ { "format", format },
                  { "n_prb", 1.0 * n_prb },
                  { "n_symbols", 1.0 * n_symbols },
                  { "second_hop_prb", 9.0 } });
    return Resource::from_settings(more);
}

struct Noise {
    Noise()
    {
        std::generate(grid.begin(), grid.end(), [&] { return random.gaussian(); });
    }

    Receptions in(const std::vector<Hop>& hops)
    {
        Receptions receptions = scratch.list<Reception>(2);
        for (const Hop& hop : hops) {
            receptions.push_back(receive(grids, hop, 1, scratch));
        }
        return receptions;
    }

    Carrier carrier = Carrier::from_settings({ { "n_prb", 15.0 } });
    Random random{ 1 };
    std::vector<gr_complex> grid =
        std::vector<gr_complex>(std::size_t{ n_rx } * 14 * carrier.n_subcarriers());
    SlotGrids grids{ grid.data(), n_rx, 14, carrier.n_subcarriers() };
    ScratchPool pool;
    Scratch scratch = pool.start();
};

Matrix as_matrix(const gr_complex* elements, const Hop& hop, int columns = n_rx)
{
    return Eigen::MatrixXcf::Map(elements, hop.area.size(), columns).cast<Complex>();
}

// A, or without a pattern U, with the modes at their powers.
Matrix mode_matrix(const Hop& hop, const gr_complex* pattern, int rank)
{
    const Modes& modes = hop.shape->modes;
    return Matrix::NullaryExpr(hop.area.size(), rank, [&](Index i, Index m) {
        const Mode& mode = modes.list[m];
        return Complex(std::sqrt(mode.power) * modes.time(mode.time)[i / modes.width] *
                       modes.frequency(mode.frequency)[i % modes.width] *
                       (pattern != nullptr ? pattern[i] : 1));
    });
}

// y^H (I + snr A A^H)^-1 y for each pair of columns, and the logarithm of the
// determinant.
std::pair<Matrix, double> whitened_products(const Matrix& a, double snr, Matrix y)
{
    Matrix covariance =
        Matrix::Identity(a.rows(), a.rows()) + snr * product(a, a.adjoint());
    const Cholesky factor({ covariance.data(), a.rows(), a.rows() });
    MatrixView view(y.data(), y.rows(), y.cols());
    factor.whiten(view);
    return { inner(y, y), factor.log_determinant() };
}

// The Gaussian likelihood written out with the full covariance matrix.
double plain_score(Receptions receptions,
                   const Coding& coding,
                   const float* signs,
                   float snr,
                   Scratch scratch)
{
    double whitened = 0;
    double energy = 0;
    double log_determinant = 0;
    int n = 0;
    for (const Reception& reception : receptions) {
        const Hop& hop = *reception.hop;
        const Matrix y = as_matrix(reception.elements, hop);
        const auto [products, own] = whitened_products(
            mode_matrix(
                hop, pattern_of(hop, coding, signs, scratch), hop.shape->rank(snr)),
            snr,
            y);
        whitened += products.trace().real();
        energy += y.squaredNorm();
        log_determinant += n_rx * own;
        n += n_rx * hop.shape->n_elements;
    }
    return -n * std::log(whitened / energy) - log_determinant;
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(qa_likelihood, Noise)

BOOST_DATA_TEST_CASE(modes_are_orthonormal_and_hold_the_power,
                     data::make({ 15, 120 }) * data::make({ 12, 96 }) *
                         data::make({ 1, 7 }),
                     scs_khz,
                     width,
                     length)
{
    const Modes modes = channel_modes({ Standard::nr, scs_khz }, width, length);
    const Matrix frequency =
        Eigen::MatrixXcf::Map(modes.frequency(0), width, modes.list.back().n_frequencies)
            .template cast<Complex>();
    const Matrix time =
        Eigen::MatrixXf::Map(modes.time(0), length, modes.list.back().n_times)
            .template cast<Complex>();
    BOOST_TEST(inner(frequency, frequency).isIdentity(1e-5));
    BOOST_TEST(inner(time, time).isIdentity(1e-5));
    double power = 0;
    for (const Mode& mode : modes.list) {
        power += mode.power;
    }
    BOOST_TEST(power == 1.0 * width * length, boost::test_tools::tolerance(1e-3));
}

BOOST_DATA_TEST_CASE(score_is_the_gaussian_likelihood,
                     data::make({ "1", "3", "4" }) * data::make({ 0.1F, 100.0F }),
                     format,
                     snr)
{
    Bits bits = random.bits(format[0] == '1' ? 2 : 5);
    Decoder decoder(
        carrier, resource_for(format, 1, 9), { static_cast<int>(bits.size()) }, {});
    const Receptions receptions = in(decoder.hops().in_slot(0, 3));
    const float* signs = encode(decoder.coding(0), bits.data(), scratch).data;
    BOOST_TEST(std::abs(score(receptions, decoder.coding(0), signs, snr, scratch) -
                        plain_score(receptions, decoder.coding(0), signs, snr, scratch)) <
               0.01);
}

BOOST_DATA_TEST_CASE(the_estimate_is_the_wiener_filter,
                     data::make({ "2", "3" }) * data::make({ true, false }),
                     format,
                     on_dmrs)
{
    constexpr float snr = 3;
    Decoder decoder(carrier,
                    resource_for(format,
                                 2,
                                 format[0] == '2' ? 2 : 10,
                                 { { "additional_dmrs", format[0] == '3' } }),
                    { 9 },
                    {});
    const Reception& reception = in(decoder.hops().in_slot(0, 3)).front();
    const Hop& hop = *reception.hop;
    const float* signs = encode(decoder.coding(0), random.bits(9).data(), scratch).data;
    const gr_complex* pattern =
        on_dmrs ? hop.dmrs.data() : pattern_of(hop, decoder.coding(0), signs, scratch);
    ModeFit fit = on_dmrs ? ModeFit(reception, scratch)
                          : ModeFit(reception, pattern, snr, nullptr, scratch);
    gr_complex* gains = scratch.take<gr_complex>(n_rx * hop.area.size()).data;
    fit.estimate(snr, gains, scratch);

    const int rank = on_dmrs ? hop.shape->modes.size() : hop.shape->rank(snr);
    const Matrix a = mode_matrix(hop, pattern, rank);
    Matrix both(a.rows(), rank + n_rx);
    both << a, as_matrix(reception.elements, hop);
    const Matrix plain =
        snr * product(mode_matrix(hop, nullptr, rank),
                      whitened_products(a, snr, both).first.topRightCorner(rank, n_rx));
    // On DMRS the fit leaves out the modes that are negligible.
    BOOST_TEST((as_matrix(gains, hop) - plain).squaredNorm() <
               (on_dmrs ? 0.01 : 1e-8) * plain.squaredNorm());
}

BOOST_DATA_TEST_CASE(the_hadamard_search_scores_every_message_as_the_plain_score_does,
                     data::make({ "1", "2", "2" }) ^ data::make({ 2, 4, 7 }),
                     format,
                     n_bits)
{
    Decoder decoder(carrier,
                    n_bits == 2 ? resource_for(format, 1, 11)
                                : resource_for(format, 3, 2),
                    { n_bits },
                    {});
    const Receptions receptions = in(decoder.hops().in_slot(0, 0));
    const Codebook codebook(decoder.coding(0));
    const auto entries = codebook.best(receptions, 2, INT32_MAX, { 128 }, scratch);
    BOOST_TEST_REQUIRE(entries.size == 1 << n_bits);
    for (const auto& entry : entries) {
        Bits bits(n_bits);
        codebook.place(entry.message, bits.data());
        const float* signs = encode(decoder.coding(0), bits.data(), scratch).data;
        BOOST_TEST(
            std::abs(entry.score -
                     plain_score(receptions, decoder.coding(0), signs, 2, scratch)) <
            1e-3);
        BOOST_TEST(entry.score <= entries.front().score);
    }
}

BOOST_AUTO_TEST_CASE(the_table_gives_the_p_value_that_the_law_does)
{
    Decoder decoder(carrier, resource_for("1", 1, 14), { 2 }, {});
    const float snr = decoder.design_snr(n_rx);
    EnergyTest test(decoder.hops().of_occasion(0), n_rx, snr, INT32_MAX);
    const std::array<float, 2> signs = { 1, -1 };
    for (const float amplitude : { 0.0F, 0.1F, 0.2F, 0.5F, 3.0F, 30.0F }) {
        const Receptions receptions = in(decoder.hops().in_slot(0, 0));
        Reception& first = receptions.front();
        const gr_complex* pattern =
            pattern_of(*first.hop, decoder.coding(0), signs.data(), scratch);
        for (int i = 0; i < first.hop->area.size(); ++i) {
            first.elements[i] += amplitude * pattern[i];
        }
        first.energy =
            static_cast<float>(as_matrix(first.elements, *first.hop).squaredNorm());
        const Fits fits =
            fit_signs(receptions, decoder.coding(0), signs.data(), 0, scratch);
        const Spectrum spectrum = spectrum_of(fits, snr, scratch);
        BOOST_TEST(test.log_p_value(fits, {}, scratch) ==
                       log_p_value(spectrum, snr, scratch),
                   boost::test_tools::tolerance(0.003F));
    }
}

// With equal weights the share is a beta variable.
BOOST_DATA_TEST_CASE(tail_matches_the_beta_law,
                     data::make({ 1, 4 }) * data::make({ 1, 3 }) *
                         data::make({ 12, 168 }) *
                         data::make({ 0.7, 0.3, 1e-2, 1e-5, 1e-12 }),
                     n_antennas,
                     n_lines,
                     dimensions,
                     probability)
{
    const double share =
        boost::math::ibetac_inv(1.0 * n_antennas * n_lines,
                                1.0 * n_antennas * (dimensions - n_lines),
                                probability);
    const std::vector<float> weights(n_lines, 0.5);
    BOOST_TEST(std::exp(EnergyShare(span_of(weights), dimensions, n_antennas)
                            .log_tail(0.5 * share)) == probability,
               boost::test_tools::tolerance(0.01));
}

BOOST_AUTO_TEST_SUITE_END()
