// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <string>
#include <vector>

namespace ns3::orchard
{

/** What a node has found out about the channel between the sensors. */
struct Learned
{
    double sigmaDb = 0;       //!< The shadowing below the canopy that the model leaves unexplained
    double rowBearingDeg = 0; //!< Of the least loss: clockwise from north, 0 to 180
    double rowStrength = 0;   //!< The exponent is so much less along the rows, and more across
    /** The scatter of the links about one model for the whole field, in given sigmas. */
    double misfit = 0;
    double canopyDb = 0;  //!< The RMS of the gain that nearby sensors have in common
    double likeness = 0;  //!< The correlation of the residuals of links with nearly the same path
    double sideDb = 0;    //!< The RMS of the pattern with one lobe that nearby sensors share
    double lobesDb = 0;   //!< That of the pattern with two lobes, as from rows of their own
    double landmarks = 0; //!< How many it hears
    double dbPerExponent = 0; //!< Sigma over n, which is how little RSSI says of distance
    double announcements = 0; //!< How often it has told its belief
};

/** The network's view. Rows are averaged as directions, so those that disagree cancel. */
Learned MeanOf(const std::vector<Learned>& nodes);

/** Whether the links scatter so much, or have so much in common, that a user should know. */
bool FitsBadly(const Learned& learned);

/** Why the radii of a network that learned this may be too small, and what would help; or empty. */
std::string FindRadiusFault(const Learned& learned);

} // namespace ns3::orchard
