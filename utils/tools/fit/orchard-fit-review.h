// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../../helper/files/orchard-path-loss-file.h"
#include "../../../model/inference/fit/orchard-fit-checks.h"

#include "ns3/orchard-deployment.h"

namespace ns3::orchard
{

/** How well fitted models describe their log, in words and as a table for a plot. */
class FitReview
{
  public:
    FitReview() = default;
    /**
     * @param fits the models
     * @param sites the nodes; none for samples, which can be tested only for a floor
     * @param links what the models were fitted to
     * @param shortTables whether those are only each node's strongest, whose residuals mislead
     */
    FitReview(const std::vector<ModeFit>& fits,
              const std::vector<Site>& sites,
              const std::vector<CheckedLink>& links,
              bool shortTables = false);

    /** A line for each test, and a warning for each model that is too poor to use. */
    const std::string& Describe() const;
    /** The curves of the tests that could be made. */
    const std::string& GetCsv() const;

  private:
    std::string m_text;
    std::string m_csv;
};

} // namespace ns3::orchard
