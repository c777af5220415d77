// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-accuracy.h"

#include <gtest/gtest.h>

namespace ns3::orchard
{

TEST(Accuracy, PercentilesInterpolateBetweenSensors)
{
    Deployment deployment;
    std::vector<Estimate> estimates;
    for (const double error : {30, 0, 10, 20})
    {
        deployment.sites.push_back({"", false, Point{}});
        estimates.push_back({{error, 0}});
    }
    const Accuracy accuracy = Accuracy::Of(deployment, estimates);
    EXPECT_DOUBLE_EQ(accuracy.median.value(), 15);
    EXPECT_DOUBLE_EQ(accuracy.percentile95.value(), 28.5);
}

} // namespace ns3::orchard
