// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/pdu.h"
#include "config/values.h"

namespace gr::pucch {
namespace {

constexpr int max_nesting = 4;
constexpr std::size_t bits_per_byte = 8;
constexpr std::size_t max_packed_bytes = 1 << 20;

// In PMT any pair passes for a dictionary, so the shape is checked on the way.
template <class Visit>
void each_entry(pmt::pmt_t dict, const Visit& visit)
{
    for (; !pmt::is_null(dict); dict = pmt::cdr(dict)) {
        if (!pmt::is_pair(dict) || !pmt::is_pair(pmt::car(dict)) ||
            !pmt::is_symbol(pmt::caar(dict))) {
            throw std::invalid_argument("expected a dictionary whose keys are symbols");
        }
        visit(pmt::symbol_to_string(pmt::caar(dict)), pmt::cdar(dict));
    }
}

bool has_pdu_shape(const pmt::pmt_t& message)
{
    return pmt::is_pair(message) && pmt::is_uniform_vector(pmt::cdr(message));
}

Value to_setting(const std::string& key, const pmt::pmt_t& value)
{
    if (pmt::is_bool(value)) {
        return pmt::to_bool(value);
    }
    if (pmt::is_integer(value)) {
        return std::int64_t{ pmt::to_long(value) };
    }
    if (pmt::is_uint64(value)) {
        return std::to_string(pmt::to_uint64(value));
    }
    if (pmt::is_real(value)) {
        return pmt::to_double(value);
    }
    if (pmt::is_symbol(value)) {
        return pmt::symbol_to_string(value);
    }
    throw std::invalid_argument(key + " is not a number, a truth value or a symbol");
}

void flatten(const pmt::pmt_t& dict,
             const std::string& prefix,
             int depth,
             Settings& settings)
{
    require_range("nesting", depth, 0, max_nesting);
    each_entry(dict, [&](const std::string& key, const pmt::pmt_t& value) {
        if (pmt::is_pair(value) || pmt::is_null(value)) {
            flatten(value, prefix + key + ".", depth + 1, settings);
        } else {
            settings[prefix + key] = to_setting(key, value);
        }
    });
}

// pmt.to_pmt() makes a plain vector of a Python list.
Bits to_bits(const std::string& key, const pmt::pmt_t& vector, const char* advice = "")
{
    Bits bits;
    if (pmt::is_u8vector(vector)) {
        bits = pmt::u8vector_elements(vector);
    } else if (pmt::is_vector(vector)) {
        for (std::size_t i = 0; i < pmt::length(vector); ++i) {
            int bit = 0;
            parse(key, to_setting(key, pmt::vector_ref(vector, i)), bit);
            require_range(key, bit, 0, 1, " for each bit");
            bits.push_back(bit);
        }
    } else {
        throw std::invalid_argument(key + " is not a u8vector of bits");
    }
    for (const int bit : bits) {
        if (bit > 1) {
            refuse(key, bit, fmt::format("0 to 1 for each bit{}", advice));
        }
    }
    return bits;
}

// The most significant bit first.
Bits unpacked(const pmt::pmt_t& vector)
{
    if (!pmt::is_u8vector(vector)) {
        throw std::invalid_argument("the PDU's vector is not a u8vector of bytes");
    }
    require_range<std::size_t>(
        "number of bytes", pmt::length(vector), 0, max_packed_bytes);
    Bits bits;
    for (const unsigned byte : pmt::u8vector_elements(vector)) {
        for (std::size_t place = bits_per_byte; place-- > 0;) {
            bits.push_back(byte >> place & 1U);
        }
    }
    return bits;
}

// A fixed user's PDU may have any of these keys for its own purposes, so none is refused
// here.
void read_phone_key(const std::string& key, const Value& value, UciMessage& message)
{
    constexpr std::array keys = { "pri",        "first_cce",      "n_cce",
                                  "common",     "subframe_index", "n_pdsch",
                                  "n_harq_ack", "report" };
    const auto* number = std::get_if<std::int64_t>(&value);
    if (std::find(keys.begin(), keys.end(), key) != keys.end()) {
        message.phone_keys[key] = value;
    } else if (key == "signal" && number != nullptr) {
        message.signal = *number;
    } else if (key == "resource" && number != nullptr) {
        message.resource = *number;
    }
}

} // namespace

PhoneKeys read_phone_keys(Settings keys)
{
    PhoneKeys read;
    if (const auto count = keys.extract("n_harq_ack")) {
        parse("n_harq_ack", count.mapped(), read.n_harq_ack);
    }
    if (const auto report = keys.extract("report")) {
        parse("report", report.mapped(), read.report);
    }
    read.dci = Dci::from_settings(keys);
    return read;
}

UciMessage parse_uci_pdu(const pmt::pmt_t& pdu, bool packed)
{
    if (!has_pdu_shape(pdu)) {
        throw std::invalid_argument(
            "expected a PDU: a pair of a dictionary and a u8vector");
    }
    UciMessage message;
    message.packed = packed;
    each_entry(pmt::car(pdu), [&](const std::string& key, const pmt::pmt_t& value) {
        if (key == "user") {
            message.user = pmt::is_symbol(value) ? pmt::symbol_to_string(value)
                                                 : to_text(to_setting(key, value));
        } else if (key == "slot_count") {
            parse(key, to_setting(key, value), message.slot_count);
        } else if (key == "slot") {
            parse(key, to_setting(key, value), message.slot);
        } else if (key == "detected") {
            parse(key, to_setting(key, value), message.detected);
        } else if (key == "snr_db") {
            parse(key, to_setting(key, value), message.snr_db);
        } else if (key == "metric" && pmt::is_real(value)) {
            message.metric = pmt::to_double(value);
        } else if (key == "packed" && pmt::is_bool(value)) {
            message.packed = pmt::to_bool(value);
        } else if (pmt::is_integer(value) || pmt::is_uint64(value) ||
                   pmt::is_bool(value) || pmt::is_real(value) || pmt::is_symbol(value)) {
            read_phone_key(key, to_setting(key, value), message);
        }
        for (const auto& field : uci_fields) {
            if (key == field.name) {
                Uci& uci = message.fields ? *message.fields : message.fields.emplace();
                uci.*field.bits = to_bits(key, value);
            }
        }
    });
    if (!message.packed) {
        message.bits = to_bits("the PDU's vector",
                               pmt::cdr(pdu),
                               ". To send whole bytes, set Packed Bytes (packed=True)");
    } else {
        message.bits = message.fields ? message.fields->bits() : unpacked(pmt::cdr(pdu));
    }
    return message;
}

std::vector<Uci> payloads_of(const UciMessage& message, const UciSize& size)
{
    const std::size_t length = size.total();
    if (message.fields || !message.packed || length == 0) {
        return { message.fields ? *message.fields : Uci::from_bits(message.bits, size) };
    }
    Bits bits = message.bits;
    if (const std::size_t n_spare = -length % bits_per_byte; n_spare > 0) {
        if (bits.size() != length + n_spare ||
            std::count(bits.rbegin(), bits.rbegin() + n_spare, 1) > 0) {
            throw std::invalid_argument(fmt::format(
                "a payload of {} bits takes exactly {} bytes, whose last {} bits are 0. "
                "For any bytes, make the payload a multiple of 8 bits",
                length,
                (length + n_spare) / bits_per_byte,
                n_spare));
        }
        bits.resize(length);
    }
    if (bits.size() > length && (message.slot_count || message.slot)) {
        throw std::invalid_argument(
            "bytes that fill several occasions cannot name a slot");
    }
    bits.resize((bits.size() + length - 1) / length * length);
    std::vector<Uci> payloads;
    for (auto first = bits.begin(); first != bits.end(); first += size.total()) {
        payloads.push_back(Uci::from_bits(Bits(first, first + size.total()), size));
    }
    return payloads;
}

Settings to_settings(const pmt::pmt_t& message)
{
    Settings settings;
    flatten(has_pdu_shape(message) ? pmt::car(message) : message, "", 0, settings);
    return settings;
}

} // namespace gr::pucch
