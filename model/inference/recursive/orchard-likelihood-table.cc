// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-likelihood-table.h"

#include <algorithm>

namespace ns3::orchard
{

LikelihoodTable::LikelihoodTable(double sigmaDb)
    : m_table{1}
{
    double total = 1;
    for (int step = 1; step <= 3 * sigmaDb; ++step)
    {
        m_table.push_back(std::exp(-0.5 * step * step / (sigmaDb * sigmaDb)));
        total += 2 * m_table.back();
    }
    for (double& p : m_table)
    {
        p = std::max(p / total, OUTLIER);
    }
    m_size = m_table.size();
}

} // namespace ns3::orchard
