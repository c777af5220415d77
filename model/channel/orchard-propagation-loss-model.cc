// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-propagation-loss-model.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/rng-seed-manager.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(OrchardPropagationLossModel);

namespace
{

/** A normal variable is this many standard deviations below its mean once in 31,600 draws. */
constexpr double RARE = 4;

/** Effects may take the exponent to zero or below; a reach must stay a number. */
constexpr double LEAST_EXPONENT = 0.1;

enum Purpose : uint64_t
{
    SHADOWING = 1,
    GAIN,
    WEAKNESS,
    PATCHES,
    ANTENNAS
};

} // namespace

OrchardPropagationLossModel::End
OrchardPropagationLossModel::End::Of(const Ptr<MobilityModel>& mobility)
{
    const Vector p = mobility->GetPosition();
    const Ptr<Node> node = mobility->GetObject<Node>();
    return {p, node ? node->GetId() : FrozenRandom().ForAll({p.x, p.y, p.z}).GetHash()};
}

TypeId
OrchardPropagationLossModel::GetTypeId()
{
    using Model = OrchardPropagationLossModel;
    const PathLoss paper;
    static TypeId tid =
        TypeId("ns3::orchard::OrchardPropagationLossModel")
            .SetParent<PropagationLossModel>()
            .SetGroupName("Orchard")
            .AddConstructor<Model>()
            .AddAttribute("BelowExponent",
                          "Path loss exponent within the canopy",
                          DoubleValue(paper.below.exponent),
                          MakeDoubleAccessor(&Model::m_belowExponent),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("BelowReferenceLoss",
                          "Mean loss at the reference distance within the canopy (dB)",
                          DoubleValue(paper.below.referenceLossDb),
                          MakeDoubleAccessor(&Model::m_belowReferenceLoss),
                          MakeDoubleChecker<double>())
            .AddAttribute("BelowSigma",
                          "Standard deviation of the shadowing within the canopy (dB)",
                          DoubleValue(paper.below.sigmaDb),
                          MakeDoubleAccessor(&Model::m_belowSigma),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("AboveExponent",
                          "Path loss exponent with an antenna over the canopy",
                          DoubleValue(paper.above.exponent),
                          MakeDoubleAccessor(&Model::m_aboveExponent),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("AboveReferenceLoss",
                          "Mean loss at the reference distance over the canopy (dB)",
                          DoubleValue(paper.above.referenceLossDb),
                          MakeDoubleAccessor(&Model::m_aboveReferenceLoss),
                          MakeDoubleChecker<double>())
            .AddAttribute("AboveSigma",
                          "Standard deviation of the shadowing over the canopy (dB)",
                          DoubleValue(paper.above.sigmaDb),
                          MakeDoubleAccessor(&Model::m_aboveSigma),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("ReferenceDistance",
                          "The distance d0 of both reference losses (m)",
                          DoubleValue(paper.below.referenceDistance),
                          MakeDoubleAccessor(&Model::m_referenceDistance),
                          MakeDoubleChecker<double>(1e-6))
            .AddAttribute("CanopyHeight",
                          "An antenna higher than this is over the canopy (m)",
                          DoubleValue(CANOPY_HEIGHT),
                          MakeDoubleAccessor(&Model::m_canopyHeight),
                          MakeDoubleChecker<double>())
            .AddAttribute("PerPacketShadowing",
                          "Draw the shadowing anew for each frame, and not once for each link",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Model::m_perPacket),
                          MakeBooleanChecker())
            .AddAttribute("FadingSigma",
                          "Standard deviation of log-normal fading, drawn for each frame (dB)",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_fadingSigma),
                          MakeDoubleChecker<double>(0))
            .AddAttribute(
                "GainSigma",
                "Standard deviation of each node's gain error, sending and receiving (dB)",
                DoubleValue(0),
                MakeDoubleAccessor(&Model::m_gainSigma),
                MakeDoubleChecker<double>(0))
            .AddAttribute("WeakLinkShare",
                          "The share of links that suffer WeakLinkLoss",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_weakShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("WeakLinkLoss",
                          "The extra loss of a weak link (dB)",
                          DoubleValue(15),
                          MakeDoubleAccessor(&Model::m_weakLoss),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("SigmaFactor",
                          "The shadowing is so many times as wide as BelowSigma and AboveSigma",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Model::m_sigmaFactor),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("RowBearing",
                          "The direction of the rows of trees (degrees clockwise from north)",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_rowBearing),
                          MakeDoubleChecker<double>())
            .AddAttribute("RowStrength",
                          "The exponent is so much less along the rows, and more across them",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_rowStrength),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("PatchShare",
                          "The share of the shadowing's variance that nearby links have in common",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_patchShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("PatchSize",
                          "The distance over which the canopy's density varies (m)",
                          DoubleValue(40),
                          MakeDoubleAccessor(&Model::m_patchSize),
                          MakeDoubleChecker<double>(1e-3))
            .AddAttribute("Block",
                          "Where other trees stand: xMin|xMax|yMin|yMax (m)",
                          RectangleValue(Rectangle(0, 0, 0, 0)),
                          MakeRectangleAccessor(&Model::m_block),
                          MakeRectangleChecker())
            .AddAttribute("BlockExponentOffset",
                          "What the exponent gains within the Block",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_blockExponentOffset),
                          MakeDoubleChecker<double>())
            .AddAttribute("AntennaLobes",
                          "The gain in each antenna's two lobes, and the loss between them (dB)",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_antennaLobes),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("AboveCanopyShare",
                          "The share of the rows and the block that a link over the canopy feels",
                          DoubleValue(1.0 / 3),
                          MakeDoubleAccessor(&Model::m_aboveCanopyShare),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

OrchardPropagationLossModel::OrchardPropagationLossModel()
    : m_normal(CreateObject<NormalRandomVariable>())
{
}

void
OrchardPropagationLossModel::SetPathLoss(const PathLoss& pathLoss)
{
    const auto& [below, above] = pathLoss;
    m_referenceDistance = below.referenceDistance;
    m_belowExponent = below.exponent;
    m_belowReferenceLoss = below.referenceLossDb;
    m_belowSigma = below.sigmaDb;
    m_aboveExponent = above.exponent;
    m_aboveReferenceLoss =
        above.referenceLossDb +
        10 * above.exponent * std::log10(m_referenceDistance / above.referenceDistance);
    m_aboveSigma = above.sigmaDb;
}

PathLoss
OrchardPropagationLossModel::GetPathLoss() const
{
    return {{m_belowReferenceLoss, m_belowExponent, m_belowSigma, m_referenceDistance},
            {m_aboveReferenceLoss, m_aboveExponent, m_aboveSigma, m_referenceDistance}};
}

void
OrchardPropagationLossModel::AddEffect(std::shared_ptr<const ChannelEffect> effect)
{
    NS_ABORT_MSG_UNLESS(effect, "AddEffect needs an effect, and was given a null pointer");
    m_added.push_back(std::move(effect));
    ++m_changes;
}

void
OrchardPropagationLossModel::SetPlanting(const Planting& planting)
{
    for (const auto& windbreak : planting.windbreaks)
    {
        NS_ABORT_MSG_UNLESS(windbreak.lossDb >= 0, "The loss of a windbreak must be 0 dB or more");
    }
    m_planting = planting;
    ++m_changes;
}

LogDistance
OrchardPropagationLossModel::GetMode(double heightA, double heightB) const
{
    LogDistance mode = GetPathLoss().Mode(std::max(heightA, heightB) > m_canopyHeight);
    mode.sigmaDb *= m_sigmaFactor;
    return mode;
}

double
OrchardPropagationLossModel::GetCanopyShare(double heightA, double heightB) const
{
    return std::max(heightA, heightB) > m_canopyHeight ? m_aboveCanopyShare : 1;
}

bool
OrchardPropagationLossModel::IsStatic() const
{
    return !m_perPacket && m_fadingSigma == 0;
}

FrozenRandom
OrchardPropagationLossModel::GetKey() const
{
    return FrozenRandom()
        .For(RngSeedManager::GetSeed())
        .For(RngSeedManager::GetRun())
        .For(m_normal->GetStream());
}

FrozenRandom
OrchardPropagationLossModel::GetEffectsFingerprint(FrozenRandom key) const
{
    return key.For(m_changes).ForAll({m_rowBearing,
                                      m_rowStrength,
                                      m_patchShare,
                                      m_patchSize,
                                      m_block.xMin,
                                      m_block.xMax,
                                      m_block.yMin,
                                      m_block.yMax,
                                      m_blockExponentOffset,
                                      m_antennaLobes});
}

const OrchardPropagationLossModel::Effects&
OrchardPropagationLossModel::GetEffects(FrozenRandom key) const
{
    const uint64_t fingerprint = GetEffectsFingerprint(key).GetHash();
    if (fingerprint == m_effectsFor)
    {
        return m_effects;
    }
    m_effectsFor = fingerprint;
    m_effects = m_added;
    const FrozenRandom site(~key.GetHash());
    if (m_rowStrength != 0 || !m_planting.IsUniform())
    {
        m_effects.push_back(
            std::make_shared<PlantingEffect>(m_planting, m_rowBearing, m_rowStrength));
    }
    if (m_patchShare != 0)
    {
        m_effects.push_back(
            std::make_shared<PatchEffect>(m_patchShare, m_patchSize, site.For(PATCHES)));
    }
    if (m_blockExponentOffset != 0)
    {
        const Bounds block{{m_block.xMin, m_block.yMin}, {m_block.xMax, m_block.yMax}};
        NS_ABORT_MSG_UNLESS(block.Width() > 0 && block.Height() > 0,
                            "BlockExponentOffset needs a Block with an area: xMin|xMax|yMin|yMax");
        m_effects.push_back(std::make_shared<BlockEffect>(block, m_blockExponentOffset));
    }
    if (m_antennaLobes != 0)
    {
        m_effects.push_back(std::make_shared<AntennaEffect>(m_antennaLobes, site.For(ANTENNAS)));
    }
    return m_effects;
}

uint64_t
OrchardPropagationLossModel::GetFingerprint() const
{
    return GetEffectsFingerprint(GetKey())
        .For(m_perPacket)
        .ForAll({m_belowExponent,
                 m_belowReferenceLoss,
                 m_belowSigma,
                 m_aboveExponent,
                 m_aboveReferenceLoss,
                 m_aboveSigma,
                 m_referenceDistance,
                 m_canopyHeight,
                 m_fadingSigma,
                 m_gainSigma,
                 m_weakShare,
                 m_weakLoss,
                 m_sigmaFactor,
                 m_aboveCanopyShare})
        .GetHash();
}

double
OrchardPropagationLossModel::GetFrozenLossDb(const End& a, const End& b, FrozenRandom key) const
{
    const bool ordered = a.id <= b.id;
    const End& first = ordered ? a : b;
    const End& second = ordered ? b : a;
    const LogDistance mode = GetMode(a.position.z, b.position.z);
    const FrozenRandom random = key.For(first.id).For(second.id);
    const double distance = CalculateDistance(a.position, b.position);

    double lossDb = mode.MeanLossDb(distance);
    if (!m_perPacket)
    {
        lossDb += mode.sigmaDb * std::sqrt(1 - m_patchShare) * random.For(SHADOWING).Normal();
    }
    if (m_gainSigma > 0)
    {
        const FrozenRandom gains = FrozenRandom(~key.GetHash()).For(GAIN);
        lossDb += m_gainSigma * (gains.For(first.id).Normal() + gains.For(second.id).Normal());
    }
    for (const auto& effect : GetEffects(key))
    {
        lossDb += effect->GetLossDb({{first.position.x, first.position.y},
                                     {second.position.x, second.position.y},
                                     first.id,
                                     second.id,
                                     std::log10(std::max(1.0, distance / mode.referenceDistance)),
                                     mode.sigmaDb,
                                     GetCanopyShare(a.position.z, b.position.z)});
    }
    return lossDb + (random.For(WEAKNESS).Uniform() < m_weakShare ? m_weakLoss : 0);
}

double
OrchardPropagationLossModel::GetFrameSigmaDb(const End& a, const End& b) const
{
    const double ownDb = GetMode(a.position.z, b.position.z).sigmaDb * std::sqrt(1 - m_patchShare);
    return m_perPacket ? std::hypot(m_fadingSigma, ownDb) : m_fadingSigma;
}

double
OrchardPropagationLossModel::GetMeanLossDb(const End& a, const End& b) const
{
    return std::max(0.0, GetFrozenLossDb(a, b, GetKey()));
}

std::vector<double>
OrchardPropagationLossModel::GetLeastLossesDb(const End& sender,
                                              const std::vector<End>& others) const
{
    const FrozenRandom key = GetKey();
    std::vector<double> losses;
    losses.reserve(others.size());
    for (const End& other : others)
    {
        const double luckDb = RARE * GetFrameSigmaDb(sender, other);
        losses.push_back(std::max(0.0, GetFrozenLossDb(sender, other, key) - luckDb));
    }
    return losses;
}

double
OrchardPropagationLossModel::GetReach(double heightA, double heightB, double lossDb) const
{
    LogDistance mode = GetMode(heightA, heightB);
    for (const auto& effect : GetEffects(GetKey()))
    {
        mode = effect->AtBest(mode, GetCanopyShare(heightA, heightB));
        mode.exponent = std::max(mode.exponent, LEAST_EXPONENT);
    }
    return mode.DistanceAt(lossDb +
                           RARE * std::hypot(mode.sigmaDb, m_fadingSigma, M_SQRT2 * m_gainSigma));
}

double
OrchardPropagationLossModel::DoCalcRxPower(double txPowerDbm,
                                           Ptr<MobilityModel> a,
                                           Ptr<MobilityModel> b) const
{
    const End from = End::Of(a);
    const End to = End::Of(b);
    const double frameDb = IsStatic() ? 0 : GetFrameSigmaDb(from, to) * m_normal->GetValue(0, 1);
    return txPowerDbm - std::max(0.0, GetFrozenLossDb(from, to, GetKey()) + frameDb);
}

int64_t
OrchardPropagationLossModel::DoAssignStreams(int64_t stream)
{
    // A new variable, because the old one may hold the second of a pair of draws.
    m_normal = CreateObject<NormalRandomVariable>();
    m_normal->SetStream(stream);
    return 1;
}

} // namespace ns3::orchard
