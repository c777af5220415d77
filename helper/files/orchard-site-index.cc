// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-site-index.h"

namespace ns3::orchard
{

namespace
{

std::string
Loose(std::string_view id)
{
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
