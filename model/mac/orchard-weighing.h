// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file How a receiver weighs a frame against the noise and other signals, under any MAC. */

#include "../orchard-compat.h"
#include "../radio/orchard-air.h"

#include "ns3/orchard-radio.h"

namespace ns3::orchard
{

/**
 * Overlapping signals count as interference from this share of the sensitivity. The noise is
 * 0.4 dB under the sensitivity, and a tenth more of it about doubles the frame error rate.
 */
constexpr double INTERFERENCE_SHARE = 0.1;
/** ns-3's PHY locks on a frame from an SINR of -5 dB. */
constexpr double LOCK_SINR = 0.31622776601683794;
/** This share of the sensitivity is 0.1 dB too little for that, even with no interference. */
constexpr double FAINT_SHARE = 0.28;
/** A hair under 1, so that rounding does not hide a frame exactly at the sensitivity. */
constexpr double AUDIBLE_SHARE = 1 - 1e-9;

/** The chance that a frame which has just ended has no bit error. */
inline double
GetSuccessRate(const Air& air,
               const Air::Signal& frame,
               double noiseWatts,
               const Ptr<compat::wpan::LrWpanErrorModel>& model,
               bool forgetful)
{
    constexpr double FLAWLESS_SINR = 4; // Over this the bit error rate is under 1e-16
    static const double stepsPerBit = Airtime(1).GetTimeStep() / 8.0;
    double rate = 1;
    air.ForEachStretch(frame, forgetful, [&](int64_t steps, double otherWatts) {
        if (const double sinr = frame.watts / (otherWatts + noiseWatts);
            model && sinr < FLAWLESS_SINR)
        {
            rate *= std::pow(model->GetChunkSuccessRate(sinr, 1), steps / stepsPerBit);
        }
    });
    return rate;
}

/**
 * Completes the record of a frame whose fate is known.
 *
 * @param reception says whether it was audible, and with `lost`, how it was lost
 * @param lost whether the outcome was settled before the frame could be weighed
 */
inline Reception
DescribeReception(Reception reception,
                  const Air& air,
                  const Air::Signal& signal,
                  double sensitivityWatts,
                  bool lost,
                  bool decoded)
{
    reception.sender = signal.sender;
    reception.start = TimeStep(signal.start);
    reception.powerDbm = ToDbm(signal.watts);
    if (lost && reception.outcome == RxOutcome::LOST_LOCKED)
    {
        return reception;
    }
    const Air::Overlap overlap = air.GetOverlap(signal);
    const bool interfered = overlap.peakWatts >= INTERFERENCE_SHARE * sensitivityWatts;
    if (!lost && decoded)
    {
        reception.outcome = RxOutcome::RECEIVED;
    }
    else if (!lost)
    {
        reception.outcome = interfered ? RxOutcome::LOST_INTERFERENCE : RxOutcome::LOST_NOISE;
    }
    reception.captured = decoded && overlap.strongest.watts >= AUDIBLE_SHARE * sensitivityWatts;
    reception.rival = overlap.strongest.sender;
    reception.rivalStart = TimeStep(overlap.strongest.start);
    reception.behindInaudible = false;
    return reception;
}

} // namespace ns3::orchard
