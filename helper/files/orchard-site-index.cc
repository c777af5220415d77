// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-nodes-file.h"
#include "orchard-quantity.h"

#include "ns3/orchard-csv-writer.h"

#include <charconv>

namespace ns3::orchard
{

namespace
{

std::string
Loose(std::string_view id)
{
    const char* last = id.data() + id.size();
    if (uint64_t number = 0; (id.substr(0, 2) == "0x" || id.substr(0, 2) == "0X") &&
                             id.size() > 2 && id.size() <= 18 &&
                             std::from_chars(id.data() + 2, last, number, 16).ptr == last)
    {
        return std::to_string(number);
    }
    if (id.find_first_of(".,+", 1) != std::string_view::npos)
    {
        const auto number = ParseNumber(id, Quantity::NUMBER);
        if (number && number->value == std::round(number->value))
        {
            return FormatNumber(number->value, 0);
        }
    }
    std::string loose(id);
    for (char& c : loose)
    {
        c = static_cast<char>(c == ':' ? '-' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
    }
    return loose;
}

} // namespace

SiteIndex::SiteIndex(const std::vector<Site>& sites)
{
    for (size_t i = 0; i < sites.size(); ++i)
    {
        m_exact.emplace(sites[i].id, i);
        const auto [entry, first] = m_loose.emplace(Loose(sites[i].id), i);
        if (!first)
        {
            entry->second.reset();
        }
    }
}

std::optional<size_t>
SiteIndex::Find(std::string_view id) const
{
    if (const auto exact = m_exact.find(std::string(id)); exact != m_exact.end())
    {
        return exact->second;
    }
    const auto loose = m_loose.find(Loose(id));
    return loose == m_loose.end() ? std::nullopt : loose->second;
}

} // namespace ns3::orchard
