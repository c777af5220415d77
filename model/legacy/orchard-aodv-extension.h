// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/**
 * @file
 * @deprecated Superseded by orchard-extensions.h.
 */

#include "ns3/orchard-extensions.h"
