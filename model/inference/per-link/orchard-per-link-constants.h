// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <array>

namespace ns3::orchard
{

/** The constants of `per-link` and of `auto` tuning. Set them in Configuration::perLink. */
struct PerLinkConstants
{
    // Hearing
    double reliableDb = 2;     //!< Frames count down to so far under the sensitivity
    double brokenLinks = 0.04; //!< The chance never to hear a node within range
    double freakLinks = 0.005; //!< The chance to hear one far out of range
    double cutDb = 2.5;        //!< How far, give or take, short tables reach under a weak reading

    // The powers of the terms
    double landmarkPower = 0.77; //!< Of a landmark, whose faults all sensors share
    double silencePower = 0.94;  //!< The factor for a silent sensor
    double firstPower = 0.06;    //!< Of a sensor, in the first announcement
    double remotePower = 0.25;   //!< The same in a node that hears no landmark
    double powerGrowth = 1.5;    //!< The factor for each announcement
    double lastPower = 0.43;     //!< Where that growth ends
    double patternPower = 1.4;   //!< Of a sensor, at most, in the fit of the pattern
    double gainLeak = 10;        //!< How fast that falls with the variance of the gains
    double vagueRanges = 0.5;    //!< Beliefs wider than so many radio ranges are ignored
    double vagueSpacings = 1.3;  //!< Unless they are within so many distances between sensors

    // Running ahead
    double overshoot = 0.35;     //!< The share of its last step that a position runs ahead
    double momentum = 0.4;       //!< And of the step before
    double gainOvershoot = 0.75; //!< The same for the gain

    // Traits. Arrays are for the gain, one lobe and two lobes; variances are in dB squared.
    std::array<double, 3> firstVariance{4, 0.7, 2};         //!< The first guess
    std::array<double, 3> faintVariance{0.05, 0.015, 0.02}; //!< Less of a shared trait is noise
    std::array<double, 3> faintShare{0.1, 0.25, 0.35};      //!< So is this share of the whole trait
    std::array<double, 3> drift{0.35, 0.35, 1.4}; //!< What shared variance adds to a prior
    double caution = 1.15;                        //!< The learned variances are divided by this
    double leastVariance = 0.05;                  //!< What a trait always may have
    double firstShared = 0.2;                     //!< The first guess of what is shared
    double guessWeight = 5;                       //!< A guess is worth so many neighbors
    double guessDecay = 0.7;      //!< What is left of any guess after an announcement
    double canopyReach = 0.5;     //!< The canopy is alike over so many typical links
    double canopyAbove = 0.35;    //!< The share of it that a link over the canopy feels
    double landmarkPattern = 0.3; //!< A landmark's share of the variance, as it hears one side
    double absorbedGain = 1.2;    //!< What fitted-away shadowing adds to the gain's variance

    // Tuning
    double ownShare = 0.25;     //!< Of a node's own links in the sums that it announces
    double commonGain = 0.85;   //!< The share of the neighbors' mean gain that goes into the model
    double oneHopShare = 0.2;   //!< The weight of sensors against landmarks where all hear all
    double crowding = 0.7;      //!< That of a remote sensor's count of neighbors, per dB squared
    double lossPriorDb = 5;     //!< The deviation of PL0 among seasons
    double exponentPrior = 0.5; //!< That of n
    double rowPrior = 0.3;      //!< That of the rows' strength among orchards
    double faintRows = 0.02;    //!< Fainter rows are taken for errors of the map

    // Change
    double surprise = 2;              //!< A frame is suspect at so many fading deviations and 1 dB
    double conviction = 7;            //!< So many suspect frames on balance prove a move
    unsigned firstAnnouncements = 13; //!< A node speaks so often in any case
    unsigned askingAnnouncements = 4; //!< In so many it asks its neighbors to speak
    double notableShift = 0.5;        //!< A shift by so many standard deviations is news
    double reminderFrames = 20;       //!< A quiet node speaks once for so many frames a neighbor

    /** The weights of Doubt::GetSigns(), as `orchard-calibration` prints them. */
    std::array<double, 7> radiusWeights{0.77, 2.54, 0.29, 3.87, 0.35, 0.02, 1.03};
};

inline constexpr PerLinkConstants PER_LINK_DEFAULTS{};

} // namespace ns3::orchard
