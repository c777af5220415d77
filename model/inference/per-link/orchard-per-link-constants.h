// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <array>

namespace ns3::orchard
{

/** The constants of `per-link` and of `auto` tuning. Set them in Configuration::perLink. */
struct PerLinkConstants
{
    // Hearing
    double reliableDb = 2;      //!< Frames count down to so far under the sensitivity
    double brokenLinks = 0.08;  //!< The chance never to hear a node within range
    double freakLinks = 0.015;  //!< The chance to hear one far out of range
    double longerTables = 0.25; //!< What short tables add, as a far node's may reach further
    double cutDb = 1.7;         //!< How far, give or take, short tables reach under a weak reading

    // The powers of the terms
    double landmarkPower = 0.86; //!< Of a landmark, whose faults all sensors share
    double firstPower = 0.055;   //!< Of a sensor, in the first announcement
    double remotePower = 0.25;   //!< The same in a node that hears no landmark
    double powerGrowth = 1.3;    //!< The factor for each announcement
    double lastPower = 0.44;     //!< Where that growth ends
    double patternPower = 0.65;  //!< Of a sensor in the fit of the pattern
    double vagueRanges = 0.5;    //!< Beliefs wider than so many radio ranges are ignored
    double vagueSpacings = 1.3;  //!< Unless they are within so many distances between sensors

    // Running ahead
    double overshoot = 0.35;     //!< The share of its last step that a position runs ahead
    double momentum = 0.42;      //!< And of the step before
    double gainOvershoot = 0.65; //!< The same for the gain
    double rowOvershoot = 0.4;   //!< And for the rows

    // Traits. Arrays are for the gain, one lobe and two lobes; variances are in dB squared.
    std::array<double, 3> firstVariance{2.3, 4.2, 4.8};  //!< The first guess of a node's own
    std::array<double, 3> firstShared{0.06, 0.15, 0.55}; //!< And of what nearby sensors share
    std::array<double, 3> faintShare{0.2, 0.14, 0.3};    //!< Sharing so much of a trait is chance
    std::array<double, 3> drift{0.4, 0.35, 1};           //!< What shared variance adds to a prior
    double faintVariance = 0.015;                        //!< So much more is chance too
    double rivalry = 0.2;         //!< And for two lobes, this part of the other shared variances
    double leastVariance = 0.08;  //!< What a trait always may have
    double guessWeight = 3.3;     //!< A guess is worth so many neighbors
    double guessDecay = 0.44;     //!< What is left of a guess after an announcement
    double canopyReach = 0.39;    //!< The canopy is alike over so many typical links
    double planeReach = 1.8;      //!< And changes evenly over so many
    double openGround = 0.1;      //!< The weight of a bare, level canopy, in nearby sensors
    double canopyAbove = 0.33;    //!< The share of it that a link over the canopy feels
    double landmarkPattern = 0.3; //!< A landmark's share of the variance, as it hears one side
    double absorbedGain = 1.1;    //!< What fitted-away shadowing adds to the gain's variance

    // Tuning
    double ownShare = 0.3;      //!< Of a node's own links in the sums that it announces
    double commonGain = 0.65;   //!< The share of the neighbors' mean gain that goes into the model
    double oneHopShare = 0.2;   //!< The weight of sensors against landmarks where all hear all
    double crowding = 0.7;      //!< What each round leaves of the weight of a count of neighbors
    double lossPriorDb = 5;     //!< The deviation of PL0 among seasons
    double exponentPrior = 0.5; //!< That of n
    double rowPrior = 0.3;      //!< That of the rows' strength among orchards
    double faintRows = 0.015;   //!< Fainter rows are taken for errors of the map
    double clearRows = 0.22;    //!< Stronger ones take over the lobes that neighbors share

    // Change
    double surprise = 2;              //!< A frame is suspect at so many fading deviations and 1 dB
    double conviction = 7;            //!< So many suspect frames on balance prove a move
    unsigned firstAnnouncements = 13; //!< A node speaks so often in any case
    unsigned askingAnnouncements = 4; //!< In so many it asks its neighbors to speak
    double notableShift = 0.5;        //!< A shift by so many standard deviations is news
    double reminderFrames = 20;       //!< A quiet node speaks once for so many frames a neighbor

    /** The weights of Doubt::GetSigns(), as `orchard-calibration` prints them. */
    std::array<double, 7> radiusWeights{1.56, 0.25, 0.44, 0.57, 0.39, 3.30, 2.50};
};

inline constexpr PerLinkConstants PER_LINK_DEFAULTS{};

} // namespace ns3::orchard
