// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-deployment.h"

#include <gtest/gtest.h>

namespace ns3::orchard
{

namespace
{

TEST(Geodesy, ASmallStepFollowsTheRadiiOfCurvatureOfWgs84)
{
    constexpr double A = 6378137;
    constexpr double E2 = 6.69437999014e-3;
    constexpr double STEP = 1e-3 * M_PI / 180;
    for (const double latitude : {-41.0, 0.0, 49.5})
    {
        const double w = 1 - E2 * std::pow(std::sin(latitude * M_PI / 180), 2);
        const LocalFrame frame{{latitude, 179.9995}};
        EXPECT_NEAR(frame.ToMeters({latitude + 1e-3, 179.9995}).y,
                    A * (1 - E2) / std::pow(w, 1.5) * STEP,
                    1e-3);
        const Point east = frame.ToMeters({latitude, -179.9995});
        EXPECT_NEAR(east.x, A / std::sqrt(w) * std::cos(latitude * M_PI / 180) * STEP, 1e-3);
        EXPECT_NEAR(frame.ToDegrees(east).longitude, -179.9995, 1e-9);
    }
}

} // namespace

} // namespace ns3::orchard
