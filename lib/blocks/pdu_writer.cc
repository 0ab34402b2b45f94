// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/pdu_writer.h"

#include <algorithm>
#include <atomic>
#include <utility>

namespace gr::pucch {
namespace {

constexpr std::array figure_keys = { "snr_db", "timing_offset_s", "cfo_hz", "metric" };

std::array<double, figure_keys.size()> figures_of(const Result& result)
{
    return { result.snr_db, result.timing_offset_s, result.cfo_hz, result.metric };
}

struct Keys {
    std::array<pmt::pmt_t, uci_fields.size()> fields;
    std::array<pmt::pmt_t, figure_keys.size()> figures;
    pmt::pmt_t user = pmt::intern("user");
    pmt::pmt_t slot = pmt::intern("slot");
    pmt::pmt_t slot_count = pmt::intern("slot_count");
    pmt::pmt_t detected = pmt::intern("detected");
    pmt::pmt_t packed = pmt::intern("packed");

    Keys()
    {
        std::transform(uci_fields.begin(),
                       uci_fields.end(),
                       fields.begin(),
                       [](const UciField& field) { return pmt::intern(field.name); });
        std::transform(figure_keys.begin(),
                       figure_keys.end(),
                       figures.begin(),
                       [](const char* key) { return pmt::intern(key); });
    }
};

const Keys& keys()
{
    static const Keys interned;
    return interned;
}

pmt::pmt_t to_vector(const Bits& bits) { return pmt::init_u8vector(bits.size(), bits); }

// dict_add() searches for the key first, which new keys do not need.
void add(pmt::pmt_t& dict, const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    dict = pmt::dcons(pmt::cons(key, value), dict);
}

void add_number(pmt::pmt_t& dict, const std::string& key, std::int64_t number)
{
    add(dict, pmt::intern(key), pmt::from_long(number));
}

pmt::pmt_t with_pucch(pmt::pmt_t dict, const Carrier& carrier, const Pucch& pucch)
{
    add_number(dict, "signal", signal_id(carrier, pucch));
    add_number(dict, "n_prb", pucch.resource.n_prb);
    add_number(dict,
               pucch.id ? "resource" : "r_pucch",
               pucch.id.value_or(pucch.r_pucch.value_or(0)));
    add(dict, pmt::intern("format"), pmt::intern(to_string(pucch.resource.format)));
    return dict;
}

} // namespace

pmt::pmt_t slot_entries(const Carrier& carrier, SlotCount slot)
{
    pmt::pmt_t dict = pmt::make_dict();
    add(dict, keys().slot_count, pmt::from_long(slot));
    add(dict, keys().slot, pmt::from_long(carrier.slot_in_frame(slot)));
    return dict;
}

pmt::pmt_t
uci_pdu(const std::string& user, const pmt::pmt_t& slot_entries, const Uci& uci)
{
    pmt::pmt_t meta = slot_entries;
    for (std::size_t i = 0; i < uci_fields.size(); ++i) {
        if (const Bits& bits = uci.*uci_fields[i].bits; !bits.empty()) {
            add(meta, keys().fields[i], to_vector(bits));
        }
    }
    if (!user.empty()) {
        add(meta, keys().user, pmt::intern(user));
    }
    return pmt::cons(meta, to_vector(uci.bits()));
}

pmt::pmt_t sent_pdu(const Carrier& carrier,
                    const std::string& user,
                    const pmt::pmt_t& slot_entries,
                    const Sender::Sent& sent)
{
    pmt::pmt_t meta = with_pucch(slot_entries, carrier, sent.pucch);
    add_number(meta, "n_harq_ack", sent.n_harq_ack);
    for (const auto& [key, value] : sent.dci.settings()) {
        const auto* number = std::get_if<std::int64_t>(&value);
        add(meta,
            pmt::intern(key),
            number != nullptr ? pmt::from_long(*number)
                              : pmt::from_bool(to_flag(key, value)));
    }
    return uci_pdu(user, meta, sent.pucch.uci);
}

pmt::pmt_t heard_pdu(const Carrier& carrier,
                     const std::string& user,
                     const pmt::pmt_t& slot_entries,
                     const Result& result)
{
    const Heard& heard = *result.heard;
    pmt::pmt_t meta = with_pucch(slot_entries, carrier, heard.pucch);
    for (const auto& [name, number] : heard.csi) {
        add_number(meta, name, number);
    }
    if (heard.frame_period > 1) {
        add_number(meta, "frame_period", heard.frame_period);
        add_number(meta, "frame", heard.frame);
    }
    const std::array figures = figures_of(result);
    for (std::size_t i = 0; i < figures.size(); ++i) {
        add(meta, keys().figures[i], pmt::from_double(figures[i]));
    }
    add(meta, keys().detected, pmt::PMT_T);
    return uci_pdu(user, meta, heard.pucch.uci);
}

pmt::pmt_t packed_pdu(const pmt::pmt_t& pdu)
{
    const Bits bits = pmt::u8vector_elements(pmt::cdr(pdu));
    std::vector<std::uint8_t> bytes((bits.size() + 7) / 8);
    for (std::size_t i = 0; i < bits.size(); ++i) {
        bytes[i / 8] |= bits[i] << (7 - i % 8);
    }
    pmt::pmt_t meta = pmt::car(pdu);
    add(meta, keys().packed, pmt::PMT_T);
    return pmt::cons(meta, to_vector(bytes));
}

ResultWriter::ResultWriter(const std::string& user) : d_user(pmt::intern(user)) {}

bool ResultWriter::Kept::is_free() const
{
    const bool has_no_other_owner =
        pdu.use_count() == 1 &&
        std::all_of(parts.begin(), parts.end(), [](const auto& part) {
            return part.first.use_count() == part.second;
        });
    std::atomic_thread_fence(
        std::memory_order_acquire); // After what the last of them did
    return has_no_other_owner;
}

ResultWriter::Kept ResultWriter::make(const std::optional<Uci>& uci) const
{
    Kept kept{ nullptr, uci ? uci->size() : UciSize(), {}, nullptr, {}, {} };
    pmt::pmt_t meta = pmt::make_dict();
    const auto own = [&](const pmt::pmt_t& part) {
        return kept.parts.emplace_back(part, 0).first;
    };
    const auto add_entry = [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
        pmt::pmt_t entry = own(pmt::cons(key, value));
        meta = own(pmt::dcons(entry, meta));
        kept.last_cell = kept.last_cell ? kept.last_cell : meta;
        return entry;
    };
    const auto add_vector = [&](std::size_t size) {
        pmt::pmt_t vector = own(pmt::make_u8vector(size, 0));
        kept.bits.push_back(pmt::u8vector_writable_elements(vector, size));
        return vector;
    };
    for (std::size_t i = 0; i < uci_fields.size(); ++i) {
        if (const int count = kept.size.*uci_fields[i].count; count > 0) {
            add_entry(keys().fields[i], add_vector(count));
        }
    }
    for (std::size_t i = figure_keys.size(); i-- > 0;) {
        kept.figures[i] = add_entry(keys().figures[i], pmt::PMT_NIL);
    }
    add_entry(keys().detected, pmt::from_bool(uci.has_value()));
    add_entry(keys().user, d_user);
    kept.pdu = pmt::cons(std::exchange(meta, nullptr), pmt::PMT_NIL);
    pmt::set_cdr(kept.pdu, add_vector(kept.size.total()));
    for (auto& [part, n_owners] : kept.parts) {
        n_owners = part.use_count();
    }
    return kept;
}

pmt::pmt_t ResultWriter::write(const pmt::pmt_t& slot_entries, const Result& result)
{
    const UciSize size = result.uci ? result.uci->size() : UciSize();
    auto* kept = std::find_if(d_kept.begin(), d_kept.end(), [&](const Kept& own) {
        return own.size == size && own.is_free();
    });
    if (kept == d_kept.end()) {
        kept = &(d_kept[d_next++ % d_kept.size()] = make(result.uci));
    }
    pmt::set_cdr(kept->last_cell, slot_entries);
    const std::array figures = figures_of(result);
    for (std::size_t i = 0; i < figures.size(); ++i) {
        pmt::set_cdr(kept->figures[i], pmt::from_double(figures[i]));
    }
    auto own = kept->bits.begin();
    std::uint8_t* all = kept->bits.back();
    for (const UciField& field : uci_fields) {
        if (size.*field.count > 0) {
            const Bits& bits = *result.uci.*field.bits;
            std::copy(bits.begin(), bits.end(), *own++);
            all = std::copy(bits.begin(), bits.end(), all);
        }
    }
    return kept->pdu;
}

} // namespace gr::pucch
