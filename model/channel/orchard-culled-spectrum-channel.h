// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-compat.h"
#include "orchard-frame-pool.h"

#include "ns3/orchard-mac-frame.h"
#include "ns3/orchard-propagation-loss-model.h"

#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-converter.h"
#include "ns3/spectrum-signal-parameters.h"

#include <map>
#include <unordered_map>

namespace ns3::orchard
{

/**
 * A second base for a SpectrumPhy that can set signals aside.
 *
 * A signal too weak to lock on is only interference. The PHY notes its power, and then it needs
 * neither a copy nor an event. A PHY that is not built on ns-3's may take every signal so.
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

    /** The short address of its radio. */
    virtual NodeId GetId() const
    {
        return NO_ADDRESS;
    }

    /** NO_ADDRESS for a signal that no radio of this module sent. */
    static NodeId FindSender(const SpectrumSignalParameters& signal)
    {
        const auto* sender = dynamic_cast<const FaintSignalSink*>(PeekPointer(signal.txPhy));
        return sender ? sender->GetId() : NO_ADDRESS;
    }
};

/**
 * A SingleModelSpectrumChannel that hands a frame only to the receivers at which its power reaches
 * a cut-off. Without a cut-off the two give the same results.
 *
 * With an OrchardPropagationLossModel alone, the receivers of a sender at rest come from an index
 * by place and are cached with their gains. Links are evaluated anew for each frame if an end moves
 * or has an antenna model, and with any other loss model. The Gain and PathLoss traces fire for the
 * links that are looked at, which is not all of them.
 *
 * A signal is converted for receivers of another spectrum model, as MultiModelSpectrumChannel does.
 *
 * A receiver that is a FaintSignalSink is first offered each frame, unless there is no cut-off, a
 * propagation delay or a spectrum loss model.
 */
class CulledSpectrumChannel : public SpectrumChannel
{
  public:
    /** How far under the radios' sensitivity the cut-off lies, unless the user sets it. */
    static constexpr double CUTOFF_MARGIN_DB = 13;
    static constexpr double DEFAULT_CUTOFF_DBM = DEFAULT_SENSITIVITY_DBM - CUTOFF_MARGIN_DB;
    static constexpr double NO_CUTOFF_DBM = -1e4;

    static TypeId GetTypeId();

    void AddRx(Ptr<SpectrumPhy> phy) override;
    void RemoveRx(Ptr<SpectrumPhy> phy) ORCHARD_OVERRIDE_REMOVE_RX;
    void StartTx(Ptr<SpectrumSignalParameters> params) override;

    std::size_t GetNDevices() const override
    {
        return m_receivers.size();
    }

    Ptr<NetDevice> GetDevice(std::size_t i) const override
    {
        return m_receivers.at(i).phy->GetDevice();
    }

  private:
    struct Receiver
    {
        Ptr<SpectrumPhy> phy;
        Ptr<MobilityModel> mobility;
        uint32_t node = 0;
        FaintSignalSink* sink = nullptr; //!< The PHY, if it is one
        Ptr<const SpectrumModel> model{};
    };

    struct Link
    {
        uint32_t receiver;
        bool cached = false; //!< Whether the loss and the gain hold for every frame
        double lossDb = 0;
        double gain = 0;
    };

    struct Audience
    {
        double budgetDb = -HUGE_VAL; //!< The greatest loss that the links cover
        std::vector<Link> links;     //!< In the order of AddRx()
    };

    void DoDispose() override;
    void Forget(Ptr<const MobilityModel> moved = nullptr);
    void IndexReceivers();
    const std::vector<Link>& GetLinks(const SpectrumSignalParameters& frame, double budgetDb);
    double CalculateLossDb(const SpectrumSignalParameters& frame,
                           const Receiver& sender,
                           const Receiver& receiver);
    void StartRx(Ptr<SpectrumSignalParameters> params, Ptr<SpectrumPhy> receiver);
    /** The signal in a receiver's spectrum model; null if it has no power there. */
    Ptr<SpectrumSignalParameters> Convert(const Ptr<SpectrumSignalParameters>& signal,
                                          const Ptr<const SpectrumModel>& model);
    static Receiver Describe(const Ptr<SpectrumPhy>& phy);

    double m_cutoffDbm = DEFAULT_CUTOFF_DBM;
    FramePool m_pool;
    std::map<std::pair<SpectrumModelUid_t, SpectrumModelUid_t>, SpectrumConverter> m_converters;
    std::vector<Receiver> m_receivers;
    std::vector<Ptr<MobilityModel>> m_watched; //!< Those whose course changes reach Forget()

    // Derived from the above by IndexReceivers(), and void unless m_indexed.
    bool m_indexed = false;
    std::map<double, std::multimap<double, uint32_t>> m_resting; //!< By height, and then by x
    std::vector<OrchardPropagationLossModel::End> m_ends; //!< Where those are, as in m_receivers
    std::vector<Link> m_unindexed;
    std::vector<Link> m_everyone;
    std::unordered_map<const SpectrumPhy*, Audience> m_audiences;
    uint64_t m_fingerprint = 0;
};

} // namespace ns3::orchard
