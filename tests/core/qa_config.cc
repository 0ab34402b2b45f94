// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/pucch/modulate.h>
#include <gnuradio/pucch/receiver.h>

#include <boost/test/unit_test.hpp>

using namespace gr::pucch;

namespace {

auto mentions(const char* text)
{
    return [text](const std::exception& error) {
        return std::string(error.what()).find(text) != std::string::npos;
    };
}

} // namespace

BOOST_AUTO_TEST_SUITE(qa_config)

BOOST_AUTO_TEST_CASE(structs_filled_in_by_hand_are_checked_where_they_are_used)
{
    Resource resource;
    resource.initial_cyclic_shift = 12;
    BOOST_CHECK_EXCEPTION(
        modulate(Carrier(), resource, 0, { { 1 }, {}, {}, {} }),
        std::invalid_argument,
        mentions("initial_cyclic_shift = 12 is not allowed: expected 0 to 11"));
    Carrier carrier;
    carrier.scs_khz = 0;
    BOOST_CHECK_EXCEPTION(
        Receiver(carrier, {}), std::invalid_argument, mentions("scs_khz = 0"));
}

BOOST_AUTO_TEST_CASE(settings_take_text_and_give_typed_values_back)
{
    const Resource resource =
        Resource::from_settings({ { "format", std::string("1") },
                                  { "rnti", std::string("0x4601") },
                                  { "start_prb", std::string("010") },
                                  { "sr_resource.format", std::int64_t{ 1 } } });
    BOOST_TEST(resource.rnti == 0x4601);
    BOOST_TEST(std::get<std::int64_t>(resource.settings().at("start_prb")) == 10);
    BOOST_CHECK(Resource::from_settings(resource.settings()).settings() ==
                resource.settings());
    BOOST_CHECK(resource.sr_resource != nullptr);
}

BOOST_AUTO_TEST_CASE(new_users_leave_the_receiver_as_it_was_if_one_is_refused)
{
    const Carrier carrier;
    const Uci uci{ { 1, 0 }, {}, {}, {} };
    Receiver receiver(carrier, { { Resource(), uci.size() } });
    BOOST_CHECK_THROW(
        receiver.set_users({ { Resource(), uci.size() }, { Resource(), { 3 } } }),
        std::invalid_argument);
    const auto results =
        receiver.detect(modulate(carrier, Resource(), 4, uci).data(), 1, 4);
    BOOST_TEST_REQUIRE(results.size() == 1U);
    BOOST_CHECK(results[0].uci == uci);
}

BOOST_AUTO_TEST_SUITE_END()
