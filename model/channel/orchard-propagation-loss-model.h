// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-channel-effect.h"
#include "ns3/orchard-configuration.h"
#include "ns3/orchard-deployment.h"

#include "ns3/propagation-loss-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/rectangle.h"
#include "ns3/vector.h"

#include <memory>
#include <unordered_map>
#include <vector>

namespace ns3::orchard
{

/**
 * Path loss in an apple orchard at 2.45 GHz, as measured by Abouzar, Michelson and Hamdi.
 *
 * The model is log-distance with log-normal shadowing. A link with either antenna over the canopy
 * uses the above-canopy parameters, in both directions. The loss is never negative.
 * Rows, patches, a block and antenna lobes are ChannelEffects, which attributes switch on.
 *
 * All that is frozen (shadowing, gain errors, weak links, effects) is a function of the seed, the
 * run, the assigned stream and the two nodes' ids, so it does not depend on the order of calls. A
 * mobility model that belongs to no node is identified by its position.
 */
class OrchardPropagationLossModel : public PropagationLossModel
{
  public:
    /** What the frozen loss takes from one end of a link. */
    struct End
    {
        Vector position;
        uint64_t id = 0;

        static End Of(const Ptr<MobilityModel>& mobility);
    };

    static TypeId GetTypeId();
    OrchardPropagationLossModel();

    /** Sets the attributes of both modes, which share the below-canopy reference distance. */
    void SetPathLoss(const PathLoss& pathLoss);
    PathLoss GetPathLoss() const;

    /** Adds windbreaks, and blocks with trees of their own in place of the attributes' rows. */
    void SetPlanting(const Planting& planting);

    /** Adds an effect to those of the attributes: a second block, or a kind of your own. */
    void AddEffect(std::shared_ptr<const ChannelEffect> effect);

    /** Whether a link's loss is the same for every frame. */
    bool IsStatic() const;

    /** A link's loss without the part that is drawn for each frame. */
    double GetMeanLossDb(const End& a, const End& b) const;

    /** The losses of static links. Otherwise, those that under 1 frame in 30,000 falls below. */
    std::vector<double> GetLeastLossesDb(const End& sender, const std::vector<End>& others) const;

    /** The distance beyond which under 1 frame in 30,000 has a loss below the given one. */
    double GetReach(double heightA, double heightB, double lossDb) const;

    /** Changes whenever an attribute, the stream or the run does; for those who cache losses. */
    uint64_t GetFingerprint() const;

  private:
    using Effects = std::vector<std::shared_ptr<const ChannelEffect>>;

    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    /** With SigmaFactor applied. */
    LogDistance GetMode(double heightA, double heightB) const;
    double GetCanopyShare(double heightA, double heightB) const;
    /** The loss without the part that is drawn for each frame. */
    double GetFrozenLossDb(const End& a, const End& b, FrozenRandom key) const;
    double GetFrameSigmaDb(const End& a, const End& b) const;
    FrozenRandom GetKey() const;
    /** Changes whenever the effects do. */
    FrozenRandom GetEffectsFingerprint(FrozenRandom key) const;
    const Effects& GetEffects(FrozenRandom key) const;

    double m_belowExponent;
    double m_belowReferenceLoss;
    double m_belowSigma;
    double m_aboveExponent;
    double m_aboveReferenceLoss;
    double m_aboveSigma;
    double m_referenceDistance;
    double m_canopyHeight;
    bool m_perPacket;
    double m_fadingSigma;
    double m_gainSigma;
    double m_weakShare;
    double m_weakLoss;
    double m_sigmaFactor;
    double m_rowBearing;
    double m_rowStrength;
    double m_patchShare;
    double m_patchSize;
    Rectangle m_block;
    double m_blockExponentOffset;
    double m_antennaLobes;
    double m_aboveCanopyShare;
    Ptr<NormalRandomVariable> m_normal;

    Planting m_planting;
    Effects m_added;
    uint64_t m_changes = 0;            //!< To those two
    mutable Effects m_effects;         //!< Those added, and those of the attributes
    mutable uint64_t m_effectsFor = 0; //!< The fingerprint that they were made for
};

/**
 * Replays measured losses between nodes, wherever they stand.
 *
 * Each call draws one of the link's samples at random. A direction without samples takes those of
 * the other direction, and a pair without any has no link. Every mobility model passed in must be
 * aggregated to its node.
 */
class MeasuredLinkLossModel : public PropagationLossModel
{
  public:
    static constexpr double NO_LINK_LOSS_DB = 1000;

    static TypeId GetTypeId();
    MeasuredLinkLossModel();

    /** Adds a sample of the loss from one node to another, given by their ns-3 ids. */
    void AddSample(uint32_t txNode, uint32_t rxNode, double lossDb);

    /** Has only this share of a direction's frames arrive at all. At 0 it has no link. */
    void SetDeliveryRatio(uint32_t txNode, uint32_t rxNode, double ratio);

    /** The samples that serve a direction; none if there is no link. */
    const std::vector<double>& GetSamples(uint32_t txNode, uint32_t rxNode) const;

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    struct Direction
    {
        std::vector<double> lossesDb;
        double deliveryRatio = 1;
    };

    const Direction& Find(uint32_t txNode, uint32_t rxNode) const;

    std::unordered_map<uint64_t, Direction> m_directions;
    Ptr<UniformRandomVariable> m_choice;
};

} // namespace ns3::orchard
