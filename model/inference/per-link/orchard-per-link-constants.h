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
    double brokenLinks = 0.025; //!< The chance never to hear a node within range
    double freakLinks = 0.0096; //!< The chance to hear one far out of range
    double longerTables = 0.22; //!< What short tables add, as a far node's may reach further
    double cutDb = 1.4;         //!< How far, give or take, short tables reach under a weak reading

    // The powers of sensors' terms
    double firstPower = 0.07;   //!< In the first announcement
    double powerGrowth = 1.22;  //!< The factor for each announcement
    double lastPower = 0.51;    //!< Where that growth ends
    double patternPower = 0.63; //!< In the fit of the pattern
    double vagueRanges = 0.5;   //!< Beliefs wider than so many radio ranges are ignored
    double vagueSpacings = 1.4; //!< Unless they are within so many distances between sensors

    // Running ahead
    double overshoot = 0.47;     //!< The share of its last step that a position runs ahead
    double momentum = 0.49;      //!< And of the step before
    double gainOvershoot = 0.87; //!< The same for the gain

    // Traits. Arrays are for the gain, one lobe and two lobes; variances are in dB squared.
    std::array<double, 3> firstVariance{0.91, 4.8, 8.2};   //!< The first guess of a node's own
    std::array<double, 3> firstShared{0.071, 0.095, 0.54}; //!< And of what nearby sensors share
    std::array<double, 3> faintShare{0.042, 0.2, 0.21};    //!< Sharing so much of a trait is chance
    std::array<double, 3> rivalry{0.24, 0, 0.67};          //!< And this much of the rival trait
    double faintVariance = 0.016;                          //!< And so much more
    double smallField = 26;      //!< That grows in a field of fewer typical links squared
    double unevenShare = 0.086;  //!< How much the rival's unshared variance counts
    double leastVariance = 0.13; //!< What a trait always may have
    double guessWeight = 3.6;    //!< A guess is worth so many neighbors
    double guessDecay = 0.51;    //!< What is left of a guess after an announcement
    double readyLinks = 0.33;    //!< Traits are free once beliefs are within so many links
    double leastReady = 0.4;     //!< Without tuning, they are soon so free in any case
    double canopyReach = 0.87;   //!< The canopy is alike over so many typical links
    double slopeShare = 0.37;    //!< A plane's slope counts so much as shared, against its mean
    double openGround = 0.24;    //!< The weight of a bare, level canopy, in nearby sensors
    double canopyAbove = 0.6; //!< The share of its gain and rows that a link over the canopy feels
    double landmarkPattern = 0.3; //!< A landmark's share of the variance, as it hears one side
    double absorbedChance = 0.19; //!< This share of the shadowing is fitted away by chance
    double absorbedGain = 0.8;    //!< What more of it adds to the gain's variance

    // Tuning
    double ownShare = 0.51;     //!< Of a node's own links in the sums that it announces
    double commonGain = 0.34;   //!< The share of the neighbors' mean gain that goes into the model
    double crowding = 0.77;     //!< What each round leaves of the weight of a count of neighbors
    double lossPriorDb = 5;     //!< The deviation of PL0 among seasons
    double exponentPrior = 0.5; //!< That of n
    double rowPrior = 0.3;      //!< That of the rows' strength among orchards
    double faintRows = 0.013;   //!< Fainter rows are taken for errors of the map
    double clearRows = 0.16;    //!< Stronger ones take over the lobes that neighbors share

    // Change
    double surprise = 2;              //!< A frame is suspect at so many fading deviations and 1 dB
    double conviction = 7;            //!< So many suspect frames on balance prove a move
    unsigned firstAnnouncements = 13; //!< A node speaks so often in any case
    unsigned askingAnnouncements = 4; //!< In so many it asks its neighbors to speak
    double notableShift = 0.5;        //!< A shift by so many standard deviations is news
    double reminderFrames = 20;       //!< A quiet node speaks once for so many frames a neighbor

    /** The weights of Doubt::GetSigns(), as `orchard-calibration` prints them. */
    std::array<double, 7> radiusWeights{1.33, 0.94, 0.45, 2.59, 0.79, 0.81, 2.68};
};

inline constexpr PerLinkConstants PER_LINK_DEFAULTS{};

} // namespace ns3::orchard
