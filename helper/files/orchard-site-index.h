// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"

#include <string_view>
#include <unordered_map>

namespace ns3::orchard
{

/** Finds sites by the ids that another file or a flag uses for them. */
class SiteIndex
{
  public:
    explicit SiteIndex(const std::vector<Site>& sites);

    /**
     * The site with that id. Failing that, the only one whose id differs just as programs differ
     * in printing it: in letter case, in colons for hyphens, or as 1.0 and 0x0001 do from 1.
     */
    std::optional<size_t> Find(std::string_view id) const;

  private:
    std::unordered_map<std::string, size_t> m_exact;
    std::unordered_map<std::string, std::optional<size_t>> m_loose;
};

} // namespace ns3::orchard
