// SPDX-License-Identifier: GPL-3.0-or-later
// The separation's kernels against plain linear algebra in double precision.

#include "receiver/search/code_search.h"
#include "sequence/random.h"
#include <boost/test/data/test_case.hpp>
#include <boost/test/unit_test.hpp>
#include <deque>

using namespace gr::pucch;
namespace data = boost::unit_test::data;

namespace {

constexpr int n_rx = 2;
constexpr int n_users = 9;

// Nine users of format 1 on one cover or three, and noise on their PRB.
struct SharedPrb {
    explicit SharedPrb(int n_covers)
    {
        std::vector<HopTable*> tables;
        for (int i = 0; i < n_users; ++i) {
            const Resource resource =
                Resource::from_settings({ { "second_hop_prb", 9.0 },
                                          { "initial_cyclic_shift", 1.0 * (5 * i % 12) },
                                          { "occ_index", 1.0 * (i % n_covers) },
                                          { "format", std::string("1") } });
            tables.push_back(&users.emplace_back(carrier, resource, UciSize{ 2 }));
        }
        layout = make_layout(carrier, tables, 4, true);
        std::generate(grid.begin(), grid.end(), [&] { return random.gaussian(); });
        const Patch& patch = group().patches.back();
        readout = { &patch, receive(grids, *patch.hop, 1, scratch), {} };
        readout.cells = to_cells(*patch.codes, readout.reception.elements, n_rx, scratch);
    }

    const Group& group() const { return layout.groups.front(); }

    // What a user sends in the second hop, at unit norm.
    Vector pattern(int user, int value)
    {
        const Coding& coding = users[user].link().options().front().coding;
        const float* signs =
            encode(coding, group().codes[user].uci_bits[value].data(), scratch).data;
        const Hop& hop = users[user].in_slot(0, 4).back();
        return Eigen::VectorXcf::Map(pattern_of(hop, coding, signs, scratch),
                                     hop.area.size())
            .cast<Complex>()
            .normalized();
    }

    Matrix elements() const
    {
        return Eigen::MatrixXcf::Map(
                   readout.reception.elements, readout.patch->hop->area.size(), n_rx)
            .cast<Complex>();
    }

    Carrier carrier = Carrier::from_settings({ { "n_prb", 15.0 } });
    std::deque<HopTable> users;
    Layout layout;
    Random random{ 1 };
    std::vector<gr_complex> grid =
        std::vector<gr_complex>(std::size_t{ n_rx } * 14 * carrier.n_subcarriers());
    SlotGrids grids{ grid.data(), n_rx, 14, carrier.n_subcarriers() };
    ScratchPool pool;
    Scratch scratch = pool.start();
    Readout readout{};
};

double energy_of(const PatchEvidence& evidence, const Code::Place& place, int value)
{
    const CoverEvidence& cover = evidence.covers[place.cover];
    const gr_complex sent(place.real.at(value), place.imag.at(value));
    return (cover.energy.real(place.shift) +
            (std::conj(sent) * cover.vote[place.shift]).real()) /
           (cover.norm.real(place.shift) +
            (std::conj(sent) * cover.skew[place.shift]).real());
}

// The orthonormal polynomial of degree 1 or 2 over the subcarriers, under a pattern.
Vector times_polynomial(const Vector& pattern, int degree)
{
    return Vector::NullaryExpr(pattern.size(),
                               [&](Index i) {
                                   const double k = static_cast<double>(i % 12) - 5.5;
                                   return pattern[i] *
                                          (degree == 1 ? k : k * k - 143.0 / 12);
                               })
        .normalized();
}

} // namespace

BOOST_AUTO_TEST_SUITE(qa_separation)

BOOST_AUTO_TEST_CASE(the_cells_correlate_as_each_pattern_does_and_give_the_elements_back)
{
    SharedPrb prb(3);
    BOOST_TEST_REQUIRE(prb.group().members.size() == n_users);
    const CellModel model(prb.readout, prb.scratch);
    const PatchEvidence evidence = weigh_in_white_noise(model, 1, prb.scratch);
    const Matrix y = prb.elements();
    for (int i = 0; i < n_users * Code::n_values; ++i) {
        const int user = i / Code::n_values;
        const int value = i % Code::n_values;
        BOOST_TEST(
            std::abs(energy_of(evidence, prb.group().codes[user].places[1], value) -
                     inner(prb.pattern(user, value), y).squaredNorm()) < 1e-4);
    }
    std::fill_n(prb.readout.reception.elements, prb.readout.reception.size(), 0);
    to_elements(prb.readout.cells, prb.readout.reception.elements);
    BOOST_TEST((prb.elements() - y).norm() < 1e-4);
}

// Four users are present, so their ramps and squares are the eight columns of the fit.
// The higher degrees count as noise, which is what the tolerance allows for.
BOOST_DATA_TEST_CASE(a_cell_is_weighed_in_the_covariance_of_all_the_others,
                     data::xrange(n_users),
                     user)
{
    constexpr int n_present = 4;
    constexpr float power = 100;
    constexpr float delay = 0.02;
    SharedPrb prb(1);
    const CellModel model(prb.readout, prb.scratch);
    const Matrix y = prb.elements();
    Matrix covariance = Matrix::Identity(y.rows(), y.rows());
    for (int i = 0; i < n_present; ++i) {
        const Code::Place& place = prb.group().codes[i].places[1];
        model.signals[0].value.set(place.shift, { place.real.at(i), place.imag.at(i) });
        model.signals[0].present.set_real(place.shift, 1);
        model.signals[0].power.set_real(place.shift, power);
        const Vector flat = prb.pattern(i, i);
        for (const auto& [shape, size] :
             { std::pair(flat, i == user ? 0 : 1e8),
               std::pair(times_polynomial(flat, 1), 1.0 * power * delay),
               std::pair(times_polynomial(flat, 2), 0.15 * power * delay) }) {
            covariance += size * product(shape, shape.adjoint());
        }
    }
    model.cancel_flat_gains(delay);
    const PatchEvidence evidence =
        weigh_cells(model, { 1, { delay, 0 }, { delay, 0 }, {}, 1 }, 1, prb.scratch);

    const MatrixView precision =
        Cholesky({ covariance.data(), y.rows(), y.rows() }).inverse(prb.scratch);
    for (int value = 0; value < Code::n_values; ++value) {
        const Vector x = prb.pattern(user, value);
        const Matrix filter = product(precision, x);
        BOOST_TEST(energy_of(evidence, prb.group().codes[user].places[1], value) ==
                       inner(filter, y).squaredNorm() / inner(x, filter)(0, 0).real(),
                   boost::test_tools::tolerance(0.03));
    }
}

BOOST_AUTO_TEST_SUITE_END()
