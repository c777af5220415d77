// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/**
 * @file
 * @deprecated Superseded by orchard-frame-classifier.h.
 */

#include "ns3/orchard-aodv-messages.h"
#include "ns3/orchard-frame-classifier.h"

namespace ns3::orchard
{

/** @deprecated Superseded by StatisticsHelper::GetClassifier(). */
inline bool
ClassifyPort(uint16_t port, Classifier classifier)
{
    return FrameClassifier::Shared().AddPort(port, std::move(classifier));
}

/** @deprecated Superseded by StatisticsHelper::GetClassifier(). */
inline bool
ClassifyDispatch(uint8_t dispatch, Classifier classifier)
{
    return FrameClassifier::Shared().AddDispatch(dispatch, std::move(classifier));
}

} // namespace ns3::orchard
