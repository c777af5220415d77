// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file RREQs and RREPs carry the same extensions as beacons do. */

#include "ns3/orchard-extensions.h"
