// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/**
 * @file
 * @deprecated Superseded by orchard-frame-classifier.h.
 */

#include "ns3/orchard-aodv-messages.h"
#include "ns3/orchard-frame-classifier.h"
