// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cmath>
#include <vector>

namespace ns3::orchard
{

/**
 * The paper's likelihood: the shadowing's normal density at 1 dB steps within three standard
 * deviations, normalized to sum to one.
 *
 * Beyond that the paper has zero, so that one outlier would empty a pmf. Here it is OUTLIER.
 */
class LikelihoodTable
{
  public:
    static constexpr double OUTLIER = 1e-4;

    explicit LikelihoodTable(double sigmaDb);

    /** The probability of a loss that exceeds the mean loss by so many dB. */
    double operator()(double excessDb) const
    {
        const double step = std::fabs(excessDb) + 0.5;
        return step < m_size ? m_table[static_cast<int>(step)] : OUTLIER;
    }

  private:
    std::vector<double> m_table;
    double m_size;
};

} // namespace ns3::orchard
