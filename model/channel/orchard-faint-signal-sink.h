// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/spectrum-signal-parameters.h"

namespace ns3::orchard
{

/**
 * A second base for a SpectrumPhy that can set signals aside.
 *
 * A signal too weak to lock on is only interference. The PHY notes its power, and then it needs
 * neither a copy nor an event.
 */
class FaintSignalSink
{
  public:
    virtual ~FaintSignalSink() = default;

    /**
     * Offers a signal that starts now.
     *
     * @param sent The signal as it was sent, shared with other receivers
     * @param sentWatts Its power
     * @param gain The ratio of the received power to that
     * @return Whether the PHY took it; if not, the channel calls StartRx() as usual
     */
    virtual bool SetAside(const SpectrumSignalParameters& sent, double sentWatts, double gain) = 0;

    /** Tells the PHY of the power of a signal that it sends, which the stock one keeps private. */
    virtual void NoteSent(double /* watts */)
    {
    }
};

} // namespace ns3::orchard
